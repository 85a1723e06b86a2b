"""Superposition, for any mix of clamped and simple edges.

The simply supported plate is loaded by a sine series of moments along each clamped edge, chosen to
cancel the slope there. Source: Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells.

Clamping one pair of edges alone is a single series, summed exactly. So

    w = w(left and right as given) + w(bottom and top as given) − w(all simple) + correction,

where the correction holds only what the two pairs do to each other. Whatever is slow about the
loads is then summed exactly, and the truncated part is rough at the corners alone.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres

from plateproof.analytic.plate.clamped_corners import ClampedCorners
from plateproof.analytic.plate.filtering import smooth_cutoff
from plateproof.analytic.plate.levy.sections import Sections
from plateproof.analytic.plate.levy.series import SeriesPlate, summed_series
from plateproof.analytic.plate.levy.solver import MOST_TERMS
from plateproof.analytic.plate.rectangles import (
    edge_conditions,
    growing_terms,
    series_refusal,
    wave_stiffness,
)
from plateproof.analytic.plate.separable import batches
from plateproof.model.arrays import Numbers, Points, Reals
from plateproof.model.door import Estimate, Field, Rungs, Solution, Solver
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.fields import Derivative, derivatives
from plateproof.model.plate.rectangle import RectangleCase

_SIMPLE = [("simple", "simple")]
_INWARD = np.array([1, -1])
_SOLVED_TO = 1e-14
_NODES_PER_OCTAVE = 24
_MOST_DIRECT_TERMS = 220
_SHARED_RUNGS = 4  # the first rungs are always needed, so their terms are worked out together
_FALL_OFF = 2.74  # an edge moment goes as r^1.74 in a clamped corner, and so its terms as n^−2.74
MOST_EDGE_TERMS = 70_000  # on both pairs together


class _EdgeTerms:
    """Many terms for the two edges along which the series of `plate` runs, for several rungs.

    Arrays are indexed [term, edge].
    """

    def __init__(self, plate: SeriesPlate, ends: tuple[str, str], terms: int) -> None:
        self.plate, self.lam = plate, plate.harmonics.wavenumbers(terms)
        self._unit_moments = Sections(plate.section, self.lam, edge_moments=True)
        self.kappa = self._unit_moments.kappa
        self.across = lru_cache(maxsize=1)(self._across)
        slopes = self._unit_moments.edge_slopes() * _INWARD[:, None]
        clamped = np.array(ends) == "clamped"

        # The moments that cancel given inward slopes on the clamped edges.
        flexibility = slopes[:, :, :2]
        self.stiffness = np.zeros_like(flexibility)
        block = np.ix_(range(terms), clamped, clamped)
        self.stiffness[block] = np.linalg.inv(flexibility[block])

        coefficients = np.reshape(plate.load_coefficients(self.lam), (-1, terms))
        self.load_slopes = np.einsum("nel,ln->ne", slopes[:, :, 2:], coefficients)

    def _across(self, x: bytes) -> tuple[Numbers, Reals]:
        return self._unit_moments.derivatives(np.frombuffer(x))


class _EdgePair:
    """The first `terms` of them."""

    def __init__(self, source: _EdgeTerms, terms: int) -> None:
        self.source, self.plate, self.lam = source, source.plate, source.lam[:terms]
        self.stiffness, slopes = source.stiffness[:terms], source.load_slopes[:terms]
        if self.plate.coefficients.is_real:
            self.stiffness, slopes = self.stiffness.real, slopes.real
        self.alone = self.cancel(slopes)
        # The inward slope of sin λy at the start and the end of the side.
        self.end_slopes = self.lam[:, None] * np.c_[np.ones(terms), (-1.0) ** np.arange(terms)]
        self._cutoff = smooth_cutoff(terms)[:, None]

    def cancel(self, slopes: Numbers) -> Numbers:
        return np.asarray(-np.einsum("nef,nf->ne", self.stiffness, slopes))

    def evaluate(self, moments: Numbers, terms: Sequence[Derivative], points: Points) -> Estimate:
        axis, moments = self.plate.axis, moments * self._cutoff
        values, noise = np.zeros(len(points), complex), np.zeros(len(points))
        for batch in batches(points, axis, 300_000 // len(self.source.lam)):
            f, f_noise = (part[: len(self.lam)] for part in self.source.across(batch.x.tobytes()))
            for factor, _, *orders in terms:
                across, along = orders[1 - axis], orders[axis]
                X = np.einsum("nxe,ne->nx", f[:, :, across, 0], moments)
                Y = self.plate.harmonics.values(self.lam, batch.y, along)
                values[batch.chosen] += factor * batch.sum_products(X, Y)
                rounding = np.einsum("nxe,ne->nx", f_noise[:, :, across], abs(moments))
                rounding += _SOLVED_TO * abs(X)
                noise[batch.chosen] += abs(factor) * (self.lam**along @ rounding)[batch.x_of]
        return Estimate(values, noise)

    def cut_off_part(self, moments: Numbers, terms: Sequence[Derivative]) -> float:
        """The size, in a clamped corner, of the terms that the cut-off weakens or leaves out.

        They swing slowly in ln n, so the last alone may all be small.
        """
        axis, count = self.plate.axis, len(self.lam)
        lam, kappa = self.lam[count // 8 :], self.source.kappa[count // 8 : count]
        envelope = (abs(moments[count // 8 :]).max(axis=1) * (lam / lam[-1]) ** _FALL_OFF).max()
        per_moment = sum(
            abs(factor) * kappa[-1] ** (orders[1 - axis] - 2) * lam[-1] ** orders[axis]
            for factor, _, *orders in terms
        )
        return float(count * envelope * per_moment / abs(self.plate.section.coefficients.D11[0]))


def _sampled(lam: Reals, plain: int) -> tuple[Reals, Reals]:
    """Far fewer wavenumbers than `lam`, and the matrix that interpolates from them to `lam`.

    Past the `plain` first terms, the plate's compliance is so smooth in λ that Chebyshev
    interpolation on each octave is exact to round-off. That makes the coupling cheap for any N.
    """
    start = min(max(plain, 2 * _NODES_PER_OCTAVE), len(lam))
    nodes, blocks = [lam[:start]], [np.eye(start)]
    chebyshev_points = chebpts1(_NODES_PER_OCTAVE)
    from_values = np.linalg.inv(chebvander(chebyshev_points, _NODES_PER_OCTAVE - 1))
    while start < len(lam):
        middle, half = 1.5 * lam[start], 0.5 * lam[start]
        t = (lam[start : 2 * start + 1] - middle) / half
        nodes.append(middle + half * chebyshev_points)
        blocks.append(chebvander(t, _NODES_PER_OCTAVE - 1) @ from_values)
        start += len(t)
    return np.concatenate(nodes), sparse.block_diag(blocks, format="csr")


def _direct_corrections(pairs: Sequence[_EdgePair]) -> list[Numbers]:
    """The same as `_corrections`, by one dense solve, which is quicker for few terms."""
    compliance = 1 / wave_stiffness(pairs[0].plate.coefficients, 0, pairs[0].lam, pairs[1].lam)

    def response(own: _EdgePair, other: _EdgePair, compliance: Numbers) -> Numbers:
        turning = own.stiffness @ other.end_slopes.T * compliance[:, None]
        matrix = (
            turning[..., None] * own.end_slopes[:, None, None] * -2 / own.plate.harmonics.length
        )
        return np.asarray(matrix.reshape(own.alone.size, -1))

    x, y = pairs
    on_x, on_y = response(x, y, compliance), response(y, x, compliance.T)
    from_x = on_y @ x.alone.ravel()
    for_x = np.linalg.solve(np.eye(len(on_x)) - on_x @ on_y, on_x @ (y.alone.ravel() + from_x))
    return [for_x.reshape(-1, 2), (from_x + on_y @ for_x).reshape(-1, 2)]


def _corrections(pairs: Sequence[_EdgePair]) -> list[Numbers] | None:
    """The moments that each pair needs because of the other. pairs[i] runs along axis i."""
    if max(len(pair.lam) for pair in pairs) <= _MOST_DIRECT_TERMS:
        return _direct_corrections(pairs)
    c = pairs[0].plate.coefficients
    nodes, spread = zip(
        *(_sampled(pair.lam, pair.plate.plain_terms()) for pair in pairs), strict=True
    )
    compliance = 1 / wave_stiffness(c, 0, *nodes)
    split = pairs[0].alone.size

    def unpack(vector: Numbers) -> list[Numbers]:
        return [part.reshape(-1, 2) for part in np.split(vector, [split])]

    def responses(vector: Numbers) -> Numbers:
        """By Navier's series, each pair's moments turn the other pair's edges."""
        found = []
        for i, moments in enumerate(unpack(vector)[::-1]):
            own, other = pairs[i], pairs[1 - i]
            sources = (moments[:, :, None] * other.end_slopes[:, None]).reshape(-1, 4)
            sums = spread[i] @ ((compliance.T if i else compliance) @ (spread[1 - i].T @ sources))
            slopes = np.einsum("nf,nfe->ne", own.end_slopes, sums.reshape(-1, 2, 2))
            found.append(own.cancel(slopes * 2 / own.plate.harmonics.length).ravel())
        return np.concatenate(found)

    first = responses(np.concatenate([pair.alone.ravel() for pair in pairs]))
    operator = LinearOperator((len(first),) * 2, lambda v: v - responses(v), dtype=first.dtype)
    vector, failed = gmres(operator, first, rtol=_SOLVED_TO, restart=100, maxiter=4)
    if failed and np.linalg.norm(operator @ vector - first) > 1e-12 * np.linalg.norm(first):
        return None
    return unpack(vector)


