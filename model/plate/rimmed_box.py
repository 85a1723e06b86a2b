"""A rectangle under round loads, whose fields have ridges along the rims."""

from collections.abc import Iterable, Sequence

import numpy as np

from plateproof.model.arrays import Points, Reals
from plateproof.model.box import Box
from plateproof.model.plate.rims import Rim

POINTS_ON_AN_ARC = 8  # which is a quarter turn at most


class RimmedBox(Box):
    """A search on a grid stalls on a slanted ridge, unless its points are moved onto it."""

    def __init__(
        self,
        sides: tuple[float, float],
        lines: Sequence[Iterable[float]],
        ripple: float,
        rims: Sequence[Rim],
    ) -> None:
        super().__init__(sides, lines, ripple)
        self._arcs = [(rim, rim.arcs_on(sides)) for rim in rims]
        self._ends = [end for rim in rims for end in rim.edge_crossings(sides)]

    def search_points(self) -> tuple[Points, Reals]:
        found = [super().search_points()]
        for rim, arcs in self._arcs:
            steps = np.diff(arcs) / POINTS_ON_AN_ARC
            angles = (arcs[:, :1] + steps * (np.arange(POINTS_ON_AN_ARC) + 0.5)).ravel()
            spacing = np.repeat(rim.radius * steps, POINTS_ON_AN_ARC)
            found.append((np.transpose(rim.at(angles)), spacing))
        points, spacings = zip(*found, strict=True)
        return np.concatenate(points), np.concatenate(spacings)

    def snap(self, points: Points, reach: Reals | float = 0.0) -> Points:
        snapped = super().snap(points, reach)
        for rim, _ in self._arcs:
            on_rim = np.transpose(rim.at(rim.angles(points)))
            close = (rim.gaps(points) < np.minimum(reach, rim.radius / 2)) & self.contains(on_rim)
            snapped[close] = np.clip(on_rim[close], 0, self.sides)
        for end in self._ends:
            snapped[np.hypot(*(points - end).T) < reach] = end
        return snapped
