"""Adding octave after octave at some points, each for as long as it feels anything rough.

A point right on an edge, a kink or a rim never gets clear of it. There the octaves go as whole
powers of 1/λ, and Richardson's rule sums the rest.
"""

from collections.abc import Sequence

import numpy as np

from plateproof.analytic.plate.navier.loads import sines_along
from plateproof.analytic.plate.navier.octaves import Octaves
from plateproof.analytic.plate.navier.roughness import Roughness
from plateproof.model.arrays import Points, Reals
from plateproof.model.door import Estimate
from plateproof.model.plate.fields import Derivative

SAFETY = 2.0


def _tail_weights(powers: int) -> Reals:
    """For the last octaves, newest first: the sum of all later ones, if that many powers count."""
    p = np.arange(1, powers + 1)
    weights = np.linalg.solve(2.0 ** np.outer(p, p - 1), 1 / (2.0**p - 1))
    return np.pad(weights, (0, 4 - powers))


_TAIL = _tail_weights(3)
# How it differs from the tail with one power fewer, and from the one that an octave fewer gave.
_CHECKS = np.array([_tail_weights(2), np.r_[-1, _TAIL[:3]]]) - _TAIL


class OctaveSum:
    def __init__(self, octaves: Octaves, terms: Sequence[Derivative], points: Points) -> None:
        self._octaves, self._terms, self._points = octaves, terms, points
        count, dtype = len(points), octaves.c.springs.dtype
        self._sum, self._noise = np.zeros(count, dtype), np.zeros(count)
        self._recent = np.zeros((len(_TAIL), count), dtype)
        self._regular_for = np.zeros(count, int)  # octaves
        (x, y), vanishes = sines_along(octaves.sides), np.ones(count, bool)
        for term in terms:
            vanishes &= x.vanish(points[:, 0], [term.dx]) | y.vanish(points[:, 1], [term.dy])
        self._open = np.flatnonzero(~vanishes)
        self._felt = np.zeros((0, 0), bool)  # [load, open point], on the last octave
        self._best = Estimate(self._sum.copy(), np.where(vanishes, 0, np.inf))
        self._after_each: list[Estimate] = []

    def up_to(self, octave: int) -> Estimate:
        while len(self._after_each) <= octave and (len(self._open) or not self._after_each):
            self._add(len(self._after_each))
            self._after_each.append(Estimate(*(part.copy() for part in self._best)))
        return Estimate(*(part.copy() for part in self._after_each[: octave + 1][-1]))

    def _add(self, octave: int) -> None:
        i, points = self._open, self._points[self._open]
        added, rounding = self._octaves.evaluate(octave, self._terms, points)
        roughness = Roughness(self._octaves, octave)
        bound, leaks, felt, is_regular = roughness.remainder(self._terms, points)
        # A load leaks only until the windows have left it behind.
        leak = leaks @ self._felt if octave else leaks.sum()
        self._sum[i] += added
        self._noise[i] += rounding + leak
        recent = self._recent[:, i] = np.vstack([added, self._recent[:-1, i]])

        doubt = SAFETY * abs(_CHECKS @ recent).max(axis=0) + abs(_TAIL).sum() * (rounding + leak)
        extrapolated = (self._regular_for[i] >= len(_TAIL)) & (doubt < bound)
        left = np.where(extrapolated, doubt, bound)
        self._best.value[i] = self._sum[i] + extrapolated * (_TAIL @ recent)
        self._best.error[i] = self._noise[i] + left
        self._regular_for[i] = (self._regular_for[i] + 1) * is_regular
        goes_on = left > 3 * self._noise[i]
        self._open, self._felt = i[goes_on], felt[:, goes_on]
