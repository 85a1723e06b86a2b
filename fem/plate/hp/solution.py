"""Evaluating w = Σ U_ij φ_i(x) ψ_j(y), and how much of it is round-off."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from plateproof.fem.plate.hp.corners import recovered_shears
from plateproof.fem.plate.hp.curves import Curves
from plateproof.fem.plate.hp.hidden_error import hidden_error
from plateproof.fem.plate.hp.operator import Axes
from plateproof.fem.plate.hp.rough_points import rough_points
from plateproof.model.arrays import EPS, Indices, Numbers, Points, Reals, distinct, grid_edges
from plateproof.model.door import Estimate, Field, Side, Solution
from plateproof.model.plate.fields import SHEARS, Derivative, derivative_order, derivatives
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.stack import Coefficients

CHUNK = 4096  # points at a time, to keep memory flat
GRAIN = 32 * EPS  # of the largest curvature: how well any other is known
SPARSEST_GRID = 8  # crossings for each point, up to which the points are read off a whole grid


class TensorSolution(Solution):
    """`amplitudes` are each layer's U; `corrections` are what one more iteration would add."""

    def __init__(
        self,
        case: RectangleCase,
        coefficients: Coefficients,
        axes: Axes,
        amplitudes: Sequence[Numbers],
        corrections: Sequence[Numbers],
    ) -> None:
        self.case, self.coefficients, self.axes, self.amplitudes = (
            case,
            coefficients,
            axes,
            amplitudes,
        )
        self.size = sum(U.size for U in amplitudes)
        # Rounding errors in the amplitudes are as good as independent, so their squares add.
        self._variances = [
            abs(correction) ** 2 + (32 * EPS * abs(U)) ** 2
            for U, correction in zip(amplitudes, corrections, strict=True)
        ]
        self._deviations: dict[tuple[int, int, int], Reals] = {}

    def evaluate(self, field: Field, points: Points) -> Estimate:
        terms = derivatives(self.case, field, self.coefficients)
        raw = partial(self.evaluate_derivatives, terms, side=field.side)
        if field.name not in SHEARS:
            return raw(points)
        return recovered_shears(self.case, [axis.grid for axis in self.axes[0]], raw, points)

    def evaluate_derivatives(
        self, terms: Sequence[Derivative], points: Points, side: Side = "after"
    ) -> Estimate:
        (x, x_of), (y, y_of) = distinct(points[:, 0]), distinct(points[:, 1])
        if len(x) * len(y) <= SPARSEST_GRID * len(points) and len(x) + len(y) <= CHUNK:
            values, noise = self._on_grid(terms, x, y, side)
            smooth = Estimate(values[x_of, y_of], noise[x_of, y_of])
        else:
            smooth = self._cell_by_cell(terms, points, side)
        return self._curves.added_to(smooth, terms, points, side)

    def _on_grid(self, terms: Sequence[Derivative], x: Reals, y: Reals, side: Side) -> Estimate:
        """At every crossing of the lines through `x` and `y`."""
        across, along = self.axes[0][0].locate(x, side), self.axes[0][1].locate(y, side)
        values: Numbers = np.zeros(())
        for factor, layer, dx, dy in terms:
            x_axis, y_axis = self.axes[layer]
            X, Y = x_axis.located_values(*across, dx), y_axis.located_values(*along, dy)
            values = values + factor * X.dot(self.amplitudes[layer]).dot(Y.T)
        return Estimate(values, self._round_off(terms)[across[0][:, None], along[0]])

    def _cell_by_cell(self, terms: Sequence[Derivative], points: Points, side: Side) -> Estimate:
        """For scattered points, from the field's Legendre coefficients in their cells."""
        x, y = self.axes[0]  # every layer has the same grid
        x_cells, x_terms = x.locate(points[:, 0], side)
        y_cells, y_terms = y.locate(points[:, 1], side)
        (columns, column_of), (rows, row_of) = distinct(x_cells), distinct(y_cells)
        table = self._coefficients(terms, columns, rows)
        values = np.empty(len(points), table.dtype)
        for start in range(0, len(points), CHUNK):
            part = slice(start, start + CHUNK)
            along_y = x_terms[part, None] @ table[column_of[part], :, row_of[part]]
            values[part] = (along_y[:, 0] * y_terms[part]).sum(axis=1)
        return Estimate(values, self._round_off(terms)[x_cells, y_cells])

    def _coefficients(
        self, terms: Sequence[Derivative], columns: Indices, rows: Indices
    ) -> Numbers:
        """Indexed [column of cells, Legendre term in x, row of cells, term in y]."""
        table: Numbers = np.zeros(())
        for factor, layer, dx, dy in terms:
            x, y = self.axes[layer]
            X, Y = x.legendre[dx, columns], y.legendre[dy, rows]
            U = self.amplitudes[layer]
            table = table + factor * (X.reshape(-1, x.size) @ U @ Y.reshape(-1, y.size).T)
        return table.reshape(len(columns), x.degree + 1, len(rows), y.degree + 1)

    def _round_off(self, terms: Sequence[Derivative]) -> Reals:
        """In each cell."""
        total: Reals = np.zeros(())
        for factor, layer, dx, dy in terms:
            if (layer, dx, dy) not in self._deviations:
                x, y = self.axes[layer]
                variance = (
                    x.squared_peaks(dx).dot(self._variances[layer]).dot(y.squared_peaks(dy).T)
                )
                self._deviations[layer, dx, dy] = np.sqrt(variance)
            total = total + 4 * abs(factor) * self._deviations[layer, dx, dy]
        return total

    def least_bound(self, field: Field, points: Points) -> Reals | float:
        order = derivative_order(self.case, field)
        if order == 0:
            return 0.0
        terms = derivatives(self.case, field, self.coefficients)
        expand = partial(self._coefficients, terms)
        grids = [axis.grid for axis in self.axes[0]]
        if field.name not in SHEARS:
            return hidden_error(expand, order, grids, self._rough_points, points)

        def in_own_cells(points: Points) -> Estimate:
            hidden = hidden_error(expand, order, grids, self._rough_points, points)
            return Estimate(np.zeros(len(points)), np.maximum(hidden, self._grain(terms, points)))

        # A recovered value errs as the cells that it comes from.
        return recovered_shears(self.case, grids, in_own_cells, points).error

    def _grain(self, terms: Sequence[Derivative], points: Points) -> Reals:
        """A shear's round-off where it is faint: that of the largest curvature, over a cell."""
        grids = [axis.grid for axis in self.axes[0]]
        widths = [
            np.diff(grid.lines)[grid.cells_of(x)] for grid, x in zip(grids, points.T, strict=True)
        ]
        noise = sum(abs(factor) * self._peak_curvatures[layer] for factor, layer, *_ in terms)
        return np.asarray(GRAIN * noise / np.minimum(*widths))

    @cached_property
    def _peak_curvatures(self) -> list[float]:
        """The largest mean over a cell, in each layer."""
        return [
            max(abs(x.legendre[n, :, 0] @ U @ y.legendre[2 - n, :, 0].T).max() for n in (0, 2))
            for (x, y), U in zip(self.axes, self.amplitudes, strict=True)
        ]

    @cached_property
    def _rough_points(self) -> Reals:
        return rough_points(self.case)

    @cached_property
    def _curves(self) -> Curves:
        return Curves(self.case, [axis.grid for axis in self.axes[0]])

    def mesh_edges(self) -> Reals:
        return grid_edges(*(axis.grid.lines for axis in self.axes[0]))
