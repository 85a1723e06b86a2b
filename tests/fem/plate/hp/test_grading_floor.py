"""Gaps far smaller than the smallest cell. The single series gives the truth."""

import pytest
from cases import checks, rectangle

import plateproof


def force(x, y):
    return [{"type": "point", "P": 1.0, "at": [x, y]}]


CASES = {
    "a shear far from a force that almost stands on a support": rectangle(
        "SSFG", loads=force(5e-10, 0.45), checks=checks(("Vy", [6e-5, 6e-5]))
    ),
    "a slope beside a force that almost stands on a free edge": rectangle(
        "SSCF",
        a=29.5,
        b=1.65,
        layer={"D": 0.33, "nu": 0.2},
        loads=force(3.5, 1.65 - 3.5e-9),
        foundation={"model": "winkler", "k": 22000.0},
        checks=checks(("slope_x", [3.5 - 8e-9, 1.65 - 1.1e-8])),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_bound_holds_where_the_grading_stops_short(name):
    check = plateproof.verify(CASES[name]).checks[0]
    assert check.analytic.error < check.fem.error / 100
    assert abs(check.fem.value - check.analytic.value) < check.fem.error
