"""Regenerates the Nu of air between isothermal parallel plates, from the laminar boundary-layer equations.

    python3 scripts/channel_values.py    # needs scipy

No correlation enters. Half the channel is marched from a uniform inlet, as in wire_values.py. Distances across it are
in spacings, S, and those along it in S Re for a forced flow, or S Gr for a free one.
"""

import numpy as np
from wire_values import OUTPUT, PASSES, transport

PRANDTL = 0.71
CELLS = 100


def march(inlet_speed: float, is_free: bool, length: float = np.inf) -> tuple[float, float]:
    """The length and its mean Nu. A free channel ends where the pressure has recovered to the room's."""
    faces = 0.5 * np.linspace(0.0, 1.0, CELLS + 1) ** 2
    widths = np.diff(faces)
    centres = (faces[1:] + faces[:-1]) / 2
    conductances = np.append(1 / np.diff(centres, prepend=0.0), 0.0)
    speed = np.full(CELLS, inlet_speed)
    excess = np.zeros(CELLS)
    pressure = -(inlet_speed**2) / 2
    x = 0.0
    heat = 0.0
    while x < length and not (is_free and pressure >= 0):
        step = min(max(0.01 * x, 1e-8 * inlet_speed), length - x)
        inflow = speed * widths / step
        momentum = inflow * speed
        enthalpy = inflow * excess
        gradient = 0.0
        for _ in range(PASSES):
            outward = np.append(0.0, np.cumsum(inflow - speed * widths / step))
            excess = transport(inflow, outward, conductances / PRANDTL, enthalpy, 1.0)
            buoyancy = excess * widths if is_free else 0.0
            # The pressure gradient is the one that keeps the flow rate.
            level = transport(inflow, outward, conductances, momentum + buoyancy, 0.0)
            per_gradient = transport(inflow, outward, conductances, -widths, 0.0)
            gradient = float((inlet_speed / 2 - level @ widths) / (per_gradient @ widths))
            speed = (speed + level + gradient * per_gradient) / 2
        pressure += gradient * step
        heat += step * conductances[0] * (1 - excess[0])
        x += step
    return x, heat / x


def main() -> None:
    lines = ["# Computed, not measured: scripts/channel_values.py.", "flow,driver times S/L,prandtl,nusselt"]
    for inlet_speed in [0.08, 0.06, 0.03, 0.015, 0.006]:
        length, nusselt = march(inlet_speed, is_free=True)
        lines.append(f"free,{PRANDTL / length:.4g},{PRANDTL},{nusselt:.4g}")
    for reynolds in [0.3, 3.0, 10.0, 40.0, 170.0]:
        lines.append(f"forced,{reynolds:g},{PRANDTL},{march(1.0, False, 1 / reynolds)[1]:.4g}")
    OUTPUT.with_name("channels.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
