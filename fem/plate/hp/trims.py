"""What is taken off a bubble so that it meets the conditions of the held edges that it crosses.

Along such an edge, the bubble's deflection or slope is a polynomial on the chord. The trim carries
it into the plate by a Hermite cubic that ends with the rim. Where two held edges meet, the part
that both took is given back, as in a Coons patch. A trim is rough on grid lines alone, where the
elements can follow it.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from plateproof.fem.plate.hp.bubbles import Bubble, Hold, holds_on
from plateproof.fem.plate.hp.grid import Grid
from plateproof.model.arrays import EPS, Numbers, Points, Reals
from plateproof.model.door import Estimate, Side
from plateproof.model.plate.rectangle import RectangleCase

_HERMITE = ([1.0, 0, -3, 2], [0, 1.0, -2, 1])  # with a unit value, and a unit slope, at 0


class Piece(NamedTuple):
    """A polynomial in (x − origin)/unit on the cells from line `first` to line `last`."""

    grid: Grid
    first: int
    last: int
    powers: Numbers
    origin: float
    unit: float

    def evaluate(self, x: Reals, order: int, side: Side = "after") -> Estimate:
        cells, t = self.grid.cells_of(x, side), (x - self.origin) / self.unit
        t = np.where(within := (self.first <= cells) & (cells < self.last), t, 0)
        powers = polyder(self.powers, order, 1 / self.unit)
        return Estimate(
            within * polyval(t, powers), within * 16 * EPS * polyval(abs(t), abs(powers))
        )


class Trim(NamedTuple):
    """The function X(x) Y(y), which is added to the bubble."""

    X: Piece
    Y: Piece

    def evaluate(self, dx: int, dy: int, points: Points, side: Side) -> Estimate:
        x, y = self.X.evaluate(points[:, 0], dx, side), self.Y.evaluate(points[:, 1], dy, side)
        return Estimate(x.value * y.value, x.error * abs(y.value) + y.error * abs(x.value))


def trims(case: RectangleCase, bubble: Bubble, grids: Sequence[Grid]) -> Iterator[Trim]:
    holds = holds_on(case, bubble.rim)
    for hold in holds:
        cubic, trace = _cubic(case, bubble, hold, grids), _trace(bubble, hold, grids)
        trace = trace._replace(powers=-trace.powers)
        yield Trim(trace, cubic) if hold.axis else Trim(cubic, trace)
    for x, y in product(holds, repeat=2):
        if (x.axis, y.axis) == (0, 1):
            (shared,), _ = _trace(bubble, x, grids).evaluate(np.array([y.at]), y.order)
            X, Y = (_cubic(case, bubble, hold, grids) for hold in (x, y))
            yield Trim(X._replace(powers=shared * X.powers), Y)


def _between(grid: Grid, *ends: float) -> tuple[Grid, int, int]:
    first, last = sorted(int(abs(grid.lines - end).argmin()) for end in ends)
    return grid, first, last


def _cubic(case: RectangleCase, bubble: Bubble, hold: Hold, grids: Sequence[Grid]) -> Piece:
    far_end = bubble.rim.extents(case.sides)[hold.axis][hold.at == 0]
    grid, first, last = _between(grids[hold.axis], hold.at, far_end)
    length = float(grid.lines[first if hold.at else last] - hold.at)
    powers = np.array(_HERMITE[hold.order]) * length**hold.order
    return Piece(grid, first, last, powers, hold.at, length)


def _trace(bubble: Bubble, hold: Hold, grids: Sequence[Grid]) -> Piece:
    """What the bubble has on an edge of what that edge holds."""
    rim, along = bubble.rim, 1 - hold.axis
    across = (hold.at - rim.centre[hold.axis]) / rim.radius
    powers = bubble.derivative(0, hold.order).T if hold.axis else bubble.derivative(hold.order, 0)
    middle, half = rim.centre[along], rim.radius * (1 - across**2) ** 0.5
    chord = _between(grids[along], middle - half, middle + half)
    return Piece(*chord, across ** np.arange(len(powers)) @ powers, middle, rim.radius)
