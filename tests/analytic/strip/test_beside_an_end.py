"""The half-plane's pressure within 1e-7 of an end. Each side is held against the other."""

import pytest

import plateproof


def pressure(load, at):
    case = {
        "strip": {"length": 1.0, "ends": "guided"},
        "layers": [{"EI": 1.0}],
        "foundation": {"model": "half-plane", "E": 70.0, "nu": 0.3},
        "loads": [load],
        "checks": [{"field": "p", "at": at, "tolerance": 1e-9}],
    }
    return plateproof.verify(case).checks[0]


@pytest.mark.parametrize("at", [1e-9, 6e-8])
def test_the_series_owns_up_to_a_couple_that_it_cannot_tell_from_the_end(at):
    check = pressure({"type": "couple", "M": 1.0, "at": 2e-9}, at)
    assert abs(check.analytic.value - check.fem.value) + check.fem.error < check.analytic.error


@pytest.mark.parametrize("at", [1e-10, 1 - 2e-9])
def test_the_elements_own_up_to_their_end_cell(at):
    check = pressure({"type": "uniform", "q": 1.0}, at)
    assert abs(check.analytic.value - check.fem.value) + check.analytic.error < check.fem.error
