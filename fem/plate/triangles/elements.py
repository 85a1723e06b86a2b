"""The Argyris element of any degree and the Morley element, built in each cell's own coordinates.

scikit-fem's own versions use monomials in global coordinates, which lose all their digits on small
or distant cells. Here a basis is dual to functionals on the reference triangle, and a small matrix
for each cell turns the shared unknowns into those functionals.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.legendre import legvander
from skfem import DiscreteField, Element
from skfem.refdom import RefTri

from plateproof.fem.plate.triangles import polynomials
from plateproof.fem.plate.triangles.polynomials import Order, derivative, expansion, orders
from plateproof.meshes.arcs import Places, as_places
from plateproof.meshes.gauss import gauss
from plateproof.model.arrays import Indices, Numbers, Reals

VERTICES = np.array([0, 1, 1j])
JET = [order for total in range(3) for order in orders(total)]  # w, w_x, w_y, w_xx, w_xy, w_yy

Function = Callable[[Places, Order], Numbers]  # any derivative of a function, at any places


def directional(function: Function, places: Places, directions: list[Places]) -> Numbers:
    """The derivative along each of the directions in turn."""
    weights = expansion(directions)
    terms = enumerate(orders(len(directions)))
    return np.asarray(sum(weights[..., k] * function(places, order) for k, order in terms))


class LocalElement(Element):  # type: ignore[misc]
    """Unknowns come by vertex, then by edge, then inside. Edges point to the higher node."""

    refdom = RefTri
    maxdeg: int
    nodal_dofs: int
    facet_dofs: int
    interior_dofs: int = 0
    slope_dofs: int  # the last so many of an edge's unknowns are slopes across it
    reference: Reals  # the coefficients of the reference basis, in columns
    _last: tuple[Any, Any, Reals] | None = None

    def transform(self, corners: Places, cells: Indices) -> Reals:
        """For each cell, the matrix from its vertex and edge unknowns to the reference ones."""
        raise NotImplementedError

    def rigid_motions(self, corners: Places) -> Reals:
        """In columns, the unknowns of the motions that the first few unknowns of a cell define."""
        raise NotImplementedError

    def edge_unknowns(self, function: Function, start: Places, end: Places) -> Numbers:
        raise NotImplementedError

    def _transforms_for(self, mapping: Any, tind: Any, corners: Places, cells: Indices) -> Reals:
        """Kept while a basis asks for one function after another, on the very same cells."""
        if self._last is None or self._last[0] is not mapping or self._last[1] is not tind:
            self._last = mapping, tind, self.transform(corners, cells)
        return self._last[2]

    def gbasis(self, mapping: Any, X: Reals, i: int, tind: Any = None) -> tuple[Any]:
        """The entry by which scikit-fem's bases and forms use the element."""
        cells = mapping.mesh.t.T if tind is None else mapping.mesh.t.T[tind]
        corners = as_places(mapping.mesh.p.T)[cells]
        shared = 3 * (self.nodal_dofs + self.facet_dofs)
        own = np.broadcast_to(self.reference[:, i], (len(cells), len(self.reference)))
        if i < shared:
            own = (
                self._transforms_for(mapping, tind, corners, cells)[:, :, i]
                @ self.reference[:, :shared].T
            )
        table = polynomials.values(self.maxdeg, X[0] + 1j * X[1])
        series = (polynomials.differentiated(self.maxdeg, corners, own, order) for order in JET)
        w, w_x, w_y, w_xx, w_xy, w_yy = (
            c @ table.T if table.ndim == 2 else np.einsum("cqn,cn->cq", table, c) for c in series
        )
        hessian = np.array([[w_xx, w_xy], [w_xy, w_yy]])
        return (DiscreteField(w, grad=np.array([w_x, w_y]), hess=hessian),)


