"""Closed forms claimed where a verdict is easily wrong."""

from math import pi

import pytest
from cases import rectangle

import plateproof


def verdicts(case):
    return [check.verdict for check in plateproof.verify(case).checks]


def beam(loads, checks, **tables):
    layer = {"D": 1.0, "nu": 0.3, "h": 0.01, "rho": 100.0}
    strip = {"length": 1.0, "ends": "simple"}
    return {"strip": strip, "layers": [layer], "loads": loads, "checks": checks, **tables}


def test_a_faint_field_is_not_taken_for_zero():
    wave = "sin(200*pi*x)/(200*pi)^4"
    checks = [{"field": "w", "formula": f"{factor}*{wave}"} for factor in (1, 0, 2)]
    case = beam([{"type": "sine", "q": 1, "m": 200}], checks, analysis={"diagnose": False})
    assert verdicts(case) == ["agree", "disagree", "disagree"]


@pytest.mark.parametrize(("nu", "verdict"), [(0, "agree"), (0.01, "singular")])
def test_a_cantilever_without_poisson_effect_has_a_beams_shear_in_its_corner(nu, verdict):
    checks = [{"field": "Qx", "at": [0, 0], "value": 2}]
    case = rectangle("CFFF", a=2, layer={"D": 1, "nu": nu}, checks=checks)
    assert verdicts(case) == [verdict]


def test_each_part_of_a_printed_complex_value_is_held_to_its_own_digits():
    w = 1 / (pi**4 - 4)  # a single mode of unit mass, forced at ω = 2
    damped = 1 / (pi**4 * (1 - 0.01j) - 4)
    claims = [
        [f"{damped.real:.1e}", f"{damped.imag:.5e}"],
        [f"{damped.real:.1e}", f"{damped.imag * 1.01:.5e}"],
        [f"{w:.1e}", 0],
    ]
    checks = [{"field": "w", "at": 0.5, "value": claim} for claim in claims]
    case = beam([{"type": "sine", "q": 1, "m": 1}], checks)
    case["analysis"] = {"type": "harmonic", "omega": 2}
    case["layers"][0]["kernel"] = {"type": "loss", "eta": 0.01}
    assert verdicts(case) == ["agree", "disagree", "disagree"]


def line(start, end):
    return {"type": "line", "q": 1.0, "x": 0.5, "y": [start, end]}


@pytest.mark.parametrize("edges", ["SSCC", "SSFF"])
def test_the_shear_has_no_peak_where_a_line_load_meets_an_edge(edges):
    """On a clamped edge, each force q ds of the line adds 2 q ds/(π s) to the shear at its foot."""
    case = rectangle(edges, loads=[line(0, 1)], checks=[{"field": "Qy", "at": "max"}])
    assert verdicts(case) == ["singular"]


def test_a_line_load_in_two_pieces_that_meet_to_within_rounding_is_one_line():
    checks = [{"field": "Qy", "at": [0.5, 0.3], "value": 0, "tolerance": 1e-3}]
    case = rectangle("SSGG", loads=[line(0, 0.3), line(0.1 * 3, 1)], checks=checks)
    assert verdicts(case) == ["agree"]  # it bends as a beam


@pytest.mark.parametrize("returned", [None, [1, 2], "wide"])
def test_a_function_that_returns_no_number_is_bad_input(returned):
    checks = [{"field": "w", "at": 0.5, "formula": lambda x: returned}]
    with pytest.raises(plateproof.CaseError, match=r"checks\.1\.formula: must return one number"):
        plateproof.verify(beam([{"type": "uniform", "q": 1}], checks))


def test_the_shear_of_a_lower_layer_is_known_under_a_force_on_the_upper():
    force = {"type": "point", "P": 1.0, "at": [0.3, 0.6]}
    checks = [{"field": "Qx", "layer": 2, "at": at} for at in ([0.3, 0.6], "max")]
    case = rectangle(loads=[force], checks=checks)
    case["layers"] = [{"D": 1, "nu": 0.3, "filler": 100}, {"D": 2, "nu": 0.2}]
    assert verdicts(case) == ["agree", "agree"]


def test_a_singularity_that_the_load_barely_excites_is_still_one():
    """At a free–free corner the shear goes as r^-0.24, however far away the load is."""
    patch = {"type": "patch", "q": 1.0, "x": [7.8, 8.2], "y": [7.8, 8.2]}
    case = rectangle("FFFF", 16, 16, loads=[patch], checks=[{"field": "Qx", "at": [0, 0]}])
    case["foundation"] = {"model": "winkler", "k": 1.0}
    assert verdicts(case) == ["singular"]


@pytest.mark.parametrize("kind", [{"type": "uniform"}, {"type": "point", "at": 0.4}])
def test_loads_that_cancel_but_for_rounding_bend_nothing(kind):
    loads = [kind | {"P" if "at" in kind else "q": size} for size in (0.1, 0.2, -0.3)]
    assert verdicts(beam(loads, [{"field": "w", "at": 0.5, "value": 0}])) == ["agree"]


def test_a_complex_peak_of_the_right_size_and_the_wrong_phase_does_not_agree():
    stiffness = pi**4 * (1 - 0.2j) - 25  # of one half-wave, with a loss factor of 0.2 at ω = 5
    peak = 1 / stiffness
    claims = [[peak.real, peak.imag], abs(peak), [peak.real, -peak.imag], [-peak.real, -peak.imag]]
    checks = [{"field": "w", "at": "max", "value": claim} for claim in claims]
    wave = {"type": "sine", "q": 1, "m": 1}
    case = beam([wave], checks, analysis={"type": "harmonic", "omega": 5.0})
    case["layers"][0]["kernel"] = {"type": "loss", "eta": 0.2}
    assert verdicts(case) == ["agree", "agree", "inconclusive", "inconclusive"]


def test_with_no_load_only_zero_agrees():
    checks = [{"field": "w", "at": [0.5, 0.5], "value": value} for value in (0, 1e-9, 0.1)]
    case = rectangle(loads=[{"type": "uniform", "q": 0.0}], checks=checks)
    assert verdicts(case) == ["agree", "inconclusive", "disagree"]
