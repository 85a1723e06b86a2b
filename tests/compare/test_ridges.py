"""A peak on a curved ridge, where a search on a grid stalls."""

import numpy as np
import pytest
from cases import checks, rectangle
from scipy.optimize import minimize, minimize_scalar

from plateproof import Field, load_case, verify
from plateproof.analytic.plate.navier.solver import Navier


def case_and_series(load, k, field):
    data = rectangle(loads=[load], foundation={"model": "winkler", "k": k})
    *_, series = Navier().solutions(load_case(data))
    alone = data | {"checks": checks((field, "max")), "analysis": {"method": "none"}}
    return alone, lambda point: series.evaluate(Field(field), np.array([point])).value[0]


def test_the_peak_of_a_moment_on_a_ring():
    ring = {"type": "ring", "q": 1.0, "at": [0.22, 0.75], "radius": 0.4}
    data, Mx = case_and_series(ring, 300.0, "Mx")
    on_ring = minimize_scalar(
        lambda angle: -Mx(ring["at"] + 0.4 * np.array([np.cos(angle), np.sin(angle)])),
        bounds=(-0.6, 0.3),
    )
    (check,) = verify(data).checks
    assert check.fem.value == pytest.approx(-on_ring.fun, rel=1e-6)


def test_the_peak_of_a_nearly_level_crest_inside_a_wide_circle():
    circle = {"type": "circle", "q": 2835672, "at": [0.40979, 0.37657], "radius": 0.24159}
    data, w = case_and_series(circle, 2835672, "w")
    (check,) = verify(data).checks
    higher = minimize(lambda point: -w(point), check.at, method="Nelder-Mead", tol=1e-6)
    assert -higher.fun <= check.fem.value + check.fem.error < -higher.fun + 2e-6
