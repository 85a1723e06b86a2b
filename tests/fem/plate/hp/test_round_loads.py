import numpy as np
import pytest
from cases import CFRP, checks, rectangle
from scipy import integrate, special
from slab import floating_slab, margin, slab_case

from plateproof import load_case, verify
from plateproof.fem.plate.hp.bubbles import bubbles

BED = {"model": "winkler", "k": 1.0}


def circle(at, radius, **more):
    return {"type": "circle", "q": 1.0, "at": at, "radius": radius, **more}


def ring(at, radius):
    return {"type": "ring", "q": 1.0, "at": at, "radius": radius}


@pytest.mark.parametrize(("kind", "radius"), [("circle", 0.7), ("ring", 2.0), ("ring", 14.0)])
def test_bounds_hold_on_and_beside_the_rim(kind, radius):
    """The widest ring has no bubble."""
    for field, (worst, _) in margin(slab_case(kind, radius), kind, radius, rungs=4).items():
        assert worst < 1, field


def test_the_moment_and_both_shears_on_a_ring():
    data = slab_case("ring", 2.0) | {"analysis": {"tolerance": 1e-2}}
    on_ring = [45 + 1.2, 45 + 1.6]
    data["checks"] = [{"field": "Qx", "at": on_ring, "side": side} for side in ("before", "after")]
    for check, scale in zip(verify(data).checks, (1 - 1e-12, 1 + 1e-12), strict=True):
        exact = floating_slab("ring", 2.0, scale * np.array([[1.2, 1.6]]))["Qx"][0]
        assert abs(check.fem.value - exact) <= check.fem.error < 1e-2


def edge_response(load_transform, moment=False):
    """At the free edge of a half-plane with D = k = 1, by reciprocity and Fourier's integral."""

    def integrand(alpha):
        lam = np.sqrt(alpha**2 + 1j)
        bending, shear = lam**2 - 0.3 * alpha**2, lam * (1.7 * alpha**2 - lam**2)
        w = (np.conj(bending) * load_transform(alpha, lam)).imag / (np.conj(bending) * shear).imag
        return w * (0.91 * alpha**2 if moment else 1) / np.pi

    ends = np.r_[0, np.geomspace(0.5, 400, 25)]
    return sum(integrate.fixed_quad(integrand, *ends[i : i + 2], n=60)[0] for i in range(25))


def test_a_wheel_that_touches_a_free_edge():
    def transform(alpha, lam):
        s = np.sqrt(1j)
        return np.exp(-0.2 * lam) * 2 * np.pi * 0.2 * special.iv(1, 0.2 * s) / s

    asked = checks(("w", [0, 25]), ("My", [0, 25]))
    data = rectangle("FFFF", 25, 50, loads=[circle([0.2, 25], 0.2)], foundation=BED, checks=asked)
    data["analysis"] = {"tolerance": 1e-5}
    for check, moment in zip(verify(data).checks, (False, True), strict=True):
        exact = edge_response(transform, moment)
        assert abs(check.fem.value - exact) <= check.fem.error + 1e-10 * exact < 1e-5 * exact


def test_a_half_circle_on_a_free_edge():
    def transform(alpha, lam):
        t, weights = np.polynomial.legendre.leggauss(200)
        depth, y = 0.5 * np.cos(t * np.pi / 2), 0.5 * np.sin(t * np.pi / 2)
        inward = -np.expm1(-lam[:, None] * depth) / lam[:, None]
        return inward * np.cos(alpha[:, None] * y) @ (depth * weights * np.pi / 2)

    asked = checks(("w", [25, 25]))
    data = rectangle("FFFF", 50, 25, loads=[circle([25, 25], 0.5)], foundation=BED, checks=asked)
    (check,), exact = verify(data).checks, edge_response(transform)
    assert abs(check.fem.value - exact) <= check.fem.error + 1e-10 * exact < 1e-6 * exact


