"""Regenerates the computed values that the fluid and correlation tests compare against.

    $(scripts/python-env.sh) scripts/reference_values.py

Each correlation row names its origin, from the strongest check to the weakest:

    ht, polykin, pychemengg
                    the function of that library
    similarity      the laminar boundary-layer equations, solved with scipy
    quadrature      the local coefficient, integrated along the plate with scipy
    restated        the equation written a second time, here; this finds slips in code, not in the constants
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import astuple, dataclass, fields
from importlib.metadata import version
from itertools import product
from pathlib import Path

import ht
from CoolProp.CoolProp import PropsSI
from polykin.hmt import Nu_drop
from pychemengg.heattransfer.externalflow import Cylinder, Plate
from scipy.integrate import quad, solve_ivp

CRATES = Path(__file__).resolve().parent.parent / "crates"
ATMOSPHERE = 101_325.0
TRANSITION = 5e5

Cell = float | str
Law = Callable[[float, float], float]


@dataclass
class Point:
    """One value of Nu. `driver` is Re or Ra; `body` holds the proportions, if any."""

    id: str
    driver: float
    prandtl: float
    nusselt: float
    origin: str
    body: str = ""
    surface_ratio: float = 1.0
    tolerance: float = 1e-8


def write(path: Path, tools: list[str], header: list[str], rows: Iterable[Iterable[Cell]]) -> None:
    made_with = ", ".join(f"{tool} {version(tool)}" for tool in tools)
    lines = [f"# Computed, not measured: scripts/reference_values.py with {made_with}.", ",".join(header)]
    lines += [
        ",".join(f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in row) for row in rows
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_fluid(crate: str, fluid: str, states: Iterable[tuple[float, float]]) -> None:
    outputs = ["Dmass", "Cpmass", "viscosity", "conductivity", "Prandtl", "isobaric_expansion_coefficient"]
    rows = ([t, p, *(PropsSI(output, "T", t, "P", p, fluid) for output in outputs)] for t, p in states)
    write(CRATES / crate / "tests/coolprop.csv", ["CoolProp"], ["T", "P", *outputs], rows)


def points(
    name: str, law: Law, drivers: Iterable[float], origin: str, body: str = "", tolerance: float = 1e-8
) -> Iterator[Point]:
    """The law of (driver, Pr) at each driver, for a gas and for a liquid."""
    for driver, prandtl in product(drivers, [0.71, 12.0]):
        yield Point(name, driver, prandtl, law(driver, prandtl), origin, body, tolerance=tolerance)


def on_rayleigh(function: Callable[..., float], **options: float) -> Law:
    """One of ht's functions of (Pr, Gr), as a law of (Ra, Pr)."""
    return lambda ra, pr: function(pr, ra / pr, **options)


def free_from_ht() -> Iterator[Point]:
    wide = [3e2, 3e6, 5e8, 5e9, 2e11]
    table: dict[str, tuple[Callable[..., float], list[float]]] = {
        "plate-vertical-churchill-chu": (ht.Nu_vertical_plate_Churchill, wide),
        "cylinder-horizontal-churchill-chu": (ht.Nu_horizontal_cylinder_Churchill_Chu, wide),
        "cylinder-horizontal-morgan": (ht.Nu_horizontal_cylinder_Morgan, [1e-4, 1.0, *wide]),
        "cylinder-horizontal-kuehn-goldstein": (ht.Nu_horizontal_cylinder_Kuehn_Goldstein, wide),
        "cylinder-vertical-churchill-chu": (ht.Nu_vertical_plate_Churchill, wide),
        "cylinder-vertical-mcadams": (ht.Nu_vertical_cylinder_McAdams_Weiss_Saunders, wide),
        "cylinder-vertical-kreith-eckert": (ht.Nu_vertical_cylinder_Kreith_Eckert, wide),
        "cylinder-vertical-griffiths-davis": (ht.Nu_vertical_cylinder_Griffiths_Davis_Morgan, wide),
        "cylinder-vertical-jakob-linke": (ht.Nu_vertical_cylinder_Jakob_Linke_Morgan, wide),
        "cylinder-vertical-carne": (ht.Nu_vertical_cylinder_Carne_Morgan, wide),
        "cylinder-vertical-eigenson": (ht.Nu_vertical_cylinder_Eigenson_Morgan, wide),
        "cylinder-vertical-touloukian": (ht.Nu_vertical_cylinder_Touloukian_Morgan, wide),
        "cylinder-vertical-hanesian-kalish": (ht.Nu_vertical_cylinder_Hanesian_Kalish_Morgan, wide),
        "sphere-free-churchill-turbulent": (ht.Nu_sphere_Churchill, wide),
        # Laminar, McAdams has one law for plates and stout cylinders.
        "plate-vertical-mcadams": (ht.Nu_vertical_cylinder_McAdams_Weiss_Saunders, [3e4, 3e6, 5e8]),
    }
    for name, (function, rayleighs) in table.items():
        yield from points(name, on_rayleigh(function), rayleighs, "ht")
    # ht has only the form with a turbulent factor, which is within 1e-4 of 1 here.
    yield from points(
        "sphere-free-churchill", on_rayleigh(ht.Nu_sphere_Churchill), [1.0, 3e2, 1e4], "ht", "", 1e-4
    )
    for name, function in [
        ("cylinder-vertical-popiel", ht.Nu_vertical_cylinder_Popiel_Churchill),
        ("cylinder-vertical-al-arabi-khamis", ht.Nu_vertical_cylinder_Al_Arabi_Khamis),
    ]:
        yield from points(name, on_rayleigh(function, L=20.0, D=1.0), [3e6, 5e8, 2e10], "ht", "slender 20")
    for name, function in [
        ("plate-horizontal-mcadams", ht.Nu_horizontal_plate_McAdams),
        ("plate-horizontal-vdi", ht.Nu_horizontal_plate_VDI),
        ("plate-horizontal-raithby-hollands", ht.Nu_horizontal_plate_Rohsenow),
    ]:
        yield from points(name, on_rayleigh(function, buoyancy=False), [2e5, 3e7, 5e9], "ht", "level down")
    upward = on_rayleigh(ht.Nu_horizontal_plate_McAdams, buoyancy=True)
    yield from points("plate-horizontal-mcadams", upward, [2e5, 3e7, 5e9], "ht", "level up")
    tilted = on_rayleigh(ht.Nu_vertical_plate_Churchill)
    for name in ["plate-inclined-churchill-chu", "plate-inclined-raithby-hollands"]:
        yield from points(
            name, lambda ra, pr: tilted(ra / 2, pr), [1e8, 3e8, 9e8], "ht", "inclined down 60 4"
        )


