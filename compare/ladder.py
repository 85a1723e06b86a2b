"""A solver's successively better solutions, and one quantity followed up them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plateproof.compare import bounds
from plateproof.model.arrays import Mask, Points, Reals
from plateproof.model.case import Case
from plateproof.model.door import Estimate, Field, Solution, Solver


class Ladder:
    """Solves each rung when it is first asked for, and keeps it for the other checks."""

    def __init__(self, solver: Solver[Any], case: Case) -> None:
        self.solver = solver
        self.rungs: list[Solution] = []
        self.limit: str | None = None  # why there are no more rungs, once that is known
        self._source = solver.solutions(case)

    def reach(self, count: int) -> bool:
        """Makes sure that `count` rungs exist; False if the ladder is shorter."""
        while len(self.rungs) < count and self.limit is None:
            try:
                self.rungs.append(next(self._source))
            except StopIteration as stop:
                self.limit = stop.value or "the method has no finer solution"
            except np.linalg.LinAlgError:
                self.limit = "its equations are singular"
            except MemoryError:
                self.limit = "memory ran out"
        return len(self.rungs) >= count


@dataclass(frozen=True)
class Probe:
    """A field at some points. Where `before` is set, it is read on that side of a jump."""

    field: Field
    points: Points
    before: Mask

    @classmethod
    def one_side(cls, field: Field, points: Points) -> "Probe":
        return cls(field, points, np.full(len(points), field.side == "before"))

    @classmethod
    def both_sides(cls, case: Case, field: Field, points: Points) -> "Probe":
        """The points in order, followed by a second copy of each one that lies on a jump."""
        again = points[case.jumps(field, points)]
        return cls(
            field, np.vstack([points, again]), np.arange(len(points) + len(again)) >= len(points)
        )

    def take(self, chosen: Any) -> "Probe":
        return Probe(self.field, self.points[chosen], self.before[chosen])

    def read(self, solution: Solution) -> Estimate:
        if not self.before.any():
            return solution.evaluate(replace(self.field, side="after"), self.points)
        before = solution.evaluate(replace(self.field, side="before"), self.points[self.before])
        if self.before.all():
            return before
        after = solution.evaluate(replace(self.field, side="after"), self.points[~self.before])
        order = np.argsort(np.argsort(self.before, kind="stable"))
        return Estimate(
            np.r_[after.value, before.value][order], np.r_[after.error, before.error][order]
        )


class Track:
    """A probe's readings up a ladder, and the best bounded estimate that they give.

    Every check climbs from the first rung, so its bound owes nothing to the other checks' rungs.
    """

    PATIENCE = 3  # rungs without a better bound, after which round-off has won

    def __init__(self, ladder: Ladder, probe: Probe, size: float, rungs: int = 0) -> None:
        self.ladder, self.probe, self.size = ladder, probe, size
        self.readings: list[Estimate] = []
        self.bounds: list[Estimate] = []  # each rung's own value and bound
        count = len(probe.points)
        self.estimate = Estimate(np.full(count, np.nan), np.full(count, np.inf))
        self._idle = 0
        while len(self.readings) < max(rungs, 1) and self._climb():
            pass

    @property
    def limit(self) -> str:
        """Why refining has stopped."""
        if self._idle >= self.PATIENCE:
            return "round-off stops the bound from shrinking"
        return self.ladder.limit or ""

    def refine(self) -> bool:
        return self._idle < self.PATIENCE and self._climb()

    def _climb(self) -> bool:
        if not self.ladder.reach(len(self.readings) + 1):
            return False
        solution = self.ladder.rungs[len(self.readings)]
        reading = self.probe.read(solution)
        self.readings.append(reading)
        error = self._bound(solution)
        self.bounds.append(Estimate(reading.value, error))
        if not np.isfinite(error).any() and not np.isfinite(self.estimate.error).any():
            self.estimate = self.bounds[-1]
            return True

        # Past the best rung round-off grows. An earlier bound stands unless this rung refutes it.
        best = self.estimate
        refuted = abs(reading.value - best.value) > best.error + 10 * reading.error
        keep = (best.error < error) & ~refuted
        self.estimate = Estimate(
            np.where(keep, best.value, reading.value), np.where(keep, best.error, error)
        )
        gained = ~np.isfinite(error) | refuted | (error < 0.8 * best.error)
        self._idle = 0 if gained.any() else self._idle + 1
        return True

    def _bound(self, solution: Solution) -> Reals:
        """On the newest reading, which is of `solution`."""
        solver, reading = self.ladder.solver, self.readings[-1]
        if solver.bounds_itself:
            error = reading.error + bounds.ROUND_OFF * self.size
        else:
            order = solver.declared_order(self.probe.field)
            rate = bounds.BEST_RATE if order is None else max(bounds.BEST_RATE, 2.0**-order)
            error = bounds.ladder_bound(self.readings, self.size, min(rate, 0.5))
            if order is not None and solution.mesh_size:
                error = np.minimum(error, bounds.asymptotic_bound(self.readings, self.size, rate))
        if np.isinf(error).all():
            return error
        error = np.maximum(error, solution.least_bound(self.probe.field, self.probe.points))
        return np.where(np.isfinite(reading.value) & ~np.isnan(error), error, np.inf)
