"""Moving points uphill on the size of one solution's field."""

from itertools import product

import numpy as np

from plateproof.compare.ladder import Probe
from plateproof.model.arrays import Indices, Mask, Numbers, Points, Reals
from plateproof.model.case import Case
from plateproof.model.door import Field, Solution

FINEST = 2e-6  # of the search spacing; a smooth peak is then right to about the square of this
MOST_STEPS = 40
MOST_RIDGES = 8
ALONG_A_RIDGE = 2e-3  # of the search spacing: it is so flat that way that this is fine enough


def stencil(dimension: int, reach: int) -> Points:
    """Grid offsets within the unit square, nearest first so that ties stay put."""
    offsets = np.array(list(product(range(-reach, reach + 1), repeat=dimension))) / reach
    return np.asarray(offsets[np.argsort(abs(offsets).sum(axis=1), kind="stable")])


def higher_side(case: Case, field: Field, points: Points, values: Numbers) -> Reals:
    """The size at each point, from the values of a probe that reads both sides of a jump."""
    heights, jumps = abs(values[: len(points)]), case.jumps(field, points)
    heights[jumps] = np.maximum(heights[jumps], abs(values[len(points) :]))
    return np.asarray(heights)


class Climber:
    """Heights within `noise` of each other are tied."""

    def __init__(self, case: Case, field: Field, solution: Solution, noise: float) -> None:
        self._case, self._field, self._solution, self._noise = case, field, solution, noise
        self._region = case.region(field)

    def from_seeds(self, seeds: Points, spacing: Reals) -> Points:
        """The peaks that may be highest."""
        peaks, heights, origins, is_done = self._zoom(seeds, spacing, FINEST * spacing)
        leading = np.argsort(-heights)[:MOST_RIDGES]
        if seeds.shape[1] == 2 and len(crawling := leading[~is_done[leading]]):
            peaks[crawling] = self._follow_ridges(peaks[crawling], spacing[origins[crawling]])
        return peaks

    def from_hints(self, hints: Points, spacing: Reals) -> tuple[Points, float]:
        """The same from another solution's peaks, and the greatest height."""
        peaks, heights, *_ = self._zoom(hints, 4 * FINEST * spacing, 4 * FINEST * spacing)
        return peaks, float(heights.max())

    def _zoom(
        self, centres: Points, reach: Reals, finest: Reals
    ) -> tuple[Points, Reals, Indices, Mask]:
        """Moves each centre to the highest point of a small grid, and shrinks the grid.

        Gives those that are left, their heights, which they were, and whether they came to rest.
        """
        divisions = 4 if centres.shape[1] > 1 else 16
        offsets, origins = stencil(centres.shape[1], divisions), np.arange(len(centres))
        for _ in range(MOST_STEPS):
            grids = centres[:, None] + reach[:, None, None] * offsets
            moved, heights = self._highest(grids, reach / divisions / 2)
            on_rim = abs(moved - centres).max(axis=1) > 0.99 * reach
            is_done = ~on_rim & (reach <= finest[origins])
            reach = np.where(on_rim, 1.5 * reach, reach / divisions)

            # Drop those that cannot overtake the best, but keep near ties for the finer rungs.
            highest = heights.max(axis=1)
            hopeful = 2 * highest - heights.min(axis=1) >= (1 - 1e-3) * highest.max()
            _, distinct = np.unique(moved, axis=0, return_index=True)
            keep = np.sort(distinct[hopeful[distinct]]) if hopeful[distinct].any() else distinct
            centres, reach, origins = moved[keep], reach[keep], origins[keep]
            if is_done[keep].all():
                break
        return centres, highest[keep], origins, is_done[keep]

    def _follow_ridges(self, centres: Points, spacing: Reals) -> Points:
        """A grid only crawls along a slanted ridge. This compares the crests of cuts across it."""
        t, reach = stencil(1, 4), spacing
        ends = centres[:, None] + 1e-2 * spacing[:, None, None] * np.r_[np.eye(2), -np.eye(2)]
        _, heights = self._highest(ends, 0 * spacing)
        across = np.eye(2)[(heights[:, :2] + heights[:, 2:]).argmin(axis=1)]
        along, across = across[:, None, ::-1], np.repeat(across, len(t), axis=0)[:, None]
        for _ in range(MOST_STEPS // 4):
            crests = (centres[:, None] + reach[:, None, None] * t * along).reshape(-1, 2)
            width = np.repeat(2 * reach, len(t))
            while (width > FINEST * np.repeat(spacing, len(t))).any():
                cuts = crests[:, None] + width[:, None, None] * t * across
                crests, width = self._highest(cuts, width / 8)[0], width / 4
            moved, _ = self._highest(crests.reshape(len(centres), -1, 2), 0 * spacing)
            at_end = abs(((moved - centres) * along[:, 0]).sum(axis=1)) > 0.99 * reach
            centres, reach = moved, np.where(at_end, reach, reach / 4)
            if (reach < ALONG_A_RIDGE * spacing).all():
                break
        return centres

    def _highest(self, groups: Points, snap_reach: Reals) -> tuple[Points, Reals]:
        """The highest point of each group, and all the heights, indexed [group, point]."""
        count, each, dimension = groups.shape
        points = self._region.snap(groups.reshape(-1, dimension), np.repeat(snap_reach, each))
        heights = self._heights(points).reshape(count, each)
        top = (heights >= heights.max(axis=1, keepdims=True) - self._noise).argmax(axis=1)
        return points.reshape(groups.shape)[np.arange(count), top], heights

    def _heights(self, points: Points) -> Reals:
        probe = Probe.both_sides(self._case, self._field, points)
        values = probe.read(self._solution).value
        return np.asarray(np.nan_to_num(higher_side(self._case, self._field, points, values)))
