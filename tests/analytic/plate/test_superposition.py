import pytest
from cases import CFRP, checks, rectangle

import plateproof


@pytest.mark.parametrize("edges", ["CSCS", "CCSC", "CCCC"])
def test_mixed_edges_agree_with_finite_elements(edges):
    loads = [{"type": "patch", "q": 1.0, "x": [0.0, 0.4], "y": [0.5, 1.3]}]
    soil = {"model": "pasternak", "k": 2e4, "g": 900.0}
    asked = checks(("w", "max"), ("Mx", [0.0, 0.8]), ("My", [0.5, 1.3]), ("Vx", [0.0, 0.2]))
    case = rectangle(edges, b=1.3, layer=CFRP, loads=loads, foundation=soil, checks=asked)
    result = plateproof.verify(case)
    assert result.verdict == "agree"
    assert {check.analytic.method for check in result.checks} == {"superposition"}


@pytest.mark.parametrize("at", [[0.0, 4e-5], [0.0, 6e-5], [7e-4, 0.0], [3e-4, 3e-4]])
def test_the_bound_holds_beside_a_clamped_corner_where_the_sums_swing_slowly(at):
    """On a clamped edge Mxy is zero; the shear is held against the finite elements."""
    case = rectangle("CCCC", b=1.2, checks=checks(("Mxy", [at[0], 0.0]), ("Qx", at)))
    twist, shear = plateproof.verify(case | {"analysis": {"max_unknowns": 40_000}}).checks
    for check, truth, doubt in ((twist, 0.0, 0.0), (shear, shear.fem.value, shear.fem.error)):
        assert check.verdict != "disagree"
        bounded = [step for step in check.analytic.history if step.error is not None]
        assert bounded
        assert all(abs(step.value - truth) <= step.error + doubt for step in bounded)


def test_the_bound_holds_for_a_load_too_near_a_clamped_corner_for_the_terms_to_see():
    loads = [{"type": "line", "q": 1.0, "x": [0.0, 3e-6], "y": 6e-6}]
    case = rectangle("CSCS", b=1.2, loads=loads, checks=checks(("Mx", [1e-6, 4e-8])))
    check = plateproof.verify(case | {"analysis": {"max_unknowns": 120_000}}).checks[0]
    assert abs(check.analytic.value - check.fem.value) + check.fem.error < check.analytic.error
