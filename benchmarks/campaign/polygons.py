"""Polygons and mesh files whose truth is a rectangle's, which other solvers give.

Each is a rectangle, or the half of a square beside its diagonal, turned and moved at random. A
simple diagonal acts as the square under a load and its negative mirror image, and a guided one as
the square under the load and its image.
"""

import tempfile
from pathlib import Path

import meshio
import numpy as np

import plateproof
from campaign.calibration import Bound, Outcome
from campaign.rectangles import CONDITIONS

MOMENTS = ("Mx", "My", "Mxy")


def random_case(rng: np.random.Generator) -> dict:
    """In the rectangle's own axes. The edges run anticlockwise from the bottom one."""
    size, D = 10 ** rng.uniform(-4, 4), 10 ** rng.uniform(-3, 9)
    is_half = rng.random() < 0.6
    a, b = size, size * (1 if is_half else 4 ** rng.random())
    edges = list(rng.choice(CONDITIONS, 2 if is_half else 4))
    edges += [rng.choice(["simple", "guided"])] * is_half
    corners = np.array([(0, 0), (a, 0), (a, b), (0, b)][: len(edges)])

    def place() -> np.ndarray:
        return rng.dirichlet(np.full(len(corners), rng.choice([2, 0.4]))) @ corners

    centre = rng.dirichlet(np.full(len(corners), 20)) @ corners
    loads = [
        {"type": "point", "P": size**2, "at": centre},
        {"type": "circle", "q": 1.0, "at": centre, "radius": size * rng.uniform(0.03, 0.1)},
        *[{"type": "uniform", "q": 1.0}] * (edges[2:] != ["simple"]),
    ]
    tables = {"layers": [{"D": D, "nu": rng.uniform(0, 0.49)}]}
    if rng.random() < 0.4 or "clamped" not in edges:
        tables["foundation"] = {"model": "winkler", "k": D / size**4 * 10 ** rng.uniform(0, 4)}
    return {
        "corners": corners,
        "edges": edges,
        "tables": tables,
        "load": loads[rng.integers(len(loads))],
        "checks": [(field, place()) for field in ("w", *rng.choice(MOMENTS, 2))],
        "angle": rng.uniform(0, 2 * np.pi),
        "origin": size * rng.normal(size=2) * 10 ** rng.uniform(-1, 2),
        "from_file": rng.random() < 0.4,
    }


def calibrate(plan: dict) -> list[Outcome]:
    """The truth is given to the polygon as a claim, so each check gets a verdict."""
    cos, sin = np.cos(plan["angle"]), np.sin(plan["angle"])

    def placed(at: list) -> list:
        return (np.array(at) @ [[cos, sin], [-sin, cos]] + plan["origin"]).tolist()

    shares = {
        "w": {"w": 1},
        "Mx": {"Mx": cos**2, "My": sin**2, "Mxy": -2 * cos * sin},
        "My": {"Mx": sin**2, "My": cos**2, "Mxy": 2 * cos * sin},
        "Mxy": {"Mx": cos * sin, "My": -cos * sin, "Mxy": cos**2 - sin**2},
    }
    asked = [{"field": part, "at": at} for field, at in plan["checks"] for part in shares[field]]
    parts = iter(plateproof.verify(_rectangle(plan) | {"checks": asked}).checks)
    checks, doubts = [], []
    for field, at in plan["checks"]:
        own = [(share, next(parts).fem) for share in shares[field].values()]
        if all(fem and fem.error is not None for _, fem in own):
            value = sum(share * fem.value for share, fem in own)
            checks.append({"field": field, "at": placed(at), "value": float(value)})
            doubts.append(sum(abs(share) * fem.error for share, fem in own))

    load = plan["load"] | ({"at": placed(plan["load"]["at"])} if "at" in plan["load"] else {})
    with tempfile.TemporaryDirectory() as folder:
        plate = _plate(plan, placed(plan["corners"]), Path(folder) / "plate.vtu")
        result = plateproof.verify(
            plan["tables"] | {"plate": plate, "loads": [load], "checks": checks}
        )
    outcomes = []
    for check, found, doubt in zip(checks, result.checks, doubts, strict=True):
        if doubt < 0.1 * found.tolerance * max(abs(check["value"]), 0.01 * found.size):
            bound = Bound("fem", found.fem.error, abs(found.fem.value - check["value"]), doubt)
            bounds = [bound] * (found.fem.error is not None)
            outcomes.append(Outcome(found.name, found.verdict, found.notes, bounds))
    return outcomes


def _rectangle(plan: dict) -> dict:
    (a, b), load = plan["corners"][2], plan["load"]
    edges, loads = plan["edges"], [load]
    if len(edges) == 3:
        if "at" in load:
            key, sign = ("P" if "P" in load else "q"), (-1 if edges[2] == "simple" else 1)
            loads.append(load | {"at": load["at"][::-1], key: sign * load[key]})
        edges = [edges[0], edges[1], edges[1], edges[0]]
    names = dict(zip(("bottom", "right", "top", "left"), edges, strict=True))
    return plan["tables"] | {
        "plate": {"a": a, "b": b, "edges": names},
        "loads": loads,
        "analysis": {"method": "none", "tolerance": 1e-8},
    }


def _plate(plan: dict, vertices: list, file: Path) -> dict:
    if not plan["from_file"]:
        return {"shape": "polygon", "vertices": vertices, "edges": plan["edges"]}
    count = len(vertices)
    sides = [[i, (i + 1) % count] for i in range(count)]
    points = np.c_[[*vertices, np.mean(vertices, axis=0)], np.zeros(count + 1)]
    cells = [("line", sides), ("triangle", [[*side, count] for side in sides])]
    groups = {"group": [np.arange(1, count + 1), np.zeros(count, int)]}
    meshio.Mesh(points, cells, cell_data=groups).write(file)
    edges = {str(number): edge for number, edge in enumerate(plan["edges"], 1)}
    return {"shape": "mesh", "file": str(file), "edges": edges}
