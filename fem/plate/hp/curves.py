"""The error that a load's rim or curved kink leaves in the cells that it cuts.

It changes erratically as the grid moves under the curve, so the steps between rungs often
understate it. It is bounded instead from its cause. A jump J in the load's mth derivative is one of
J/D in the (m + 4)th of w. Cells that resolve a length δ miss about J δ^(m + 4 − k)/D of a kth
derivative, and the miss fades from cell to cell.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from plateproof.fem.plate.hp.bubbles import Bubble, bubbles
from plateproof.fem.plate.hp.grid import Grid
from plateproof.fem.plate.hp.trims import Trim, trims
from plateproof.model.arrays import Points, Reals
from plateproof.model.door import Estimate, Side
from plateproof.model.plate.fields import Derivative
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.plate.texture import Curve, Texture

# Fitted over the exact solutions for an infinite slab; benchmarks/rims.py measures the margin.
SIZE = 1.5
RESOLVES = 0.36  # δ, as a share of a cell's width over its degree
HIGHER = 1.4  # for each derivative of the load: a degree resolves those less well than δ says
FADING = 0.3  # for each cell


@dataclass(frozen=True)
class CurveError:
    layer: int  # from 0
    by_order: Reals  # on the curve, in each derivative of w
    places: Points  # all along the curve
    lines: tuple[Reals, Reals]
    counts: tuple[
        Reals, Reals
    ]  # of cells up to each line; those narrower than the cut ones in part

    def _in_cells(self, points: Points) -> Points:
        return np.transpose(list(map(np.interp, points.T, self.lines, self.counts)))

    def fading(self, points: Points) -> Reals:
        from scipy.spatial import KDTree

        cells, _ = KDTree(self._in_cells(self.places)).query(self._in_cells(points))
        return np.asarray(FADING ** np.maximum(cells - 1, 0))


class Curves:
    """What the loads' curves add to a solution on `grids`: the bubbles, and the error."""

    def __init__(self, case: RectangleCase, grids: Sequence[Grid]) -> None:
        found = bubbles(case, case.coefficients()) if case.rims else []
        self.known: list[tuple[int, Bubble | Trim]] = []  # each with its layer's index
        for bubble in found:
            if bubble.powers.size:
                parts: list[Bubble | Trim] = [bubble, *trims(case, bubble, grids)]
                self.known += [(bubble.rim.layer - 1, part) for part in parts]
        loaded = case.analysis.type != "modes"
        self.errors = list(_curve_errors(case, found, grids)) if loaded else []

    def added_to(
        self, smooth: Estimate, terms: Sequence[Derivative], points: Points, side: Side
    ) -> Estimate:
        value, error = smooth
        for own_layer, known in self.known:
            for factor, layer, dx, dy in terms:
                if layer == own_layer:
                    part = known.evaluate(dx, dy, points, side)
                    value, error = value + factor * part.value, error + abs(factor) * part.error
        for curve in self.errors:
            own = [term for term in terms if term.index == curve.layer]
            on_curve = sum(abs(factor) * curve.by_order[dx + dy] for factor, _, dx, dy in own)
            error = error + on_curve * curve.fading(points)
        return Estimate(value, error)


def _curve_errors(
    case: RectangleCase, bubbles: Sequence[Bubble], grids: Sequence[Grid]
) -> Iterator[CurveError]:
    for bubble in bubbles:
        rim = bubble.rim
        count = max(len(grid.degrees) for grid in grids)
        starts, ends = rim.arcs_on(case.sides).T
        angles = np.linspace(starts, ends, 2 * count).ravel()
        yield _error(case, rim.layer, np.transpose(rim.at(angles)), bubble.jumps, grids)
    for texture in case.textures:
        for curve in texture.curves:
            places = _places_on(curve, grids)
            jump = _apparent_jump(texture, places, _resolved(places, grids))
            yield _error(case, texture.q.layer, places, np.array([0, jump]), grids)


def _cut_cells(places: Points, grids: Sequence[Grid]) -> Iterator[tuple[Reals, Reals]]:
    """Along each axis, the widths and degrees of the cells that the curve runs through."""
    for s, grid in zip(places.T, grids, strict=True):
        middles = (grid.lines[1:] + grid.lines[:-1]) / 2
        cut = (s.min() <= middles) & (middles <= s.max())
        cut[abs(middles - s.mean()).argmin()] = True
        yield np.diff(grid.lines)[cut], grid.degrees[cut].astype(float)


def _resolved(places: Points, grids: Sequence[Grid]) -> float:
    return RESOLVES * max(float((h / p).max()) for h, p in _cut_cells(places, grids))


def _error(
    case: RectangleCase, layer: int, places: Points, jumps: Reals, grids: Sequence[Grid]
) -> CurveError:
    c, delta = case.coefficients(), _resolved(places, grids)
    D = min(abs(own[layer - 1]) for own in (c.D11, c.D22, (c.D11 + 2 * c.H + c.D22) / 4))
    orders = np.arange(len(jumps))
    in_w = SIZE / D * (jumps * delta ** (3 + orders) * HIGHER ** np.maximum(orders - 1, 0)).sum()
    x, y = (
        np.r_[0, np.minimum(np.diff(grid.lines) / widths.max(), 1).cumsum()]
        for grid, (widths, _) in zip(grids, _cut_cells(places, grids), strict=True)
    )
    lines = grids[0].lines, grids[1].lines
    return CurveError(layer - 1, in_w / delta ** np.arange(4), places, lines, (x, y))


def _places_on(curve: Curve, grids: Sequence[Grid]) -> Points:
    """Where the curve crosses a net several times finer than the cells."""
    x, y = (
        np.linspace(*ends, 4 * len(grid.degrees) + 32)
        for ends, grid in zip(curve.extents, grids, strict=True)
    )
    net = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
    values = curve.switch(x[:, None], y)
    found = []
    for own, at in ((values, net), (values.T, net.swapaxes(0, 1))):
        i, j = np.nonzero((own[1:] > 0) != (own[:-1] > 0))
        share = own[i, j] / (own[i, j] - own[i + 1, j])
        found.append(at[i, j] + share[:, None] * (at[i + 1, j] - at[i, j]))
    places = np.concatenate(found)
    return places if len(places) else net.reshape(-1, 2)


def _apparent_jump(texture: Texture, places: Points, delta: float) -> float:
    """The load's second difference across the curve: at least its jump, or δ times its kink."""
    steps = delta * np.array([-3, -1, 1, 3])[:, None, None, None] * np.eye(2)[:, None]
    around = places + steps
    within = ((around >= 0) & (around <= texture.sides)).all(axis=(0, 3))
    if not within.any():
        return texture.peak
    q = texture.q(*np.moveaxis(around[:, within], -1, 0))
    return float(abs(np.diff(q, 2, axis=0)).max())
