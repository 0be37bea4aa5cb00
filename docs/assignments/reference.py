"""Computes the assignments' test readings and expected values with scipy, and no part of heatlab.

It rewrites the files of computed readings, and prints the figures that the tests hold.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import OptimizeResult, brentq, least_squares

Vector = NDArray[np.float64]

SIGMA, GRAVITY, ZERO = 5.670374419e-8, 9.80665, 273.15
ROOM = ZERO + 22.0
ROD_AREA = np.pi * 0.0254 * 0.305 + np.pi / 2 * 0.0254**2
ROD_MASS, ROD_HEAT = 0.420, 900.0

# Incropera and DeWitt, Table A.4: T, kinematic viscosity, conductivity and Pr.
TABLE = np.array(
    [
        [250.0, 11.44e-6, 22.3e-3, 0.720],
        [300.0, 15.89e-6, 26.3e-3, 0.707],
        [350.0, 20.92e-6, 30.0e-3, 0.700],
        [400.0, 26.41e-6, 33.8e-3, 0.690],
        [450.0, 32.39e-6, 37.3e-3, 0.686],
        [500.0, 38.79e-6, 40.7e-3, 0.684],
    ]
)


def show(name: str, *values: float | np.floating) -> None:
    print(f"{name}:", ", ".join(f"{value:.7g}" for value in values))


def film(surface: float, air: float) -> list[float]:
    return [float(np.interp((surface + air) / 2, TABLE[:, 0], column)) for column in TABLE.T[1:]]


def rayleigh(length: float, surface: float, air: float) -> float:
    viscosity, _, prandtl = film(surface, air)
    return GRAVITY * abs(surface - air) / ((surface + air) / 2) * length**3 / viscosity**2 * prandtl


def radiation(emissivity: float, surface: float, air: float) -> float:
    return emissivity * SIGMA * (surface + air) * (surface**2 + air**2)


def plates() -> None:
    viscosity, _, _ = film(ZERO + 80.4, 294.0)
    show("1 Re", 2.54 * 0.6096 / viscosity)
    for surface in (ZERO + 80.6, ZERO + 5.0):
        _, conductivity, prandtl = film(surface, 294.0)
        ra = rayleigh(0.33528, surface, 294.0)
        nusselt = (0.825 + 0.387 * ra ** (1 / 6) / (1 + (0.492 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2
        show("1 Ra, h", ra, nusselt * conductivity / 0.33528)


def cylinder() -> None:
    def morgan(surface: float, air: float) -> float:
        ra = rayleigh(0.01, surface, air)
        return float(0.850 * ra**0.188 * film(surface, air)[1] / 0.01)

    surface, air, area = ZERO + 111.0, ZERO + 22.0, np.pi * 0.01 * 0.07
    show("2 radiation, Morgan", radiation(0.95, surface, air), morgan(surface, air))
    rise = surface - air
    total = 5.0 * 0.81 / (area * rise)
    parts = [
        total * 0.1 / 5.0,
        total * 0.01 / 0.81,
        2.0 * (total / rise + 0.95 * SIGMA * (3 * surface**2 + 2 * surface * air + air**2)),
        0.5 * (total / rise - 0.95 * SIGMA * (3 * air**2 + 2 * surface * air + surface**2)),
    ]
    show(
        "2 h, its uncertainty, the parts",
        total - radiation(0.95, surface, air),
        np.linalg.norm(parts),
        *parts,
    )
    for air in (ZERO + 20.0, ZERO + 25.0):
        crossing = brentq(lambda t, a=air: radiation(0.95, t, a) - morgan(t, a), air + 50, air + 400)
        show("2 crossover in °C", crossing - ZERO)


def curve(times: Vector, h: float, emissivity: float, start: float, heat: float = ROD_HEAT) -> Vector:
    def rate(_: float, t: Vector) -> Vector:
        return np.asarray(
            -ROD_AREA * (h * (t - ROOM) + emissivity * SIGMA * (t**4 - ROOM**4)) / (ROD_MASS * heat)
        )

    return np.asarray(solve_ivp(rate, (0, times[-1]), [start], t_eval=times, rtol=1e-12, atol=1e-12).y[0])


def log(path: str, times: Vector, emissivity: float, start: float, seed: int) -> Vector:
    noise = np.random.RandomState(seed).normal(0, 0.1, len(times))
    celsius = np.round(curve(times, 8.0, emissivity, ZERO + start) + noise - ZERO, 1)
    lines = [f"# Computed by reference.py: h 8 W/(m² K), emissivity {emissivity}, noise 0.1 K."]
    lines += ["Time (s),Temperature (°C)", *(f"{t:.0f},{c:.1f}" for t, c in zip(times, celsius, strict=True))]
    (Path(__file__).parent / path).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return np.asarray(celsius + ZERO)


def fit(residuals: Callable[[Vector], Vector], start: list[float]) -> OptimizeResult:
    return least_squares(residuals, start, jac="3-point", xtol=1e-13, ftol=1e-13, gtol=1e-13)


def cooling() -> None:
    times = np.arange(0.0, 2401.0, 60.0)
    read = log("3-cooling/computed.csv", times, 0.9, 90.0, seed=1)
    tau = -1 / np.polyfit(times, np.log(read - ROOM), 1)[0]
    by_hand = ROD_MASS * ROD_HEAT / (ROD_AREA * tau) - radiation(0.9, float(read.mean()), ROOM)
    show("3 time constant, h by hand", tau, by_hand)

    def h(emissivity: float, heat: float) -> float:
        return float(fit(lambda x: curve(times, x[0], emissivity, x[1], heat) - read, [8.0, 363.0]).x[0])

    parts = [(h(0.87, 900) - h(0.93, 900)) / 2, (h(0.9, 920) - h(0.9, 880)) / 2]
    show("3 h, parts from emissivity and specific heat", h(0.9, 900), *parts)


def two_finishes() -> None:
    times = np.arange(0.0, 901.0, 90.0)
    black = log("4-emissivity/computed-black.csv", times, 0.9, 50.0, seed=2)
    polished = log("4-emissivity/computed-polished.csv", times, 0.05, 50.0, seed=3)
    for emissivity in (0.5, 0.9):
        held = fit(lambda x, e=emissivity: curve(times, x[0], e, x[1]) - black, [8.0, 323.0])  # type: ignore[misc]
        show("4 emissivity held, h, rms", emissivity, held.x[0], np.sqrt(np.mean(held.fun**2)))
    one = fit(lambda x: curve(times, *x) - black, [8.0, 0.9, 323.0])
    covariance = np.linalg.inv(one.jac.T @ one.jac) * 2 * one.cost / (len(times) - 3)
    errors = np.sqrt(np.diag(covariance))
    show("4 one curve: h, emissivity, their errors", *one.x[:2], *errors[:2])
    show("4 their correlation", covariance[0, 1] / errors[0] / errors[1])

    def both(x: Vector) -> Vector:
        return np.concatenate(
            [curve(times, x[0], x[1], x[2]) - black, curve(times, x[0], 0.05, x[3]) - polished]
        )

    show("4 two curves: h, emissivity", *fit(both, [8.0, 0.9, 323.0, 323.0]).x[:2])


def first_roots(biot: float, count: int) -> Vector:
    """The first roots of 1 - z cot z = Bi, one in each stretch of pi."""
    ends = [(n * np.pi + 1e-6, (n + 1) * np.pi - 1e-9) for n in range(count)]
    return np.array([brentq(lambda z: 1 - z / np.tan(z) - biot, *end, xtol=1e-14) for end in ends])


def thick_ball() -> None:
    radius, conductivity, storage = 0.025, 14.9, 7900.0 * 477.0
    times = np.arange(0.0, 121.0, 2.0)

    def share(biot: float) -> float:
        return float(first_roots(biot, 1)[0] ** 2 / (3 * biot))

    def centre(x: Vector) -> Vector:
        z = first_roots(x[0] * radius / conductivity, 40)
        weights = 4 * (np.sin(z) - z * np.cos(z)) / (2 * z - np.sin(2 * z))
        theta = np.exp(-np.outer(times, z**2) * conductivity / storage / radius**2) @ weights
        return np.asarray(ROOM + (x[1] - ROOM) * np.where(times > 0, theta, 1.0))

    def lump(x: Vector) -> Vector:
        return np.asarray(ROOM + (x[1] - ROOM) * np.exp(-3 * x[0] * times / storage / radius))

    show("6 first roots at Bi 0.01 and 100", first_roots(0.01, 1)[0], first_roots(100.0, 1)[0])
    show("6 share at Bi 0.3", share(0.3))
    for error in (0.01, 0.05):
        show("6 error, limit", error, brentq(lambda b, e: share(b) - 1 + e, 1e-3, 10, args=(error,)) / 3)
    noise = np.random.default_rng(6).normal(0.0, 0.1, len(times))
    celsius = np.round(centre(np.array([1200.0, ZERO + 90.0])) - ZERO + noise, 1)
    rows = "".join(f"{time:g},{value:.1f}\n" for time, value in zip(times, celsius, strict=True))
    header = "# Computed by reference.py: h 1200 W/(m² K), noise 0.1 K.\nTime (s),Temperature (°C)\n"
    (Path(__file__).parent / "6-conduction/computed.csv").write_text(header + rows, encoding="utf-8")
    as_lump = fit(lambda x: lump(x) - ZERO - celsius, [1000.0, 363.0])
    conducting = fit(lambda x: centre(x) - ZERO - celsius, [1000.0, 363.0])
    for label, found in [("6 lump", as_lump), ("6 conducting", conducting)]:
        show(f"{label}: h, initial temperature, rms", *found.x, np.sqrt(np.mean(found.fun**2)))


if __name__ == "__main__":
    plates()
    cylinder()
    cooling()
    two_finishes()
    thick_ball()
