"""A heater and its sensor on a teaching board: two lumps, a logged power, and three values to find.

The peers start from good values and find one optimum, with no intervals. heatlab is given only a rough heater capacity,
finds both solutions, and gives intervals.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import Array, Race
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares, leastsq

ROOM = 295.35
SENSOR_CAPACITY = 0.5
# The loss and the contact in W/K, and the heater's capacity in J/K.
TRUTH = [0.042, 0.028, 5.8]
START = [0.05, 0.03, 5.0]


def rates_of(loss: float, contact: float, heater: float) -> tuple[float, float]:
    """The slow and the fast rate of decay."""
    total = (loss + contact) / heater + contact / SENSOR_CAPACITY
    product = loss * contact / (heater * SENSOR_CAPACITY)
    fast = 0.5 * (total + (total * total - 4.0 * product) ** 0.5)
    return product / fast, fast


def rise_and_slopes(times: Array, jumps: Array, powers: Array, point: Array) -> Array:
    """The sensor's rise, and its derivatives against the steady gain and the two rates.

    Each jump of power starts a decay in each mode. Their sum is one cumulative sum, which suits an uneven clock as a
    filter does not. It would overflow if the record were 700 of the fast time constants long.
    """
    gain, slow, fast = point.tolist()
    growth = np.exp(np.multiply.outer([slow, fast], times))
    weighted = growth * jumps
    decays = weighted.cumsum(axis=1) / growth
    slopes = (weighted * times).cumsum(axis=1) / growth - times * decays
    gap = fast - slow
    apart = (decays[1] - decays[0]) / gap
    columns = np.empty((4, len(times)))
    columns[1] = powers - decays[0] + slow * apart
    columns[0] = gain * columns[1]
    columns[2] = gain * fast / gap * (apart - slopes[0])
    columns[3] = gain * slow / gap * (slopes[1] - apart)
    return columns


def fastest_scipy(times: Array, powers: Array, readings: Array) -> list[float]:
    """leastsq on the closed form of this one network, with exact derivatives."""
    jumps = np.diff(powers, prepend=0.0)
    rises = readings - ROOM
    last: dict[bytes, Array] = {}

    def solved(point: Array) -> Array:
        key = point.tobytes()
        if key not in last:
            last[key] = rise_and_slopes(times, jumps, powers, point)
        return last[key]

    (gain, slow, fast), _ = leastsq(
        lambda point: solved(point)[0] - rises,
        [1.0 / START[0], *rates_of(*START)],
        Dfun=lambda point: solved(point)[1:],
        col_deriv=True,
        ftol=1e-8,
        xtol=1e-8,
    )
    # The rates' sum and product leave a quadratic for the heater's capacity. The start chooses its larger root.
    loss = 1.0 / gain
    square = slow * fast * gain
    half = 0.5 * (slow + fast - square * SENSOR_CAPACITY)
    heater = (half + (half * half - square * loss) ** 0.5) / square
    return [loss, square * heater * SENSOR_CAPACITY, heater]


def usual_scipy(times: Array, powers: Array, readings: Array) -> list[float]:
    """solve_ivp and least_squares, as people usually write it. The steps are kept short, so as not to miss the power."""

    def residuals(point: Array) -> Array:
        loss, contact, heater = point.tolist()

        def slope(time: float, rise: Array) -> list[float]:
            power = powers[times.searchsorted(time, "right") - 1]
            passed = contact * (rise[0] - rise[1])
            return [(power - loss * rise[0] - passed) / heater, passed / SENSOR_CAPACITY]

        solution = solve_ivp(slope, (times[0], times[-1]), [0.0, 0.0], t_eval=times, max_step=5.0)
        return np.asarray(ROOM + solution.y[1] - readings)

    return list(least_squares(residuals, START, x_scale=START).x)


def computed() -> list[Array]:
    """901 rows on a clock with 10 ms of jitter, under a sine wave of power in steps of 1 %, with 0.25 K of noise."""
    random = np.random.default_rng(901)
    times = np.arange(901.0) + 0.01 * random.integers(0, 2, 901)
    powers = 0.032 * np.round(50.0 + 50.0 * np.sin(times / 48.0))
    point = np.array([1.0 / TRUTH[0], *rates_of(*TRUTH)])
    rise = rise_and_slopes(times, np.diff(powers, prepend=0.0), powers, point)[0]
    return [times, powers, ROOM + rise + random.normal(0.0, 0.25, 901)]


def races() -> Iterator[Race]:
    columns = computed()
    label = "board, 901 rows: build, search, fit and intervals"
    yield Race(label, "board", columns, "fastest scipy", partial(fastest_scipy, *columns), 1e-5, target=20)
    yield Race(label, "board", columns, "usual scipy", partial(usual_scipy, *columns), 0.02)