class _SingleSeriesPart:
    """The exactly summed plates. Every rung shares them, so recent values are kept."""

    def __init__(self, case: RectangleCase, simple: Sequence[SeriesPlate]) -> None:
        self.case, self.coefficients = case, simple[0].coefficients
        edges = case.edges[0]
        # The series along the shorter side carries its own pair's edges, less the simple plate.
        short = int(case.plate.b <= case.plate.a)
        self._series = []
        for axis, plate in enumerate(simple):
            across = [edges.ends(1 - axis)]
            ends = (across, _SIMPLE) if axis else (_SIMPLE, across)
            less = _SIMPLE if axis == short else None
            if across != less:
                self._series.append(summed_series(replace(plate, ends=ends, less=less)))
        self.corners = ClampedCorners(case)
        self.evaluate = lru_cache(maxsize=4)(self._evaluate)

    def _evaluate(self, field: Field, coordinates: bytes) -> Estimate:
        points = np.frombuffer(coordinates).reshape(-1, 2)
        terms = derivatives(self.case, field, self.coefficients)
        parts = [series.evaluate(terms, points, field.side) for series in self._series]
        values, errors = zip(*parts, strict=True)
        return Estimate(np.sum(values, axis=0), np.sum(errors, axis=0))


class SuperposedSolution(Solution):
    def __init__(
        self, base: _SingleSeriesPart, pairs: Sequence[_EdgePair], moments: Sequence[Numbers]
    ) -> None:
        self.base, self.pairs, self.moments = base, pairs, moments
        self.size = max(len(pair.lam) for pair in pairs)

    def evaluate(self, field: Field, points: Points) -> Estimate:
        value, error = self.base.evaluate(field, np.asarray(points, float).tobytes())
        terms = derivatives(self.base.case, field, self.base.coefficients)
        for pair, moments in zip(self.pairs, self.moments, strict=True):
            more, noise = pair.evaluate(moments, terms, points)
            value, error = value + more, error + noise
        # Between two clamped edges w goes as more than r³, so every field vanishes in the corner.
        # The sums converge most slowly just there.
        for corner in self.base.corners.places:
            there = (points == corner).all(axis=1)
            value, error = np.where(there, 0, value), np.where(there, 0, error)
        return Estimate(value.real if self.base.coefficients.is_real else value, error)

    def least_bound(self, field: Field, points: Points) -> Reals | float:
        corners, wavenumbers = self.base.corners, [pair.lam[-1] for pair in self.pairs]
        terms = derivatives(self.base.case, field, self.base.coefficients)
        least = corners.unseen_loads(terms, points, wavenumbers)
        if (share := corners.unseen_share(points, wavenumbers)).any():
            for pair, moments in zip(self.pairs, self.moments, strict=True):
                least += share * pair.cut_off_part(moments, terms)
        return least


