"""The beam element's matrices on the reference cell [0, 1], from scikit-fem's forms.

A cell's shapes are its tangent at the left end (1 and ξ), and those shapes of the C1 element that
vanish there with their slope. Only the latter bend, so no curvature is ever found as a difference
of nearly equal nodal values, however small the cell.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from skfem import Basis, BilinearForm, MeshLine

from plateproof.fem.line_c1 import ElementLineC1, shape_coefficients
from plateproof.model.arrays import Reals


def bending(u: Any, v: Any, _: Any) -> Any:
    return u.hess[0, 0] * v.hess[0, 0]


def shear_layer(u: Any, v: Any, _: Any) -> Any:
    return u.grad[0] * v.grad[0]


def coupling(u: Any, v: Any, _: Any) -> Any:
    """A filler's work on its own squeeze. The bed's springs and inertia have the same form."""
    return u * v


@dataclass(frozen=True)
class Cell:
    bending: Reals
    shear_layer: Reals
    coupling: Reals
    legendre: Reals  # the shapes' Legendre coefficients, indexed [derivative 0..3, term, shape]
    integral: Reals  # from Legendre coefficients to those of the integral from ξ = 0


@cache
def reference_cell(degree: int) -> Cell:
    basis = Basis(MeshLine(np.array([0.0, 1.0])), ElementLineC1(degree), intorder=2 * degree)
    from_tangent = np.eye(degree + 1)  # 1 and ξ in terms of the Hermite cubics
    from_tangent[2, 0] = from_tangent[2, 1] = from_tangent[3, 1] = 1
    bends, shears, couples = (
        from_tangent.T @ BilinearForm(form).assemble(basis).toarray() @ from_tangent
        for form in (bending, shear_layer, coupling)
    )
    # The tangent's vanishing derivatives must vanish exactly.
    bends[:2] = bends[:, :2] = shears[0] = shears[:, 0] = 0
    shapes = shape_coefficients(degree) @ from_tangent
    shapes[:, :, :2] = 0
    shapes[0, 0, 0], shapes[0, :2, 1], shapes[1, 0, 1] = 1, 0.5, 1
    for matrix in (bends, shears, couples):  # orthogonal shapes, which keeps the system sparse
        matrix[abs(matrix) < 1e-11 * np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))] = 0
    integral = legendre.legint(np.eye(degree + 3), lbnd=-1, scl=0.5)[:-1]
    return Cell(bends, shears, couples, shapes, np.asarray(integral, float))


def legendre_at(xi: Reals, degree: int) -> Reals:
    """The Legendre polynomials of [0, 1], indexed [*point, term]."""
    return np.asarray(legendre.legvander(2 * xi - 1, degree), float)
