"""Times heatlab and its peers on the same readings, checks that they agree, and prints the tables of docs/speed.md.

benches/compare.sh builds what this needs and runs it. It fails if answers differ; speeds are only reported.
"""

import platform
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import board
import commands
import plate
import rod
from harness import ROUNDS, Bench, header, row, shown

# Each of these yields the races of one model.
RIGS = {
    "plate": plate.races,
    "board": board.races,
    "rod": rod.races,
}


def against_length(bench: Bench) -> None:
    """What each further step of the work costs, on a short record and on a long one."""
    header("on a built model", "10,000 readings", "1,000,000 readings", "ratio")
    records = [plate.computed(count) for count in [10_000, 1_000_000]]
    steps = [
        ("an iteration", "plate-iteration"),
        ("a posterior draw", "plate-draw"),
        ("a rival", "plate-rival"),
    ]
    for suffix, width in [("", 2), (", beside logged air", 3)]:
        for label, work in steps:
            rounds = [
                [bench.time_heatlab(work, record[:width]).seconds for record in records]
                for _ in range(ROUNDS // 2)
            ]
            short, long = (min(times) for times in zip(*rounds, strict=True))
            row(label + suffix, shown(short), shown(long), f"{long / short:.2f}")


def main() -> None:
    tables = {"length": against_length, "commands": commands.whole_commands}
    chosen = sys.argv[2:] or [*RIGS, *tables]
    if unknown := set(chosen) - {*RIGS, *tables}:
        sys.exit(f"there is no part called {', '.join(unknown)}; choose from {', '.join([*RIGS, *tables])}")
    packages = ["numpy", "scipy", "numba", "lmfit", "ht", "CoolProp"]
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"{platform.machine()}, Python {platform.python_version()}, {versions}")

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(sys.argv[1]), Path(scratch))
        races = [race for name in chosen if name in RIGS for race in RIGS[name]()]
        if races:
            header("work", "heatlab", "peer", "peer's time", "ratio", "target", "answers differ by")
        agreed = [bench.run(race) for race in races]
        for name in chosen:
            if name in tables:
                tables[name](bench)
    if not all(agreed):
        sys.exit("heatlab and a peer disagree")


if __name__ == "__main__":
    main()
