import numpy as np
import pytest
from cases import CFRP, checks, rectangle

import plateproof
from plateproof.fem.plate.bfs import QuadSolution
from plateproof.fem.plate.hp.grid import Grid
from plateproof.fem.plate.hp.solver import solve_on
from plateproof.fem.plate.quad_c1 import QuadSpace

SOIL = {"model": "pasternak", "k": 9e4, "g": 2e3}
LOADS = [
    {"type": "linear", "q": [1.0, 3.0], "along": "y", "x": [0.3, 1.0]},
    {"type": "point", "P": 0.5, "at": [0.3, 0.9]},
]


@pytest.mark.parametrize("degree", [3, 6])
@pytest.mark.parametrize("edges", ["CSGF", "FFCS", "FFFF"])
def test_the_kronecker_path_equals_plain_assembly_of_the_same_space(edges, degree):
    case = rectangle(edges, b=1.5, loads=LOADS, foundation=SOIL | {"outside": "vlasov"})
    case["layers"] = [CFRP | {"filler": 4e4}, {"D": 300.0, "nu": 0.2, "edges": "simple"}]
    if edges == "FFFF":
        del case["layers"][1]["edges"]
    case = plateproof.load_case(case)
    lines = np.array([0, 0.1, 0.3, 1.0]), np.array([0, 0.5, 0.9, 1.3, 1.5])
    grids = tuple(Grid(x, np.full(len(x) - 1, degree)) for x in lines)

    fast, plain = solve_on(case, grids, 1e-15), QuadSolution(case, QuadSpace(lines, degree))

    assert fast.size == plain.size
    points = np.random.default_rng(0).random((30, 2)) * [1, 1.5]
    for field in (plateproof.Field("w"), plateproof.Field("Mx", 2), plateproof.Field("Vy")):
        ours, theirs = (solution.evaluate(field, points).value for solution in (fast, plain))
        assert abs(ours - theirs).max() < 1e-8 * abs(theirs).max()


@pytest.mark.parametrize(
    ("field", "cap"), [("w", 1e-6), ("slope_x", 1e-6), ("Mx", 5e-3), ("Qx", 0.2)]
)
def test_bfs_has_its_declared_order_against_the_series(field, cap):
    analysis = {"element": "bfs", "max_unknowns": 18000, "tolerance": 1e-9}
    case = rectangle("CFSS", layer=CFRP, foundation=SOIL, analysis=analysis)
    (check,) = plateproof.verify(case | {"checks": checks((field, [0.25, 0.25]))}).checks

    coarse, fine = (abs(step.value - check.analytic.value) for step in check.fem.history[-2:])
    # Slopes gain an order at the nodes.
    order = check.fem.declared_order + (field == "slope_x")
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.25)
    assert check.fem.order == pytest.approx(order, abs=0.35)
    assert fine < cap * abs(check.analytic.value)
    assert fine <= check.fem.error
    assert abs(check.fem.extrapolated - check.analytic.value) < fine / 3


def test_the_bound_holds_near_a_clamped_corner_where_the_error_swings():
    load = {"type": "linear", "q": [0.733, 0.018], "along": "y"}
    case = rectangle("CCCS", a=0.3412, b=0.5237, loads=[load], checks=checks(("Mx", [0, 0.0185])))
    analysis = {"element": "bfs", "tolerance": 0.01, "max_unknowns": 20_000}
    (check,) = plateproof.verify(case | {"analysis": analysis}).checks

    assert check.analytic.error < check.fem.error / 10
    assert abs(check.fem.value - check.analytic.value) < check.fem.error + check.analytic.error
