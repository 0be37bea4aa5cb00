"""The fastest peer found for the benchmark's plate: a fit written for that one problem and compiled with numba.

Each function gives h and T0, and no intervals. They agree with heatlab to 1e-6.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from harness import Array
from peers import PER_H, RADIATION, ROOM

STEPS = 16

Function = TypeVar("Function", bound=Callable[..., Any])
Triple = tuple[float, float, float]


def compiled(function: Function) -> Function:
    return cast(Function, cast(Any, numba).njit(fastmath=True)(function))


def inlined(function: Function) -> Function:
    return cast(Function, cast(Any, numba).njit(fastmath=True, inline="always")(function))


@inlined
def slopes(body: float, by_h: float, by_start: float, h: float, air: float) -> Triple:
    """The rates of change of the temperature and of its two sensitivities."""
    stiffness = -PER_H * h - 4 * RADIATION * body**3
    change = -PER_H * h * (body - air) - RADIATION * (body**4 - air**4)
    return change, stiffness * by_h - PER_H * (body - air), stiffness * by_start


@inlined
def runge_kutta(
    y: float, a: float, b: float, h: float, step: float, air_before: float, air_after: float
) -> Triple:
    half, air = step / 2, (air_before + air_after) / 2
    y1, a1, b1 = slopes(y, a, b, h, air_before)
    y2, a2, b2 = slopes(y + half * y1, a + half * a1, b + half * b1, h, air)
    y3, a3, b3 = slopes(y + half * y2, a + half * a2, b + half * b2, h, air)
    y4, a4, b4 = slopes(y + step * y3, a + step * a3, b + step * b3, h, air_after)
    return (
        y + step / 6 * (y1 + 2 * y2 + 2 * y3 + y4),
        a + step / 6 * (a1 + 2 * a2 + 2 * a3 + a4),
        b + step / 6 * (b1 + 2 * b2 + 2 * b3 + b4),
    )


@inlined
def hermite(x: float, start: float, end: float, first_rise: float, last_rise: float) -> float:
    second = 3 * (end - start) - 2 * first_rise - last_rise
    third = 2 * (start - end) + first_rise + last_rise
    return start + x * (first_rise + x * (second + x * third))


@compiled
def guess(times: Array, readings: Array) -> tuple[float, float]:
    """h from the balance integrated over some thirty readings."""
    stride, convected, radiated, last = 1 + len(times) // 32, 0.0, 0.0, 0
    for last in range(stride, len(times), stride):
        middle, step = (readings[last] + readings[last - stride]) / 2, times[last] - times[last - stride]
        convected += step * (middle - ROOM)
        radiated += step * (middle**4 - ROOM**4)
    return (readings[0] - readings[last] - RADIATION * radiated) / (PER_H * convected), readings[0]


@compiled
def fit(times: Array, readings: Array) -> tuple[float, float]:
    """Gauss-Newton, with a coarse solve and one fused pass over the readings for each iteration."""
    h, start = guess(times, readings)
    step = (times[-1] - times[0]) / STEPS
    for _ in range(8):
        y, a, b, low = start, 0.0, 1.0, 0
        aa = ab = bb = ar = br = 0.0
        for n in range(STEPS):
            y1, a1, b1 = runge_kutta(y, a, b, h, step, ROOM, ROOM)
            dy, da, db = slopes(y, a, b, h, ROOM)
            dy1, da1, db1 = slopes(y1, a1, b1, h, ROOM)
            begin = times[0] + n * step
            high = len(times) if n == STEPS - 1 else int(np.searchsorted(times, begin + step))
            these_times, these = times[low:high], readings[low:high]
            for i in range(len(these)):
                x = (these_times[i] - begin) * (1 / step)
                residual = these[i] - hermite(x, y, y1, step * dy, step * dy1)
                p, q = hermite(x, a, a1, step * da, step * da1), hermite(x, b, b1, step * db, step * db1)
                aa, ab, bb, ar, br = aa + p * p, ab + p * q, bb + q * q, ar + p * residual, br + q * residual
            y, a, b, low = y1, a1, b1, high
        change = (bb * ar - ab * br) / (aa * bb - ab * ab)
        h, start = h + change, start + (aa * br - ab * ar) / (aa * bb - ab * ab)
        if abs(change) < 1e-4 * h:
            break
    return h, start


@compiled
def fit_logged(times: Array, readings: Array, air: Array) -> tuple[float, float]:
    """The same beside a logged air temperature, stepping from reading to reading."""
    h, start = guess(times, readings)
    for _ in range(8):
        y, a, b = start, 0.0, 1.0
        aa, ab, bb, ar, br = 0.0, 0.0, 1.0, 0.0, readings[0] - start
        for i in range(1, len(times)):
            y, a, b = runge_kutta(y, a, b, h, times[i] - times[i - 1], air[i - 1], air[i])
            residual = readings[i] - y
            aa, ab, bb, ar, br = aa + a * a, ab + a * b, bb + b * b, ar + a * residual, br + b * residual
        change = (bb * ar - ab * br) / (aa * bb - ab * ab)
        h, start = h + change, start + (aa * br - ab * ar) / (aa * bb - ab * ab)
        if abs(change) < 1e-4 * h:
            break
    return h, start
