"""The rules that turn a distance and two error bounds into a verdict."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from plateproof.model.arrays import Numbers, Reals
from plateproof.model.door import Estimate

Verdict = Literal["disagree", "inconclusive", "singular", "unchecked", "agree"]  # worst first

FLOOR = 0.01  # of the field's size: a smaller value is judged as if it were this large


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=get_args(Verdict).index)


def allowance(values: Numbers, size: float, tolerance: float) -> Reals:
    """T: how far a candidate may lie from the true value."""
    return np.asarray(tolerance * np.where(np.isfinite(values), abs(values), 0).clip(FLOOR * size))


@dataclass(frozen=True)
class Comparison:
    """A candidate held against the finite-element value, at one or more points."""

    distance: Reals  # d
    doubt: Reals  # u + v
    allowed: Reals  # T

    @classmethod
    def of(cls, fem: Estimate, candidate: Estimate, allowed: Reals) -> "Comparison":
        distance = abs(candidate.value - fem.value)
        known = np.isfinite(distance)
        return cls(
            np.where(known, distance, 0),
            np.where(known, fem.error + candidate.error, np.inf),
            allowed,
        )

    @property
    def verdict(self) -> Verdict:
        if (self.distance - self.doubt > self.allowed).any():
            return "disagree"
        return "agree" if (self.distance + self.doubt <= self.allowed).all() else "inconclusive"

    @property
    def worst_point(self) -> int:
        """The surest miss; else the point furthest from a decision; else the largest miss."""
        if self.verdict == "disagree":
            missed = self.distance - self.doubt > self.allowed
            return int(np.where(missed, self.distance, -1).argmax())
        doubt = self.doubt if self.verdict == "inconclusive" else 0
        return int(((self.distance + doubt) / self.allowed).argmax())

    @property
    def is_firm(self) -> bool:
        """Decided, and with bounds small enough that the miss itself is known to three digits."""
        i = self.worst_point
        precise = self.doubt[i] <= max(self.allowed[i] / 4, 1e-3 * self.distance[i])
        return self.verdict == "agree" or (self.verdict == "disagree" and bool(precise))
