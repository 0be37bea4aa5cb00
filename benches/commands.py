"""The command from its start to its exit, on text files of the plate's readings."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import plate
from harness import ROUNDS, Bench, header, row, shown

CASE = """kind = "transient"
[body]
shape = "plate"
length = "0.33528 m"
width = "0.6096 m"
thickness = "0.5 in"
orientation = "vertical"
exposed_faces = 1
mass = "6.51 kg"
specific_heat = "900 J/(kg K)"
emissivity = 0.98
[fluid]
temperature = "294 K"
[convection]
law = "{law}"
[data]
file = "readings.csv"
time = 1
temperature = 2
"""

# A child's peak memory starts from its parent's size, so a fresh, small interpreter runs the command.
PROBE = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and megabytes at the peak."""
    seconds, peak = map(float, subprocess.check_output([sys.executable, "-S", "-c", PROBE, *command]).split())
    return seconds, peak * (1e-6 if sys.platform == "darwin" else 1024e-6)


def write_case(folder: Path, name: str, law: str, is_logged: bool) -> str:
    path = folder / f"{name}.toml"
    path.write_text(CASE.format(law=law) + ("fluid_temperature = 3\n" if is_logged else ""), encoding="utf-8")
    return str(path)


def whole_commands(bench: Bench) -> None:
    header("command", "rows", "time", "peak memory")
    data = bench.scratch / "readings.csv"
    recommended = write_case(bench.scratch, "recommended", "recommended", True)
    calls = [
        ("`fit`", ["fit", str(data), "--temperature", "2"]),
        ("`run`", ["run", write_case(bench.scratch, "plain", "constant", False)]),
        ("`run`, logged air", ["run", write_case(bench.scratch, "logged", "constant", True)]),
        ("`run`, logged air, recommended law", ["run", recommended]),
        ("the same, Bayesian", ["run", recommended, "--method", "bayesian"]),
    ]
    for count in [20_000, 1_000_000]:
        times, readings, air = plate.computed(count)
        columns = np.column_stack([times, readings - 273.15, air - 273.15])
        np.savetxt(data, columns, "%.4f,%.2f,%.2f", header="Time (s),Plate (C),Air (C)", comments="")
        for label, arguments in calls:
            seconds, megabytes = min(
                measure([str(bench.built / "heatlab"), *arguments]) for _ in range(ROUNDS)
            )
            row(label, f"{count:,}", shown(seconds), f"{megabytes:.0f} MB")
