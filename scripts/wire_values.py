"""Regenerates the Nu of upright cylinders and wires in still fluid, from the laminar boundary-layer equations.

    python3 scripts/wire_values.py    # needs scipy

No correlation enters. Heights are in units of the cylinder's, L, and radii in units of L/Gr^(1/4). The equations are
marched upward with implicit steps, and the heat lost is summed from the gradient at the wall.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_banded

OUTPUT = Path(__file__).resolve().parent.parent / "crates/heatlab-correlations/tests/wires.csv"
RINGS = 300
STEPS = 400
PASSES = 12
# The march needs some flow at the foot. This is a thousandth of the speed at the top.
DRAUGHT = 5e-4

Array = NDArray[np.float64]


def transport(inflow: Array, outward: Array, diffusion: Array, source: Array, wall: float) -> Array:
    """Solves one height's rings for a quantity that is `wall` at the wall and zero far away.

    `inflow` enters each ring from below. `outward` and `diffusion` are at the rings' faces, from the wall out.
    """
    # Central differences, with just enough added diffusion to stay monotonic.
    diffusion = np.maximum(diffusion, np.abs(outward) / 2)
    inner = diffusion[:-1] + outward[:-1] / 2
    outer = diffusion[1:] - outward[1:] / 2
    bands = np.array([np.roll(-outer, 1), inflow + inner + outer, np.roll(-inner, -1)])
    right = source.copy()
    right[0] += inner[0] * wall
    return np.asarray(solve_banded((1, 1), bands, right), dtype=np.float64)


def nusselt(rayleigh: float, prandtl: float, slenderness: float) -> float:
    """The mean Nu on the height, where `slenderness` is height over diameter."""
    root = float((rayleigh / prandtl) ** 0.25)
    radius = root / (2 * slenderness)
    faces = radius + np.append(0.0, np.geomspace(1e-3 * min(radius, 1.0), 40.0, RINGS))
    areas = np.diff(faces**2) / 2
    points = np.concatenate([faces[:1], (faces[1:] + faces[:-1]) / 2, faces[-1:]])
    conductances = 1 / np.diff(np.log(points))
    speed = np.full(RINGS, DRAUGHT)
    excess = np.zeros(RINGS)
    heat = 0.0
    for rise in np.diff(np.linspace(0.0, 1.0, STEPS + 1) ** 3):
        inflow = speed * areas / rise
        momentum = inflow * speed
        enthalpy = inflow * excess
        for _ in range(PASSES):
            outward = np.append(0.0, np.cumsum(inflow - speed * areas / rise))
            excess = transport(inflow, outward, conductances / prandtl, enthalpy, 1.0)
            speed = (speed + transport(inflow, outward, conductances, momentum + excess * areas, 0.0)) / 2
        heat += rise * conductances[0] * (1 - excess[0])
    return root * heat / radius


def main() -> None:
    lines = ["# Computed, not measured: scripts/wire_values.py.", "rayleigh,prandtl,slenderness,nusselt"]
    for prandtl in [0.71, 7.0]:
        for slenderness in [0.1, 20.0, 50.0, 100.0, 200.0, 500.0, 1500.0, 10000.0]:
            lines.append(f"1e8,{prandtl:g},{slenderness:g},{nusselt(1e8, prandtl, slenderness):.4g}")
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
