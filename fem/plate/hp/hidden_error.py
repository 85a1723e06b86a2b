"""Errors that the steps between rungs can hide, told from a cell's own Legendre coefficients.

If a field goes as r^s in a cell, those fall off as n^(−2s−1), so the ones beyond the degree p add
up to p/(2s) times the last. The steps miss that error in three places:

- at a point where the field is nearly or truly singular, since it creeps or swings on every scale;
- close to a corner whose edges hold the field at zero, since every rung leaves zero as a whole
  power of r, far more slowly than the field does;
- anywhere, once the grading has reached its floor. Only the degree then rises, and the ripples
  that thin cells carry away from a rough point keep their sign from rung to rung.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from plateproof.fem.plate.hp.grid import Grid
from plateproof.model.arrays import Indices, Numbers, Points, Reals, distinct

CREEPING = 0.5  # below this power of r, a field converges too slowly for the steps to measure
LEAST_POWER = 0.03
SAFETY = 2.0

# Gives a field's coefficients, indexed [column of cells, term in x, row of cells, term in y].
Expansion = Callable[[Indices, Indices], Numbers]


def hidden_error(
    expand: Expansion, order: int, grids: Sequence[Grid], rough: Reals, points: Points
) -> Reals:
    """For a field of derivatives of this `order`. `rough` is as `rough_points` gives it."""
    errors = np.zeros(len(points))
    if any(grid.at_floor.any() for grid in grids):
        (columns, column_of), (rows, row_of) = (
            distinct(grid.cells_of(x)) for grid, x in zip(grids, points.T, strict=True)
        )
        tails = _tails(expand(columns, rows), order, grids, columns, rows)
        errors = tails[column_of, row_of]
    elif order < 2:
        return errors

    for number in np.flatnonzero(rough[:, 2] - order <= 1):
        s, is_corner = rough[number, 2] - order, number < 4
        for (i, j), start, reach in _cells_around(rough[number, :2], grids):
            is_everywhere = s < CREEPING or grids[0].at_floor[i] or grids[1].at_floor[j]
            if not (is_everywhere or is_corner):
                continue
            shares = (points - start) / reach
            inside = ((shares >= 0) & (shares <= 1)).all(axis=1)
            if not inside.any():
                continue
            column, row = np.array([[i], [j]])
            table = expand(column, row)
            error = _tails(table, order, grids, column, row)[0] / max(s, LEAST_POWER)
            if not is_everywhere:
                # Between clamped edges s is not computed; an isotropic plate's shears have 0.74.
                swing = abs(table).sum() - abs(table.flat[0])
                error = np.minimum(error, swing * shares[inside].max(axis=1) ** CREEPING)
            errors[inside] = np.maximum(errors[inside], SAFETY * error)
    return errors


def _cells_around(
    point: Reals, grids: Sequence[Grid]
) -> Iterator[tuple[tuple[int, int], Reals, Reals]]:
    """Each cell at the crossing nearest to a point, that crossing, and the way across the cell."""
    x, y = (grid.lines for grid in grids)
    i, j = int(abs(x - point[0]).argmin()), int(abs(y - point[1]).argmin())
    start = np.array([x[i], y[j]])
    for k, m in product((i - 1, i + 1), (j - 1, j + 1)):
        if 0 <= k < len(x) and 0 <= m < len(y):
            yield (min(i, k), min(j, m)), start, np.array([x[k], y[m]]) - start


def _tails(
    table: Numbers, order: int, grids: Sequence[Grid], columns: Indices, rows: Indices
) -> Reals:
    """The sum of the coefficients beyond each cell's degree if s = 1, indexed [column, row]."""
    p, q = grids[0].degrees[columns, None], grids[1].degrees[rows, None]
    last_x, last_y = np.arange(table.shape[1]) >= p - order, np.arange(table.shape[3]) >= q - order
    last = (abs(table) * (last_x[:, :, None, None] | last_y)).sum(axis=(1, 3))
    return np.asarray(last * np.maximum(p, q.T) / 2)
