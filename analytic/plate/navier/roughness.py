"""What the waves beyond an octave can still add, from where the loads are not smooth.

With λ the cut-off, a jump J in the pressure leaves about J/(D λ^(4 − k)) in w's kth derivative, and
nothing beyond those waves' reach. A line load acts as a jump of J λ, and a force as one of J λ².
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plateproof.analytic.plate.navier.octaves import FLAT, Octaves
from plateproof.model.arrays import Mask, Points, Reals
from plateproof.model.box import ROUNDING
from plateproof.model.plate.fields import Derivative
from plateproof.model.plate.loads import Product
from plateproof.model.plate.rims import Rim
from plateproof.model.plate.texture import Texture
from plateproof.model.profiles import Ramp

SIZE, LENGTH = 4.0, 2.3  # with lengths in units of 1/λ
LEAK = 1e-11  # of that ripple: what is felt beyond the reach
RESOLVED = 270  # radians of the cut-off, on a piece of a formula load


class Nearby(NamedTuple):
    """The roughness of one load that is within reach of each point."""

    felt: Mask
    # Whether any of it misses the point. If none does, the load looks alike on all finer scales.
    aside: Mask
    stops: Mask  # whether a line load or a ring ends within reach, or a force stands there


class Source(NamedTuple):
    """A load, as the short waves see it."""

    layer: int  # from 0
    pressure: float  # the largest, with a force spread over the waves' length
    force: float
    spikes: int  # 1 for a line or a ring, and 2 for a point
    near: Nearby


class Remainder(NamedTuple):
    bound: Reals
    leaks: Reals  # of each load, beyond its reach
    felt: Mask  # [load, point]
    is_regular: Mask  # where the later octaves go as whole powers of 1/λ


class Roughness:
    def __init__(self, octaves: Octaves, octave: int) -> None:
        self.case, self.c = octaves.case, octaves.c
        self.cutoff, self.reach = octaves.cutoff(octave), octaves.reach(octave)
        self.lengths, self.on = LENGTH / self.cutoff, ROUNDING * max(self.case.sides)

    def remainder(self, terms: Sequence[Derivative], points: Points) -> Remainder:
        bound, leaks, felt = np.zeros(len(points)), [], []
        # A shear layer has a scale of its own, above which the plate acts as a membrane.
        softest = min(abs(self.c.D11[-1]), abs(self.c.D22[-1]))
        is_regular = np.full(len(points), abs(self.c.g) < softest * (FLAT * min(self.cutoff)) ** 2)
        edges = self._near_edges(points)
        for layer, pressure, force, spikes, near in self._loads(points):
            ripple = SIZE * sum(self._response(term, layer) for term in terms)
            power = min(4 + 4 * abs(i - layer) - dx - dy for _, i, dx, dy in terms) - spikes
            bound[near.felt] += pressure * ripple if power > 0 else np.inf
            leaks.append(LEAK * min(pressure, force / self.lengths.prod()) * ripple)
            felt.append(near.felt)
            is_regular &= ~(near.felt & (near.aside | edges.aside | (near.stops & (power <= 0))))
        return Remainder(
            bound, np.array(leaks), np.reshape(felt, (len(felt), len(points))), is_regular
        )

    def _response(self, term: Derivative, loaded: int) -> float:
        """To a unit pressure that changes within `lengths`."""
        c, (lx, ly), cos2 = self.c, self.lengths, np.linspace(0, 1, 9)[:, None]
        x, y = cos2 / lx**2, (1 - cos2) / ly**2
        compliances = 1 / abs(c.D11 * x**2 + 2 * c.H * x * y + c.D22 * y**2).min(axis=0)
        w, step = compliances[loaded], 1 if term.index > loaded else -1
        for i in range(loaded, term.index, step):
            w *= abs(c.springs[i, i + step]) * compliances[i + step]
        return float(abs(term.factor) * w / lx**term.dx / ly**term.dy)

    def _loads(self, points: Points) -> Iterator[Source]:
        for load in self.case.bending_products:
            ends, peak = [profile.ends for profile in load.along], _peak(load)
            spikes = [len(own) == 1 for own in ends]
            force = peak * math.prod(own[1] - own[0] for own in ends if len(own) > 1)
            near = self._near_lines(ends[0], ends[1], points)
            pressure = peak / self.lengths[spikes].prod()
            yield Source(load.layer - 1, pressure, force, sum(spikes), near)
        for rim in self.case.rims:
            pressure = abs(rim.q) / (self.lengths.min() if rim.is_ring else 1)
            force = abs(rim.q) * np.pi * rim.radius * (2 if rim.is_ring else rim.radius)
            yield Source(rim.layer - 1, pressure, force, rim.is_ring, self._near_rim(rim, points))
        for texture in self.case.textures:
            force = texture.force_within(max(self.case.sides))
            near = self._near_formula(texture, points)
            yield Source(texture.q.layer - 1, 2 * texture.peak, force, 0, near)

    def _near_lines(self, x: Sequence[float], y: Sequence[float], points: Points) -> Nearby:
        """For the lines through `x` and `y`, each from the first of the others to the last."""
        near, missed, abreast = np.zeros((3, 2, len(points)), bool)
        for axis, (lines, s, reach) in enumerate(zip((x, y), points.T, self.reach, strict=True)):
            gaps = abs(np.subtract.outer(lines, s))
            near[axis] = (gaps < reach).any(axis=0)
            missed[axis] = ((gaps < reach) & (gaps > self.on)).any(axis=0)
            abreast[1 - axis] = (lines[0] - reach < s) & (s < lines[-1] + reach)
        felt, aside = near & abreast, missed & abreast
        return Nearby(felt[0] | felt[1], aside[0] | aside[1], near[0] & near[1])

    def _near_edges(self, points: Points) -> Nearby:
        return self._near_lines((0.0, self.case.plate.a), (0.0, self.case.plate.b), points)

    def _near_rim(self, rim: Rim, points: Points) -> Nearby:
        reach, gaps = float(np.hypot(*self.reach)), rim.gaps(points)
        # The sines continue a load oddly, so it jumps where it meets an edge.
        at_edge = self._near_edges(points).felt
        is_inside = np.hypot(*(points - rim.centre).T) < rim.radius
        felt = gaps < reach
        aside = felt & ((gaps > self.on) | (reach > rim.radius))
        return Nearby(felt | (at_edge & is_inside & (not rim.is_ring)), aside, felt & at_edge)

    def _near_formula(self, texture: Texture, points: Points) -> Nearby:
        x, y = texture.borders
        felt, aside, stops = self._near_lines(x, y, points)
        for s, breaks, cutoff, reach in zip(
            points.T, texture.fine_breaks, self.cutoff, self.reach, strict=True
        ):
            for start, end in pairwise(breaks):
                if (end - start) * cutoff < RESOLVED:
                    unresolved = (start - reach < s) & (s < end + reach)
                    felt, aside = felt | unresolved, aside | unresolved
        return Nearby(felt, aside, stops)


def _peak(load: Product) -> float:
    ramps = [profile for profile in load.along if isinstance(profile, Ramp)]
    return float(abs(load.amplitude) * np.prod([max(abs(p.first), abs(p.last)) for p in ramps]))
