import mpmath as mp
import numpy as np
import pytest
from cases import CFRP, checks, rectangle

import plateproof
from plateproof import Field
from plateproof.analytic.plate.levy.solver import Levy

A, B, C, TAU = 1.0, 1.5, 0.2, 0.45  # the strip covers C ≤ x ≤ C + TAU


def strip_load_form(x, n, D1, D2, D3):
    """Equations 10 to 12 of Shagivaleev et al. (2025) for q0 = 1, with k3 corrected."""
    ch, sh, cos, sin = mp.cosh, mp.sinh, mp.cos, mp.sin
    x, a, c, tau, D1, D2, D3 = map(mp.mpf, (x, A, C, TAU, D1, D2, D3))
    lam = n * mp.pi / B
    r2, s4 = D3 / D1 * lam**2, D2 / D1 * lam**4

    def across(f, t):
        return sum(sign * f(t - end) for sign, end in ((1, c), (-1, c + tau)) if t >= end)

    if mp.almosteq(r2**2, s4):
        r = mp.sqrt(r2)
        step, moment = across(lambda t: ch(r * t), a), across(lambda t: t * sh(r * t), a)
        k3 = ((2 * sh(r * a) + r * a * ch(r * a)) * step - r * sh(r * a) * moment) / sh(r * a) ** 2
        k4 = -step / sh(r * a)
        loaded = across(lambda t: 1 - ch(r * t) + r * t * sh(r * t) / 2, x)
        return (loaded + k3 / 2 * sh(r * x) + k4 / 2 * r * x * ch(r * x)) / (s4 * D1)
    if r2**2 > s4:
        gamma = mp.sqrt(r2**2 - s4)
        P1, P2 = mp.sqrt(r2 + gamma), mp.sqrt(r2 - gamma)
        k1, k2 = (across(lambda t, P=P: ch(P * t), a) / sh(P * a) for P in (P1, P2))
        loaded = across(lambda t: 2 * gamma + P2**2 * ch(P1 * t) - P1**2 * ch(P2 * t), x)
        return (loaded - P2**2 * k1 * sh(P1 * x) + P1**2 * k2 * sh(P2 * x)) / (2 * s4 * gamma * D1)
    g1, g2 = mp.sqrt((mp.sqrt(s4) + r2) / 2), mp.sqrt((mp.sqrt(s4) - r2) / 2)
    X1, X2, X3, X4 = (
        lambda t, f=f, h=h: f(g2 * t) * h(g1 * t) for h in (ch, sh) for f in (cos, sin)
    )
    norm, both = X2(a) ** 2 + X3(a) ** 2, 2 * g1 * g2
    eta1 = (X2(a) * across(X4, a) + X3(a) * across(X1, a)) / norm
    eta2 = (X2(a) * across(X1, a) - X3(a) * across(X4, a)) / norm
    loaded = across(lambda t: both - both * X1(t) + r2 * X4(t), x)
    free = (-r2 * eta1 + both * eta2) * X2(x) + (r2 * eta2 + both * eta1) * X3(x)
    return (loaded + free) / (both * s4 * D1)


def material(G12):
    """With these constants D11 = 4, D22 = 1 and H = 2 G12, so the roots are double at G12 = 1."""
    return {"h": 1.0, "E1": 48.0, "E2": 12.0, "G12": 12 * G12, "nu12": 0.0}


@pytest.mark.parametrize("n", [1, 25])
@pytest.mark.parametrize("G12", [0.2, 1 - 1e-10, 1.0, 1 + 1e-10, 3.0])
def test_a_strip_load_gives_the_papers_closed_forms_in_every_root_regime(G12, n):
    load = {"type": "sine", "q": 1.0, "n": n, "x": [C, C + TAU]}
    case = plateproof.load_case(rectangle(a=A, b=B, layer=material(G12), loads=[load]))
    x = np.array([0.05, C, 0.4, 0.9])
    points = np.c_[x, np.full(4, B / (2 * n))]
    with mp.workdps(120):
        exact = np.array([float(strip_load_form(t, n, 4, 1, 2 * G12)) for t in x])
    value, error = next(Levy().solutions(case)).evaluate(Field("w"), points)
    assert abs(value - exact).max() < 1e-12 * exact.max()
    assert (abs(value - exact) <= error + 1e-15 * exact.max()).all()


def test_ten_thousand_plain_terms_are_finite_and_close_on_the_summed_series():
    load = {"type": "patch", "q": 1.0, "x": [0.2, 0.65], "y": [0.3, 0.8]}
    case = plateproof.load_case(rectangle("CFSS", b=1.5, layer=CFRP, loads=[load]))
    points = np.array([[0.0, 0.7], [0.2, 0.4], [0.5, 0.5], [1.0, 0.75]])
    plain, summed = Levy().partial_sum(case, 10_000), next(Levy().solutions(case))
    for name, tail in (("w", 1e-13), ("Mx", 1e-11), ("Qx", 1e-7)):
        ours, theirs = (
            solution.evaluate(Field(name), points).value for solution in (plain, summed)
        )
        assert abs(ours - theirs).max() < tail * abs(theirs).max()


