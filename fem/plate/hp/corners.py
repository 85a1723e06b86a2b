"""Recovering the shears in a corner's own cell, from the cells around it.

A simple or guided edge mirrors the plate, so at its corners the shears go as whole powers of r and
their logarithms. The cell at the corner cannot follow r ln r, and round-off sets in before it is
small enough not to matter. The cells beyond it are accurate, so their values are carried inward.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from plateproof.fem.plate.hp.grid import Grid
from plateproof.model.arrays import Points, Reals
from plateproof.model.door import Estimate
from plateproof.model.plate.rectangle import RectangleCase

RADII = np.geomspace(4, 40, 7)  # in widths of the corner's cell
SAFETY = 2.0


def _powers(r: Reals) -> Reals:
    log = np.log(np.where(r > 0, r, 1))
    return np.column_stack([r**0, r, r * log, r**2, r**2 * log])


def _fit() -> tuple[Reals, Reals]:
    """From the values around to the powers' factors, and to a vector as long as the fit's error.

    That error is from the next powers, and is told from the misfit that they would leave.
    """
    r = RADII / RADII[-1]
    fit, next_powers = np.linalg.pinv(_powers(r)), r[:, None] * _powers(r)[:, -2:]
    misfit = np.eye(len(r)) - _powers(r) @ fit
    growth = abs(fit[0] @ next_powers) / np.linalg.norm(misfit @ next_powers, axis=0)
    return np.asarray(fit, float), SAFETY * growth.max() * misfit


_FIT, _FIT_ERROR = _fit()


def _mirrored_corners(case: RectangleCase, grids: Sequence[Grid]) -> Iterator[tuple[Reals, Reals]]:
    """Each such corner whose cell is small enough, with the way to that cell's opposite corner."""
    for ends in product((0, 1), repeat=2):
        conditions = [{edges.ends(k)[end] for k, end in enumerate(ends)} for edges in case.edges]
        if not all(pair & {"simple", "guided"} for pair in conditions):
            continue
        corner = np.array(case.sides) * ends
        cell = np.array([grid.lines[(1, -2)[end]] for grid, end in zip(grids, ends, strict=True)])
        gaps = [np.diff(lines)[-end] for lines, end in zip(case.domain.lines, ends, strict=True)]
        room = min(*gaps, case.domain.ripple) / 4
        if RADII[-1] * abs(cell - corner).max() < room:
            yield corner, cell - corner


def recovered_shears(
    case: RectangleCase, grids: Sequence[Grid], raw: Callable[[Points], Estimate], points: Points
) -> Estimate:
    value, error = raw(points)
    for corner, cell in _mirrored_corners(case, grids):
        offsets = (points - corner) / cell
        inside = np.flatnonzero(offsets.max(axis=1) < 1)
        if not len(inside):
            continue
        r = offsets[inside].max(axis=1, keepdims=True)
        rays = np.where(r > 0, offsets[inside] / np.where(r > 0, r, 1), 1) * cell
        around = raw((corner + RADII[:, None] * rays[:, None]).reshape(-1, 2))
        weights = _powers(r[:, 0] / RADII[-1]) @ _FIT
        values, errors = (part.reshape(weights.shape) for part in around)
        value[inside] = (weights * values).sum(axis=1)
        error[inside] = (abs(weights) * errors).sum(axis=1)
        if any(grid.at_floor.any() for grid in grids):  # the steps between rungs no longer show it
            error[inside] += np.linalg.norm(values @ _FIT_ERROR, axis=1)
    return Estimate(value, error)
