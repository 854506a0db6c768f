"""A sketch as SVG. It takes a few milliseconds and no lock, so a figure can follow a slider."""

from collections.abc import Iterator
from html import escape

import numpy as np

from variates.arrays import Array
from variates.contract.requests import FigureOptions
from variates.plots.sheet import FONTS, LEGEND_ROW, LEGEND_SIZE, SWATCH, Sheet, entry_inches
from variates.plots.sketch import MUTED, Mark, Sketch

_INCH = 72
_FAR = 30.0  # frames away; browsers draw lines wrongly to points much farther off
# Each point's path, from its centre, for a radius r and a diameter d.
_GLYPHS = {
    "crosses": "m-{r} -{r}l{d} {d}m0 -{d}l-{d} {d}",
    "levels": "m-{r} 0h{d}",
    "arrows": "m-{r} -{r}l{d} {r}l-{d} {r}z",
}


def _text(x: float, y: float, text: str, size: float, anchor: str = "middle", more: str = "") -> str:
    style = f'font-size="{size:.3g}" text-anchor="{anchor}"{more}'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(text)}</text>' * bool(text)


def _upright_text(x: float, y: float, text: str) -> str:
    return _text(x, y, text, 10, more=f' transform="rotate(-90 {x:.1f} {y:.1f})"')


def _stroke(path: str, colour: str, width: float, more: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width:g}"{more}/>'


def _through(x: Array, y: Array) -> str:
    known = np.isfinite(x + y)
    starts = (known & ~np.append(False, known[:-1]))[known].tolist()
    points = zip(starts, x[known].tolist(), y[known].tolist(), strict=True)
    return "".join(f"{'M' if start else 'L'}{a:.2f} {b:.2f}" for start, a, b in points)


def _drawn(mark: Mark, x: Array, y: Array, colour: str) -> str:
    """At these places on the paper."""
    shape, size = mark.shape, mark.size
    if shape == "text":
        return _text(x[0], y[0] + 0.35 * size, mark.label, size, more=' font-weight="bold"' * (size > 8))
    if shape == "area":
        return f'<path d="{_through(x, y)}" fill="{colour}" fill-opacity="{mark.alpha:g}"/>'
    if shape in ("line", "dashes"):
        dashes = f' stroke-dasharray="{3.7 * size:.3g} {1.6 * size:.3g}"' * (shape == "dashes")
        return _stroke(_through(x, y), colour, size, f'{dashes} stroke-opacity="{mark.alpha:g}"')
    known = np.isfinite(x + y)
    points = list(zip(x[known].tolist(), y[known].tolist(), strict=True))
    if shape in _GLYPHS:
        glyph = _GLYPHS[shape].format(r=f"{size / 2:g}", d=f"{size:g}")
        path = "".join(f"M{a:.1f} {b:.1f}{glyph}" for a, b in points)
        filled = f'<path d="{path}" fill="{colour}"/>'
        return filled if shape == "arrows" else _stroke(path, colour, 2 if shape == "levels" else 0.8)
    paint = (
        f'fill="{colour}" fill-opacity="{mark.alpha:g}"'
        if shape == "dots"
        else f'fill="none" stroke="{colour}"'
    )
    circles = "".join(f'<circle cx="{a:.1f}" cy="{b:.1f}" r="{size / 2:.2g}"/>' for a, b in points)
    return f"<g {paint}>{circles}</g>"


