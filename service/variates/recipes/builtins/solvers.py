"""Roots, optima and integrals.

R stops at a loose tolerance, so these take its steps, which are Brent's (1973).
"""

import math
from collections.abc import Callable

import numpy as np

from variates.recipes.faults import Fault, Needed, Skipped, Unsupported
from variates.recipes.interpreter.functions import Dots, as_function, builtin
from variates.recipes.interpreter.output import acts
from variates.recipes.interpreter.scope import Scope
from variates.recipes.values.vectors import (
    ABSENT,
    Value,
    count,
    flag,
    list_of,
    number,
    numbers,
    record,
)
from variates.runtime.lock import load

_EPSILON = 2.0**-52
_TOLERANCE = _EPSILON**0.25
_GOLDEN = (3 - math.sqrt(5)) / 2


def _scalar(f: Value, dots: Dots, scope: Scope, sign: float = 1.0) -> Callable[[float], float]:
    function = as_function(f, scope)

    def at(x: float) -> float:
        if not math.isfinite(
            y := number(function([x, *dots.values], ("", *dots.names), scope), "The function's value")
        ):
            raise Unsupported(f"The function is not finite at {x:.6g}. Narrow the interval.")
        return sign * y

    return at


def _ends(interval: Value, lower: Value, upper: Value) -> tuple[float, float]:
    low = float(numbers(interval).min()) if lower is ABSENT else number(lower)
    high = float(numbers(interval).max()) if upper is ABSENT else number(upper)
    if not -math.inf < low < high < math.inf:
        raise Fault("The interval must be finite, with its lower end below its upper. Check it.")
    return low, high


def _zero(f: Callable[[float], float], a: float, b: float, tolerance: float) -> float:
    """b is the best guess, a the one before, and c keeps the root bracketed."""
    fa, fb = f(a), f(b)
    if fa * fb > 0:
        raise Fault("In uniroot, the function has one sign at both ends. Widen the interval.")
    if fa == 0:
        return a
    c, fc = a, fa
    for _ in range(1001):
        last_step = b - a
        if abs(fc) < abs(fb):
            a, b, c, fa, fb, fc = b, c, b, fb, fc, fb
        close, step = 2 * _EPSILON * abs(b) + tolerance / 2, (c - b) / 2
        if abs(step) <= close or fb == 0:
            return b
        if abs(last_step) >= close and abs(fa) > abs(fb):
            s, q, r = fb / fa, fa / fc, fb / fc
            if a == c:
                p, q = (c - b) * s, 1 - s
            else:
                p, q = s * ((c - b) * q * (q - r) - (b - a) * (r - 1)), (q - 1) * (r - 1) * (s - 1)
            p, q = abs(p), -q if p > 0 else q
            if p < 0.75 * (c - b) * q - abs(close * q) / 2 and p < abs(last_step * q / 2):
                step = p / q
        a, fa, b = b, fb, b + math.copysign(max(abs(step), close), step or -1)
        if ((fb := f(b)) > 0 and fc > 0) or (fb < 0 and fc < 0):
            c, fc = a, fa
    raise Unsupported("It did not converge. Check the function.")


@builtin(pure=False)
def uniroot(
    scope: Scope,
    f: Value,
    interval: Value,
    dots: Dots,
    lower: Value = ABSENT,
    upper: Value = ABSENT,
    tol: Value = _TOLERANCE,
    maxiter: Value = 1000,
) -> Value:
    if {"extendInt", "f.lower", "f.upper"} & set(dots.names):
        raise Unsupported("Only the interval and 'tol' are supported.")
    function = _scalar(f, dots, scope)
    root = _zero(function, *_ends(interval, lower, upper), number(tol))
    return record("root", root=root, f_root=function(root))


def _minimum(f: Callable[[float], float], a: float, b: float, tolerance: float) -> float:
    """x is the best point, w the second best and v the one before w.

    Parabolas are tried before golden sections.
    """
    x = w = v = a + _GOLDEN * (b - a)
    fx = fw = fv = f(x)
    step = earlier = 0.0
    while True:
        middle, close = (a + b) / 2, math.sqrt(_EPSILON) * abs(x) + tolerance / 3
        if abs(x - middle) <= 2 * close - (b - a) / 2:
            return x
        p = q = r = 0.0
        if abs(earlier) > close:
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            p, q = (x - v) * q - (x - w) * r, 2 * (q - r)
            p, q, r, earlier = -p if q > 0 else p, abs(q), earlier, step
        if abs(p) >= abs(q * 0.5 * r) or p <= q * (a - x) or p >= q * (b - x):
            earlier = (b if x < middle else a) - x
            step = _GOLDEN * earlier
        else:
            step = p / q
            if min(x + step - a, b - (x + step)) < 2 * close:
                step = close if x < middle else -close
        u = x + (step if abs(step) >= close else close if step > 0 else -close)
        if (fu := f(u)) <= fx:
            a, b = (a, x) if u < x else (x, b)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
            continue
        a, b = (u, b) if u < x else (a, u)
        if fu <= fw or w == x:
            v, fv, w, fw = w, fw, u, fu
        elif fu <= fv or v in (x, w):
            v, fv = u, fu


@builtin("optimize", "optimise", pure=False)
def optimize(
    scope: Scope,
    f: Value,
    interval: Value,
    dots: Dots,
    lower: Value = ABSENT,
    upper: Value = ABSENT,
    maximum: Value = False,
    tol: Value = _TOLERANCE,
) -> Value:
    sign = -1.0 if flag(maximum) else 1.0
    function = _scalar(f, dots, scope, sign)
    best = _minimum(function, *_ends(interval, lower, upper), max(number(tol), 1e-300))
    return list_of([best, sign * function(best)], ["maximum" if sign < 0 else "minimum", "objective"])


@builtin(pure=False)
def integrate(
    scope: Scope,
    f: Value,
    lower: Value,
    upper: Value,
    dots: Dots,
    subdivisions: Value = 100,
    rel_tol: Value = _TOLERANCE,
    abs_tol: Value = ABSENT,
) -> Value:
    """QUADPACK's routines, as in R. R gives the function many points at a time, and scipy gives it one."""
    if acts(f, dots):
        raise Unsupported("The function draws. Integrate one that does not.")
    seen: dict[float, float] = {}
    function, relative = _scalar(f, dots, scope), number(rel_tol)
    options = {
        "epsrel": relative,
        "epsabs": relative if abs_tol is ABSENT else number(abs_tol),
        "limit": min(count(subdivisions), 10**4),
    }
    try:
        value, error, _, *trouble = load("scipy.integrate").quad(
            lambda x: seen.setdefault(x, function(x)),
            number(lower),
            number(upper),
            full_output=True,
            **options,
        )
    except Unsupported as fault:
        return fault.skipped if isinstance(fault, Needed) else Skipped(fault.message, fault.line)
    together = numbers(as_function(f, scope)([np.array(list(seen)), *dots.values], ("", *dots.names), scope))
    if together.size != len(seen) or not np.allclose(together, list(seen.values()), rtol=1e-9, atol=0):
        raise Fault("integrate needs a function that works on whole vectors. Wrap it in Vectorize.")
    if trouble:
        raise Fault("integrate did not converge. Check the function and the bounds.")
    return record("integrate", value=value, abs_error=error)
