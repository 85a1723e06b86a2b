"""An interval or a rectangle, crossed by the lines on which its loads begin and end."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import pairwise

import numpy as np

from plateproof.model.arrays import Mask, Points, Reals, grid_points
from plateproof.model.region import Region

MANY_LINES = 10
ROUNDING = 1e-12  # coordinates this close, relative to the side, are the same


class Box(Region):
    """[0, sides[0]] × [0, sides[1]] × ...; fields vary over no less than `ripple`."""

    def __init__(
        self, sides: Sequence[float], lines: Sequence[Iterable[float]], ripple: float = np.inf
    ) -> None:
        self.sides = np.array(sides, float)
        self.lines = [np.unique([0.0, side, *own]) for side, own in zip(sides, lines, strict=True)]
        self.span = float(min(sides))
        self.centre = self.sides / 2
        self.ripple = min(ripple, self.span)

    def contains(self, points: Points) -> Mask:
        return np.asarray((abs(points - self.centre) <= self.sides * (0.5 + ROUNDING)).all(axis=1))

    def samples(self) -> tuple[Points, Reals]:
        """A midpoint rule between the load lines, and the sides without their corners."""
        cells = 23 if len(self.sides) > 1 else 201
        nodes, weights = [], []
        for side, lines in zip(self.sides, self.lines, strict=True):
            lines = self._with_boundary_layers(lines, side / cells)
            counts = np.ceil(np.diff(lines) / side * cells).astype(int)
            widths = np.repeat(np.diff(lines) / counts, counts)
            nodes.append(np.r_[0, np.cumsum(widths) - widths / 2, side])
            weights.append(np.r_[0, widths, 0])
        points, weight = grid_points(*nodes), grid_points(*weights)
        off_corner = (weight == 0).sum(axis=1) < 2
        return self.snap(points[off_corner]), weight.prod(axis=1)[off_corner]

    def _with_boundary_layers(self, lines: Reals, cell: float) -> Reals:
        """More lines beside the given ones, where a field may fade within one plain cell."""
        offsets = self.ripple / (4 if len(self.sides) > 1 else 16) * 1.6 ** np.arange(12)
        offsets = offsets[0.6 * offsets < cell] if offsets[0] < cell else offsets[:0]
        found = [lines]
        for start, end in pairwise(lines):
            near = offsets[offsets < 0.4 * (end - start)]
            found += [start + near, end - near]
        return np.unique(np.concatenate(found))

    @property
    def detail(self) -> float:
        return min(self.span, 5 * self.ripple)

    def search_points(self) -> tuple[Points, Reals]:
        return grid_points(*self._search_nodes), self._search_spacing.copy()

    @cached_property
    def _search_nodes(self) -> list[Reals]:
        lines = [own.tolist() for own in self.lines]
        narrowest = min(end - start for own in lines for start, end in pairwise(own))
        return [self._search_axis(own, narrowest) for own in lines]

    @cached_property
    def _search_spacing(self) -> Reals:
        gaps = [np.concatenate([[0], x[1:] - x[:-1], [0]]) for x in self._search_nodes]
        widest = [np.maximum(own[1:], own[:-1]) for own in gaps]
        return np.asarray(reduce(np.maximum.outer, widest).ravel())

    def _search_axis(self, lines: list[float], narrowest: float) -> Reals:
        cells = 12 if len(self.sides) > 1 else 100
        finest = min(self.ripple / 8, max(narrowest / 8, 1e-4 * self.detail))
        if len(self.sides) > 1 and len(lines) > MANY_LINES:  # they are a fine grid by themselves
            finest = self.ripple / 8
        spacing = max(min(lines[-1] / cells, self.ripple / 2), lines[-1] / (8 * cells))
        nodes = set(lines)
        for start, end in pairwise(lines):
            count = 2 * math.ceil((end - start) / spacing / 2)
            step = (end - start) / count
            nodes.update(start + i * step for i in range(1, count))
            near = finest  # peaks of boundary layers lie close to the lines
            while near < 0.7 * step:
                nodes |= {start + near, end - near}
                near *= 2
        return np.array(sorted(nodes))

    def snap(self, points: Points, reach: Reals | float = 0.0) -> Points:
        snapped = np.clip(points, 0, self.sides)
        for x, lines in zip(snapped.T, self.lines, strict=True):
            nearest = lines[np.searchsorted((lines[1:] + lines[:-1]) / 2, x)]
            close = abs(x - nearest) <= np.maximum(reach, ROUNDING * lines[-1])
            x[close] = nearest[close]
        return snapped
