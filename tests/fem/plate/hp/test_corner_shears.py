import pytest
from cases import checks, rectangle

import plateproof

ELEMENTS_ALONE = {"analysis": {"method": "none", "max_unknowns": 100_000}}


def shear_at(y):
    case = rectangle("CCCC", b=1.2, checks=checks(("Qx", [0.0, y])))
    return plateproof.verify(case | ELEMENTS_ALONE).checks[0].fem


@pytest.mark.parametrize("y", [1e-9, 1e-7])
def test_a_shear_too_near_a_clamped_corner_to_resolve_is_not_passed_off_as_zero(y):
    """It swings within a multiple of r^0.74 (Williams, 1952), which a resolved point measures."""
    envelope = abs(shear_at(1e-5).value) * (y / 1e-5) ** 0.74
    bounds = [step.error for step in shear_at(y).history if step.error is not None]
    assert bounds
    assert min(bounds) > envelope


@pytest.mark.parametrize("edges", ["SSSS", "SSCC", "SSGF"])
def test_the_shear_in_a_mirrored_corner_is_decided(edges):
    result = plateproof.verify(rectangle(edges, b=1.3, checks=checks(("Qy", [0.0, 0.0]))))
    assert result.verdict == "agree"


def test_a_load_that_varies_within_the_cells_that_a_corners_shear_comes_from():
    """Along a simple edge w and Mx vanish, and so does Qy."""
    spike = {"type": "formula", "q": "log(1e-3 + x + y)"}
    data = rectangle(loads=[spike], checks=checks(("Qy", [0.0, 0.0])), analysis={"method": "none"})
    (check,) = plateproof.verify(data).checks
    assert abs(check.fem.value) <= check.fem.error
