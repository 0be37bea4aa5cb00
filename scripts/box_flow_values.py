"""Regenerates the simulated Nu of boxes in a steady, laminar stream of air. Run it as box_values.py is run.

The stream runs along that script's upright axis, with gravity off. Re and Nu are on the square root of the area.
"""

import os

from box_values import OUTPUT, Box, field, fields, settings, solve

PRANDTL = 0.71
ITERATIONS = 300


def simulate(length: float, width: float, height: float, reynolds: float) -> tuple[float, float]:
    # A layer at this Re is as thick as one at Ra = Re², which sizes the mesh.
    case = settings(Box(width, height, length, reynolds**2, PRANDTL))
    changes: dict[str, dict[str, object]] = {
        "constant/g": {"value": "(0 0 0)"},
        "constant/transportProperties": {"nu": 1 / reynolds},
        "system/controlDict": {"endTime": ITERATIONS},
        "system/fvSolution": {
            "relaxationFactors": {"fields": {"p_rgh": 0.3}, "equations": {"U": 0.7, "T": 0.9}}
        },
    }
    for name, entries in changes.items():
        case[name] = {**case[name], **entries}
    start = fields()
    stream = {"type": "freestreamVelocity", "freestreamValue": "uniform (0 0 1)"}
    start["0/U"] = field("0 1 -1 0", "(0 0 1)", {"type": "noSlip"}, stream)
    far = {"type": "freestreamPressure", "freestreamValue": "uniform 0"}
    start["0/p_rgh"] = field("0 2 -2 0", "0", {"type": "zeroGradient"}, far)
    return solve(case, start)


def main() -> None:
    lines = [
        f"# Computed, not measured: scripts/box_flow_values.py with OpenFOAM {os.environ['WM_PROJECT_VERSION']}.",
        "length,width,height,reynolds,nusselt,wander",
    ]
    for case in [(1, 1, 1, 50), (1, 1, 1, 200), (1, 1, 1, 500), (4, 1, 1, 200), (1, 4, 4, 200)]:
        nusselt, wander = simulate(*case)
        lines.append(",".join([*map(str, case), f"{nusselt:.2f},{wander:.4f}"]))
        print(lines[-1], flush=True)
    OUTPUT.with_name("boxes_in_flow.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
