"""The error in a rough point's own cells, where the steps between rungs can hide it.

That happens if the field is nearly or truly singular there, since it then creeps or swings on every
scale, and wherever the grading has reached its floor. If the field goes as r^s, its Legendre
coefficients fall off as n^(−2s−1), so those beyond the degree p add up to p/(2s) times the last.

It also happens close to a corner whose edges hold the field at zero: every rung then leaves zero as
a whole power of r, far more slowly than the field does.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from plateproof.fem.plate.hp.grid import SMALLEST, Grid
from plateproof.model.arrays import Mask, Numbers, Points, Reals

CREEPING = 0.5  # below this power of r, a field converges too slowly for the steps to measure
LEAST_POWER = 0.03
SAFETY = 2.0


class RoughCell(NamedTuple):
    """A cell with a corner `at` a rough point, where the field goes as r^s."""

    place: tuple[int, int]  # its column and row
    at: Reals
    reach: Reals  # from there to the opposite corner
    s: float
    hides_everywhere: bool

    def holds(self, points: Points) -> Mask:
        shares = (points - self.at) / self.reach
        return np.asarray(((shares >= 0) & (shares <= 1)).all(axis=1))

    def error(self, table: Numbers, degrees: Sequence[int], order: int, points: Points) -> Reals:
        """`table` holds the field's Legendre coefficients here, indexed [x term, y term]."""
        last_x, last_y = (degree - order for degree in degrees)
        rim = abs(table[last_x:]).sum() + abs(table[:last_x, last_y:]).sum()
        beyond_the_degree = rim * max(degrees) / (2 * max(self.s, LEAST_POWER))
        if self.hides_everywhere:
            return np.full(len(points), SAFETY * beyond_the_degree)
        r = ((points - self.at) / self.reach).max(axis=1)
        swing = abs(table).sum() - abs(table[0, 0])
        # Between clamped edges s is not computed. It is 0.74 for the shears of an isotropic plate.
        return np.asarray(SAFETY * np.minimum(beyond_the_degree, swing * r**CREEPING))


def rough_cells(rough: Reals, grids: Sequence[Grid], order: int) -> Iterator[RoughCell]:
    """`rough` has rows of x, y and the power of r in w. The plate's four corners come first."""
    for number in np.flatnonzero(rough[:, 2] - order <= 1):
        *at, power = rough[number]
        lines = [int(abs(grid.lines - x).argmin()) for grid, x in zip(grids, at, strict=True)]
        near = np.array([grid.lines[line] for grid, line in zip(grids, lines, strict=True)])
        beside = [
            [other for other in (line - 1, line + 1) if 0 <= other < len(grid.lines)]
            for grid, line in zip(grids, lines, strict=True)
        ]
        for i, j in product(*beside):
            reach = np.array([grids[0].lines[i], grids[1].lines[j]]) - near
            floor = [1.01 * SMALLEST * grid.lines[-1] for grid in grids]
            everywhere = bool((abs(reach) < floor).any() or power - order < CREEPING)
            if everywhere or number < 4:
                place = min(i, lines[0]), min(j, lines[1])
                yield RoughCell(place, near, reach, float(power - order), everywhere)
