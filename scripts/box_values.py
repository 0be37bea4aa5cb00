"""Regenerates the simulated Nu of boxes in still air, which the correlations for a compact body are tested against.

    micromamba create -y -p target/openfoam -c conda-forge openfoam=2412
    micromamba run -p target/openfoam python3 scripts/box_values.py

OpenFOAM solves the steady, laminar Boussinesq equations round a quarter of a level, isothermal box in open space.
No correlation enters. The units make √A, ΔT and g β all 1, so Ra and Nu are on the square root of the area.
"""

import math
import os
import subprocess
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

OUTPUT = Path(__file__).resolve().parent.parent / "crates/heatlab-correlations/tests/boxes.csv"
ITERATIONS = 800

Entries = Mapping[str, object]


@dataclass(frozen=True)
class Box:
    """A box's proportions and groups. `fineness` multiplies the cells along each axis, and the open space."""

    length: float
    width: float
    height: float
    rayleigh: float
    prandtl: float = 0.71
    fineness: float = 1.0

    def half_edges(self) -> list[float]:
        area = 2 * (self.length * self.width + self.height * (self.length + self.width))
        return [edge / math.sqrt(area) / 2 for edge in (self.length, self.width, self.height)]


def dictionary(entries: Entries) -> str:
    return "\n".join(
        f"{key} {{\n{dictionary(value)}\n}}" if isinstance(value, Mapping) else f"{key} {value};"
        for key, value in entries.items()
    )


def stretch(span: float, first: float, fineness: float) -> tuple[int, float]:
    """How many cells cross a span if each is a quarter longer than the last, and the last over the first."""
    cells = max(2, math.ceil(math.log(1 + 0.25 * span / first, 1.25)))
    return round(cells * fineness), 1.25 ** (cells - 1)


def mesh(box: Box) -> Entries:
    """One block whose cells crowd towards the planes of the box's faces."""
    first = min(0.3 * box.rayleigh**-0.25, 0.01)
    # From the box to the open boundary: several times the thickness of the warm layer.
    room = max(2.0, 40 * box.rayleigh**-0.25) * box.fineness
    outer, growth = stretch(room, first, box.fineness)
    counts, gradings = [], []
    for axis, half in enumerate(box.half_edges()):
        inner, ratio = stretch(half, first, box.fineness)
        parts = [(half, inner, 1 / ratio), (room, outer, growth)]
        if axis == 2:
            parts = [(room, outer, 1 / growth), (half, inner, ratio), *parts]
        counts.append(str(sum(part[1] for part in parts)))
        gradings.append("(" + " ".join(f"({span} {cells} {last})" for span, cells, last in parts) + ")")
    x, y, z = (half + room for half in box.half_edges())
    corners = " ".join(f"({a} {b} {c})" for c in (-z, z) for a, b in [(0, 0), (x, 0), (x, y), (0, y)])
    patches = {
        "mirrorX": {"type": "symmetryPlane", "faces": "((0 4 7 3))"},
        "mirrorY": {"type": "symmetryPlane", "faces": "((0 1 5 4))"},
        "open": {"type": "patch", "faces": "((1 2 6 5) (3 7 6 2) (0 3 2 1) (4 5 6 7))"},
        "box": {"type": "wall", "faces": "()"},
    }
    return {
        "vertices": f"({corners})",
        "blocks": f"(hex (0 1 2 3 4 5 6 7) ({' '.join(counts)}) simpleGrading ({' '.join(gradings)}))",
        "boundary": f"({dictionary(patches)})",
    }


def field(dimensions: str, start: str, wall: Entries, far: Entries) -> Entries:
    value = {"value": f"uniform {start}"}
    sides = {'"mirror.*"': {"type": "symmetryPlane"}, "box": {**value, **wall}, "open": {**value, **far}}
    return {
        "dimensions": f"[{dimensions} 0 0 0]",
        "internalField": f"uniform {start}",
        "boundaryField": sides,
    }


def fields() -> dict[str, Entries]:
    unused = {"type": "calculated"}
    return {
        "0/U": field("0 1 -1 0", "(0 0 0)", {"type": "noSlip"}, {"type": "pressureInletOutletVelocity"}),
        "0/T": field(
            "0 0 0 1",
            "300",
            {"type": "fixedValue", "value": "uniform 301"},
            {"type": "inletOutlet", "inletValue": "uniform 300"},
        ),
        "0/p_rgh": field(
            "0 2 -2 0", "0", {"type": "fixedFluxPressure"}, {"type": "totalPressure", "p0": "uniform 0"}
        ),
        "0/alphat": field("0 2 -1 0", "0", unused, unused),
    }


