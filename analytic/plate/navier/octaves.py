"""The waves in octaves, and the windows on which each octave is summed."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from plateproof.analytic.plate.filtering import kaiser_step
from plateproof.analytic.plate.navier.series import SineSeries, Waves
from plateproof.model.arrays import Indices, Points, Reals
from plateproof.model.door import Estimate
from plateproof.model.plate.fields import Derivative
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.stack import Coefficients

SHARPNESS = 28.0  # of the cut-off: it leaks about e to the minus this
FLAT = 0.2  # the share of the wavenumbers below a cut-off that keep their full weight
REACH = 2 * SHARPNESS / (1 - FLAT)  # in radians of the cut-off: how far the waves beyond it carry
AMPLE_DECAY = 0.92  # a plate whose waves fade more slowly than this carries them further
USUAL_TERMS = 256  # each way, on a square plate
FEWEST_TERMS = 16
SMALL_WINDOWS = 20  # an octave by which they are narrower than any plate, and so all alike
KEPT_BYTES = 6e7  # of windows, which checks and the search for a peak come back to


class Octaves:
    """Octave 0 holds the waves up to `cutoff`, and each later one those up to twice as high.

    Arrays of two are along x and along y.
    """

    def __init__(self, case: RectangleCase, c: Coefficients) -> None:
        self.case, self.c, self.sides = case, c, np.array(case.sides)
        D11, D22 = abs(c.D11), abs(c.D22)
        shape = np.exp(np.log(D22 / D11).mean() / 8 * np.array([1, -1]))
        # The plate's own wavenumbers and the loads' must lie in the flat part of every cut-off.
        own = (abs(c.springs).sum(axis=1) / np.array([D11, D22])).max(axis=1) ** 0.25
        for load in case.bending_products:
            own = np.maximum(own, [getattr(profile, "wavenumber", 0) for profile in load.along])
        least = np.maximum(1.25 * own / FLAT, FEWEST_TERMS * np.pi / self.sides)
        self._cutoff = shape * max(USUAL_TERMS * np.pi / self.sides.prod() ** 0.5, *(least / shape))
        self._reach = REACH / self._cutoff / np.minimum(self._slowest_decay() / AMPLE_DECAY, 1)

        kept = 1 + int(KEPT_BYTES / (self.amplitudes(SMALL_WINDOWS) * c.springs.itemsize))
        self._waves = lru_cache(kept)(self._waves_of)
        self._window = lru_cache(kept)(self._window_at)

    def amplitudes(self, octave: int) -> int:
        """How many there are on one window."""
        return len(self.case.layers) * int(self._terms(octave).prod())

    def cutoff(self, octave: int) -> Reals:
        return np.asarray(self._cutoff * 2.0**octave)

    def reach(self, octave: int) -> Reals:
        """How far a load is felt by the waves beyond this octave."""
        return np.asarray(self._reach / 2.0**octave)

    def _slowest_decay(self) -> Reals:
        """A wave of wavenumber β along y fades along x as e^(−rβx). This is r, in cut-offs."""
        c = self.c
        gap = np.sqrt((c.H**2 - c.D11 * c.D22).astype(complex))
        squares = np.r_[(c.H + gap) / c.D11, (c.H - gap) / c.D11, [1.0] * bool(c.g)]
        roots = np.sqrt(squares) * self._cutoff[1] / self._cutoff[0]
        return np.array([roots.real.min(), (1 / roots).real.min()])

    def _window_sides(self, octave: int) -> Reals:
        """A window serves the tile in its middle, which is half as wide."""
        return np.minimum(4 * self.reach(octave - 1), self.sides) if octave else self.sides

    def _terms(self, octave: int) -> Reals:
        return np.floor(self.cutoff(octave) * self._window_sides(octave) / np.pi)

    def _waves_of(self, octave: int) -> Waves:
        sides = self._window_sides(octave)
        x, y = (
            np.arange(1, terms + 1) * np.pi / length
            for terms, length in zip(self._terms(octave), sides * self.cutoff(octave), strict=True)
        )
        weights = np.outer(_low_pass(x), _low_pass(y))
        if octave:
            weights -= np.outer(_low_pass(2 * x), _low_pass(2 * y))
        return Waves(self.c, sides, weights)

    def _window_at(self, octave: int, start: tuple[float, float]) -> SineSeries:
        return SineSeries(self.case, self._waves(octave), np.array(start))

    def _tiles(self, octave: int, points: Points) -> Iterator[tuple[SineSeries, Indices]]:
        """Each window that is needed, with its points. None juts out, so the edges are its own."""
        sides = self._window_sides(octave)
        starts = np.clip((np.floor(2 * points / sides) - 0.5) * sides / 2, 0, self.sides - sides)
        distinct, tile_of = np.unique(starts, axis=0, return_inverse=True)
        by_tile = np.split(np.argsort(tile_of), np.bincount(tile_of).cumsum()[:-1])
        for start, chosen in zip(distinct.tolist(), by_tile, strict=False):
            yield self._window(octave, tuple(start)), chosen

    def evaluate(self, octave: int, terms: Sequence[Derivative], points: Points) -> Estimate:
        """What one octave adds to a field."""
        values, errors = np.zeros(len(points), self.c.springs.dtype), np.zeros(len(points))
        for window, chosen in self._tiles(octave, points):
            values[chosen], errors[chosen] = window.evaluate(terms, points[chosen])
        return Estimate(values, errors)


def _low_pass(shares: Reals) -> Reals:
    return kaiser_step((shares - FLAT) / (1 - FLAT), SHARPNESS)
