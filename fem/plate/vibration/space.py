"""One rung's element space, and the matrices on it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from plateproof.fem.plate.hp.grid import Grid, graded_grids
from plateproof.fem.plate.hp.kronecker import KroneckerSum, Term
from plateproof.fem.plate.hp.operator import (
    Axes,
    layer_axes,
    shapes_of,
    spring_terms,
    stiffness_terms,
)
from plateproof.model.arrays import Indices, Numbers, Reals
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.stack import Coefficients

if TYPE_CHECKING:
    from plateproof.fem.plate.ground.exterior import Ground


def wavenumbers(case: RectangleCase, omega: float) -> Reals:
    """Upper limits on the wavenumbers of free waves at `omega`, along x and along y."""
    c = case.coefficients(omega)
    found = []
    for D in (abs(c.D11), abs(c.D22)):
        excess = -np.linalg.eigvalsh(c.springs.real / np.sqrt(np.outer(D, D)))[0]
        found.append(max(excess, 0.0) ** 0.25)
    return np.array(found)


def with_frequency(case: RectangleCase, omega: float) -> RectangleCase:
    """A stand-in whose grids have the scales of `omega`. It keeps what it knows of the loads."""
    return case.model_copy(
        update={"analysis": case.analysis.model_copy(update={"omega": (omega,)})}
    )


def wave_grids(case: RectangleCase, rung: int, waves: Reals) -> tuple[Grid, Grid]:
    grids = graded_grids(case, rung, waves[0])
    return grids if waves[0] == waves[1] else (grids[0], graded_grids(case, rung, waves[1])[1])


class Matrix(KroneckerSum):
    """A sum of Kronecker products, plus g times the meshed ground's stiffness."""

    def __init__(
        self, axes: Axes, terms: Iterator[Term], ground: Ground | None = None, g: complex = 0
    ) -> None:
        super().__init__(shapes_of(axes), terms)
        self._ground, self._g = ground if g else None, g

    def __matmul__(self, vector: Numbers) -> Numbers:
        result = super().__matmul__(vector)
        if self._ground:
            self.split(result)[-1] += self._g * (self._ground @ self.split(vector)[-1])
        return result

    def times_rows(self, vectors: Numbers) -> Numbers:
        return np.array([self @ vector for vector in vectors]).reshape(vectors.shape)

    def diagonal(self, row: int, column: int) -> Numbers:
        total = super().diagonal(row, column)
        if self._ground and row == column == len(self.shapes) - 1:
            total += self._g * self._ground.diagonal()
        return total

    def main_diagonal(self) -> Numbers:
        return np.concatenate([self.diagonal(i, i).ravel() for i in range(len(self.shapes))])

    def block(self, chosen: Indices) -> Numbers:
        """The dense matrix among some unknowns, which are in ascending order."""
        limits = np.searchsorted(chosen, self.offsets)
        own = [slice(*limits[i : i + 2]) for i in range(len(self.shapes))]
        modes = [
            np.divmod(chosen[part] - offset, shape[1])
            for part, offset, shape in zip(own, self.offsets, self.shapes, strict=False)
        ]
        dense = np.zeros((len(chosen), len(chosen)), self.dtype)
        for row, column, factor, X, Y in self.terms:
            (i, j), (m, n) = modes[row], modes[column]
            dense[own[row], own[column]] += factor * (_entries(X, i, m) * _entries(Y, j, n))
        if self._ground:
            dense[own[-1], own[-1]] += self._g * self._ground.block(*modes[-1])
        return dense


def _entries(matrix: Reals, rows: Indices, columns: Indices) -> Reals:
    if matrix.ndim == 1:
        return np.asarray(matrix[rows, None] * (rows[:, None] == columns))
    return np.asarray(matrix[rows][:, columns])


class Space:
    def __init__(self, case: RectangleCase, grids: tuple[Grid, Grid], rung: int) -> None:
        self.axes = layer_axes(case, grids)
        self.shares_axes = all(pair == self.axes[0] for pair in self.axes)
        self.areas = self.mass(np.ones(len(self.axes))).main_diagonal()  # ∫∫ φ² of each unknown
        self.ground: Ground | None = None
        if alpha := _ground_decay(case):
            from plateproof.fem.plate.ground.exterior import Ground

            self.ground = Ground(*self.axes[-1], alpha, rung)

    def stiffness(self, c: Coefficients) -> Matrix:
        return Matrix(self.axes, stiffness_terms(self.axes, c), self.ground, c.g)

    def mass(self, masses: Reals) -> Matrix:
        return Matrix(self.axes, spring_terms(self.axes, np.diag(masses)))


def _ground_decay(case: RectangleCase) -> float:
    """√(k/g) if the ground is meshed and some edge can move it, else zero."""
    is_meshed = case.foundation is not None and case.foundation.outside == "meshed"
    k, g = case.bed
    edges = case.edges[-1]
    return float(np.sqrt(k / g)) if is_meshed and "free" in edges.ends(0) + edges.ends(1) else 0.0
