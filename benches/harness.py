"""What every comparison shares: timing both sides, checking that they agree, and printing a table's row."""

import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The two sides take turns, and each keeps its best, so that a busy moment favours neither.
ROUNDS = 4
SECONDS_EACH = 0.25


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    answers: list[float]


@dataclass(frozen=True)
class Race:
    """One piece of work, done by heatlab and by a peer on the same numbers."""

    label: str
    # The name under which src/bin/timer.rs knows heatlab's side, and the columns that it is given.
    work: str
    columns: Sequence[Array]
    peer_name: str
    peer: Callable[[], Sequence[float]]
    # The greatest relative difference between the answers.
    agreement: float
    # The least ratio of the peer's time to heatlab's that is aimed at.
    target: float | None = None


def time_python(work: Callable[[], Sequence[float]]) -> Timing:
    """The least time of one call. Quick calls are timed in batches, so that the clock's own cost is left out."""
    answers = [float(answer) for answer in work()]
    best = float("inf")
    calls = 1
    started = time.perf_counter()
    while (before := time.perf_counter()) - started < SECONDS_EACH:
        for _ in range(calls):
            work()
        best = min(best, (time.perf_counter() - before) / calls)
        calls = 1 + int(5e-4 / best)
    return Timing(best, answers)


def shown(seconds: float) -> str:
    for unit, size in [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds / 1e-9)} ns"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


@dataclass(frozen=True)
class Bench:
    """The folder of the built programs, and one for scratch files."""

    built: Path
    scratch: Path

    def time_heatlab(self, work: str, columns: Sequence[Array]) -> Timing:
        file = self.scratch / "columns.bin"
        np.concatenate(columns).astype("<f8").tofile(file)
        command = [str(self.built / "timer"), work, str(file), str(len(columns))]
        seconds, *answers = map(float, subprocess.check_output(command, text=True).split())
        return Timing(seconds, answers)

    def run(self, race: Race) -> bool:
        """Prints the race's row, and says whether the answers agree."""
        rounds = [(self.time_heatlab(race.work, race.columns), time_python(race.peer)) for _ in range(ROUNDS)]
        ours = min(pair[0] for pair in rounds)
        theirs = min(pair[1] for pair in rounds)
        difference = max(abs(a / b - 1.0) for a, b in zip(ours.answers, theirs.answers, strict=True))
        agrees = difference <= race.agreement
        ratio = theirs.seconds / ours.seconds
        target = ""
        if race.target is not None:
            target = f"{race.target:.3g}×, {'met' if ratio >= race.target else 'missed'}"
        row(
            race.label,
            shown(ours.seconds),
            race.peer_name,
            shown(theirs.seconds),
            f"**{figure(ratio)}×**",
            target,
            f"{difference:.0e}" + ("" if agrees else " DISAGREE"),
        )
        return agrees