def test_the_shear_in_line_with_a_point_load_where_the_plain_series_diverges():
    # In a long strip Mx + My is harmonic, so the method of images gives the shear in closed form.
    b, y0, y = 1.0, 0.4, 0.75
    load = {"type": "point", "P": 1.0, "at": [12.0, y0]}
    case = plateproof.load_case(rectangle(a=24.0, b=b, loads=[load]))
    (value,), (error,) = next(Levy().solutions(case)).evaluate(Field("Qy"), np.array([[12.0, y]]))
    exact = (1 / np.tan(np.pi * (y + y0) / 2) - 1 / np.tan(np.pi * (y - y0) / 2)) / 4
    assert abs(value - exact) <= error < 1e-10


@pytest.mark.parametrize("edges", ["SSCF", "GCSS", "FFSG", "GGCS"])
def test_every_load_at_once_agrees_with_finite_elements(edges):
    loads = [
        {"type": "linear", "q": [1.0, -0.5], "along": "y", "x": [0.25, 1.0]},
        {"type": "sine", "q": 2.0, "m": 2},
        {"type": "line", "q": 0.3, "x": 0.25, "y": [0.0, 0.6]},
        {"type": "point", "P": 0.2, "at": [0.25, 0.6]},
    ]
    soil = {"model": "pasternak", "k": 2e4, "g": 900.0}
    asked = checks(("w", [0.25, 0.6]), ("My", [0.7, 0.9]), ("Vx", [1.0, 0.3]), ("p", [0.6, 0.2]))
    case = rectangle(edges, b=1.2, layer=CFRP, loads=loads, foundation=soil, checks=asked)
    result = plateproof.verify(case)
    assert result.verdict == "agree"
    assert {check.analytic.method for check in result.checks} == {"levy"}


@pytest.mark.parametrize(
    ("edges", "load", "field", "at"),
    [
        # Where a simple edge ends, the shear goes as r ln r.
        ("CCSS", {"type": "uniform", "q": 1.0}, "Vy", [0.0, 0.0]),
        # The thin cells along a grid line carry a load's roughness to a check in line with it.
        ("SSFF", {"type": "point", "P": 1.0, "at": [0.3, 0.6]}, "Vx", [0.25, 0.6]),
        ("FCSS", {"type": "line", "q": 1.0, "x": 0.9, "y": [0.6, 0.7]}, "Vy", [1.0, 0.6]),
    ],
)
def test_shears_that_the_grid_finds_hard_agree(edges, load, field, at):
    case = rectangle(edges, b=1.5, loads=[load], checks=checks((field, at)))
    (check,) = plateproof.verify(case).checks
    assert check.verdict == "agree"
    assert abs(check.fem.value - check.analytic.value) <= check.fem.error + check.analytic.error


def test_the_bound_holds_where_a_stiff_filler_blurs_the_slow_roots():
    # Equal layers under equal loads move as one plate, whatever the filler.
    patch = {"type": "patch", "q": 1.0, "x": [0.2, 0.25], "y": [0.0, 5.0]}
    single = rectangle("CGSS", b=10.0, loads=[patch])
    layer = single["layers"][0]
    stack = single | {"layers": [layer | {"filler": 1e7}, layer]}
    stack["loads"] = [patch, patch | {"layer": 2}]
    points = np.array([[0.1, 3.0], [0.45, 4.0], [1.0, 2.0]])
    exact, ours = (next(Levy().solutions(plateproof.load_case(case))) for case in (single, stack))
    for field in (Field("w"), Field("Mx")):
        value, error = ours.evaluate(field, points)
        assert (abs(value - exact.evaluate(field, points).value) <= error).all()


STACK = {"layers": [{"D": 1.0, "nu": 0.3, "filler": 2e3}, {"D": 3.0, "nu": 0.2}]}
SHEAR_LAYER = {"foundation": {"model": "pasternak", "k": 0.0, "g": 40.0}}


@pytest.mark.parametrize("tables", [STACK, SHEAR_LAYER])
@pytest.mark.parametrize(("edges", "method"), [("SSGG", "levy"), ("CSGG", "collocation")])
def test_guided_edges_with_no_spring_beneath_leave_a_root_of_zero(edges, method, tables):
    patch = {"type": "patch", "q": 1.0, "x": [0.2, 0.6], "y": [0.0, 0.5]}
    case = rectangle(edges, loads=[patch], checks=checks(("w", [0.7, 0.3]))) | tables
    (check,) = plateproof.verify(case).checks
    assert (check.verdict, check.analytic.method) == ("agree", method)