def test_a_quarter_circle_between_guided_edges_is_a_whole_one():
    asked = checks(("w", [0, 0]), ("Mx", [0.1, 0.2]))
    data = rectangle("GFGF", 40, 40, loads=[circle([0, 0], 1.0)], foundation=BED, checks=asked)
    exact = floating_slab("circle", 1.0, np.array([[1e-12, 0], [0.1, 0.2]]))
    for i, check in enumerate(verify(data | {"analysis": {"tolerance": 1e-4}}).checks):
        assert abs(check.fem.value - exact[check.field][i]) <= check.fem.error < 1e-4


HEAVY = {"D": 1.0, "nu": 0.3, "h": 0.01, "rho": 100.0}
LAYERED = {
    "layers": [{**HEAVY, "filler": 500.0}, {**HEAVY, "kernel": {"type": "loss", "eta": 0.2}}],
    "foundation": {"model": "pasternak", "k": 300.0, "g": 40.0},
    "analysis": {"type": "harmonic", "omega": 30.0},
}


@pytest.mark.parametrize(
    ("load", "tables"),
    [
        (ring([0.4, 0.5], 0.25), {"layer": CFRP}),
        (circle([0.4, 0.5], 0.25, layer=2), LAYERED),
        (circle([1.1, 0.1], 0.4, inner=0.15), {}),
        (ring([0.1, 0.95], 0.2), {}),
    ],
)
def test_naviers_series_agrees(load, tables):
    asked = checks(("w", [0.45, 0.55]), ("Mx", [0.45, 0.55]))
    data = rectangle(a=1.2, loads=[load], checks=asked, **tables)
    result = verify(data | {"analysis": {**data.get("analysis", {}), "tolerance": 1e-4}})
    assert [(c.verdict, c.analytic.method) for c in result.checks] == [("agree", "navier")] * 2


def test_moments_on_a_ring_that_leaves_by_simple_edges():
    asked = checks(("Mx", [0.3, 0.25]), ("Mxy", [0.1, 0.45]), ("Mx", [0.0, 0.3]))
    result = verify(rectangle(loads=[ring([0.1, 0.25], 0.2), ring([1, 0], 0.3)], checks=asked))
    assert [check.verdict for check in result.checks] == ["agree"] * 3


def test_a_guided_edge_mirrors_a_ring_that_crosses_it():
    asked = checks(("w", [0.2, 0.5]), ("Mx", [0.0, 0.5]))
    half = rectangle(
        "GSSS", 0.5, loads=[ring([0.1, 0.5], 0.2), ring([-0.1, 0.5], 0.2)], checks=asked
    )
    asked = checks(("w", [0.7, 0.5]), ("Mx", [0.5, 0.5]))
    whole = rectangle(loads=[ring([0.6, 0.5], 0.2), ring([0.4, 0.5], 0.2)], checks=asked)
    for ours, mirrored in zip(verify(half).checks, verify(whole).checks, strict=True):
        miss = abs(ours.fem.value - mirrored.analytic.value)
        assert miss <= ours.fem.error + mirrored.analytic.error < 1e-6 * abs(ours.fem.value)


def test_a_circle_over_a_clamp_and_the_soil_beyond_a_free_edge():
    soil = {"model": "pasternak", "k": 100.0, "g": 5.0, "outside": "vlasov"}
    asked = checks(("w", [0.3, 0.0]), ("Mx", [0.4, 0.1]))
    data = rectangle("CSFS", loads=[circle([0.1, 0.1], 0.3)], foundation=soil, checks=asked)
    on_triangles = verify(data | {"analysis": {"element": "hp-argyris", "tolerance": 1e-4}})
    for ours, other in zip(verify(data).checks, on_triangles.checks, strict=True):
        assert abs(ours.fem.value - other.fem.value) <= ours.fem.error + other.fem.error
        assert ours.fem.error < 1e-6 * ours.size


def test_what_round_off_leaves_of_a_bubble_on_its_rim_is_in_the_bound_outside():
    case = load_case(rectangle(layer=CFRP, loads=[ring([0.4, 0.5], 0.3)]))
    (bubble,) = bubbles(case, case.coefficients())
    on_rim = np.transpose(bubble.rim.at(np.arange(100.0)))
    should_vanish = bubble.evaluate(0, 0, on_rim, "before").value
    (outside,) = bubble.evaluate(0, 0, np.array([[0.9, 0.9]]), "after").error
    assert 0 < abs(should_vanish).max() < outside
