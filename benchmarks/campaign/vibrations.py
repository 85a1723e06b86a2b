"""Random vibrating rectangles to which a series applies: half forced, half free."""

from typing import Any

import numpy as np

Table = dict[str, Any]
CONDITIONS = ("simple", "clamped", "free", "guided")


def random_case(rng: np.random.Generator) -> Table:
    """A case with a few point checks. Sizes, stiffnesses and masses span many decades."""
    span, rigidity, mass = _decades(rng, -4, 4), _decades(rng, -1, 8), _decades(rng, -2, 3)
    sides = span * rng.permutation([1, rng.choice([1, 2, _decades(rng, 0, 0.7)])])
    unit = np.sqrt(rigidity / mass) / span**2  # of frequency
    spring = rigidity / span**4
    damped = rng.random() < 0.5

    series = ("left", "right"), ("bottom", "top")
    along, across = series if rng.random() < 0.5 else series[::-1]
    held = {name: str(rng.choice(["simple", "simple", "guided"])) for name in along}

    def edges() -> dict[str, str]:
        return held | {name: str(rng.choice(CONDITIONS)) for name in across}

    def kernel() -> Table:
        return {"kernel": _kernel(rng, unit)} if damped and rng.random() < 0.7 else {}

    layers = [
        _layer(rng, rigidity, mass, span / 50) | kernel() for _ in range(rng.choice([1, 1, 2, 3]))
    ]
    for layer in layers[:-1]:
        layer["filler"] = spring * _decades(rng, 1, 4.5)
        if rng.random() < 0.25:
            layer["edges"] = edges()
    case: Table = {
        "plate": {"shape": "rectangle", "a": sides[0], "b": sides[1], "edges": edges()},
        "layers": layers,
    }
    floor = 0.0
    if rng.random() < 0.6:
        k = spring * _decades(rng, 0, 6)
        soil: Table = {"model": "winkler", "k": k}
        if rng.random() < 0.6:
            g = np.sqrt(k * rigidity) * _decades(rng, -2, 0.5)
            soil |= {"model": "pasternak", "g": g, "outside": str(rng.choice(["none", "vlasov"]))}
        case["foundation"] = soil | kernel()
        floor = np.sqrt(k / mass) * (len(layers) == 1) * rng.choice([0, 1])

    def place() -> Table:
        at = sides * np.round(rng.uniform(0.03, 0.97, 2), 3)
        return {"at": at.tolist(), "layer": int(rng.integers(1, len(layers) + 1))}

    if rng.random() < 0.5:
        modes = rng.integers(1, 11, 4).tolist()
        checks = [{"field": "omega", "mode": mode} for mode in modes[:3]]
        checks.append({"field": "w", "mode": modes[3]} | place())
        return case | {"analysis": {"type": "modes"}, "checks": checks}
    omega = float(np.hypot(floor, unit * _decades(rng, 0.5, 2.9)))
    fields = ["w", *rng.choice(["Mx", "My", "Mxy", "Qx"], 2, replace=False).tolist()]
    return case | {
        "analysis": {"type": "harmonic", "omega": omega},
        "loads": [_load(rng, sides, len(layers)) for _ in range(rng.choice([1, 1, 2]))],
        "checks": [{"field": field} | place() for field in fields],
    }


def _decades(rng: np.random.Generator, low: float, high: float) -> float:
    return float(10 ** rng.uniform(low, high))


def _layer(rng: np.random.Generator, rigidity: float, mass: float, h: float) -> Table:
    E = 12 * rigidity / h**3 * _decades(rng, -0.5, 0.5)
    layer = {"h": h, "rho": mass / h * _decades(rng, -0.3, 0.3)}
    if rng.random() < 0.7:
        return layer | {"E": E, "nu": rng.uniform(0, 0.49)}
    E2 = E * _decades(rng, -1.2, 0)
    return layer | {
        "E1": E,
        "E2": E2,
        "G12": E2 * rng.uniform(0.2, 0.6),
        "nu12": rng.uniform(0, 0.4),
    }


def _kernel(rng: np.random.Generator, unit: float) -> Table:
    beta, relaxed = unit * _decades(rng, -1, 3), rng.uniform(0.02, 0.6)
    kind = rng.choice(["loss", "exponential", "rzhanitsyn"])
    if kind == "loss":
        return {"type": "loss", "eta": _decades(rng, -3, -0.3)}
    if kind == "exponential":
        return {"type": "exponential", "A": relaxed * beta, "beta": beta}
    alpha = rng.uniform(0.1, 0.9)  # Γ(α) < 1/α, so less than `relaxed` of the stiffness relaxes
    return {"type": "rzhanitsyn", "A": relaxed * alpha * beta**alpha, "beta": beta, "alpha": alpha}


def _load(rng: np.random.Generator, sides: np.ndarray, layers: int) -> Table:
    starts = np.round(rng.uniform(0, 0.6, 2), 2)
    x, y = (sides * [starts, starts + np.round(rng.uniform(0.1, 0.39, 2), 2)]).T.tolist()
    kinds: list[Table] = [
        {"type": "uniform", "q": 1.0},
        {"type": "patch", "q": 1.0, "x": x, "y": y},
        {"type": "linear", "q": [0.0, 1.0], "along": "x"},
        {"type": "line", "q": float(sides[0]), "x": x[1], "y": y},
        {"type": "point", "P": float(sides.prod()), "at": [x[1], y[1]]},
    ]
    return kinds[rng.integers(len(kinds))] | {"layer": int(rng.integers(1, layers + 1))}