class Argyris(LocalElement):
    """C1 triangles of degree five or more, with w and its first two derivatives at the vertices.

    An edge's unknowns are Legendre moments of w_ttt and of w_ntt. They vanish for a rigid motion,
    as do the inner ones, so that such a motion can be taken off a cell exactly.
    """

    nodal_dofs = 6

    def __init__(self, degree: int = 5) -> None:
        self.maxdeg = degree
        self.slope_dofs = degree - 4
        self.facet_dofs = 2 * degree - 9
        self.interior_dofs = polynomials.dimension(degree - 6) if degree > 5 else 0
        self.reference = _argyris_reference(degree)

    def transform(self, corners: Places, cells: Indices) -> Reals:
        count, per_edge, slopes = len(cells), self.facet_dofs, self.slope_dofs
        T = np.zeros((count, 18 + 3 * per_edge, 18 + 3 * per_edge))
        axes = [corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]]
        for row, (along, across) in enumerate(JET):
            weights = _jet_weights([axes[0]] * along + [axes[1]] * across)
            for vertex in range(3):
                T[:, 6 * vertex + row, 6 * vertex : 6 * vertex + 6] = weights

        j = np.arange(2, 2 + slopes)
        for k in range(3):
            following = (k + 1) % 3
            edge = corners[:, following] - corners[:, k]
            # The reference unknowns are slopes toward the opposite vertex: partly along the edge.
            toward = ((corners[:, k - 1] - corners[:, k]) / edge)[:, None]
            signs = np.where((cells[:, k] < cells[:, following])[:, None], 1, (-1) ** (j + 1))
            first = 18 + k * per_edge
            value, slope = first + np.arange(slopes - 1), first + slopes - 1 + np.arange(slopes)
            T[:, value, value] = signs[:, 1:]
            T[:, slope, slope] = signs * toward.imag
            T[:, slope[1:], value] = signs[:, 1:] * toward.real
            # The lowest moment of w_ttt follows from the vertices, by parts.
            w, w_t, w_tt = (_jet_weights([edge] * n) for n in range(3))
            for vertex, sign in ((k, -1), (following, 1)):
                lowest = sign * (w_tt + 12 * w) - 6 * w_t
                T[:, slope[0], 6 * vertex : 6 * vertex + 6] = toward.real * lowest
        return T

    def rigid_motions(self, corners: Places) -> Reals:
        motions = np.zeros((len(corners), len(self.reference), 3))
        offsets = corners - corners[:, :1]
        motions[:, 0:18:6] = np.stack([np.ones(offsets.shape), offsets.real, offsets.imag], -1)
        motions[:, 1:18:6, 1] = motions[:, 2:18:6, 2] = 1
        return motions

    def edge_unknowns(self, function: Function, start: Places, end: Places) -> Numbers:
        return _edge_moments(self.maxdeg, function, start, end, 1j * (end - start))


def _jet_weights(directions: list[Places]) -> Reals:
    """A derivative along these directions, from the six unknowns of a vertex."""
    weights = expansion(directions)
    first = polynomials.dimension(len(directions) - 1)
    return np.pad(weights, [(0, 0)] * (weights.ndim - 1) + [(first, 6 - first - weights.shape[-1])])


def _edge_moments(
    degree: int, function: Function, start: Places, end: Places, across: Places
) -> Numbers:
    t, weights = gauss(degree + 2)
    edge, across = (end - start)[:, None], across[:, None]
    places = start[:, None] + edge * t
    legendre = legvander(2 * t - 1, degree - 3) * weights[:, None]
    of_value = directional(function, places, [edge] * 3) @ legendre[:, 3:]
    of_slope = directional(function, places, [edge, edge, across]) @ legendre[:, 2:]
    return np.concatenate([of_value, of_slope], axis=-1)


@cache
def _argyris_reference(degree: int) -> Reals:
    def basis(places: Places, order: Order) -> Reals:
        return np.moveaxis(polynomials.values(degree, places) @ derivative(degree, order), -1, 0)

    jets = np.stack([basis(VERTICES, order) for order in JET], axis=-1)
    toward = np.roll(VERTICES, 1) - VERTICES
    moments = _edge_moments(degree, basis, VERTICES, np.roll(VERTICES, -1), toward)
    shared = np.hstack([jets.reshape(len(jets), -1), moments.reshape(len(jets), -1)]).T

    # The inner unknowns make the other functions bend an equilateral cell as little as they can.
    bubbles = np.linalg.svd(shared / abs(shared).max(axis=1, keepdims=True))[2][len(shared) :].T
    laplacian = derivative(degree, (2, 0)) - derivative(degree, (1, 1)) + derivative(degree, (0, 2))
    functionals = np.vstack([shared, np.linalg.qr(laplacian @ bubbles)[0].T @ laplacian])
    scale = 1 / abs(functionals).max(axis=1)
    inverse = np.linalg.inv(functionals * scale[:, None]) * scale
    return np.asarray(inverse + inverse @ (np.eye(len(inverse)) - functionals @ inverse))


class Morley(LocalElement):
    """Quadratic triangles, joined only by w at the vertices and the slope across each edge."""

    maxdeg = 2
    nodal_dofs = facet_dofs = slope_dofs = 1
    reference = np.eye(6)

    def transform(self, corners: Places, cells: Indices) -> Reals:
        edges = np.roll(corners, -1, axis=1) - corners
        normals = 1j * edges * np.where(cells < np.roll(cells, -1, axis=1), 1, -1)
        at_middles = polynomials.values(2, (VERTICES + np.roll(VERTICES, -1)) / 2)
        basis = np.broadcast_to(np.eye(6), (len(cells), 6, 6))
        w_x, w_y = (
            at_middles @ polynomials.differentiated(2, corners, basis, order).mT
            for order in orders(1)
        )
        slopes = normals.real[..., None] * w_x + normals.imag[..., None] * w_y
        at_vertices = np.broadcast_to(polynomials.values(2, VERTICES), slopes.shape)
        return np.asarray(np.linalg.inv(np.concatenate([at_vertices, slopes], axis=1)))

    def rigid_motions(self, corners: Places) -> Reals:
        return np.broadcast_to(np.repeat([1.0, 0.0], 3)[:, None], (len(corners), 6, 1))

    def edge_unknowns(self, function: Function, start: Places, end: Places) -> Numbers:
        t, weights = gauss(4)
        edge = (end - start)[:, None]
        return directional(function, start[:, None] + edge * t, [1j * edge]) @ weights[:, None]
