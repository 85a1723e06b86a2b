"""The double series behind the door. Each rung adds more octaves where they are still felt."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from plateproof.analytic.plate.navier.octaves import Octaves
from plateproof.analytic.plate.navier.series import SineSeries, Waves
from plateproof.analytic.plate.navier.summing import OctaveSum
from plateproof.analytic.plate.rectangles import SeriesSolver, edge_conditions, series_refusal
from plateproof.model.arrays import Numbers, Points, Reals
from plateproof.model.box import ROUNDING
from plateproof.model.door import Estimate, Field, Rungs, Solution
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.fields import Derivative, derivatives
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.profiles import Spike

MOST_TERM_PAIRS = 6_000_000
OCTAVES = (0, 2, 4, 6, 9, 13, 18)  # on each rung; the last windows are a millionth of the plate
PLAIN_TERMS = 64  # each way, in the list of partial sums


class PlainSum(Solution):
    def __init__(self, case: RectangleCase, terms: int) -> None:
        self.case, self.c, self.size = case, case.coefficients(), terms
        waves = Waves(self.c, np.array(case.sides), np.ones((terms, terms)))
        self._series = SineSeries(case, waves, np.zeros(2))

    def evaluate(self, field: Field, points: Points) -> Estimate:
        return self._series.evaluate(derivatives(self.case, field, self.c), points)

    def partial_sums(self, field: Field, point: Reals) -> Numbers:
        return self._series.partial_sums(derivatives(self.case, field, self.c), point)


class _Sums:
    """What all rungs share. A finer rung goes on from where the last one left the same points."""

    def __init__(self, octaves: Octaves) -> None:
        self.octaves, self.case = octaves, octaves.case
        self.of = lru_cache(maxsize=8)(self._start)

    def _start(self, terms: tuple[Derivative, ...], coordinates: bytes) -> OctaveSum:
        return OctaveSum(self.octaves, terms, np.frombuffer(coordinates).reshape(-1, 2))

    @cached_property
    def plain(self) -> PlainSum:
        return PlainSum(self.case, PLAIN_TERMS)


class DoubleSeries(Solution):
    def __init__(self, sums: _Sums, last_octave: int) -> None:
        self.case, self.c, self._sums, self._last = sums.case, sums.octaves.c, sums, last_octave
        self.size = int(max(sums.octaves.cutoff(last_octave) * self.case.sides) / np.pi)

    def evaluate(self, field: Field, points: Points) -> Estimate:
        terms = tuple(derivatives(self.case, field, self.c))
        value, error = self._sums.of(terms, np.asarray(points, float).tobytes()).up_to(self._last)
        # On a line load or a ring, a Fourier series gives the mean of the two sides' shears.
        side = -0.5 if field.side == "before" else 0.5
        return Estimate(value + side * self._jumps(terms, points), error)

    def _jumps(self, terms: Sequence[Derivative], points: Points) -> Numbers:
        """Across a force q per length, the third derivative along the normal jumps by q/D."""
        c, jumps = self.c, np.zeros(len(points), self.c.springs.dtype)
        if shears := [term for term in terms if term.dx + term.dy == 3]:
            for i, q, (nx, ny) in self._lines_through(points):
                D = c.D11[i] * nx**4 + 2 * c.H[i] * (nx * ny) ** 2 + c.D22[i] * ny**4
                for factor, layer, dx, dy in shears:
                    jumps += (layer == i) * factor * nx**dx * ny**dy * q / D
        return jumps

    def _lines_through(self, points: Points) -> Iterator[tuple[int, Reals, Reals]]:
        """A layer's index, the force per length at each point, and the normal toward "after"."""
        on = ROUNDING * max(self.case.sides)
        for load in self.case.bending_products:
            for axis, (across, along) in enumerate((load.along, load.along[::-1])):
                if isinstance(across, Spike) and not isinstance(along, Spike):
                    s, t = points[:, axis], points[:, 1 - axis]
                    on_line = (abs(s - across.at) <= on) & (along.start < t) & (t < along.end)
                    q = np.where(on_line, load.amplitude * along.value(t), 0)
                    yield load.layer - 1, q, np.eye(2)[axis]
        for rim in self.case.rims:
            if rim.is_ring:
                angles = rim.angles(points)
                outward = np.array([np.cos(angles), np.sin(angles)])
                yield rim.layer - 1, np.where(rim.gaps(points) <= on, rim.q, 0), outward

    def partial_sums(self, field: Field, point: Reals) -> Numbers:
        return self._sums.plain.partial_sums(field, point)


class Navier(SeriesSolver):
    name = "navier"
    source = "Navier's double sine series, with its short waves summed on ever smaller windows."
    bounds_itself = True

    def refusal(self, case: PlateCase) -> str | None:
        if reason := series_refusal(case, any_load=True):
            return reason
        assert isinstance(case, RectangleCase)
        if any(texture.curves for texture in case.textures):
            return "it has no terms for a formula load with a kink or a jump along a curve"
        return None if edge_conditions(case) == {"simple"} else "it needs four simple edges"

    def solutions(self, case: PlateCase) -> Rungs:
        assert isinstance(case, RectangleCase)
        octaves = Octaves(case, case.coefficients())
        sums = _Sums(octaves)
        for last in OCTAVES:
            if octaves.amplitudes(last) > MOST_TERM_PAIRS:
                return f"the next sum has more than {MOST_TERM_PAIRS:,} terms"
            yield DoubleSeries(sums, last)
        return "round-off allows no shorter waves"

    def partial_sum(self, case: PlateCase, terms: int) -> Solution:
        """`terms` in each direction."""
        assert isinstance(case, RectangleCase)
        return PlainSum(case, terms)
