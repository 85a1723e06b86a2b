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


@pytest.mark.parametrize(
    ("edges", "a", "b", "load", "at"),
    [
        ("SSCC", 23.1, 22.0, (17.65, 21.982), (5e-6, 22 - 5e-6)),
        ("CSSS", 0.835, 1.0, (1.3e-4, 0.313), (0, 1 - 2.5e-6)),
        ("GSCC", 1.0, 0.7157, (0.242, 0.7155), (1 - 4e-8, 0.7157)),
        ("CCSS", 1.154, 1.0, (1.1539, 0.439), (1.154, 1 - 1.6e-6)),
    ],
)
def test_round_off_is_bounded_where_a_clamped_edge_takes_nearly_all_of_a_force(
    edges, a, b, load, at
):
    wanted = checks(*[(field, list(at)) for field in ("Qx", "Vy", "My")])
    result = plateproof.verify(rectangle(edges, a=a, b=b, loads=force(*load), checks=wanted))
    for check in result.checks:
        assert abs(check.fem.value - check.analytic.value) < check.fem.error + check.analytic.error
