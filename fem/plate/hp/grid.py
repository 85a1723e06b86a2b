"""Grid lines and degrees for each rung: lines on every load boundary, graded toward roughness.

Each rung raises every cell's degree and deepens the gradings. Either alone gives a false plateau.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from plateproof.fem.plate.hp.bands import refined_for_loads
from plateproof.fem.plate.hp.features import Feature, Roughness
from plateproof.model.arrays import Indices, Mask, Reals
from plateproof.model.door import Side
from plateproof.model.plate.rectangle import RectangleCase

GROWTH = 2.5  # of cells beyond a feature's own scale
SLACK = 0.2  # of a cell: a smaller remainder gets none of its own
SMALLEST = 2e-6  # no grading goes below this share of the side; round-off would take over


@dataclass(frozen=True)
class Grid:
    lines: Reals
    degrees: Indices  # one for each cell

    @property
    def size(self) -> int:
        return 2 + int((self.degrees - 1).sum())

    @cached_property
    def at_floor(self) -> Mask:
        """The cells that no later rung will make smaller."""
        return np.asarray(np.diff(self.lines) < 1.01 * SMALLEST * self.lines[-1])

    def cells_of(self, x: Reals, side: Side = "after") -> Indices:
        return self.lines[1:-1].searchsorted(x, side="right" if side == "after" else "left")

    def same_as(self, other: "Grid") -> bool:
        return self.lines.tobytes() == other.lines.tobytes() and (
            self.degrees.tobytes() == other.degrees.tobytes()
        )


def graded_grids(
    case: RectangleCase, rung: int, wavenumber: float = 0.0, roughness: Roughness | None = None
) -> tuple[Grid, Grid]:
    """The grids along x and y. `wavenumber` is that of the shortest free wave to resolve."""
    grids = []
    for axis, features in enumerate((roughness or Roughness(case)).features(rung)):
        waves = [getattr(load.along[axis], "wavenumber", 0.0) for load in case.products]
        grid = _grid(features, rung)
        if shortest := max([wavenumber, *waves]):
            grid = _split_wide_cells(grid, 4 / shortest)
        if case.rims or case.textures:
            grid = Grid(*refined_for_loads(case, axis, grid.lines, grid.degrees, rung))
        grids.append(grid)
    return grids[0], grids[1]


def _grid(features: Sequence[Feature], rung: int) -> Grid:
    smallest = SMALLEST * features[-1].at
    lines, drops = [0.0], []
    for left, right in pairwise(features):
        gap = right.at - left.at
        plain = _plain_lines(left, right, smallest)
        if not plain and _layers(left, gap, smallest) and _layers(right, gap, smallest):
            plain = [left.at + gap / 2]
        from_left = _layers(left, plain[0] - left.at if plain else gap, smallest)[::-1]
        from_right = _layers(right, right.at - plain[-1] if plain else gap, smallest)
        lines += [left.at + s for s, _ in from_left] + plain
        lines += [right.at - s for s, _ in from_right] + [right.at]
        drops += [drop for _, drop in from_left] + [0] * (len(plain) + 1)
        drops += [drop for _, drop in from_right]
    degrees = [max(6 + 2 * rung - drop, 4 + rung) for drop in drops]
    return Grid(np.array(lines), np.array(degrees))


def _plain_lines(left: Feature, right: Feature, smallest: float) -> list[float]:
    """The lines between two features, with cells that grow away from each. Every rung has them."""
    gap = right.at - left.at
    # From a feature of scale h, the first n cells reach as far as h (GROWTHⁿ − 1)/(GROWTH − 1).
    a, b = (max(end.scale, smallest) / (GROWTH - 1) for end in (left, right))
    meeting = min(max((gap + b - a) / 2, 0), gap)
    first = math.log(1 + meeting / a, GROWTH)
    total = first + math.log(1 + (gap - meeting) / b, GROWTH)
    cells = math.ceil(total - SLACK)
    return [
        left.at + a * (GROWTH**n - 1) if n < first else right.at - b * (GROWTH ** (total - n) - 1)
        for n in (total * i / cells for i in range(1, cells))
    ]


def _layers(feature: Feature, width: float, smallest: float) -> list[tuple[float, int]]:
    """Inward through the cell at a feature: each new line's distance, and the drop in degree.

    Only the last line moves from rung to rung, so no cell loses what its degree gains.
    """
    if feature.finest >= feature.scale:
        return []
    finest, (ratio, drop) = max(feature.finest, smallest), feature.layers
    count = math.ceil(math.log(finest / width, ratio) - SLACK)
    return [(width * ratio**n if n < count else finest, int(drop * n)) for n in range(1, count + 1)]


def _split_wide_cells(grid: Grid, widest: float) -> Grid:
    parts = np.maximum(np.ceil(np.diff(grid.lines) / widest), 1).astype(int)
    pieces = [
        np.linspace(start, end, count + 1)[:-1]
        for (start, end), count in zip(pairwise(grid.lines), parts, strict=True)
    ]
    return Grid(np.concatenate([*pieces, grid.lines[-1:]]), np.repeat(grid.degrees, parts))
