"""The ziggurat method of Marsaglia and Tsang (2000), for the normal and the exponential.

The density is covered by 256 layers of equal area. One uniform picks a layer with its leading bits
and a point along it with the rest, so the two are independent, and a 32-bit generator serves too.
"""

import math
from collections.abc import Callable

import numpy as np

from variates.arrays import Array
from variates.compiler import inline, subroutine
from variates.compiler.primitives import index
from variates.methods.portable import exp, floor, log, sqrt
from variates.streams.state import Stream, uniform

REFERENCE = "Marsaglia and Tsang (2000), The ziggurat method for generating random variables"
COUNTER = "ziggurat_rejections"
_LAYERS = 256
_NORMAL_TAIL, _NORMAL_AREA = 3.654152885361009, 0.004928673233974655
_EXPONENTIAL_TAIL, _EXPONENTIAL_AREA = 7.69711747013105, 0.003949659822581557


def _layers(
    tail: float, area: float, height: float, inverse: Callable[[float], float]
) -> tuple[Array, Array]:
    """Each layer's width, and the density there. The base layer is widened to stand for the tail."""
    widths, heights = [area / height, tail], [0.0, height]
    for _ in range(_LAYERS - 2):
        heights.append(heights[-1] + area / widths[-1])
        widths.append(inverse(heights[-1]))
    return np.array([*widths, 0.0]), np.array([*heights, 1.0])


NORMAL_WIDTHS, NORMAL_HEIGHTS = _layers(
    _NORMAL_TAIL, _NORMAL_AREA, exp(-0.5 * _NORMAL_TAIL * _NORMAL_TAIL), lambda y: sqrt(-2.0 * log(y))
)
EXPONENTIAL_WIDTHS, EXPONENTIAL_HEIGHTS = _layers(
    _EXPONENTIAL_TAIL, _EXPONENTIAL_AREA, exp(-_EXPONENTIAL_TAIL), lambda y: -log(y)
)


@inline
def _under_curve(stream: Stream, heights: Array, layer: int, log_density: float) -> bool:
    y: float = heights[layer] + uniform(stream) * (heights[1:][layer] - heights[layer])
    if y < exp(log_density):
        return True
    stream["ziggurat_rejections"] += 1
    return False


@inline
def _normal_point(stream: Stream) -> tuple[int, float]:
    spot = _LAYERS * uniform(stream)
    layer = index(spot)
    return layer, (2.0 * (spot - floor(spot)) - 1.0) * NORMAL_WIDTHS[layer]


@subroutine
def _normal_edge(stream: Stream, layer: int, x: float) -> float:
    while abs(x) >= NORMAL_WIDTHS[1:][layer]:
        if layer == 0:
            while True:  # Marsaglia (1964)
                excess = -log(uniform(stream)) / _NORMAL_TAIL
                if -2.0 * log(uniform(stream)) > excess * excess:
                    return math.copysign(_NORMAL_TAIL + excess, x)
        if _under_curve(stream, NORMAL_HEIGHTS, layer, -0.5 * x * x):
            break
        layer, x = _normal_point(stream)
    return x


@inline
def standard_normal(stream: Stream) -> float:
    layer, x = _normal_point(stream)
    return x if abs(x) < NORMAL_WIDTHS[1:][layer] else _normal_edge(stream, layer, x)


@inline
def _exponential_point(stream: Stream) -> tuple[int, float]:
    spot = _LAYERS * uniform(stream)
    layer = index(spot)
    return layer, (spot - floor(spot)) * EXPONENTIAL_WIDTHS[layer]


@subroutine
def _exponential_edge(stream: Stream, layer: int, x: float) -> float:
    while x >= EXPONENTIAL_WIDTHS[1:][layer]:
        if layer == 0:
            return _EXPONENTIAL_TAIL - log(uniform(stream))
        if _under_curve(stream, EXPONENTIAL_HEIGHTS, layer, -x):
            break
        layer, x = _exponential_point(stream)
    return x


@inline
def standard_exponential(stream: Stream) -> float:
    layer, x = _exponential_point(stream)
    return x if x < EXPONENTIAL_WIDTHS[1:][layer] else _exponential_edge(stream, layer, x)
