"""The Python that heatlab is timed against. Each fit finds h and T0 of a convecting and radiating plate."""

from collections.abc import Callable

import ht
import lmfit
import numpy as np
from CoolProp import CoolProp
from harness import Array
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import least_squares, leastsq

ROOM = 294.0
HEIGHT = 0.33528
# A/(m c), and the same times emissivity and the Stefan-Boltzmann constant.
PER_H = HEIGHT * 0.6096 / (6.51 * 900.0)
RADIATION = PER_H * 0.98 * 5.670374419e-8


def curve(times: Array, h: float, initial: float, tolerance: float = 1e-8) -> Array:
    """The plate's temperatures, as people usually compute them."""

    def slope(_: float, y: Array) -> Array:
        return -PER_H * h * (y - ROOM) - RADIATION * (y**4 - ROOM**4)

    solution = solve_ivp(
        slope, (times[0], times[-1]), [initial], t_eval=times, rtol=tolerance, atol=tolerance
    )
    return np.asarray(solution.y[0])


def usual_scipy(times: Array, readings: Array) -> list[float]:
    """solve_ivp and least_squares, from a plausible guess."""
    return list(least_squares(lambda p: curve(times, p[0], p[1]) - readings, [10.0, readings[0]]).x)


def with_lmfit(times: Array, readings: Array) -> list[float]:
    """The same model through lmfit."""
    start = lmfit.create_params(h={"value": 10.0, "min": 0.0}, initial=readings[0])
    found = lmfit.minimize(lambda p: curve(times, p["h"].value, p["initial"].value) - readings, start).params
    return [found["h"].value, found["initial"].value]


def guess(times: Array, readings: Array) -> list[float]:
    """h from the balance integrated over some thirty readings, so that the search starts within a percent."""
    t, y = times[:: 1 + len(times) // 32], readings[:: 1 + len(times) // 32]
    middle, steps = 0.5 * (y[1:] + y[:-1]), t[1:] - t[:-1]
    radiated = RADIATION * steps @ (middle**4 - ROOM**4)
    return [(y[0] - y[-1] - radiated) / (PER_H * steps @ (middle - ROOM)), y[0]]


def search(solve: Callable[[float, float], Array], times: Array, readings: Array) -> list[float]:
    """leastsq on a solver of the state and its two sensitivities. Each solve serves residuals and Jacobian."""
    last: dict[tuple[float, float], Array] = {}

    def solved(p: Array) -> Array:
        key = (p.item(0), p.item(1))
        if key not in last:
            last[key] = solve(*key)
        return last[key]

    start = guess(times, readings)
    found, _ = leastsq(
        lambda p: solved(p)[:, 0] - readings, start, Dfun=lambda p: solved(p)[:, 1:], ftol=1e-6, xtol=1e-6
    )
    return list(found)


def fastest_scipy(times: Array, readings: Array) -> list[float]:
    """odeint with sensitivities and leastsq, in plain floats, at the loosest tolerances that give h to 1e-6."""
    room4 = ROOM**4

    def slopes(state: Array, _: float, rate: float) -> tuple[float, float, float]:
        y, by_h, by_initial = state.tolist()
        cube, gap = y * y * y, y - ROOM
        decay = rate + 4.0 * RADIATION * cube
        return -rate * gap - RADIATION * (cube * y - room4), -PER_H * gap - decay * by_h, -decay * by_initial

    def solve(h: float, initial: float) -> Array:
        found = odeint(slopes, (initial, 0.0, 1.0), times, (PER_H * h,), rtol=1e-8, atol=(1e-8, 1e-4, 1e-5))
        return np.asarray(found)

    return search(solve, times, readings)


def logged_air_scipy(times: Array, readings: Array, air: Array) -> list[float]:
    """The same beside an evenly logged air temperature. odeint is told of the kinks, or it would be inexact."""
    knots, per_second, last = air.tolist(), (len(times) - 1) / times[-1].item(), len(times) - 2

    def slopes(state: Array, time: float, rate: float) -> tuple[float, float, float]:
        y, by_h, by_initial = state.tolist()
        place = time * per_second
        i = min(int(place), last)
        room = knots[i] + (place - i) * (knots[i + 1] - knots[i])
        cube, gap = y * y * y, y - room
        decay = rate + 4.0 * RADIATION * cube
        return (
            -rate * gap - RADIATION * (cube * y - room**4),
            -PER_H * gap - decay * by_h,
            -decay * by_initial,
        )

    def solve(h: float, initial: float) -> Array:
        start, tolerances = (initial, 0.0, 1.0), (1e-9, 1e-4, 1e-5)
        return np.asarray(odeint(slopes, start, times, (PER_H * h,), rtol=1e-9, atol=tolerances, tcrit=times))

    return search(solve, times, readings)


AIR = CoolProp.AbstractState("HEOS", "Air")


def ht_and_coolprop(surfaces: list[float]) -> list[float]:
    """The mean Churchill-Chu h of the plate at these temperatures, with properties at the film temperature."""
    total = 0.0
    for surface in surfaces:
        film = 0.5 * (surface + ROOM)
        AIR.update(CoolProp.PT_INPUTS, 101325.0, film)
        viscosity, conductivity = AIR.viscosity(), AIR.conductivity()
        grashof = 9.80665 * (surface - ROOM) / film * HEIGHT**3 * (AIR.rhomass() / viscosity) ** 2
        prandtl = AIR.cpmass() * viscosity / conductivity
        total += ht.Nu_vertical_plate_Churchill(prandtl, grashof) * conductivity / HEIGHT
    return [total / len(surfaces)]
