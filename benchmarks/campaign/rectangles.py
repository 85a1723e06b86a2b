"""Random static rectangles, with checks crowded toward edges, corners and loads."""

import numpy as np

CONDITIONS = ("simple", "clamped", "free", "guided")
FIELDS = ("w", "w", "slope_x", "Mx", "Mx", "My", "My", "Mxy", "Qx", "Qy", "Vx", "Vy")


def random_case(rng: np.random.Generator) -> dict:
    """A rectangle that a series solves."""
    if rng.random() < 0.25:
        edges = list(rng.choice(CONDITIONS[:2], 4))
        return random_plate(rng, edges, layers=1)
    held = ["simple", "simple"] if rng.random() < 0.8 else list(rng.choice(["simple", "guided"], 2))
    other = list(rng.choice(CONDITIONS, 2))
    edges = held + other if rng.random() < 0.5 else other + held
    return random_plate(rng, edges, layers=rng.choice([1, 2, 3], p=[0.85, 0.1, 0.05]))


def random_case_without_a_series(rng: np.random.Generator) -> dict:
    edges = [rng.choice(CONDITIONS[1:3]), rng.choice(CONDITIONS), "free", rng.choice(CONDITIONS)]
    return random_plate(rng, edges if rng.random() < 0.5 else edges[::-1], layers=1)


def random_case_for_plain_elements(rng: np.random.Generator) -> dict:
    """Uniform refinements, at a tolerance that they can reach."""
    case = random_case(rng)
    element = rng.choice(["bfs", "argyris", "morley"])
    case["analysis"] = {"element": element, "tolerance": 1e-2, "max_unknowns": 20_000}
    case["checks"] = [check for check in case["checks"] if check["field"][0] not in "QV"][:3]
    return case if case["checks"] else random_case_for_plain_elements(rng)


def random_case_with_tiny_gaps(rng: np.random.Generator) -> dict:
    """A check, or a load, within 1e-9 to 1e-3 of the span from a rough point or an edge."""
    case = random_case(rng)
    sides = np.array([case["plate"]["a"], case["plate"]["b"]])

    def beside(point: np.ndarray) -> np.ndarray:
        gap = sides.min() * 10 ** rng.uniform(-9, -3)
        moved = point + gap * rng.choice([-1, 0, rng.random(), 1], 2)
        return sides - abs(sides - abs(moved))

    corner = sides * rng.integers(2, size=2)
    at = np.where(rng.random(2) < 0.3, beside(corner), sides * rng.uniform(0.1, 0.9, 2))
    width = sides * 10 ** rng.uniform([-7, -7], [-0.5, -0.5])
    start = np.minimum(at, sides - width)
    x, y = np.transpose([start, start + width])
    kinds = [
        {"type": "point", "P": 1.0, "at": at},
        {"type": "patch", "q": 1 / width.prod(), "x": x, "y": y},
        {"type": "line", "q": 1 / width[0], "x": x, "y": at[1]},
        {"type": "uniform", "q": 1 / sides.prod()},
    ]
    case["loads"] = [kinds[rng.integers(len(kinds))]]
    near = beside((at, at, corner)[rng.integers(3)])
    case["checks"] = [{"field": field, "at": near} for field in rng.choice(FIELDS, 2)]
    return case


def random_plate(rng: np.random.Generator, edges: list, layers: int, longest: float = 20) -> dict:
    span = 10 ** rng.uniform(-4, 4)
    aspect = longest ** rng.random() if rng.random() < 0.3 else rng.uniform(1, 2)
    sides = span * rng.permutation([1, aspect])
    D = 10 ** rng.uniform(-3, 9)
    names = ("left", "right", "bottom", "top")
    case = {
        "plate": {"a": sides[0], "b": sides[1], "edges": dict(zip(names, edges, strict=True))},
        "layers": [_layer(rng, D, span) for _ in range(layers)],
        "loads": [_load(rng, sides, layers) for _ in range(rng.choice([1, 1, 2, 3]))],
    }
    for layer in case["layers"][:-1]:
        layer["filler"] = D / span**4 * 10 ** rng.uniform(0, 5)
    if rng.random() < 0.4 or (edges.count("simple") < 2 and "clamped" not in edges):
        k = D / span**4 * 10 ** rng.uniform(0, 6)
        case["foundation"] = {"model": "winkler", "k": k}
        if rng.random() < 0.5:
            g = (k * D) ** 0.5 * rng.choice([2.0, 10 ** rng.uniform(-1.5, 1)])
            outside = rng.choice(["none", "vlasov"])
            case["foundation"] = {"model": "pasternak", "k": k, "g": g, "outside": outside}
    case["checks"] = [_check(rng, case, sides, layers) for _ in range(5)]
    return case


