"""Random circle, ring and formula loads on simply supported rectangles."""

import numpy as np

from campaign.rectangles import FIELDS, random_plate


def random_case(rng: np.random.Generator) -> dict:
    """A circle, a ring or a formula on simple edges, where Navier's series takes them."""
    case = random_plate(rng, ["simple"] * 4, layers=1, longest=4)
    a, b = sides = np.array([case["plate"]["a"], case["plate"]["b"]])
    centre = sides * [rng.choice([rng.uniform(0.1, 0.9), 0.5, 0], p=[0.7, 0.2, 0.1]) for _ in "xy"]
    radius = sides.min() * 10 ** rng.uniform(-1.3, -0.4)
    x, y = (f"({name} - {at:.17g})" for name, at in zip("xy", centre, strict=True))
    formulas = [
        f"exp(-({x}^2 + {y}^2)/{radius**2:.17g})",
        f"(x/a)^2*cos({rng.uniform(1, 9):.17g}*y/b)",
        f"abs({x})/a*step({y})",
    ]
    kinds = [
        {"type": "circle", "q": 1.0, "at": centre, "radius": radius},
        {"type": "circle", "q": 1.0, "at": centre, "radius": radius, "inner": radius / 2},
        {"type": "ring", "q": radius, "at": centre, "radius": radius},
        {"type": "formula", "q": rng.choice(formulas)},
    ]
    case["loads"] = [kinds[rng.integers(len(kinds))]]
    case["checks"] = []
    for field in ("w", *rng.choice(FIELDS[2:9], 2)):
        turn = np.exp(2j * np.pi * rng.random())
        offset = radius * rng.choice([0, rng.uniform(0, 3), 1 + rng.normal() / 20]) * turn
        at = np.clip(centre + np.array([offset.real, offset.imag]), 0, (a, b))
        case["checks"].append({"field": field, "at": at})
    return case


def random_awkward_case(rng: np.random.Generator) -> dict:
    """Tiny and tangent rims, and formulas with spikes or roots, read where they are rough."""
    layers = rng.choice([1, 1, 2])
    case = random_plate(rng, ["simple"] * 4, layers)
    sides = np.array([case["plate"]["a"], case["plate"]["b"]])
    radius = sides.min() * 10 ** rng.uniform(-3.5, -0.3)
    near_edge = radius * np.array([0, 1, 1 + 1e-6, rng.uniform(-0.6, 1)])
    centre = np.array(
        [rng.choice([*near_edge, s - radius, s / 2, s * rng.random()]) for s in sides]
    )
    x, y = (f"(({name} - {at:.17g})/{radius:.17g})" for name, at in zip("xy", centre, strict=True))
    formulas = [
        "sqrt(x/a)",
        "(x/a)^1.5*(y/b)^0.25",
        "log(1e-3 + x/a + y/b)",
        "sqrt(max(0, 1 - (4*x/a - 2)^2))",
        "floor(4*x/a)*sign(y - b/3)",
        "sin(31*x/a + 17*y/b)",
        f"sqrt({x}^2 + {y}^2)",
        f"exp(-{x}^2 - {y}^2)",
        f"1/(1 + {x}^2)",
        f"tanh({x})",
        f"max(0, 1 - abs({x}))",
    ]
    kinds = [
        {"type": "circle", "q": 1.0, "at": centre, "radius": radius},
        {"type": "ring", "q": radius, "at": centre, "radius": radius},
        *[{"type": "formula", "q": rng.choice(formulas)}] * 2,
    ]
    load = kinds[rng.integers(len(kinds))] | {"layer": rng.integers(1, layers + 1)}
    case["loads"] = [load, *case["loads"][: int(rng.random() < 0.25)]]
    case["analysis"] = {"max_unknowns": 400_000}
    case["checks"] = []
    for field in rng.choice(np.unique(FIELDS), 3, replace=False):
        turn = rng.choice([0, np.pi / 2, rng.uniform(0, 2 * np.pi)])
        distance = radius * rng.choice([0, 1, 1, 1 + rng.normal() / 1000, rng.uniform(0, 3)])
        at = np.clip(centre + distance * np.array([np.cos(turn), np.sin(turn)]), 0, sides)
        if rng.random() < 0.3:
            at = sides * [rng.choice([0, 1, 1e-3, rng.random()]) for _ in sides]
        check = {"field": field, "at": "max" if rng.random() < 0.08 else at}
        case["checks"].append(check | {"layer": rng.integers(1, layers + 1)})
    return case
