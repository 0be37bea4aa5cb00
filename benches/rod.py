"""Ångström's waves along a rod: five sensors, a heater that goes on and off, and three values to find.

The peers start from good values and give no intervals. heatlab is given no starting values, builds its own mesh, and gives
intervals that count each sensor's error.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import Array, Race
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares, leastsq

LENGTH, DIAMETER, STORAGE = 0.3, 0.02, 2700.0 * 902.0
CAPACITY = STORAGE * np.pi / 4 * DIAMETER**2 * LENGTH
POSITIONS = np.array([0.01, 0.08, 0.15, 0.22, 0.29])
ROOM, INITIAL, HALF_PERIOD = 295.15, 296.45, 612.0
# The conductivity, the sides' h and the power.
TRUTH = [190.0, 8.0, 5.3]
START = [200.0, 10.0, 6.0]

# A mode is followed only while it has this many e-folds or fewer behind it.
LAST_EXPONENT = 16.0
SQUARES = (np.arange(40) * np.pi / LENGTH) ** 2
SHAPES = np.cos(np.outer(POSITIONS, np.sqrt(SQUARES))) * np.where(SQUARES > 0, 2.0, 1.0)


def settled(conductivity: float, h: float) -> Array:
    """The steady rise for one watt, from the fin equation."""
    m = (4.0 * h / DIAMETER / conductivity) ** 0.5
    heat_per_kelvin = conductivity * np.pi / 4 * DIAMETER**2 * m * np.sinh(m * LENGTH)
    return np.asarray(np.cosh(m * (LENGTH - POSITIONS)) / heat_per_kelvin)


def readings_and_slopes(times: Array, point: Array) -> Array:
    """Each sensor's readings, then their derivatives against the three values: the fin's profile less a cosine series."""
    conductivity, h, power = point.tolist()
    rates = (conductivity * SQUARES + 4.0 * h / DIAMETER) / STORAGE
    steady = settled(conductivity, h)
    by_conductivity = (settled(conductivity * (1 + 1e-7), h) - steady) / (1e-7 * conductivity)
    by_h = (settled(conductivity, h * (1 + 1e-7)) - steady) / (1e-7 * h)
    levels = np.stack([power * steady, power * by_conductivity, power * by_h, steady])
    # How each mode's rate changes with each of the four outputs' parameters.
    rate_slopes = np.stack([0 * rates, SQUARES, 4.0 / DIAMETER + 0 * rates, 0 * rates]) / STORAGE

    columns = np.empty((4, len(POSITIONS), len(times)))
    step = np.array([[power], [0.0], [0.0], [1.0]]) - power * rate_slopes / rates
    step /= CAPACITY * rates
    amplitudes = np.zeros((4, len(rates)))
    amplitudes[0, 0] = INITIAL - ROOM
    for half in range(int(times[-1] / HALF_PERIOD) + 1):
        is_on = half % 2 == 0
        amplitudes -= step if is_on else -step
        trend = -rate_slopes * amplitudes[0]
        weights = np.concatenate([amplitudes[:, None] * SHAPES, trend[:, None] * SHAPES]).reshape(
            -1, len(rates)
        )
        first, last = times.searchsorted([half * HALF_PERIOD, (half + 1) * HALF_PERIOD]).tolist()
        early = min(first + 32, last)
        for rows in (slice(first, early), slice(early, last)):
            elapsed = times[rows] - half * HALF_PERIOD
            if len(elapsed) > 0:
                alive = max(1, int((rates * elapsed[0]).searchsorted(LAST_EXPONENT)))
                parts = weights[:, :alive] @ np.exp(np.multiply.outer(-rates[:alive], elapsed))
                constant, growing = parts.reshape(2, 4, len(POSITIONS), -1)
                columns[:, :, rows] = constant + growing * elapsed + is_on * levels[:, :, None]
        amplitudes = (amplitudes + HALF_PERIOD * trend) * np.exp(-rates * HALF_PERIOD)
    columns[0] += ROOM
    return columns.reshape(4, -1)


def fastest_scipy(times: Array, *sensors: Array) -> list[float]:
    """leastsq on the closed form of this one rod, with its derivatives."""
    readings = np.concatenate(sensors)
    last: dict[bytes, Array] = {}

    def solved(point: Array) -> Array:
        key = point.tobytes()
        if key not in last:
            last[key] = readings_and_slopes(times, point)
        return last[key]

    found, _ = leastsq(
        lambda point: solved(point)[0] - readings,
        START,
        Dfun=lambda point: solved(point)[1:],
        col_deriv=True,
        ftol=1e-8,
        xtol=1e-8,
    )
    return [float(value) for value in found]


def usual_scipy(times: Array, *sensors: Array) -> list[float]:
    """Thirty finite volumes, solve_ivp and least_squares, as people usually write it."""
    count = 31
    step = LENGTH / (count - 1)
    nodes = np.round(POSITIONS / step).astype(int)

    def residuals(point: Array) -> Array:
        conductivity, h, power = point.tolist()

        def slope(time: float, rise: Array) -> Array:
            mirrored = np.concatenate([rise[1:2], rise, rise[-2:-1]])
            change = (conductivity * np.diff(mirrored, 2) / step**2 - 4.0 * h / DIAMETER * rise) / STORAGE
            change[0] += (time % (2 * HALF_PERIOD) < HALF_PERIOD) * 2.0 * power * (count - 1) / CAPACITY
            return np.asarray(change)

        start = np.full(count, INITIAL - ROOM)
        solution = solve_ivp(slope, (0.0, times[-1]), start, "LSODA", t_eval=times, rtol=1e-6)
        return np.asarray(ROOM + solution.y[nodes].ravel() - np.concatenate(sensors))

    return list(least_squares(residuals, START, x_scale=START, diff_step=1e-3).x)


def computed() -> list[Array]:
    """3,676 rows about a second apart, with 0.3 K of noise."""
    random = np.random.default_rng(3676)
    times = 1.01 * np.arange(3676.0) + np.append(0.0, random.uniform(0.0, 0.002, 3675))
    exact = readings_and_slopes(times, np.array(TRUTH))[0].reshape(len(POSITIONS), -1)
    return [times, *(exact + random.normal(0.0, 0.3, exact.shape))]


def races() -> Iterator[Race]:
    columns = computed()
    label = "rod, 3,676 rows of five sensors: build, search, fit and intervals"
    yield Race(label, "rod", columns, "fastest scipy", partial(fastest_scipy, *columns), 1e-4, target=20)
    yield Race(label, "rod", columns, "usual scipy", partial(usual_scipy, *columns), 0.02)