class Superposition(Solver[PlateCase]):
    name = "superposition"
    source = (
        "Superposition of edge moments on the simply supported plate, after Timoshenko and "
        "Woinowsky-Krieger, with the single series summed exactly."
    )

    def refusal(self, case: PlateCase) -> str | None:
        if reason := series_refusal(case):
            return reason
        assert isinstance(case, RectangleCase)
        if len(case.layers) > 1:
            return "it solves one layer only"
        if not edge_conditions(case) <= {"simple", "clamped"}:
            return "it needs edges that are all clamped or simple"
        return None

    def solutions(self, case: PlateCase) -> Rungs:
        assert isinstance(case, RectangleCase)
        c, loads = case.coefficients(), case.bending_products
        simple = [SeriesPlate(case.sides, c, (_SIMPLE, _SIMPLE), loads, axis) for axis in (0, 1)]
        if 2 * max(plate.plain_terms() for plate in simple) > MOST_TERMS:
            return f"it would take more than {MOST_TERMS:,} terms"
        base = _SingleSeriesPart(case, simple)
        ladder = list(takewhile(lambda terms: sum(terms) <= MOST_EDGE_TERMS, growing_terms(case)))
        sources: list[_EdgeTerms] = []
        for rung, terms in enumerate(ladder):
            if rung == 0 or rung >= _SHARED_RUNGS:
                most = ladder[: max(rung + 1, _SHARED_RUNGS)][-1]
                sources = [
                    _EdgeTerms(simple[i], case.edges[0].ends(1 - i), most[i]) for i in (0, 1)
                ]
            pairs = list(map(_EdgePair, sources, terms))
            moments = _corrections(pairs)
            if moments is None:
                return "the edge moments' equations are nearly singular"
            yield SuperposedSolution(base, pairs, moments)
        return f"the next sum has more than {MOST_EDGE_TERMS:,} terms"
