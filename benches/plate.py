"""The lumped body's comparisons: a convecting and radiating plate, whose h and T0 are fitted."""

from collections.abc import Iterator
from functools import partial

import compiled_fit
import numpy as np
import peers
from harness import Array, Race


def computed(count: int) -> tuple[Array, Array, Array]:
    """Times, readings with h = 5.3 and 0.1 K of noise, and a log of the room with as much."""
    random = np.random.default_rng(count)
    times = np.linspace(0.0, 2200.0, count)
    readings = peers.curve(times, 5.3, 353.75, 1e-11) + random.normal(0.0, 0.1, count)
    air = peers.ROOM + random.normal(0.0, 0.1, count)
    return times, readings, air


def races() -> Iterator[Race]:
    for count, target in [(13, 15), (1000, 15), (100_000, 150)]:
        columns = computed(count)[:2]
        label = f"build, fit and intervals, {count:,} readings"
        whole = partial(Race, label, "plate-whole", columns)
        yield whole("fastest scipy", partial(peers.fastest_scipy, *columns), 2e-6, target)
        if count == 1000:
            yield whole("usual scipy", partial(peers.usual_scipy, *columns), 2e-5)
            yield whole("lmfit", partial(peers.with_lmfit, *columns), 2e-5)

    for count in [1000, 100_000]:
        columns = computed(count)[:2]
        compiled = partial(compiled_fit.fit, *columns)
        label = f"optimum alone on a built model, {count:,} readings"
        yield Race(label, "plate-optimum", columns, "compiled", compiled, 2e-6, 1)
        label = f"build, fit and intervals, {count:,} readings"
        yield Race(label, "plate-whole", columns, "compiled", compiled, 2e-6, 1 / 3 if count > 1000 else None)

    logged = computed(1000)
    label = "the same beside logged air, 1,000 readings"
    yield Race(label, "plate-whole", logged, "fastest scipy", partial(peers.logged_air_scipy, *logged), 2e-6)
    logged = computed(100_000)
    label = "the same beside logged air, 100,000 readings"
    yield Race(label, "plate-whole", logged, "compiled", partial(compiled_fit.fit_logged, *logged), 2e-6, 1)

    # The table of air and CoolProp differ by a percent or two.
    surfaces = computed(1000)[1]
    peer = partial(peers.ht_and_coolprop, surfaces.tolist())
    yield Race("air and Churchill-Chu, 1,000 times", "correlation", [surfaces], "ht + CoolProp", peer, 0.02)