def forced_from_ht() -> Iterator[Point]:
    across, laminar, turbulent = [20.0, 500.0, 8e3, 4e5], [1e3, 3e4, 4e5], [6e5, 2e6, 9e6]
    table: dict[str, tuple[Law, list[float]]] = {
        "cylinder-crossflow-churchill-bernstein": (ht.Nu_cylinder_Churchill_Bernstein, across),
        "cylinder-crossflow-sanitjai-goldstein": (ht.Nu_cylinder_Sanitjai_Goldstein, across),
        "cylinder-crossflow-fand": (ht.Nu_cylinder_Fand, across),
        "cylinder-crossflow-mcadams": (ht.Nu_cylinder_McAdams, across),
        "plate-parallel-laminar-churchill-ozoe": (ht.Nu_horizontal_plate_laminar_Churchill_Ozoe, laminar),
        "plate-parallel-laminar-baehr-stephan": (ht.Nu_horizontal_plate_laminar_Baehr, laminar),
        "plate-parallel-turbulent-schlichting": (ht.Nu_horizontal_plate_turbulent_Schlichting, turbulent),
        "plate-parallel-turbulent-kreith": (ht.Nu_horizontal_plate_turbulent_Kreith, turbulent),
    }
    for name, (law, reynolds) in table.items():
        yield from points(name, law, reynolds, "ht")
    for pr in [0.002, 0.02]:
        yield Point(
            "plate-parallel-laminar-baehr-stephan",
            2e5,
            pr,
            ht.Nu_horizontal_plate_laminar_Baehr(2e5, pr),
            "ht",
        )
    for re in laminar:
        yield Point("plate-parallel-flow", re, 0.71, ht.Nu_horizontal_plate_laminar_Baehr(re, 0.71), "ht")
    for re, (pr, ratio) in product(across, [(0.71, 1.0), (12.0, 1.7)]):
        for name, nusselt in [
            ("zukauskas", ht.Nu_cylinder_Zukauskas(re, pr, Prw=pr / ratio)),
            ("perkins-leppert-1962", ht.Nu_cylinder_Perkins_Leppert_1962(re, pr, mu=ratio, muw=1.0)),
            ("perkins-leppert-1964", ht.Nu_cylinder_Perkins_Leppert_1964(re, pr, mu=ratio, muw=1.0)),
        ]:
            yield Point(f"cylinder-crossflow-{name}", re, pr, nusselt, "ht", surface_ratio=ratio)
    # At Pr = 1 the exponent that ht has wrong does not matter. Whitaker's sphere is his cylinder plus 2.
    for re in across:
        nusselt = ht.Nu_cylinder_Whitaker(re, 1.0, mu=1.7, muw=1.0)
        yield Point("cylinder-crossflow-whitaker", re, 1.0, nusselt, "ht", surface_ratio=1.7)
        yield Point("sphere-forced-whitaker", re, 1.0, 2 + nusselt, "ht", surface_ratio=1.7)


