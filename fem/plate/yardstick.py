"""A plain element's error, measured against the graded elements.

Near a corner or a load the error has a part that shrinks slowly, even if the field there is finite.
It hides under the fast part on the first rungs, or cancels it, so the steps between uniform rungs
alone do not bound the error.
"""

from functools import cached_property
from itertools import islice

import numpy as np

from plateproof.model.analysis import Analysis
from plateproof.model.arrays import Points, Reals
from plateproof.model.door import Estimate, Field, Rungs, Solution, Solver
from plateproof.model.plate.case import PlateCase

RUNGS = 4


def measured(rungs: Rungs, graded: Solver[PlateCase], case: PlateCase) -> Rungs:
    """The same rungs, each with its distance from the graded solution as its least bound."""
    yardstick = _Yardstick(graded, case)
    while True:
        try:
            yield _Measured(next(rungs), yardstick)
        except StopIteration as stop:
            return str(stop.value)


class _Yardstick:
    def __init__(self, graded: Solver[PlateCase], case: PlateCase) -> None:
        # A low limit is meant for the plain element, and would leave it with no bound at all.
        most = max(case.analysis.max_unknowns, Analysis().max_unknowns)
        analysis = case.analysis.model_copy(update={"max_unknowns": most})
        self._graded = graded.solutions(case.model_copy(update={"analysis": analysis}))

    @cached_property
    def _rungs(self) -> list[Solution]:
        return list(islice(self._graded, RUNGS))[-2:]

    def distance(self, reading: Estimate, field: Field, points: Points) -> Reals:
        """The most by which a reading may miss the true value."""
        if len(self._rungs) < 2:
            return np.full(len(points), np.inf)
        before, best = (rung.evaluate(field, points) for rung in self._rungs)
        doubt = np.maximum(
            2 * abs(best.value - before.value), self._rungs[1].least_bound(field, points)
        )
        return np.asarray(abs(reading.value - best.value) + doubt + best.error)


class _Measured(Solution):
    def __init__(self, solution: Solution, yardstick: _Yardstick) -> None:
        self._solution, self._yardstick = solution, yardstick
        self.size, self.mesh_size = solution.size, solution.mesh_size

    def evaluate(self, field: Field, points: Points) -> Estimate:
        return self._solution.evaluate(field, points)

    def least_bound(self, field: Field, points: Points) -> Reals | float:
        if field.mode and field.name != "omega":
            return 0.0  # the two ladders scale their shapes differently
        return self._yardstick.distance(self.evaluate(field, points), field, points)

    def mesh_edges(self) -> Reals | None:
        return self._solution.mesh_edges()
