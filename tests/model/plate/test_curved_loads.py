import pytest
from cases import rectangle

from plateproof import CaseError, load_case
from plateproof.analytic.plate.levy.solver import Levy
from plateproof.analytic.plate.navier.solver import Navier
from plateproof.analytic.plate.superposition import Superposition

CIRCLE = {"type": "circle", "q": 1.0, "at": [0.5, 0.5], "radius": 0.2}
RING = {**CIRCLE, "type": "ring"}


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ({**CIRCLE, "at": [1.2, 0.5], "radius": 0.1}, "loads.1.at: no part of this circle"),
        ({**CIRCLE, "radius": 3, "inner": 2}, "loads.1.at: no part of this circle"),
        ({**RING, "radius": 2}, "loads.1.at: no part of this ring"),
        ({**CIRCLE, "inner": 0.2}, "loads.1.inner: must be below the radius"),
        ({**CIRCLE, "radius": 1e-9}, "use a point load"),
        ({**RING, "radius": -1}, "loads.1.radius: must be positive"),
        ({"type": "formula", "q": "x*z"}, "loads.1.q: unknown symbol 'z'"),
        ({"type": "formula", "q": "1/x"}, r"loads.1.q: has no finite value at \(0, "),
        ({"type": "formula", "q": "sqrt(x - 0.5)"}, "loads.1.q: is not real"),
        ({"type": "formula", "q": "sin(5000*x)"}, "loads.1.q: varies too quickly"),
        ({"type": "formula", "q": [1, 2]}, "loads.1.q"),
    ],
)
def test_bad_loads_are_named(load, message):
    with pytest.raises(CaseError, match=message):
        load_case(rectangle(loads=[load]))


@pytest.mark.parametrize("load", [CIRCLE, RING, {"type": "formula", "q": "max(x, y)"}])
def test_a_series_without_terms_for_a_load_says_so(load):
    case = load_case(rectangle(loads=[load]))
    for solver in [Levy(), Superposition()] + [Navier()] * (load["type"] == "formula"):
        assert f"no terms for a {load['type']} load" in solver.refusal(case)
