"""One plate's single series, evaluated at points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from plateproof.analytic.plate.levy.cross_section import CrossSection
from plateproof.analytic.plate.levy.sections import Sections
from plateproof.analytic.plate.levy.summation import LEGS, Harmonics, Tail
from plateproof.analytic.plate.separable import Batch, batches
from plateproof.model.arrays import EPS, Numbers, Points, Reals
from plateproof.model.door import Estimate, Side
from plateproof.model.plate.fields import Derivative
from plateproof.model.plate.loads import Product
from plateproof.model.stack import Coefficients

KEPT_BATCHES = 8
WORKING_SIZE = 100_000  # λ × coordinates × layers × loads at a time, to keep memory flat


@dataclass(frozen=True)
class SeriesPlate:
    """A plate whose series runs along `axis`. `ends[axis]` lists each layer's two conditions."""

    sides: tuple[float, float]
    coefficients: Coefficients
    ends: tuple[Sequence[tuple[str, str]], Sequence[tuple[str, str]]]
    loads: Sequence[Product]
    axis: int
    less: Sequence[tuple[str, str]] | None = None  # subtracts the plate with these ends across

    @property
    def harmonics(self) -> Harmonics:
        return Harmonics(self.sides[self.axis], self.ends[self.axis][0])

    @cached_property
    def section(self) -> CrossSection:
        across, c = 1 - self.axis, self.coefficients
        return CrossSection(
            self.sides[across],
            replace(c, D11=c.D22, D22=c.D11) if across else c,
            self.ends[across],
            [(load.along[across], load.layer - 1) for load in self.loads],
            self.less,
        )

    def load_coefficients(self, lam: Reals) -> list[Reals]:
        """Each load's Fourier coefficients along the series."""
        along = self.harmonics.coefficients
        return [load.amplitude * along(load.along[self.axis], lam) for load in self.loads]

    def plain_terms(self) -> int:
        """How many terms lie below the plate's own wavenumbers, where the poles in λ are."""
        c = self.section.coefficients
        softest = np.minimum(abs(c.D11), abs(c.D22))
        stretch = float((abs(c.D11 / c.D22) ** 0.25).max())
        rates = [
            (abs(c.springs).sum(axis=1) / softest).max() ** 0.25,
            (abs(c.shear) / softest).max() ** 0.5,
            abs(c.edge_spring / softest[-1]) ** (1 / 3),
            abs(c.edge_shear / softest[-1]),
            stretch / self.section.width,
            *(getattr(p, "wavenumber", 0) * max(1, stretch) for q in self.loads for p in q.along),
        ]
        return 8 + int(2 * max(rates) * self.harmonics.length / np.pi)

    def ray_angle(self) -> float:
        """Half the angle from the real axis at which some root stops decaying."""
        c = self.coefficients
        ratio = (c.H / np.sqrt(c.D11 * c.D22)).real.min()
        root_angle = np.arccos(np.clip(ratio, -1, 1)) / 2
        return float(min(np.pi / 2 - root_angle, np.pi / 3) / 2)


class Contour(NamedTuple):
    """How many terms are added one by one, and the angle of the rays that sum the rest, if any."""

    terms: int
    angle: float | None = None


class Series:
    """The sum along the first contour. A second one, with no more terms, bounds its error."""

    def __init__(self, plate: SeriesPlate, *contours: Contour) -> None:
        self.plate, self.terms, self._contours = plate, contours[0].terms, contours
        self._parts: list[_Part] = []

    def _part(self, leg: int) -> "_Part":
        if leg == len(self._parts):
            self._parts.append(_Part(self.plate, self._contours, leg))
        return self._parts[leg]

    def evaluate(self, terms: Sequence[Derivative], points: Points, side: Side) -> Estimate:
        sums, noise = np.zeros((len(self._contours), len(points)), complex), np.zeros(len(points))
        along = [(term.dx, term.dy)[self.plate.axis] for term in terms]
        open_ = np.flatnonzero(~self.plate.harmonics.vanish(points[:, self.plate.axis], along))
        for leg in range(len(LEGS) if self._contours[0].angle else 1):
            if not len(open_):
                break
            values, rounding, rest = self._part(leg).evaluate(terms, points[open_], side)
            sums[:, open_] += values
            noise[open_] += rounding
            open_ = open_[rest > noise[open_] / 4]
        sums = self._real_if_real(sums)
        return Estimate(sums[0], 2 * abs(sums[0] - sums[-1]) + noise)

    def partial_sums(self, terms: Sequence[Derivative], point: Reals, side: Side) -> Numbers:
        each = np.zeros(self.terms, complex)
        batch = next(batches(point[None], self.plate.axis, 1))
        for X, Y, *_ in self._part(0).factors(terms, batch, side):
            each += (X * Y)[: self.terms, 0]
        return self._real_if_real(np.cumsum(each))

    def _real_if_real(self, values: Numbers) -> Numbers:
        return values.real if self.plate.coefficients.is_real else values


def summed_series(plate: SeriesPlate, rung: int = 0) -> Series:
    """The whole series, along two different contours."""
    terms, angle = plate.plain_terms() * 4**rung, plate.ray_angle() * 0.7**rung
    return Series(plate, Contour(max(2 * terms, 32), angle), Contour(terms, 1.1 * angle))


