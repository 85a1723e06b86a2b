import numpy as np
import pytest
from cases import CFRP, ISOTROPIC, checks, rectangle
from slab import floating_slab

import plateproof
from plateproof import Field, load_case
from plateproof.analytic.plate.levy.solver import Levy
from plateproof.analytic.plate.navier.solver import Navier

RNG = np.random.default_rng(0)
OFFSETS = np.r_[0, 0, 10 ** RNG.uniform(-4, 0, 14) * RNG.choice([-1, 1], 14)]
ALONG = np.linspace(0.1, 0.9, len(OFFSETS))
BESIDE_A_LINE_AND_AN_EDGE = np.r_[
    np.c_[0.37 + 0.3 * OFFSETS, ALONG], np.c_[1 - 0.1 * abs(OFFSETS), ALONG][::2]
]
STIFF_IN_TWIST = CFRP | {"G12": 4000.0}


def assert_bounded(data, points, exact, reached=1e-7, rounding=1e-12):
    """On every rung; and the last must be that accurate."""
    rungs = list(Navier().solutions(load_case(data)))
    for field, values in exact.items():
        size = abs(values).max()
        for rung in rungs:
            value, error = rung.evaluate(field, points)
            assert (abs(value - values) <= error + rounding * size).all(), field
        assert error.max() < reached * size, field


def by_levy(data, points, *fields):
    single = next(Levy().solutions(load_case(data)))
    return {field: single.evaluate(field, points).value for field in fields}


def test_a_sine_load_takes_one_term():
    load = {"type": "sine", "q": 1.0, "m": 1, "n": 1}
    case = plateproof.load_case(rectangle(loads=[load], foundation={"model": "winkler", "k": 50}))
    value, _ = Navier().partial_sum(case, 1).evaluate(Field("w"), np.array([[0.5, 0.5]]))
    assert value == pytest.approx(1 / (4 * np.pi**4 + 50), rel=1e-14)


@pytest.mark.parametrize(
    ("load", "asked"),
    [
        ({"type": "uniform", "q": 1.0}, [("Mx", "centre"), ("Vx", [0.0, 0.6])]),
        ({"type": "point", "P": 1.0, "at": [0.4, 0.7]}, [("w", [0.4, 0.7]), ("My", [0.7, 0.3])]),
    ],
)
def test_slow_tails_reach_the_tolerance_within_their_bounds(load, asked):
    case = rectangle(b=1.5, layer=CFRP, loads=[load], checks=checks(*asked))
    double = plateproof.verify(case | {"analysis": {"method": "navier"}})
    assert double.verdict == "agree"
    for ours, single in zip(double.checks, plateproof.verify(case).checks, strict=True):
        assert ours.analytic.method == "navier"
        assert abs(ours.analytic.value - single.analytic.value) <= ours.analytic.error
        assert [step.terms for step in ours.analytic.partial_sums[:3]] == [1, 2, 3]


@pytest.mark.parametrize(("kind", "radius"), [("circle", 2.0), ("ring", 2.0), ("ring", 0.1)])
def test_on_and_beside_a_rim_it_gives_the_infinite_slab(kind, radius):
    load = {"type": kind, "q": 1.0, "at": [26, 26], "radius": radius}
    data = rectangle(a=52, b=52, loads=[load], foundation={"model": "winkler", "k": 1.0})
    angles = np.arange(len(OFFSETS))
    points = abs(radius + 1e-13 + 3 * OFFSETS[:, None]) * np.c_[np.cos(angles), np.sin(angles)]
    exact = {Field(name): values for name, values in floating_slab(kind, radius, points).items()}
    assert_bounded(data, points + 26, exact, rounding=1e-11)


def test_the_shear_across_a_ring_jumps_by_its_load_in_any_material():
    ring = {"type": "ring", "q": 3.0, "at": [0.5, 0.4], "radius": 0.2}
    *_, finest = Navier().solutions(load_case(rectangle(layer=CFRP, loads=[ring])))
    normal = np.array([0.6, 0.8])
    on, outside = ([0.5, 0.4] + r * normal[None] for r in (0.2, 0.200002))

    def shear(points, side):
        return sum(
            n * finest.evaluate(Field(Q, side=side), points).value
            for n, Q in zip(normal, ("Qx", "Qy"), strict=True)
        )

    assert shear(on, "before") - shear(on, "after") == pytest.approx(3.0, rel=1e-9)
    assert shear(on, "after") == pytest.approx(shear(outside, "after"), rel=1e-4)


@pytest.mark.parametrize(
    ("formula", "q"), [("step(x - 0.37)", [1.0, 1.0]), ("max(0, x - 0.37)", [0.0, 0.63])]
)
def test_beside_a_formulas_jump_or_kink_it_gives_the_single_series(formula, q):
    points = BESIDE_A_LINE_AND_AN_EDGE
    same = rectangle(loads=[{"type": "linear", "q": q, "along": "x", "x": [0.37, 1]}])
    exact = by_levy(same, points, Field("w"), Field("Mx"), Field("Qx"))
    assert_bounded(rectangle(loads=[{"type": "formula", "q": formula}]), points, exact)


@pytest.mark.parametrize(
    "data",
    [
        rectangle(layer=STIFF_IN_TWIST, loads=[{"type": "line", "q": 1, "x": 0.37, "y": [0, 0.6]}]),
        rectangle(b=9.0, loads=[{"type": "sine", "q": 1.0, "n": 40, "x": [0.37, 1]}]),
        rectangle(
            layer=ISOTROPIC | {"h": 0.01, "rho": 100.0},
            loads=[{"type": "patch", "q": 1.0, "x": [0.37, 0.9], "y": [0.1, 0.5]}],
            foundation={"model": "pasternak", "k": 1e3, "g": 1e3},
            analysis={"type": "harmonic", "omega": 3000.0},
        ),
    ],
    ids=["a line on a plate stiff in twist", "a long plate", "waves on a shear layer"],
)
def test_windows_give_the_single_series(data):
    points = BESIDE_A_LINE_AND_AN_EDGE[::2]
    fields = Field("slope_x"), Field("Mxy"), Field("Vx"), Field("Qx", side="before")
    assert_bounded(data, points, by_levy(data, points, *fields), reached=1e-6, rounding=1e-10)


def test_a_force_is_felt_through_a_filler():
    data = rectangle(loads=[{"type": "point", "P": 1.0, "at": [0.37, 0.1]}])
    data["layers"] = [ISOTROPIC | {"filler": 1e6}, CFRP]
    points = np.array([[0.37, 0.1], [0.371, 0.1], [0.5, 0.2]])
    assert_bounded(data, points, by_levy(data, points, Field("w"), Field("Mx", 2)), rounding=1e-10)


def test_a_ripple_too_faint_for_the_formulas_pieces_is_in_the_bound():
    ripple = {"type": "sine", "q": 5e-5, "m": 90}
    points = np.array([[0.5, 0.5], [0.2, 0.3]])
    same = rectangle(loads=[{"type": "uniform", "q": 1.0}, ripple])
    data = rectangle(loads=[{"type": "formula", "q": "1 + 5e-5*sin(90*pi*x)"}])
    assert_bounded(data, points, by_levy(same, points, Field("w"), Field("Mx")), reached=1e-4)