def banks_from_ht() -> Iterator[Point]:
    """ht takes a bank with equal pitches to be in line, and any other to be staggered."""
    layouts = [("in-line", 2.0, 2.0), ("staggered", 2.0, 1.5), ("staggered", 1.7, 0.9)]
    for (layout, across, along), rows, re in product(layouts, [4, 25], [1.5e3, 2e4]):
        body = f"bank {layout} {across} {along} {rows}"
        yield Point(
            "bank-crossflow-gnielinski",
            re,
            0.71,
            ht.Nu_HEDH_tube_bank(re, 0.71, 1.0, rows, along, across),
            "ht",
            body,
        )
        diagonal = 2 * (math.hypot(along, across / 2) - 1) if layout == "staggered" else math.inf
        nusselt = ht.Nu_Zukauskas_Bejan(re * across / min(across - 1, diagonal), 0.71, rows, along, across)
        # ht reads the factor for few rows from a graph; the textbook's table rounds it.
        yield Point(
            "bank-crossflow-zukauskas", re, 0.71, nusselt, "ht", body, tolerance=0.01 if rows < 20 else 1e-8
        )
    # The middle of each other band, but for the one that ht has wrong. Re_max is twice Re.
    for layout, along, re in [
        ("in-line", 2.0, 20.0),
        ("in-line", 2.0, 4e5),
        ("staggered", 1.5, 100.0),
        ("staggered", 1.5, 4e5),
    ]:
        nusselt = ht.Nu_Zukauskas_Bejan(2 * re, 0.71, 25, along, 2.0)
        yield Point("bank-crossflow-zukauskas", re, 0.71, nusselt, "ht", f"bank {layout} 2.0 {along} 25")


def beyond_ht() -> Iterator[Point]:
    """Correlations that ht lacks and another library has."""
    yield from points("sphere-forced-ranz-marshall", Nu_drop, [2.0, 30.0, 190.0], "polykin")
    # Both sides of each band's edge, so that the edges are checked with the constants.
    edges = [edge * side for edge in [4.0, 40.0, 4e3, 4e4] for side in [0.99, 1.01]]
    hilpert = Cylinder().Nu_hilpert_knudsen_katz
    yield from points("cylinder-crossflow-hilpert", hilpert, [0.5, *edges, 3.9e5], "pychemengg")
    laminar, turbulent = [1e3, 3e4, 4e5], [6e5, 2e6, 9e6]
    plate = Plate()
    for name, law, reynolds in [
        ("laminar", plate.Nu_laminar_local, laminar),
        ("turbulent", plate.Nu_turbulent_local, turbulent),
        ("flux-laminar", plate.Nu_uniformflux_laminar_local, laminar),
        ("flux-turbulent", plate.Nu_uniformflux_turbulent_local, turbulent),
    ]:
        yield from points(f"plate-parallel-local-{name}", law, reynolds, "pychemengg")


def similarity(prandtl: float, power: float) -> float:
    """Nu_x/Re_x^(1/2) of a laminar plate whose excess temperature goes as x^power."""

    def slopes(_: float, y: list[float]) -> list[float]:
        f, df, ddf, a, da, b, db = y
        bend = [prandtl * (power * df * value - f * slope / 2) for value, slope in [(a, da), (b, db)]]
        return [df, ddf, -f * ddf / 2, da, bend[0], db, bend[1]]

    # The energy equation is linear, so two solutions from the wall combine into one that vanishes far away.
    far = solve_ivp(slopes, (0, 12), [0, 0, 0.332057336, 1, 0, 0, 1], rtol=1e-10, atol=1e-12).y[:, -1]
    return float(far[3] / far[5])


def along_plate(re: float, pr: float, unheated: float, transition: float, flux: bool) -> float:
    """The mean Nu over the heated part; at a uniform flux, on the mean temperature difference."""

    def h(x: float) -> float:
        if re * x < transition:
            layer = (0.453 if flux else 0.332) * (re * x) ** 0.5 / (1 - (unheated / x) ** 0.75) ** (1 / 3)
        else:
            layer = (0.0308 if flux else 0.0296) * (re * x) ** 0.8 / (1 - (unheated / x) ** 0.9) ** (1 / 9)
        return float(layer * pr ** (1 / 3) / x)

    sign = -1 if flux else 1
    corner = [transition / re] if unheated < transition / re < 1 else None
    total = quad(lambda x: h(x) ** sign, unheated, 1, points=corner, epsabs=0, epsrel=1e-9, limit=200)[0]
    return float((total / (1 - unheated)) ** sign)


