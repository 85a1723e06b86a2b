"""The C1 line element of any degree: Hermite cubics plus twice-integrated Legendre polynomials."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from skfem.element import DiscreteField, Element
from skfem.refdom import RefLine

from plateproof.model.arrays import Reals

# The Legendre coefficients of 1 − 3ξ² + 2ξ³, ξ (1 − ξ)², 3ξ² − 2ξ³ and ξ² (ξ − 1), in columns.
_HERMITE = np.array([[30, 5, 30, -5], [-36, -3, 36, -3], [0, -5, 0, 5], [6, 3, -6, 3]]) / 60
SLOPE_SHAPES = (1, 3)


@cache
def shape_coefficients(degree: int) -> Reals:
    """Legendre coefficients on [0, 1], indexed [derivative 0..3, Legendre term, shape].

    The shapes are value and slope at the left end, the same at the right end, then the bubbles.
    A bubble's second derivative is one normalised Legendre polynomial.
    """
    table = np.zeros((4, degree + 1, degree + 1))
    table[0, :4, :4] = _HERMITE
    curvatures = np.diag(np.sqrt(2 * np.arange(degree - 1) + 1))[:, 2:]
    table[0, :, 4:] = legendre.legint(curvatures, 2, lbnd=-1, scl=0.5) if degree > 3 else 0
    for order in (1, 2, 3):
        table[order, :-1] = legendre.legder(table[order - 1], scl=2)
    table[abs(table) < 1e-13] = 0  # what is left of exact cancellations
    return table


def shape_values(degree: int, xi: Reals) -> Reals:
    """Indexed [derivative 0..3, *point, shape], at points `xi` of the reference cell [0, 1]."""
    terms = legendre.legvander(2 * xi - 1, degree)
    return np.array([terms @ table for table in shape_coefficients(degree)])


class ElementLineC1(Element):  # type: ignore[misc]
    """Defined on the reference cell, so it is as accurate far from the origin as near it."""

    nodal_dofs = 2
    refdom = RefLine

    def __init__(self, degree: int = 3) -> None:
        self.maxdeg = degree
        self.interior_dofs = degree - 3
        self.dofnames = ["u", "u_x"] + ["bubble"] * self.interior_dofs
        self.doflocs = np.array([[0.0], [0.0], [1.0], [1.0]] + [[0.5]] * self.interior_dofs)

    def gbasis(self, mapping: Any, X: Reals, i: int, tind: Any = None) -> tuple[Any]:
        h = mapping.DF(X, tind)[0, 0]
        scale = h if i in SLOPE_SHAPES else np.ones_like(h)
        reference = shape_values(self.maxdeg, X[0])[..., i]
        w, slope, curvature, third = (scale * reference[order] / h**order for order in range(4))
        return (
            DiscreteField(
                value=w, grad=slope[None], hess=curvature[None, None], grad3=third[None, None, None]
            ),
        )