def _layer(rng: np.random.Generator, D: float, span: float) -> dict:
    D *= 10 ** rng.uniform(-0.5, 0.5)
    if rng.random() < 0.5:
        return {"D": D, "nu": rng.uniform(0, 0.49)}
    h = span / 50
    E1, E2 = 12 * D / h**3 * rng.permutation([1, 30 ** rng.random()])
    nu12 = rng.uniform(0, 0.4) * min(1, E1 / E2)
    # This shear modulus makes the roots double; the others lie near it, or well to either side.
    double = ((E1 * E2) ** 0.5 - nu12 * E2) / (2 * (1 - nu12**2 * E2 / E1))
    factor = 1 + 10 ** rng.uniform(-12, -3) if rng.random() < 0.2 else 10 ** rng.uniform(-1, 0.4)
    return {"h": h, "E1": E1, "E2": E2, "G12": double * factor, "nu12": nu12}


def _load(rng: np.random.Generator, sides: np.ndarray, layers: int) -> dict:
    def place(axis: int) -> float:
        return sides[axis] * rng.choice(
            [rng.uniform(0.02, 0.98), 0.5, 0, 1], p=[0.7, 0.2, 0.05, 0.05]
        )

    def stretch(axis: int) -> list[float]:
        width = 1.0 if rng.random() < 0.2 else 10 ** rng.uniform(-1.7, -0.1)
        start = (1 - width) * rng.choice([rng.random(), 0], p=[0.85, 0.15])
        return [sides[axis] * start, sides[axis] * min(start + width, 1)]

    q, span = rng.choice([1, 1, -1]) * 10 ** rng.uniform(-0.5, 0.5), sides.min()
    x, y = stretch(0), stretch(1)
    kinds = [
        {"type": "uniform", "q": q},
        {"type": "patch", "q": q, "x": x, "y": y},
        {"type": "linear", "q": [q, q * rng.uniform(-1, 1)], "along": rng.choice(["x", "y"])},
        {"type": "linear", "q": [0, q], "along": rng.choice(["x", "y"]), "x": x, "y": y},
        {"type": "sine", "q": q, "m": int(rng.integers(1, 6)), "n": int(rng.integers(1, 4))},
        {"type": "sine", "q": q, "n": int(rng.integers(1, 4)), "x": x},
        {"type": "line", "q": q * span, "x": place(0), "y": y},
        {"type": "line", "q": q * span, "x": x, "y": place(1)},
        {"type": "point", "P": q * span**2, "at": [place(0), place(1)]},
        {"type": "point", "P": q * span**2, "at": [place(0), place(1)]},
    ]
    return kinds[rng.integers(len(kinds))] | {"layer": int(rng.integers(1, layers + 1))}


def _check(rng: np.random.Generator, case: dict, sides: np.ndarray, layers: int) -> dict:
    fields = FIELDS + ("p",) * ("foundation" in case)
    check = {"field": rng.choice(fields), "layer": int(rng.integers(1, layers + 1))}
    if rng.random() < 0.06:
        return check | {"at": "max"}
    load = case["loads"][rng.integers(len(case["loads"]))]
    at = []
    for axis, side in enumerate(sides):
        marks = load["at"][axis] if "at" in load else load.get("xy"[axis], side / 2)
        mark = rng.choice(np.atleast_1d(marks)) if rng.random() < 0.5 else rng.choice([0, side])
        offset = rng.choice([-1, 1]) * sides.min() * 10 ** rng.uniform(-3, -1)
        x = rng.choice([side * rng.random(), mark, mark + offset], p=[0.4, 0.25, 0.35])
        at.append(side - abs(side - abs(x)))
    return check | {"at": at}