def plates_from_scipy() -> Iterator[Point]:
    for (name, power), (re, pr) in product(
        [("plate-parallel-local-laminar", 0.0), ("plate-parallel-local-flux-laminar", 0.5)],
        [(1e3, 0.71), (3e4, 1.0), (4e5, 5.0)],
    ):
        # The textbook's Pr^(1/3) is itself a fit to this solution, good to 2 %.
        yield Point(name, re, pr, similarity(pr, power) * math.sqrt(re), "similarity", tolerance=0.025)
    for (name, transition, flux), re, unheated in product(
        [
            ("plate-parallel-flow", TRANSITION, False),
            ("plate-parallel-turbulent", 0.0, False),
            ("plate-parallel-flux", TRANSITION, True),
            ("plate-parallel-flux-turbulent", 0.0, True),
        ],
        [5e4, 8e5, 5e6],
        [0.0, 0.3],
    ):
        nusselt = along_plate(re, 0.71, unheated, transition, flux)
        yield Point(
            name, re, 0.71, nusselt, "quadrature", f"unheated {unheated}", tolerance=1e-4 if flux else 1e-7
        )


def open_level_plate(ra: float, pr: float) -> float:
    thin = 0.835 * 0.671 * ra**0.25 / (1 + (0.492 / pr) ** (9 / 16)) ** (4 / 9)
    turbulent = 0.14 * ra ** (1 / 3) * (1 + 0.0107 * pr) / (1 + 0.01 * pr)
    return float(((1.4 / math.log(1 + 1.4 / thin)) ** 10 + turbulent**10) ** 0.1)


def lienhard_local(re: float, pr: float) -> float:
    onset = 0.332 * TRANSITION**0.5 * pr ** (1 / 3)
    transitional = onset * (re / TRANSITION) ** (0.9922 * math.log10(TRANSITION) - 3.013)
    beyond = (transitional**-10 + (0.0296 * re**0.8 * pr**0.6) ** -10) ** -0.5
    return float(((0.332 * re**0.5 * pr ** (1 / 3)) ** 5 + beyond) ** 0.2)


def power_law(c: float, m: float, n: float = 1 / 3, start: float = 0.0) -> Law:
    return lambda driver, pr: start + c * driver**m * pr**n


def restated() -> Iterator[Point]:
    """The parts of correlations for which no outside value is exact."""
    rayleighs, turbulent, bars = [2e4, 3e6, 9e7], [6e5, 2e6, 4e6], [1.2e4, 4e4]
    table: list[tuple[str, Law, list[float], str]] = [
        ("plate-vertical-mcadams", power_law(0.1, 1 / 3, 0), [1e10], ""),
        (
            "plate-inclined-raithby-hollands",
            lambda ra, pr: 4 * open_level_plate(ra * math.sin(math.radians(80)) / 4**3, pr),
            rayleighs,
            "inclined up 80 4",
        ),
        ("plate-parallel-local-lienhard", lienhard_local, [1e5, 9e5, *turbulent], ""),
        ("body-free-yovanovich", power_law(0.51, 0.25, 0, start=3.47), rayleighs, ""),
        ("bar-crossflow-jakob", power_law(0.246, 0.588), bars, "bar square-corner"),
        ("bar-crossflow-jakob", power_law(0.160, 0.638), bars[:1], "bar hexagon-face"),
        ("bar-crossflow-jakob", power_law(0.0385, 0.782), bars[1:], "bar hexagon-face"),
        ("bar-crossflow-jakob", power_law(0.153, 0.638), bars, "bar hexagon-corner"),
        ("bar-crossflow-jakob", power_law(0.228, 0.731), bars[:1], "bar strip"),
    ]
    for name, law, drivers, body in table:
        yield from points(name, law, drivers, "restated", body)


def main() -> None:
    air = [(float(t), ATMOSPHERE) for t in [*range(150, 1000, 25), *range(1000, 2001, 200)]]
    write_fluid("heatlab-air", "Air", [*air, *product([150.0, 200.0, 300.0, 600.0, 2000.0], [1e3, 7e4, 1e6])])
    water = [(273.15 + t, ATMOSPHERE) for t in [*range(1, 10), *range(10, 99, 5), 99]]
    write_fluid("heatlab-water", "Water", [*water, (293.15, 1e6), (363.15, 1e6), (353.15, 7e4)])
    found = [*free_from_ht(), *forced_from_ht(), *banks_from_ht(), *beyond_ht()]
    found += [*plates_from_scipy(), *restated()]
    header = [field.name for field in fields(Point)]
    tools = ["ht", "polykin", "pychemengg", "scipy"]
    write(CRATES / "heatlab-correlations/tests/nusselt.csv", tools, header, map(astuple, found))


if __name__ == "__main__":
    main()
