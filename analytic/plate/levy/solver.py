"""The single series behind the door."""

import numpy as np

from plateproof.analytic.plate.levy.series import Contour, Series, SeriesPlate, summed_series
from plateproof.analytic.plate.rectangles import SeriesSolver, series_refusal
from plateproof.model.arrays import Mask, Numbers, Points, Reals
from plateproof.model.box import ROUNDING
from plateproof.model.door import Estimate, Field, Rungs, Side, Solution
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.fields import Derivative, derivative_order, derivatives
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.profiles import Spike

MOST_TERMS = 20_000
APPROACH = 1e-5  # of the detail: curvature and round-off then cost about the same


class LevySolution(Solution):
    def __init__(self, case: RectangleCase, series: Series) -> None:
        self.case, self.series, self.size = case, series, series.terms

    def _derivatives(self, field: Field) -> list[Derivative]:
        return derivatives(self.case, field, self.series.plate.coefficients)

    def evaluate(self, field: Field, points: Points) -> Estimate:
        terms = self._derivatives(field)
        value, error = self.series.evaluate(terms, points, field.side)
        if len(self.case.layers) > 1 and derivative_order(self.case, field) == 3:
            for i in np.flatnonzero(self._under_another_layers_force(field, points)):
                value[i], error[i] = self._approach(terms, points[i], field.side)
        return Estimate(value, error)

    def _under_another_layers_force(self, field: Field, points: Points) -> Mask:
        """There the shear is smooth, but drowns in the round-off of the loaded layer's own."""
        found = np.zeros(len(points), bool)
        rounding = ROUNDING * max(self.case.sides)
        for load in self.case.bending_products:
            x, y = load.along
            if load.layer != field.layer and isinstance(x, Spike) and isinstance(y, Spike):
                found |= abs(points - (x.at, y.at)).max(axis=1) <= rounding
        for spot in self.case.spots(field) if found.any() else ():
            found &= abs(points - spot.at).max(axis=1) > rounding
        return np.asarray(found & ~self.case.jumps(field, points))

    def _approach(self, terms: list[Derivative], point: Reals, side: Side) -> Estimate:
        """The limit at a point, by a parabola through three points close by."""
        inward = np.where(2 * point < self.case.sides, 1, -1)
        steps = APPROACH * self.case.domain.detail * np.outer((1, 2, 3), inward)
        near, noise = self.series.evaluate(terms, point + steps, side)
        parabola, line = near @ (3, -3, 1), near @ (2, -1, 0)
        return Estimate(parabola, 2 * abs(parabola - line) + noise @ (3, 3, 1))

    def partial_sums(self, field: Field, point: Reals) -> Numbers:
        return self.series.partial_sums(self._derivatives(field), point, field.side)


class Levy(SeriesSolver):
    """The series runs along whichever axis fits; if both do, along y, or the much shorter side."""

    name = "levy"
    source = (
        "Lévy's single series, each term in closed form (for strip loads, the forms of "
        "Shagivaleev, Surnin and Surnina, 2025), with its tail summed by contour integration."
    )
    bounds_itself = True

    def refusal(self, case: PlateCase) -> str | None:
        if reason := series_refusal(case):
            return reason
        assert isinstance(case, RectangleCase)
        if not series_axes(case):
            return "it needs two opposite edges that are simple or guided, the same in every layer"
        if not _summable_axes(case):
            return "between guided edges, layers or a shear layer need a foundation with k > 0"
        return None

    def solutions(self, case: PlateCase) -> Rungs:
        assert isinstance(case, RectangleCase)
        plate = series_plate(case)
        for rung in range(2):
            if 2 * plate.plain_terms() * 4**rung > MOST_TERMS:
                return f"it would take more than {MOST_TERMS:,} terms"
            yield LevySolution(case, summed_series(plate, rung))
        return "round-off limits the series"

    def partial_sum(self, case: PlateCase, terms: int) -> Solution:
        assert isinstance(case, RectangleCase)
        return LevySolution(case, Series(series_plate(case), Contour(terms)))


def series_axes(case: RectangleCase) -> list[int]:
    return [
        axis
        for axis in (1, 0)
        if len({edges.ends(axis) for edges in case.edges}) == 1
        and set(case.edges[0].ends(axis)) <= {"simple", "guided"}
    ]


def _summable_axes(case: RectangleCase) -> list[int]:
    """Between guided edges the first term has λ = 0. If the layers can then sink together against
    no spring, it has roots of zero, and no closed form here holds those beside large ones."""
    c = case.coefficients()
    has_large_roots = len(case.layers) > 1 or c.shear.any()
    if has_large_roots and np.linalg.matrix_rank(c.springs, rtol=1e-12) < len(case.layers):
        return [i for i in series_axes(case) if case.edges[0].ends(i) != ("guided", "guided")]
    return series_axes(case)


def series_plate(case: RectangleCase) -> SeriesPlate:
    axis = min(_summable_axes(case), key=lambda axis: case.sides[axis] * (1 if axis else 3))
    ends = [edges.ends(0) for edges in case.edges], [edges.ends(1) for edges in case.edges]
    return SeriesPlate(case.sides, case.coefficients(), ends, case.bending_products, axis)