class _Writer:
    def __init__(self, sketch: Sketch, sheet: Sheet) -> None:
        self.sketch, self.sheet = sketch, sheet
        self.left, self.right, self.top, self.bottom = (
            _INCH * edge for edge in (sheet.left, sheet.right, sheet.top, sheet.bottom)
        )

    def across(self, places: Array) -> Array:
        return np.asarray(self.left + np.clip(places, -_FAR, _FAR) * (self.right - self.left))

    def up(self, places: Array) -> Array:
        return np.asarray(self.bottom - np.clip(places, -_FAR, _FAR) * (self.bottom - self.top))

    def axes(self) -> Iterator[str]:
        sketch, sheet, size = self.sketch, self.sheet, self.sheet.tick_size
        left, right, top, bottom = self.left, self.right, self.top, self.bottom
        xs, ys = self.across(sketch.x.place(sheet.x_ticks[0])), self.up(sketch.y.place(sheet.y_ticks[0]))
        grid = [f"M{x:.1f} {top:.1f}V{bottom:.1f}" for x in xs if sketch.x.grid]
        grid += [f"M{left:.1f} {y:.1f}H{right:.1f}" for y in ys if sketch.y.grid]
        yield _stroke("".join(grid), sheet.rule, 0.6)
        rules = [f"M{x:.1f} {bottom:.1f}v3.5" for x in xs] + [f"M{left:.1f} {y:.1f}h-3.5" for y in ys]
        rules += [f"M{left:.1f} {top:.1f}V{bottom:.1f}H{right:.1f}"] * (sketch.form == "plain")
        for x, label in zip(xs, sheet.x_ticks[1], strict=True):
            yield _text(x, bottom + 7 + 0.76 * size, label, size)
        for y, label in zip(ys, sheet.y_ticks[1], strict=True):
            yield _text(left - 7, y + 0.36 * size, label, size, "end")
        yield _text((left + right) / 2, bottom + 30, sketch.x.label, 10)
        yield _upright_text(left - _INCH * sheet.tick_width - 14, (top + bottom) / 2, sketch.y.label)
        if second := sketch.right:
            values, labels = second.marks(sheet.bottom - sheet.top, upright=True)
            for y, label in zip(self.up(second.place(values)), labels, strict=True):
                rules.append(f"M{right:.1f} {y:.1f}h3.5")
                yield _text(right + 7, y + 0.36 * size, label, size, "start")
            rules.append(f"M{right:.1f} {top:.1f}V{bottom:.1f}")
            yield _upright_text(_INCH * sheet.width - 10, (top + bottom) / 2, second.label)
        yield _stroke("".join(rules), MUTED, 0.8)

    def marks(self) -> Iterator[str]:
        size = f'width="{self.right - self.left:.1f}" height="{self.bottom - self.top:.1f}"'
        # Named by its size, so that figures pasted into one page do not take each other's.
        name = f"frame-{self.left:.0f}-{self.right:.0f}-{self.bottom:.0f}"
        yield f'<clipPath id="{name}"><rect x="{self.left:.1f}" y="{self.top:.1f}" {size}/></clipPath>'
        for mark in self.sketch.marks:
            x, y = self.across(self.sketch.x.place(mark.x)), self.up(self.sketch.y.place(mark.y))
            drawn = _drawn(mark, x, y, self.sheet.colour(mark))
            yield f'<g clip-path="url(#{name})">{drawn}</g>' if mark.clipped else drawn

    def legend(self) -> Iterator[str]:
        sheet = self.sheet
        for number, row in enumerate(sheet.legend):
            x = _INCH * (sheet.width - sum(map(entry_inches, row)) + 0.18) / 2
            y = _INCH * (sheet.height - LEGEND_ROW * (len(sheet.legend) - number - 0.5) - 0.04)
            for mark in row:
                outlines = {"area": [[0, 18, 18, 0], [-3, -3, 3, 3]], "line": [[0, 18], [0, 0]]}
                dx, dy = np.array(outlines.get(mark.shape.replace("dashes", "line"), [[9], [0]]))
                sample = mark._replace(size=min(mark.size, 12 if mark.shape == "levels" else 5))
                yield _drawn(sample, x + dx, y + dy, sheet.colour(mark))
                yield _text(x + _INCH * SWATCH - 2, y + 3.2, mark.label, LEGEND_SIZE, "start")
                x += _INCH * entry_inches(mark)


def as_svg(sketch: Sketch, options: FigureOptions) -> bytes:
    sheet = Sheet(sketch, options)
    writer, width, height = (
        _Writer(sketch, sheet),
        f"{_INCH * sheet.width:.6g}",
        f"{_INCH * sheet.height:.6g}",
    )
    fonts = "".join(f"'{font}', " for font in FONTS) + "sans-serif"
    parts = [
        '<?xml version="1.0" encoding="utf-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="{fonts}" fill="{sheet.ink}" stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="{sheet.paper}"/>',
        *(
            _text(_INCH * x, _INCH * y, text, size, "start", ' font-weight="bold"' * bold)
            for x, y, text, size, bold in sheet.headings
        ),
        *(writer.axes() if sketch.form != "shape" else ()),
        *writer.marks(),
        *writer.legend(),
        "</svg>\n",
    ]
    return "\n".join(parts).encode()