class _Factors(NamedTuple):
    """Of the terms X(x) Y(y), indexed [node, coordinate]."""

    X: Numbers
    Y: Numbers
    X_noise: Reals
    Y_size: Reals
    stray: Reals  # more round-off in their sum, at each x


class _Part:
    """One leg of every contour. Its nodes are the plain terms, then each contour's on the rays."""

    def __init__(self, plate: SeriesPlate, contours: Sequence[Contour], leg: int) -> None:
        self.plate, harmonics = plate, plate.harmonics
        self.lam = harmonics.wavenumbers(0 if leg else contours[0].terms)
        self.load_coefficients = plate.load_coefficients(self.lam)
        is_real = plate.coefficients.is_real
        self.tails = [Tail(harmonics, n, angle, is_real, leg) for n, angle in contours if angle]
        nodes = np.concatenate([self.lam, *(tail.lam for tail in self.tails)])
        self._on_rays = 1j * nodes[len(self.lam) :, None]

        limits = list(accumulate([len(self.lam), *(len(tail.lam) for tail in self.tails)]))
        self._first = slice(limits[:2][-1])  # the first contour's nodes
        self._others = [
            np.r_[: min(contour.terms, len(self.lam)), start:end]
            for contour, (start, end) in zip(contours[1:], pairwise(limits[1:]), strict=True)
        ]
        self._farthest = [end - back for end in limits[1:] for back in (1, 2)]

        self.sections = Sections(plate.section, nodes) if plate.loads else None
        self._batch_size = WORKING_SIZE // (
            len(nodes) * len(plate.ends[0]) * (len(plate.loads) or 1)
        )
        # Checks and fields tend to come back to the same coordinates.
        self._across = lru_cache(maxsize=KEPT_BATCHES)(self._across_at)
        self._tail_weights = lru_cache(maxsize=KEPT_BATCHES)(self._tail_weights_at)

    def _across_at(self, x: bytes, after: bool) -> tuple[Numbers, Reals]:
        assert self.sections
        return self.sections.derivatives(np.frombuffer(x), after)

    def _tail_weights_at(self, y: bytes, after: bool) -> list[Numbers]:
        """For each load, indexed [rising or falling, node, point]."""
        profiles = [load.along[self.plate.axis] for load in self.plate.loads]
        return [
            np.concatenate([tail.weights(own, np.frombuffer(y), after) for tail in self.tails], 1)
            for own in profiles
        ]

    def evaluate(
        self, terms: Sequence[Derivative], points: Points, side: Side
    ) -> tuple[Numbers, Reals, Reals]:
        """Each contour's sum, the round-off, and the most that nodes beyond the last could add."""
        sums = np.zeros((1 + len(self._others), len(points)), complex)
        noise, rest = np.zeros((2, len(points)))
        first, farthest = self._first, self._farthest
        for batch in batches(points, self.plate.axis, self._batch_size):
            for X, Y, X_noise, Y_size, stray in self.factors(terms, batch, side):
                for own, nodes in zip(sums, [first, *self._others], strict=True):
                    own[batch.chosen] += batch.sum_products(X[nodes], Y[nodes])
                noise[batch.chosen] += batch.sum_products(X_noise[first], Y_size[first])
                noise[batch.chosen] += stray[batch.x_of]
                # Round-off measures a term before its parts cancel.
                rest[batch.chosen] += batch.sum_products(X_noise[farthest], Y_size[farthest])
        return sums, noise, 4 / EPS * rest

    def factors(self, terms: Sequence[Derivative], batch: Batch, side: Side) -> Iterator[_Factors]:
        """For each load and derivative."""
        axis, harmonics, after = self.plate.axis, self.plate.harmonics, side == "after"
        plain = slice(len(self.lam))
        # A sine is only as accurate as its argument.
        argument = 1 + self.lam * harmonics.length / 8
        for column, load in enumerate(self.plate.loads):
            f, f_noise = self._across(batch.x.tobytes(), after)
            coefficients = self.load_coefficients[column]
            for factor, layer, *orders in terms:
                across, along = orders[1 - axis], orders[axis]
                Y, size = (
                    np.empty((len(f), len(batch.y)), complex),
                    np.empty((len(f), len(batch.y))),
                )
                Y[plain] = coefficients[:, None] * harmonics.values(self.lam, batch.y, along)
                size[plain] = (abs(coefficients) * argument * self.lam**along)[:, None]
                if self.tails:
                    rising, falling = self._tail_weights(batch.y.tobytes(), after)[column]
                    lam = load.amplitude * self._on_rays**along
                    Y[plain.stop :] = lam * (rising + (-1) ** along * falling)
                    size[plain.stop :] = abs(lam) * (abs(rising) + abs(falling))
                X = factor * f[:, :, across, layer, column]
                # A coefficient that should vanish is only small, and a resonance may magnify it.
                stray = 4 * EPS * abs(coefficients).max(initial=0) * self.lam**along @ abs(X[plain])
                yield _Factors(X, Y, abs(factor) * f_noise[:, :, across, column], size, stray)
