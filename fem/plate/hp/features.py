"""Where the grid needs a line, and how small the cells beside it must be.

A check away from the rough points converges exponentially once the cells beside them are smaller
than its distance. Only a check on such a point, or one that may lie anywhere, needs a grading that
keeps up with its field. Otherwise a rough point matters only through the energy that it misses.

The factors were chosen for the least work on random plates, with every error well inside its bound.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plateproof.fem.plate.hp.rough_points import WEAKEST, rough_points
from plateproof.model.arrays import Indices, Numbers, Reals
from plateproof.model.plate.fields import derivative_order
from plateproof.model.plate.rectangle import RectangleCase

RATIO = 0.3  # depths of grading are counted in layers of this ratio
CLOSEST = 1e-9  # lines nearer than this share of the side are one line
REACH = 0.6  # of a check's distance: the size of the cell at a rough point
MILD_REACH = 1.5  # the same at a load's point, for a field that goes as r² or better
NEAREST_SAMPLE = 0.04  # of the widest cell: how near a whole field's points come to a rough one
STRONG = 2.5  # below this power, a point is as rough as under a force


class Layers(NamedTuple):
    """How cells shrink toward a line. The rough part fades there, so they need less degree."""

    ratio: float
    drop: float  # in degree, for each layer


# By where the checks lie, for a strong and a weak point. On a shared line the earlier wins.
WITHIN, NEARBY, FAR_OFF = 0, 2, 4
LAYERS = (
    *(Layers(0.3, 0.5), Layers(0.3, 1.0)),
    *(Layers(0.22, 1.0), Layers(0.22, 0.5)),
    *(Layers(0.15, 2.0), Layers(0.15, 2.0)),
)


class Feature(NamedTuple):
    """A line across one axis. The cells beside it keep their full degree down to `scale`."""

    at: float
    scale: float
    finest: float
    layers: Layers


class Roughness:
    """A rectangle's rough points, and what its checks ask of the cells around them.

    Arrays are indexed [point, axis], or [demand, point, axis].
    """

    def __init__(self, case: RectangleCase) -> None:
        self.case = case
        rough = rough_points(case)
        self.at, self.power = rough[:, :2], rough[:, 2:]
        self.in_corner = np.arange(len(rough))[:, None] < 4
        self.singular = self.in_corner & (self.power < WEAKEST)
        # Orthotropy stretches the plate: disturbances die out sooner along the soft direction.
        # Row i turns offsets in x and y into lengths along axis i.
        stretches = [(layer.rigidities.D11 / layer.rigidities.D22) ** 0.25 for layer in case.layers]
        self.weights = np.array([[1, min(stretches)], [1 / max(stretches), 1]])
        self.across = np.array([min(stretches), 1 / max(stretches)])
        self.closest = CLOSEST * max(case.sides)
        self.widest = np.minimum(
            (self.weights * case.sides).min(axis=1) / 2, 3 * case.spring_length
        )
        # `own` is the way to the nearest other thing.
        to_edges = np.minimum(self.at, case.sides - self.at).T[:, :, None] * self.weights.T[:, None]
        gaps = np.concatenate([self._distance(self.at - self.at[:, None]), to_edges])
        self.own = np.minimum(np.where(gaps > self.closest, gaps, np.inf).min(axis=0), self.widest)
        self._read_demands()

    def _distance(self, offsets: Reals) -> Reals:
        return np.asarray((abs(offsets)[..., None, :] * self.weights).max(axis=-1))

    def _read_demands(self) -> None:
        """Works out all that is the same on every rung."""
        case, own = self.case, self.own
        demands = {
            (derivative_order(case, case.field_of(check)), check.at)
            for check in case.checks or case.default_checks()
        }
        orders, places = zip(*demands, strict=True)
        self.reads_shear = max(orders) == 3
        order = np.array(orders)[:, None, None]
        smoothness = self.power - order  # the field goes as r^smoothness
        is_rough = smoothness <= 0
        self._pace = np.where(is_rough, 1.5, np.maximum(smoothness, 1))

        # The cell size that keeps each rough point clear of a check, and how far in line it is.
        points = np.array([at if isinstance(at, tuple) else case.domain.centre for at in places])
        offsets = self.at - points[:, None]
        distance = self._distance(offsets)
        reach = np.where((smoothness > 1.5) & ~self.in_corner, MILD_REACH, REACH)
        clear = reach * distance * (distance > self.closest)
        aside = abs(offsets)[..., ::-1] * self.across
        in_line = 0.5 * (aside < 0.2 * clear) + 0.5 * (aside < clear)
        is_weak = self.power > STRONG
        is_nearby = ((clear < own) & (order > 0)).any(axis=(0, 2))
        kinds = np.where(is_nearby, NEARBY, FAR_OFF) + is_weak[:, 0]

        self._reads_anywhere = None in places or "max" in places
        if self._reads_anywhere:
            self._whole_field = np.array([at is None for at in places])[:, None, None]
            anywhere = np.array([at in (None, "max") for at in places])[:, None, None]
            self._is_late = anywhere & is_weak
            self._sampled = REACH * np.minimum(NEAREST_SAMPLE * self.widest, own / 2)
            clear = np.where(anywhere, is_rough * self._sampled, clear)
            in_line = np.where(anywhere, 0.5 * self._whole_field, in_line)
            kinds = WITHIN + is_weak[:, 0]
        self._clear = clear

        shield = (in_line * np.minimum(0.7 - 0.45 * np.minimum(smoothness, 2), 0.8)).max(axis=0)
        self._shield = np.maximum(shield, 0) * (self.singular | ~self.in_corner | self.reads_shear)
        # A singular corner spoils the solution everywhere, and so does a load that cuts cells.
        self._scale = np.minimum(
            np.where(self.singular | np.isinf(self.power), own, self.widest),
            np.where(is_rough & (clear > 0), clear, np.maximum(clear, own)).min(axis=0),
        )
        self._lines = [
            _Lines(side, self.at[:, axis], self._scale[:, axis], kinds)
            for axis, side in enumerate(case.sides)
        ]

    def features(self, rung: int) -> list[list[Feature]]:
        """The lines across x, and those across y."""
        # These depths gain about a digit on each rung, in a check's field and in the energy.
        depth = (1.2 + 1.5 * rung) / self._pace
        if self._reads_anywhere:
            depth = np.where(self._is_late, self._late(depth, rung), depth)
        for_checks = np.maximum(self._clear, self.own * RATIO**depth).min(axis=0)
        for_energy = np.where(
            self.singular,
            self.own * RATIO ** ((1.3 + rung) / (self.power - 1)),
            self.widest * RATIO ** (1.5 * max(rung - 2, 0) / (self.power - 1)),
        )
        finest = np.minimum(np.minimum(for_checks, for_energy), self._scale)
        # A corner's roughness carries less far than a load's. Only a shear feels it early, or a
        # check that comes close to a singular one.
        is_late = self.in_corner & (not self.reads_shear) & ~(self.singular & self._reads_anywhere)
        shielding = self._shield * np.where(is_late, rung - 4, rung + 0.5)
        if shielding.max() > 0:
            finest = self._shielded(finest, shielding)
        return [lines.features(finest[:, axis]) for axis, lines in enumerate(self._lines)]

    def _late(self, depth: Reals, rung: int) -> Reals:
        """The worst point is seldom a weak one, so those are graded in earnest only late."""
        to_samples = np.minimum(np.log(self._sampled / self.own) / np.log(RATIO), 1 + rung)
        late = np.where(self._whole_field, np.maximum(rung - 2.5, to_samples), 2 * (rung - 2.5))
        return np.asarray(np.minimum(np.maximum(late, 0.5 + rung / 2), 1.5 * depth))

    def _shielded(self, finest: Reals, layers: Reals) -> Reals:
        """Adds layers along an axis that has a check in line with a rough point.

        The thin cells along that line carry the roughness far, and degree cures that only slowly.
        Cells that are shorter than those are thin resolve it at its source.
        """
        thinnest = np.maximum(finest, abs(self.at[:, None] - self.at)).min(axis=1)
        shortest = np.minimum(finest, thinnest[:, ::-1] * self.across)
        return np.where(layers > 0, shortest * RATIO**layers, finest)


class _Lines:
    """One line for all the rough points that share a coordinate."""

    def __init__(self, side: float, at: Reals, scale: Reals, kinds: Indices) -> None:
        self._order = at.argsort()
        ordered = at[self._order].tolist()
        gaps = enumerate(pairwise(ordered), 1)
        self._starts = [0, *(i for i, (before, x) in gaps if x - before > CLOSEST * side)]
        self._at = [*(ordered[i] for i in self._starts[:-1]), side]
        self._gaps = abs(np.subtract.outer(self._at, self._at))
        self._scale = self._sizes(scale)
        self._layers = [LAYERS[kind] for kind in self._least(kinds)]

    def _least(self, values: Numbers) -> Numbers:
        return np.minimum.reduceat(values[self._order], self._starts)

    def _sizes(self, sizes: Reals) -> list[float]:
        """A line that is close to a finer one must be as fine as its gap."""
        return list(np.maximum(self._least(sizes), self._gaps).min(axis=1).tolist())

    def features(self, finest: Reals) -> list[Feature]:
        return list(map(Feature, self._at, self._scale, self._sizes(finest), self._layers))
