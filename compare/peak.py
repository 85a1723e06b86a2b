"""The value of largest size of a field, followed up a ladder."""

import numpy as np

from plateproof.compare import bounds
from plateproof.compare.climbing import Climber, higher_side, stencil
from plateproof.compare.ladder import Ladder, Probe, Track
from plateproof.model.arrays import Points, Reals
from plateproof.model.case import Case
from plateproof.model.door import Estimate, Field, Solution
from plateproof.model.region import Region

MOST_CANDIDATES = 32
RUNGS_AT_A_SPOT = 6
NOISE = 1e-12  # of the field's size: heights this close are tied


def search_points(case: Case, field: Field) -> tuple[Points, Reals]:
    """The region's own, and more that close in on each rough spot without touching it."""
    region = case.region(field)
    points, spacing = region.search_points()
    spots = np.array([spot.at for spot in case.spots(field)])
    if len(spots):
        offsets = stencil(points.shape[1], 1)
        radii = np.repeat(region.detail * 0.4 ** np.arange(3, 9), len(offsets))
        around = spots[:, None] + radii[:, None] * np.tile(offsets, (6, 1))
        points = np.vstack([points, region.snap(around.reshape(-1, points.shape[1]))])
        spacing = np.r_[spacing, np.tile(radii / 2, len(spots))]
        clear = distance_to(spots, points) > 1e-9 * region.span
        points, spacing = points[clear], spacing[clear]
    return points, spacing


def distance_to(spots: Points, points: Points) -> Reals:
    nearest = np.full(len(points), np.inf)
    for spot in spots:
        nearest = np.minimum(nearest, np.linalg.norm(points - spot, axis=1))
    return nearest


class PeakTrack:
    """Like a Track of one point, but the point moves to wherever the newest rung peaks.

    The true peak is at least the value found less its bound, and at most the largest value plus
    bound anywhere. `hints` are places to try first; a higher peak elsewhere is still found.
    """

    def __init__(
        self, ladder: Ladder, case: Case, field: Field, size: float, hints: Points | None = None
    ) -> None:
        self.ladder, self.size = ladder, size
        self._case, self._field, self._hints = case, field, hints
        self._region: Region = case.region(field)
        points, self._spacing = search_points(case, field)
        first = 1 if ladder.solver.bounds_itself else bounds.RUNGS_NEEDED
        self._everywhere = Track(ladder, Probe.both_sides(case, field, points), size, first)
        self._locate()

    @property
    def limit(self) -> str:
        return self._at_spot or self._everywhere.limit

    def refine(self) -> bool:
        if self._at_spot or not self._everywhere.refine():
            return False
        self._locate()
        return True

    def _locate(self) -> None:
        everywhere = self._everywhere
        rungs = len(everywhere.readings)
        self.candidates = self._climb_to_peaks(self.ladder.rungs[rungs - 1])
        peaks = Track(
            self.ladder,
            Probe.both_sides(self._case, self._field, self.candidates),
            self.size,
            rungs,
        )
        value, error = peaks.estimate
        best = int(abs(value).argmax())

        self.probe = peaks.probe.take([best])
        self.readings = [Estimate(v[[best]], e[[best]]) for v, e in peaks.readings]
        self.bounds = [Estimate(v[[best]], e[[best]]) for v, e in peaks.bounds]
        ceiling = max(_ceilings(peaks).max(), _ceilings(everywhere).max())
        self.estimate = Estimate(
            value[[best]], np.maximum(error[[best]], ceiling - abs(value[best]))
        )
        others = np.r_[value, everywhere.estimate.value]
        self.opposite = float(abs(others[(others * value[best]).real < 0]).max(initial=0))
        self._at_spot = self._spot_in_the_way(peaks) if rungs >= RUNGS_AT_A_SPOT else None

    def _spot_in_the_way(self, peaks: Track) -> str | None:
        """Says so if the highest ceiling is at a spot with no single value: no rung cures that."""
        track = max(peaks, self._everywhere, key=lambda track: _ceilings(track).max())
        highest = track.probe.points[[_ceilings(track).argmax()]]
        for spot in self._case.spots(self._field):
            near = distance_to(np.array([spot.at]), highest)[0] < 0.005 * self._region.detail
            if near and spot.kind == "undefined":
                return f"the peak may lie at {spot.cause}, where the field has no single value"
        return None

    def _climb_to_peaks(self, solution: Solution) -> Points:
        points = self._everywhere.probe.points[: len(self._spacing)]
        heights = higher_side(self._case, self._field, points, self._everywhere.readings[-1].value)
        climber = Climber(self._case, self._field, solution, NOISE * self.size)
        if self._hints is not None:
            nearest = [distance_to(hint[None], points).argmin() for hint in self._hints]
            found, highest = climber.from_hints(self._hints, self._spacing[nearest])
            if heights.max() <= highest + NOISE * self.size:
                return found

        seeds: list[int] = []
        open_ = heights >= 0.7 * heights.max()
        while open_.any() and len(seeds) < MOST_CANDIDATES:
            seed = int(np.where(open_, heights, -1).argmax())
            seeds.append(seed)
            open_ &= abs(points - points[seed]).max(axis=1, initial=0) > self._spacing[seed]
        return climber.from_seeds(points[seeds or [0]], self._spacing[seeds or [0]])


def _ceilings(track: Track) -> Reals:
    """The most that each of a track's points may truly hold."""
    value, error = track.estimate
    if len(track.readings) > 2:
        error = np.where(np.isfinite(error), error, bounds.spread(track.readings))
    return np.asarray(np.nan_to_num(abs(value) + error, nan=np.inf, posinf=np.inf))
