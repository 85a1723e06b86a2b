import numpy as np
import pytest
from cases import checks, rectangle

from plateproof import load_case, verify
from plateproof.fem.plate.hp.grid import graded_grids
from plateproof.fem.plate.hp.loading import load_vector
from plateproof.fem.plate.hp.operator import layer_axes


def formula(q):
    return {"type": "formula", "q": q}


def total_force(q):
    """The work on w = 1, which a free plate's modes contain."""
    bed = {"model": "winkler", "k": 1.0}
    case = load_case(rectangle("FFFF", 2.0, 1.0, loads=[formula(q)], foundation=bed))
    axes = layer_axes(case, graded_grids(case, 1))
    ones = [np.linalg.solve(axis.B[0].T @ axis.B[0], integrals(axis)) for axis in axes[0]]
    return np.kron(*ones) @ load_vector(case, case.coefficients(), axes)


def integrals(axis):
    return np.diff(axis.grid.lines) @ axis.legendre[0, :, 0]


@pytest.mark.parametrize(
    ("q", "force"),
    [
        ("step(0.09 - (x - 0.7)^2 - (y - 0.45)^2)", 0.09 * np.pi),
        ("step(1e-6 - (x - 0.7)^2 - (y - 0.45)^2) * 1e6", np.pi),
        ("step(0.81 - r^2)", 0.81 * np.pi / 4),
        ("max(0, 0.9 - x - y)", 0.9**3 / 6),
        ("step(0.7 - x - y) * step(x - y)", 0.49 / 4),
        ("floor(1.7*x)", 6 - 6 / 1.7),
        ("1 + 1e7*exp(-1e7*((x - 0.713)^2 + (y - 0.337)^2))", 2 + np.pi),
        ("1 + 1e4*exp(-1e4*y)", 4),
    ],
)
def test_kinks_jumps_and_spikes_are_integrated(q, force):
    assert total_force(q) == pytest.approx(force, rel=1e-8)


def test_a_sine_with_the_cases_symbols_has_its_closed_form():
    load = formula("peak*sin(pi*x/a)*sin(7*pi*y/b)")
    data = rectangle(a=2.0, loads=[load], checks=checks(("w", "centre")), parameters={"peak": 3})
    (check,), exact = verify(data).checks, -3 / (np.pi**4 * 49.25**2)
    assert check.verdict == "agree"
    for side in (check.fem, check.analytic):
        assert abs(side.value - exact) <= side.error


def test_a_formula_for_a_patch_is_that_patch():
    asked = checks(("w", [0.5, 0.5]), ("Qx", [0.3, 0.4]))
    patch = {"type": "patch", "q": 1.0, "x": [0.3, 1], "y": [0, 0.6]}
    known = verify(rectangle("SSCF", loads=[patch], checks=asked))
    found = verify(rectangle("SSCF", loads=[formula("step(x - 0.3)*step(0.6 - y)")], checks=asked))
    for own, other in zip(found.checks, known.checks, strict=True):
        assert abs(own.fem.value - other.analytic.value) <= own.fem.error + other.analytic.error


def test_the_shear_where_a_formulas_kink_meets_an_edge():
    asked = checks(("Qy", [0.1, 0.0]))
    ramps = [
        {"type": "linear", "q": q, "along": "x", "x": x}
        for q, x in (([0, 1], [0, 0.1]), ([1, 0], [0.1, 0.2]))
    ]
    (exact,) = verify(rectangle(loads=ramps, checks=asked)).checks
    tent = formula("max(0, 1 - abs(x - 0.1)/0.1)")
    (check,) = verify(rectangle(loads=[tent], checks=asked, analysis={"tolerance": 1e-5})).checks
    assert check.verdict == "agree"
    assert abs(check.fem.value - exact.analytic.value) <= check.fem.error