def settings(box: Box) -> dict[str, Entries]:
    x, y, z = box.half_edges()
    fluid = {"name": "fluid", "type": "cellSet"}
    solid = {**fluid, "action": "new", "source": "boxToCell", "box": f"(0 0 {-z}) ({x} {y} {z})"}
    viscosity = math.sqrt(box.prandtl / box.rayleigh)
    transport = {"nu": viscosity, "beta": 0.1, "TRef": 300, "Pr": box.prandtl, "Prt": 1}
    # A fast flow needs damping, or the iterations swing and Nu comes out high. A slow one would take too long with it.
    flow, heat = (0.3, 0.7) if box.rayleigh > 1e4 else (0.7, 0.9)
    functions = {
        "slope": {"type": "grad", "libs": "(fieldFunctionObjects)", "field": "T", "writeControl": "none"},
        "loss": {
            "type": "surfaceFieldValue",
            "libs": "(fieldFunctionObjects)",
            "regionType": "patch",
            "name": "box",
            "operation": "areaNormalIntegrate",
            "fields": "(grad(T))",
            "writeFields": "false",
        },
    }
    return {
        "constant/g": {"dimensions": "[0 1 -2 0 0 0 0]", "value": "(0 0 -10)"},
        "constant/transportProperties": {"transportModel": "Newtonian", **transport},
        "constant/turbulenceProperties": {"simulationType": "laminar"},
        "system/blockMeshDict": mesh(box),
        "system/topoSetDict": {
            "actions": f"({{{dictionary(solid)}}} {{{dictionary({**fluid, 'action': 'invert'})}}})"
        },
        "system/controlDict": {
            "startFrom": "startTime",
            "startTime": 0,
            "endTime": round(ITERATIONS * box.fineness**2),
            "deltaT": 1,
            "writeInterval": 100 * ITERATIONS,
            "writePrecision": 12,
            "functions": functions,
        },
        "system/fvSchemes": {
            "ddtSchemes": {"default": "steadyState"},
            "gradSchemes": {"default": "Gauss linear"},
            "divSchemes": {
                "default": "Gauss linear",
                "div(phi,U)": "bounded Gauss linearUpwind grad(U)",
                "div(phi,T)": "bounded Gauss linearUpwind default",
            },
            "laplacianSchemes": {"default": "Gauss linear orthogonal"},
            "interpolationSchemes": {"default": "linear"},
            "snGradSchemes": {"default": "orthogonal"},
        },
        "system/fvSolution": {
            "solvers": {
                "p_rgh": {"solver": "GAMG", "smoother": "DICGaussSeidel", "tolerance": 0, "relTol": 0.05},
                '"U|T"': {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 0, "relTol": 0.1},
            },
            "SIMPLE": {},
            "relaxationFactors": {"fields": {"p_rgh": 1 - flow}, "equations": {"U": flow, "T": heat}},
        },
    }


def simulate(box: Box) -> tuple[float, float]:
    return solve(settings(box), fields())


def solve(case: Mapping[str, Entries], start: Mapping[str, Entries]) -> tuple[float, float]:
    """Nu over the last quarter of the iterations: its mean, and its range as a share of that."""
    classes = {"0/U": "volVectorField", "constant/g": "uniformDimensionedVectorField"}
    with TemporaryDirectory() as folder:

        def write(files: Mapping[str, Entries], usual_class: str) -> None:
            for name, entries in files.items():
                path = Path(folder, name)
                path.parent.mkdir(exist_ok=True)
                header = {"format": "ascii", "class": classes.get(name, usual_class), "object": path.name}
                path.write_text(dictionary({"FoamFile": header, **entries}), encoding="utf-8")

        def run(command: str) -> None:
            subprocess.run(command.split(), cwd=folder, check=True, stdout=subprocess.DEVNULL)

        write(case, "dictionary")
        for command in ["blockMesh", "topoSet", "subsetMesh fluid -patch box -overwrite"]:
            run(command)
        write(start, "volScalarField")
        run("buoyantBoussinesqSimpleFoam")
        log = Path(folder, "postProcessing/loss/0/surfaceFieldValue.dat").read_text(encoding="utf-8")
    history = [4 * float(line.split()[1].lstrip("(")) for line in log.splitlines() if line[0] != "#"]
    last = history[-len(history) // 4 :]
    mean = sum(last) / len(last)
    return mean, (max(last) - min(last)) / mean


def main() -> None:
    boxes = [Box(1, 1, 1, 1e6, fineness=1.5), Box(1, 1, 1, 1e6, prandtl=6.0)]
    boxes += [Box(1, 1, 1, rayleigh) for rayleigh in [1e4, 1e5, 1e6, 1e7]]
    for n, rayleigh in [(2, 1e6), (4, 1e5), (4, 1e6), (20, 1e6)]:
        # A level slab, a slab on edge, a level bar and a post.
        boxes += [Box(*edges, rayleigh) for edges in [(n, n, 1), (n, 1, n), (n, 1, 1), (1, 1, n)]]
    lines = [
        f"# Computed, not measured: scripts/box_values.py with OpenFOAM {os.environ['WM_PROJECT_VERSION']}.",
        "length,width,height,rayleigh,prandtl,fineness,nusselt,wander",
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for box, (nusselt, wander) in zip(boxes, pool.map(simulate, boxes), strict=True):
            lines.append(",".join([*(f"{cell:g}" for cell in astuple(box)), f"{nusselt:.2f},{wander:.4f}"]))
            print(lines[-1], flush=True)
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
