"""What a sine series of edge moments cannot yet see beside a clamped corner.

Within a few of its shortest waves of such a corner, the sums swing so slowly from rung to rung that
they can seem to have settled. That goes for a point that is read there, and for a load that lies
wholly there.
"""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from plateproof.model.arrays import Points, Reals
from plateproof.model.plate.fields import Derivative
from plateproof.model.plate.rectangle import RectangleCase

_FADING, _RESOLVED = 5.0, 30.0  # distances from the corner, in radians of the shortest wave
_SAFETY = 2.0


class ClampedCorners:
    def __init__(self, case: RectangleCase) -> None:
        x, y = (
            [at for at, end in zip((0, side), ends, strict=True) if end == "clamped"]
            for side, ends in zip(case.sides, map(case.edges[0].ends, (0, 1)), strict=True)
        )
        self.places = np.reshape(list(product(x, y)), (-1, 2))
        self._rigidity = min(abs(rigidity) for rigidity in case.layers[0].rigidities[:2])
        loads = case.bending_products
        ends = np.reshape(
            [[(p.ends[0], p.ends[-1]) for p in load.along] for load in loads], (-1, 2, 2)
        )
        self._reaches = abs(ends - self.places[:, None, :, None]).max(
            axis=3
        )  # [corner, load, axis]
        extents = ends[:, :, 1] - ends[:, :, 0]
        amplitudes = np.array([abs(load.amplitude) for load in loads])
        self._forces = amplitudes * np.where(extents > 0, extents, 1).prod(axis=1)

    def unseen_share(self, points: Points, wavenumbers: Sequence[float]) -> Reals:
        """How much of the cut-off terms may still be missing at each point."""
        return np.asarray(_unseen(abs(points - self.places[:, None]), wavenumbers).sum(axis=0))

    def unseen_loads(
        self, terms: Sequence[Derivative], points: Points, wavenumbers: Sequence[float]
    ) -> Reals:
        """A force P within d of the corner needs a correction of up to P d²/D in w.

        At a distance r from the corner, that changes over the larger of r and d.
        """
        forces, errors = _unseen(self._reaches, wavenumbers) * self._forces, np.zeros(len(points))
        for corner, load in np.argwhere(forces):
            d = math.hypot(*self._reaches[corner, load])
            r = np.hypot(*(points - self.places[corner]).T).clip(d)
            w = forces[corner, load] * d**2 / self._rigidity
            errors += w * sum(abs(factor) / r ** sum(orders) for factor, _, *orders in terms)
        return errors


def _unseen(offsets: Reals, wavenumbers: Sequence[float]) -> Reals:
    radians = (offsets * wavenumbers).max(axis=-1)
    return np.asarray(_SAFETY * np.exp(-radians / _FADING) * (radians > 0) * (radians < _RESOLVED))
