"""The C1 space along one axis, in a basis that diagonalises both mass and bending.

Nodal values cancel in a small cell: a curvature is a second difference of nearly equal numbers.
So the unknowns are the curvature's own Legendre coefficients, cell by cell, and w is integrated
from them. The space is the same, but the bending matrix is the identity however strong the grading.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import linalg
from scipy.special import eval_legendre
from skfem import Basis, MeshLine

from plateproof.fem.line_c1 import ElementLineC1, shape_coefficients
from plateproof.fem.plate.hp.grid import Grid
from plateproof.model.arrays import Indices, Reals
from plateproof.model.door import Side
from plateproof.model.stack import HOLDS_DEFLECTION, HOLDS_SLOPE

NEGLIGIBLE = 1e-11  # of the mass matrix's diagonal
FEW_POINTS = 100  # up to here, one compiled call is quicker than NumPy's recurrence over degrees
_ORDERS = np.arange(4.0)[:, None, None, None]
# The Hermite unknowns of 1, ξ, and the first two Legendre polynomials integrated twice.
_AS_HERMITE = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [1, 1, 1 / 2, -(12**-0.5)], [0, 1, 1, 0]])


class _Cell(NamedTuple):
    """Those four shapes and the bubbles, on [0, 1]."""

    xi: Reals  # the quadrature points
    roots: Reals  # of their weights
    samples: Reals  # indexed [derivative 0..2, 1, point, shape], and weighted by the roots
    legendre: Reals  # indexed [derivative 0..3, 1, Legendre term, shape]


@cache
def _reference_cell(degree: int) -> _Cell:
    basis = Basis(MeshLine(np.array([0.0, 1.0])), ElementLineC1(degree), intorder=2 * degree)
    shapes = [[np.ravel(u), u.grad.ravel(), u.hess.ravel()] for (u,) in basis.basis]
    change = linalg.block_diag(_AS_HERMITE, np.eye(degree - 3))
    samples, legendre = (
        np.transpose(shapes, (1, 2, 0)) @ change,
        shape_coefficients(degree) @ change,
    )
    # The tangent has no curvature, and round-off in that would swamp a small cell's own.
    samples[1, :, 0] = samples[2, :, :2] = 0
    legendre[abs(legendre) < 1e-13] = 0
    roots = np.sqrt(basis.dx[0])
    return _Cell(basis.X[0], roots, (roots[:, None] * samples)[:, None], legendre[:, None])


class _Ends(NamedTuple):
    """What the ends ask of a curve w, in terms of w(0), w'(0), w(1) and w'(1)."""

    line: Reals  # gives the value and slope of a straight line to add to it
    constraints: Reals  # what no line can meet
    rigid: Reals  # the lines that the ends allow, with ∫ φ_i φ_j = δ_ij


@cache
def _ends(ends: tuple[str, str]) -> _Ends:
    # w(0), w'(0), w(1) and w'(1), from the line's value and slope and the curve's.
    rows = np.hstack([[[1, 0], [0, 1], [1, 1], [0, 1]], np.eye(4)])
    held = rows[[end in holds for end in ends for holds in (HOLDS_DEFLECTION, HOLDS_SLOPE)]]
    free = linalg.null_space(held[:, :2]) if len(held) else np.eye(2)
    met, left = np.split(held, [2 - free.shape[1]])
    line = -np.round(np.linalg.pinv(met[:, :2]) @ met[:, 2:], 12)
    rigid = free @ np.linalg.inv(np.linalg.cholesky(free.T @ linalg.hilbert(2) @ free)).T
    return _Ends(line, left[:, :2] @ line + left[:, 2:], rigid)


def _right_singular_vectors(matrix: Reals) -> Reals:
    try:
        return np.linalg.svd(matrix, full_matrices=False)[2].T
    except np.linalg.LinAlgError:  # the quick driver fails now and then
        return np.asarray(linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")[2].T)


def _mass(B: Reals, negligible: float) -> Reals:
    """BᵀB, or just its diagonal if the round-off beside it is negligible."""
    full = B.T @ B
    diagonal = full.diagonal().copy()
    scale = diagonal**-0.5
    rest = abs(full) * scale * scale[:, None]
    rest.flat[:: len(rest) + 1] = 0
    return np.asarray(diagonal if rest.max() < negligible else full)


class Axis:
    """Modes φ_i(x) that meet the essential conditions at both `ends`, the smoothest first."""

    def __init__(self, grid: Grid, ends: tuple[str, str], negligible: float = NEGLIGIBLE) -> None:
        self.grid, self.ends = grid, ends
        self.length = float(grid.lines[-1])
        self.degree = int(grid.degrees.max())
        self._cell = _reference_cell(self.degree)
        self._widths = (grid.lines[1:] - grid.lines[:-1])[:, None, None]

        # The modes are found on [0, 1]. The SVD is of samples, since a Gram matrix would square
        # the condition number.
        rigid, bent = self._admissible()
        weighted = self._cell.samples[0] * np.sqrt(self._widths / self.length)
        cells, shapes, count = bent.shape
        if rigid.size:
            R0 = (weighted @ rigid).reshape(-1, rigid.shape[2])
            bent -= rigid @ (R0.T @ (weighted @ bent).reshape(-1, count))
        V = _right_singular_vectors((weighted @ bent).reshape(-1, count))
        modes = (bent.reshape(-1, count) @ V).reshape(cells, shapes, count)
        self._modes = np.concatenate([rigid, modes], axis=2)  # indexed [cell, shape, mode]
        self.size = self._modes.shape[2]

        # Samples weighted by √dx, so that ∫ φ_i⁽ᵐ⁾ φ_j⁽ⁿ⁾ dx = B[m].T @ B[n].
        samples = self._cell.samples * self._widths ** (0.5 - _ORDERS[:3])
        self.B = (samples @ self._modes).reshape(3, -1, self.size)
        self.mass, self.slope = _mass(self.B[0], negligible), self.B[1].T @ self.B[1]
        self.bending = (np.arange(self.size) >= rigid.shape[2]) / self.length**3

    def _admissible(self) -> tuple[Reals, Reals]:
        """Straight lines, and curves whose curvatures are orthonormal, indexed as the modes are."""
        ends, h = _ends(self.ends), self._widths[:, 0] / self.length
        starts = self.grid.lines[:-1, None]
        # Any factor changes the rounding. Otherwise rungs that share their lines would share their
        # round-off, and the steps between them would not show it.
        factor = 1 + 1 / self.degree
        curves, at_ends = self._bends(factor)
        value, slope = ends.line @ at_ends
        curves[:, 0] += value + starts * (slope / self.length)
        curves[:, 1] += h * slope
        if len(ends.constraints):
            Q = np.linalg.qr((ends.constraints @ at_ends).T, mode="complete")[0]
            curves = curves @ Q[:, len(ends.constraints) :]

        value, slope = ends.rigid
        lines = np.zeros((len(h), self.degree + 1, len(value)))
        lines[:, 0], lines[:, 1] = value + starts * (slope / self.length), h * slope
        return lines, curves / factor

    def _bends(self, norm: float) -> tuple[Reals, Reals]:
        """Curves that each bend in one cell, with their values and slopes at both ends.

        Each runs on straight to the nearer end, and is zero toward the other. A long arm would have
        to be cancelled at a support, and its round-off would swamp a small cell's own curvature.
        """
        lines, h = self.grid.lines, self._widths[:, 0] / self.length
        cell, term = np.nonzero(np.arange(self.degree - 1) < self.grid.degrees[:, None] - 1)
        curves = np.zeros((len(h), self.degree + 1, len(cell)))
        curves[cell, 2 + term, np.arange(len(cell))] = norm * (h**1.5)[cell, 0]

        # The tangent with which each curve leaves its cell, at every line.
        turn = curves[:, 2].sum(axis=0) / h[cell, 0]
        rise = _AS_HERMITE[2] @ curves[:, :4].sum(axis=0)
        tangent = rise + (lines[:, None] - lines[cell + 1]) * (turn / self.length)
        share = 1.0 * (np.arange(len(lines))[:, None] > cell) - (lines[cell + 1] < self.length / 2)
        values, slopes = share * tangent, share * turn
        curves[:, 0], curves[:, 1] = values[:-1], h * slopes[:-1]
        return curves, np.array([values[0], slopes[0], values[-1], slopes[-1]])

    @cached_property
    def legendre(self) -> Reals:
        """The modes cell by cell, indexed [derivative 0..3, cell, Legendre term, mode]."""
        return np.asarray(self._cell.legendre / self._widths**_ORDERS @ self._modes)

    def squared_peaks(self, order: int) -> Reals:
        """Bounds on the square of a derivative of the modes, indexed [cell, mode]."""
        return np.asarray((np.ones(self.degree + 1) @ abs(self.legendre[order])) ** 2)

    def locate(self, x: Reals, side: Side = "after") -> tuple[Indices, Reals]:
        """Each point's cell, and the Legendre polynomials there."""
        cells = self.grid.cells_of(x, side)
        t = 2 * (x - self.grid.lines[cells]) / self._widths[cells, 0, 0] - 1
        if len(x) <= FEW_POINTS:
            return cells, eval_legendre(np.arange(self.degree + 1), t[:, None])
        return cells, np.asarray(legvander(t, self.degree), float)

    def values(self, x: Reals, order: int = 0) -> Reals:
        """A derivative of the modes at `x`, indexed [point, mode]."""
        return self.located_values(*self.locate(x), order)

    def located_values(self, cells: Indices, terms: Reals, order: int) -> Reals:
        """The same at points that have been located."""
        if len(cells) <= FEW_POINTS:
            return np.asarray((terms[:, None] @ self.legendre[order].take(cells, axis=0))[:, 0])
        found = np.empty((len(cells), self.size))
        for cell in np.unique(cells):
            found[cells == cell] = terms[cells == cell] @ self.legendre[order, cell]
        return found

    def integrals(self, function: Callable[[Reals], Reals]) -> Reals:
        """∫ function · φ_i dx, exact for a polynomial of the axis's degree in each cell."""
        h = self._widths[:, 0]
        weighted = function(self.grid.lines[:-1, None] + h * self._cell.xi) * self._cell.roots
        return np.asarray((weighted * np.sqrt(h)).ravel() @ self.B[0])

    def weighted_sums(self, x: Reals, weights: Reals) -> Reals:
        """Σ weights · φ_i(x) for each mode, gathered cell by cell."""
        cells, terms = self.locate(x)
        moments = np.zeros(self.legendre.shape[1:3])
        np.add.at(moments, cells, weights[:, None] * terms)
        return np.asarray(moments.ravel() @ self.legendre[0].reshape(-1, self.size))
