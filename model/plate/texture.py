"""Where a formula load on a rectangle has kinks, and on what pieces it is nearly a polynomial."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev, legendre

from plateproof.model.arrays import Reals
from plateproof.model.errors import CaseError
from plateproof.model.formula.tree import Call, Power, Product
from plateproof.model.plate.pressure import COORDINATES, PressureField, Surface, sign_changes

DEGREE = 8
MISFIT = 1e-4  # of the peak. With DEGREE, a piece then holds about 5 radians of a wave
FINE_DEGREE, FINE_MISFIT = 18, 1e-10
NARROWEST = 4e-6  # of the side
MOST_PIECES = 128  # along one side

Extent = tuple[float, float]


@dataclass(frozen=True)
class Curve:
    """A kink or a jump that is parallel to no edge: the zero line of `switch`."""

    switch: Surface
    extents: tuple[Extent, Extent]


class Texture:
    def __init__(self, q: PressureField, sides: tuple[float, float]) -> None:
        self.q, self.sides = q, sides
        foci = np.array(list(focal_points(q, [(0, side) for side in sides]))).reshape(-1, 2)
        self.probes = [probes_around(foci[:, axis], 0, sides[axis]) for axis in (0, 1)]
        self.peak = q.peak
        sizes = abs(q(self.probes[0][:, None], self.probes[1]))
        self.peak = max(self.peak, float(sizes.max()))
        self._force = float(np.trapezoid(np.trapezoid(sizes, self.probes[1]), self.probes[0]))
        self.curves = [curve for switch in q.switches if (curve := self._curve(switch))]
        self.lines = [self._straight_kinks(axis) for axis in (0, 1)]
        # The same with the two edges: between these lines the load is smooth.
        self.borders = [[0.0, *own, side] for own, side in zip(self.lines, sides, strict=True)]
        self.breaks = [self._breaks(axis) for axis in (0, 1)]
        if any(len(breaks) > MOST_PIECES + 1 for breaks in self.breaks):
            raise CaseError(
                f"varies too quickly: {MOST_PIECES} pieces along a side do not resolve it; "
                "smooth it, or give it as sine, patch or point loads",
                q.key,
            )

    def force_within(self, reach: float) -> float:
        return min(self._force, self.peak * reach**2)

    def force_on(self, x: Sequence[float], y: Sequence[float]) -> float:
        """Its force within [x[0], x[1]] × [y[0], y[1]]; only a rough one if it has `curves`."""
        t, weights = legendre.leggauss(2 * DEGREE)
        rules = []
        for breaks, (start, end) in zip(self.breaks, (x, y), strict=True):
            ends = np.unique(np.clip(breaks, start, end))
            half = np.diff(ends)[:, None] / 2
            rules.append(((ends[:-1, None] + half * (1 + t)).ravel(), (half * weights).ravel()))
        (xs, dx), (ys, dy) = rules
        return float(dx @ self.q(xs[:, None], ys) @ dy)

    def peak_lines(self, axis: int) -> list[float]:
        """Its kinks and its narrow spikes, which the search for a peak must not step over."""
        breaks = self.breaks[axis]
        widths = np.r_[np.inf, np.diff(breaks), np.inf]
        narrowest = (widths[1:-1] < widths[:-2]) & (widths[1:-1] <= widths[2:])
        spikes = breaks[1:][narrowest & (widths[1:-1] < self.sides[axis] / 20)]
        extents = [at for curve in self.curves for at in curve.extents[axis]]
        return [*self.lines[axis], *spikes[:8], *extents]

    @property
    def ripple(self) -> float:
        """About the half-wavelength of a load that oscillates."""
        return float(min(np.diff(breaks).max() for breaks in self.breaks))

    def _curve(self, switch: Surface) -> Curve | None:
        if switch.coordinates in ({"x"}, {"y"}):
            return None
        x, y = self.probes
        corners = np.lib.stride_tricks.sliding_window_view(switch(x[:, None], y), (2, 2))
        i, j = np.nonzero((corners.min(axis=(2, 3)) < 0) & (corners.max(axis=(2, 3)) >= 0))
        if not len(i) or corners.max() <= 0:
            return None
        return Curve(switch, ((x[i.min()], x[i.max() + 1]), (y[j.min()], y[j.max() + 1])))

    def _straight_kinks(self, axis: int) -> Reals:
        found = [np.zeros(0)]
        for switch in self.q.switches:
            if switch.coordinates == {"xy"[axis]}:
                found.append(sign_changes(switch, axis, self.probes[axis]))
        return np.unique(np.concatenate(found))

    @cached_property
    def fine_breaks(self) -> list[Reals]:
        """Pieces on which a higher degree fits far more closely, unless they would be too many."""
        found = [self._breaks(axis, FINE_DEGREE, FINE_MISFIT) for axis in (0, 1)]
        return [
            fine if len(fine) <= MOST_PIECES + 1 else usual
            for fine, usual in zip(found, self.breaks, strict=True)
        ]

    def _breaks(self, axis: int, degree: int = DEGREE, misfit: float = MISFIT) -> Reals:
        pending = list(pairwise(self.borders[axis]))
        breaks = [0.0]
        while pending and len(breaks) + len(pending) <= MOST_PIECES + 1:
            start, end = pending.pop()
            if self._misfit(axis, start, end, degree) <= misfit * self.peak:
                breaks.append(end)
            else:
                pending += [(start, (start + end) / 2), ((start + end) / 2, end)]
        return _evened(np.unique(breaks + [end for _, end in pending]), self.lines[axis])

    def _misfit(self, axis: int, start: float, end: float, degree: int) -> float:
        """How far q is from a polynomial along `axis`, on the lines that cross no curve."""
        if end - start < 2 * NARROWEST * self.sides[axis]:
            return 0.0
        for low, high in (curve.extents[axis] for curve in self.curves):
            if start < high and low < end and end - start < (high - low) / 8:
                return 0.0  # solvers refine along a curve anyway
        probes = (2 * self.probes[axis] - start - end) / (end - start)
        t = np.r_[chebyshev.chebpts2(2 * degree + 1) * (1 - 1e-6), probes[abs(probes) < 1 - 1e-6]]
        along, across = (start + end + t[:, None] * (end - start)) / 2, self.probes[1 - axis]
        x, y = (across, along) if axis else (along, across)
        q, terms = self.q(x, y), chebyshev.chebvander(t, degree)
        misfit = abs(terms @ (np.linalg.pinv(terms) @ q) - q).max(axis=0)
        for curve in self.curves:
            positive = curve.switch(x, y) > 0
            misfit[positive.any(axis=0) & ~positive.all(axis=0)] = 0
        return float(misfit.max())


def _evened(breaks: Reals, kinks: Reals) -> Reals:
    """Halves each piece that is far wider than a neighbour on its own side of a kink.

    The faint foot of a spike would otherwise slip between a wide piece's quadrature points.
    """
    while len(breaks) <= MOST_PIECES + 1:
        widths, smooth = np.diff(breaks), ~np.isin(breaks[1:-1], kinks)
        wide = np.r_[False, smooth & (widths[1:] > 3 * widths[:-1])]
        wide[:-1] |= smooth & (widths[:-1] > 3 * widths[1:])
        if not wide.any():
            break
        breaks = np.union1d(breaks, breaks[:-1][wide] + widths[wide] / 2)
    return breaks


def focal_points(q: PressureField, extents: Sequence[Extent]) -> Iterator[tuple[float, float]]:
    """Where a spike too narrow for any even sampling could stand.

    However narrow exp(−u) or 1/u is, the u inside is broad, and the spike is at its extreme.
    """
    tree = q.formula.tree
    inner = [switch.formula.tree for switch in q.switches]
    for node in tree.walk():
        if isinstance(node, Call | Power):
            inner += node.parts
        elif isinstance(node, Product):
            inner += [part for part, n in zip(node.parts, node.powers, strict=True) if n < 0]
    for node in inner:
        if not node.names & COORDINATES or not node.parts or node.names - tree.names:
            continue
        u = q.part(node)
        for sign in (1, -1):
            window = list(extents)
            for _ in range(7):
                x, y = (np.linspace(*ends, 33) for ends in window)
                values = np.nan_to_num(sign * u(x[:, None], y), nan=np.inf)
                i, j = divmod(int(values.argmin()), len(y))
                window = [(s[max(k - 1, 0)], s[min(k + 1, 32)]) for s, k in ((x, i), (y, j))]
            yield float(x[i]), float(y[j])


def probes_around(foci: Reals, start: float, end: float) -> Reals:
    """Even samples, and ever closer ones toward each focus."""
    width = end - start
    foci = start + width * np.unique(np.round((foci - start) / width, 7))
    foci = np.clip(foci, start, end)[:, None]
    offsets = width * 0.5 ** np.arange(8, 21)
    near = np.r_[foci, (foci - offsets).reshape(-1, 1), (foci + offsets).reshape(-1, 1)].ravel()
    # An odd count of intervals, so that no sine of the side vanishes on all of them.
    return np.unique(np.r_[np.linspace(start, end, 258), np.clip(near, start, end)])
