"""The rims of circle and ring loads on a rectangle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plateproof.model.arrays import Points, Reals
from plateproof.model.errors import CaseError
from plateproof.model.plate.loads import Circle, Ring

SMALLEST = 1e-6  # radius, as a share of the longer side
LARGEST = 1e3
CLOSEST = 1e-11  # to an edge, as a share of the side


@dataclass(frozen=True)
class Rim:
    """A circle that carries `q` per length if it `is_ring`, and else encloses the pressure `q`."""

    centre: tuple[float, float]
    radius: float
    q: float
    is_ring: bool
    layer: int

    def at(self, angles: Reals) -> tuple[Reals, Reals]:
        x, y = self.centre
        return x + self.radius * np.cos(angles), y + self.radius * np.sin(angles)

    def angles(self, points: Points) -> Reals:
        """The direction of each point from the centre."""
        x, y = (points - self.centre).T
        return np.asarray(np.arctan2(y, x))

    def gaps(self, points: Points) -> Reals:
        """Each point's distance from the circle."""
        return np.asarray(abs(np.hypot(*(points - self.centre).T) - self.radius))

    def crossings(
        self, x_lines: Sequence[float] | Reals, y_lines: Sequence[float] | Reals
    ) -> Reals:
        """The rising angles at which it meets the lines, with each quarter turn from 0 to 2π."""
        cos, sin = (
            (np.asarray(lines) - centre) / self.radius
            for lines, centre in zip((x_lines, y_lines), self.centre, strict=True)
        )
        by_x, by_y = np.acos(cos[abs(cos) < 1]), np.asin(sin[abs(sin) < 1])
        angles = np.r_[by_x, -by_x, by_y, np.pi - by_y] % (2 * np.pi)
        return np.unique(np.r_[angles, np.pi / 2 * np.arange(5)])

    def arcs_on(self, sides: tuple[float, float]) -> Reals:
        """The first and last angle of each arc on the plate; none is longer than a quarter."""
        angles = self.crossings((0, sides[0]), (0, sides[1]))
        arcs = np.c_[angles[:-1], angles[1:]]
        x, y = self.at(arcs.mean(axis=1))
        on_plate = (x > 0) & (x < sides[0]) & (y > 0) & (y < sides[1])
        return np.asarray(arcs[on_plate & (np.diff(angles) > 1e-7)])

    def extents(self, sides: tuple[float, float]) -> list[tuple[float, float]]:
        """Its range in x and in y on the plate; empty if it passes outside."""
        arcs = self.arcs_on(sides)
        if not len(arcs):
            return []
        return [
            (_snapped(own.min(), side), _snapped(own.max(), side))
            for own, side in zip(self.at(arcs), sides, strict=True)
        ]

    def peak_lines(self, sides: tuple[float, float], axis: int) -> list[float]:
        """Its ends and its middle along one axis, for the search for a peak to visit."""
        extents = self.extents(sides)
        if not extents:
            return []
        start, end = extents[axis]
        return [start, end, self.centre[axis]] if start < self.centre[axis] < end else [start, end]

    def force_on(self, x: Sequence[float], y: Sequence[float]) -> float:
        """Its force within [x[0], x[1]] × [y[0], y[1]]."""
        ends = self.crossings(x, y)
        arc_x, arc_y = self.at((ends[1:] + ends[:-1]) / 2)
        between_x, between_y = (x[0] < arc_x) & (arc_x < x[1]), (y[0] < arc_y) & (arc_y < y[1])
        if self.is_ring:
            return float(self.q * self.radius * np.diff(ends) @ (between_x & between_y))
        # The area is −∮ y dx, with y held between the box's sides and taken from the centre.
        on_the_arc = self.radius**2 * np.diff(ends - np.sin(2 * ends) / 2) / 2
        on_a_side = (self.centre[1] - np.clip(arc_y, y[0], y[1])) * np.diff(self.at(ends)[0])
        return float(self.q * np.where(between_y, on_the_arc, on_a_side) @ between_x)

    def is_whole(self, sides: tuple[float, float]) -> bool:
        pairs = zip(self.centre, sides, strict=True)
        return all(self.radius <= centre <= side - self.radius for centre, side in pairs)

    def edge_crossings(self, sides: tuple[float, float]) -> list[tuple[float, float]]:
        """Where it leaves the plate."""
        found = []
        for axis in (0, 1):
            for edge in (0.0, sides[axis]):
                depth = 1 - ((edge - self.centre[axis]) / self.radius) ** 2
                half = self.radius * abs(depth) ** 0.5
                for along in (self.centre[1 - axis] - half, self.centre[1 - axis] + half):
                    if depth > 1e-12 and 0 <= along <= sides[1 - axis]:
                        found.append((along, edge) if axis else (edge, along))
        return sorted(set(found))


def _snapped(position: float, side: float) -> float:
    """An arc that ends on an edge does so only to rounding."""
    margin = CLOSEST * side
    return 0.0 if position < margin else side if position > side - margin else float(position)


def rims_of(load: Circle | Ring, sides: tuple[float, float]) -> list[Rim]:
    """Raises CaseError if the load misses the plate."""
    if load.radius < SMALLEST * max(sides):
        raise CaseError("is too small to resolve; use a point load", "radius")
    if load.radius > LARGEST * max(sides):
        raise CaseError(
            "is too large to tell from a straight line; use a patch or a line", "radius"
        )
    centre = np.array(load.at)
    nearest = np.hypot(*(centre - np.clip(centre, 0, sides)))
    farthest = np.hypot(*np.maximum(centre, sides - centre))
    if nearest >= load.radius or farthest <= (
        load.inner if isinstance(load, Circle) else load.radius
    ):
        raise CaseError(
            f"no part of this {load.type} lies on the plate, which covers "
            f"[0, {sides[0]:g}] × [0, {sides[1]:g}]; move it or change its radius",
            "at",
        )
    discs = load.discs if isinstance(load, Circle) else [(load.radius, load.q)]
    return [Rim(load.at, radius, q, isinstance(load, Ring), load.layer) for radius, q in discs if q]
