"""An error bound from the differences between a ladder's rungs.

If the differences shrink by a factor r on each rung, the error left is r/(1 − r) times the last.
One small difference proves nothing, so the last is never taken as less than the two before it
predict, and r is the worst that the recent rungs show.
"""

from collections.abc import Sequence

import numpy as np

from plateproof.model.arrays import Mask, Reals
from plateproof.model.door import Estimate

RUNGS_USED = 5
RUNGS_NEEDED = 4
SAFETY = 2.0
ASYMPTOTIC_SAFETY = 1.5
BEST_RATE = 0.1  # no ladder is trusted to gain more than a digit on each rung
STALLED = 0.9
NEGLIGIBLE = 1e-7  # of the field's size: wandering this small is not divergence
UNMISTAKABLE = 1e-3  # of the field's size: round-off, which also grows, stays below this
EXACT = 1e-11  # of the field's size: rungs this close are one solution, so three are enough
ROUND_OFF = 2e-14  # of the field's size: the least that any computed value is uncertain


def _steps(rungs: Sequence[Estimate]) -> Reals:
    """The differences between neighbouring rungs, newest first."""
    values = np.array([rung.value for rung in reversed(rungs[-RUNGS_USED:])])
    return np.asarray(abs(values[:-1] - values[1:]))


def _noise(rungs: Sequence[Estimate], size: float) -> Reals:
    return rungs[-1].error + rungs[-2].error + ROUND_OFF * size


def _at_round_off(steps: Reals, noise: Reals) -> Mask:
    """Where the last three rungs differ by no more than their own rounding."""
    return np.asarray(np.maximum(steps[0], steps[1]) <= 10 * noise)


def _recent_rate(steps: Reals) -> Reals:
    """The shrinkage per rung, from pairs of steps so that one accidental small step is harmless."""
    recent, earlier = np.maximum(steps[0], steps[1]), np.maximum(steps[2], steps[-1])
    ratio = np.minimum(recent, 1e6 * earlier) / np.maximum(earlier, 1e-300) + (earlier == 0)
    return np.asarray(ratio ** (1 / (len(steps) - 2)))


def ladder_bound(rungs: Sequence[Estimate], size: float, best_rate: float = BEST_RATE) -> Reals:
    """A bound on the newest rung's error at each point; infinite where there is no convergence."""
    bound = np.full(len(rungs[-1].value), np.inf)
    if len(rungs) < RUNGS_NEEDED - 1:
        return bound
    steps = _steps(rungs)
    if len(rungs) >= RUNGS_NEEDED:
        last_rate = np.minimum(steps[0], 0.7 * steps[1]) / np.maximum(steps[1], 1e-300)
        rate = np.minimum(np.maximum(np.maximum(_recent_rate(steps), last_rate), best_rate), 0.96)
        expected = np.maximum(steps[0], rate * np.maximum(steps[1], rate * steps[2]))
        converging = (rate < STALLED) | (expected < NEGLIGIBLE * size)
        bound = np.where(converging, SAFETY * expected * np.maximum(1, rate / (1 - rate)), bound)
    settled = _at_round_off(steps, _noise(rungs, size))
    if len(rungs) < RUNGS_NEEDED:  # early rungs are solved loosely, and noise can hide an error
        settled &= steps.max(axis=0) < EXACT * size
    bound = np.where(settled, SAFETY * np.maximum(steps[0], steps[1]), bound)
    return np.asarray(np.fmin(bound + rungs[-1].error + ROUND_OFF * size, np.inf))  # never NaN


def asymptotic_bound(rungs: Sequence[Estimate], size: float, best_rate: float) -> Reals:
    """A closer bound for uniform refinements, where four rungs lie on one geometric sequence.

    The error left is then the sequence's tail, as in the grid convergence index.
    """
    if len(rungs) < RUNGS_NEEDED:
        return np.full(len(rungs[-1].value), np.inf)
    first, second, last = np.diff([rung.value for rung in rungs[-RUNGS_NEEDED:]], axis=0)
    with np.errstate(all="ignore"):
        earlier, recent = second / first, last / second
        steady = (abs(recent - earlier) < 0.1 * recent.real) & (abs(recent) < 0.6)
        rate = np.maximum(np.maximum(abs(earlier), abs(recent)), best_rate)
        tail = ASYMPTOTIC_SAFETY * abs(last) * rate / (1 - rate) + 2 * _noise(rungs, size)
    return np.where(steady, tail, np.inf)


def diverges(rungs: Sequence[Estimate], size: float) -> Mask:
    """Where the steps have stopped shrinking, well above round-off."""
    if len(rungs) < RUNGS_USED:
        return np.zeros(len(rungs[-1].value), bool)
    steps = _steps(rungs)
    is_large = steps[:2].min(axis=0) > UNMISTAKABLE * size
    # A weak singularity runs one way at a steady rate. Round-off grows too, but erratically.
    first, second, last = np.diff([rung.value for rung in rungs[-RUNGS_NEEDED:]], axis=0)
    with np.errstate(all="ignore"):
        earlier, recent = second / first, last / second
        is_steady = abs(recent - earlier) < 0.2 * np.minimum(recent.real, earlier.real)
    is_stalled = (_recent_rate(steps) >= STALLED) & ~_at_round_off(steps, _noise(rungs, size))
    return np.asarray(is_stalled & (is_large | is_steady))


def spread(rungs: Sequence[Estimate]) -> Reals:
    """A rough measure of doubt that is always finite: how far the last rungs have wandered."""
    return np.asarray(3 * _steps(rungs)[:2].sum(axis=0) + rungs[-1].error)
