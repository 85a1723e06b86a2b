"""One check with a claim: the claim is held against the finite elements."""

from dataclasses import replace
from typing import Any

import numpy as np

from plateproof.compare.claims import rounded_places
from plateproof.compare.claims.claim import Claim
from plateproof.compare.claims.cross_check import cross_check
from plateproof.compare.claims.diagnosis import Evidence, diagnose, remarks_on_agreement
from plateproof.compare.claims.gauges import AtItsPeak, AtPoints
from plateproof.compare.claims.hollow import hollow_agreement
from plateproof.compare.claims.remarks import Remarks
from plateproof.compare.ladder import Probe, Track
from plateproof.compare.peak import distance_to
from plateproof.compare.records import norms
from plateproof.compare.result import CheckResult, ClaimValue
from plateproof.compare.study import Study
from plateproof.compare.trial import Trial
from plateproof.compare.verdict import FLOOR, Comparison, Verdict, allowance
from plateproof.model.arrays import Indices, Mask, Reals
from plateproof.model.check import Check
from plateproof.model.claim import Value
from plateproof.model.claim_table import ClaimTable
from plateproof.model.door import Estimate
from plateproof.model.errors import CaseError

TOO_COARSE = 0.5  # of the field's size: a last digit this large says nothing
EXTRA_RUNGS = 3  # climbed after the verdict is decided, to measure the miss


def judge_claim(study: Study, check: Check) -> CheckResult:
    try:
        return ClaimTrial(study, check).run()
    except CaseError as error:
        if error.key or check not in study.case.checks:
            raise
        (key,) = check.given("value", "formula", "table")
        raise error.under(f"checks.{study.case.checks.index(check) + 1}.{key}") from None


class ClaimTrial(Trial):
    """Arrays have a row for each point of the probe; a point on a jump has two."""

    def __init__(self, study: Study, check: Check) -> None:
        self.claim = Claim.of(study.case, check)
        self.table = self.claim.source if isinstance(self.claim.source, ClaimTable) else None
        super().__init__(study, check)
        self.is_shape = self.field.mode is not None and self.field.name != "omega"
        self.objection = self._fit_mode_shape() if self.is_shape else None

    def _fit_mode_shape(self) -> str | None:
        """Returns the reason if the claim cannot be judged."""
        from plateproof.compare.claims.mode_shapes import fitted_study, scaled_to_peak
        from plateproof.compare.modes import ModalStudy

        assert isinstance(self.study, ModalStudy)
        if not (self.table or self.claim.varies):
            shared = len(self.study.sharing(self.field.mode or 1)) > 1
            return "a repeated mode has no one shape; claim the whole field" if shared else None
        self.claim = scaled_to_peak(self.claim)
        if (fitted := fitted_study(self.study, self.claim)) is None:
            return "a mode shape has any scale, so a claim needs more points that are not zero"
        self.study = fitted
        return None

    def _probe(self) -> Probe:
        if self.table is None:
            return super()._probe()
        spots = [s for s in self.case.spots(self.field) if s.kind in ("unbounded", "undefined")]
        reach = 1e-11 * self.region.span + np.linalg.norm(self.table.blur, axis=1)
        on_spot = distance_to(np.array([s.at for s in spots]), self.table.points) <= reach
        self._spot_alone = spots[0] if on_spot.all() else None
        if on_spot.any() and not on_spot.all():
            self.notes.append(
                f"left out {on_spot.sum():,} of the rows, where {self.field.name} has no single "
                f"finite value: {'; '.join(dict.fromkeys(spot.cause for spot in spots))}"
            )
            self.table = self.table.take(~on_spot)
        if self.table.blanks:
            self.notes.append(f"left out {self.table.blanks:,} of the rows, which have no value")
        points = self.table.points
        probe = Probe.one_side(self.field, points)
        if not self.check.side:
            probe = Probe.both_sides(self.case, self.field, points)
            again = np.flatnonzero(self.case.jumps(self.field, points))
            self.table = self.table.take(np.r_[np.arange(len(points)), again])
        self.claim = self.claim.with_source(self.table)
        self.weights = np.ones(len(probe.points))
        return probe

    def _singular_spot(self) -> Any:
        return self._spot_alone if self.table else super()._singular_spot()

    def _result(self, verdict: Any, **found: Any) -> CheckResult:
        if "claim" not in found:
            found["claim"] = ClaimValue(value=None, error=None, text=self.claim.text)
        return super()._result(verdict, **found)

    def _note_on_jump(self, i: int) -> str:
        after, before = self.fem.estimate.value
        return (
            f"{self.field.name} jumps here from {before:.6g} to {after:.6g}; the claim is held "
            f"against the side {('after', 'before')[i]}, and `side` picks one"
        )

    def _by_size(self) -> bool:
        return super()._by_size() or (self.is_shape and not (self.table or self.claim.varies))

    def _decide(self) -> CheckResult:
        self.claimed: AtPoints | AtItsPeak
        if self.scope == "max" and self.claim.varies:
            self.claimed = AtItsPeak(self.claim, self.size, self.tolerance)
        else:
            self.claimed = AtPoints(self.claim, self.fem.probe.points, self.size)
        self.last_digit = self.claim.last_digit(self.claimed.points)
        self.excused: Mask = np.zeros(len(self.last_digit), bool)
        self._pairs = self._two_sided_rows()

        comparison = self._refine()
        self.slack = self._slack(comparison)
        i, live = self._worst_row(comparison), self._live_rows()
        remarks = Remarks(self, comparison, i)
        verdict = self._qualified(comparison, remarks)
        allowed = np.minimum(self._allowed(), self._usual_allowance())
        crossed = cross_check(self.study, self.fem, self._by_size(), allowed, i)
        found: dict[str, Any] = {}
        if crossed.conflict:
            verdict = "inconclusive"
            self.notes.append(crossed.conflict)
        elif verdict == "disagree":
            self.notes += remarks.disagreement()
            if self.case.analysis.diagnose:
                found["diagnoses"], notes = diagnose(self._evidence(i), self.claim)
                self.notes += notes
        elif verdict == "agree":
            self.notes += [*remarks.agreement(), *remarks_on_agreement(self.claim)]

        true, claimed = self.true_values(), self.claimed_values()
        if self.weights is not None and (known := live & np.isfinite(claimed.value)).any():
            weights = self.weights[known] + 1e-300
            found["norms"] = norms(true.value[known], claimed.value[known], weights, self.size)
        miss = abs(claimed.value[i] - true.value[i])
        return self._measured(
            verdict,
            i,
            analytic=crossed.record,
            claim=ClaimValue(
                value=claimed.value[i],
                error=self.last_digit[i] or claimed.error[i],
                text=self.claim.text,
                correct_digits=remarks.correct_digits,
            ),
            discrepancy=miss / max(abs(true.value[i]), FLOOR * self.size),
            **found,
        )

    def true_values(self) -> Estimate:
        return self._reading(self.fem)

    def claimed_values(self) -> Estimate:
        value, error = self.claimed.estimate
        return Estimate(abs(value) if self._by_size() else value, error)

    def _usual_allowance(self) -> Reals:
        return allowance(self.fem.estimate.value, self.size, self.tolerance)

    def _allowed(self) -> Reals:
        usual = self._usual_allowance()
        unit = self.last_digit * (1 + 1e-9)
        if self.check.tolerance:
            return unit + usual
        # Programs write more digits than they get right, so a table keeps the usual tolerance.
        return np.maximum(unit, usual) if self.table else np.where(unit > 0, unit, usual)

    def _two_sided_rows(self) -> tuple[Indices, Indices]:
        probe = self.fem.probe
        if self.scope == "max" or (self.check.side and (self.table or self.scope == "point")):
            return np.zeros(0, int), np.zeros(0, int)
        after = np.flatnonzero(self.case.jumps(self.field, probe.points[~probe.before]))
        return after, np.flatnonzero(probe.before)

    def _live_rows(self) -> Mask:
        """At a jump, only the side that is nearer the claim counts."""
        after, before = self._pairs
        miss = abs(self.claimed_values().value - self.true_values().value)
        live = ~self.excused
        live[np.where(miss[before] < miss[after], after, before)] = False
        return live

    def _compare(self) -> Comparison:
        every = Comparison.of(self.true_values(), self.claimed_values(), self._allowed())
        every, live = self._part_by_part(every), self._live_rows()
        distance, doubt = np.where(live, every.distance, 0), np.where(live, every.doubt, 0)
        return replace(every, distance=distance, doubt=doubt)

    def _part_by_part(self, whole: Comparison) -> Comparison:
        """A printed complex value is held to the last digit of each part, not of the coarser."""
        source = self.claim.source
        if not (isinstance(source, Value) and source.part_digits) or self._by_size():
            return whole
        scale = self.claim.multiplier(self.claimed.points).value
        misses = (self.claimed_values().value - self.true_values().value) * np.exp(
            -1j * np.angle(scale)
        )
        usual = self._usual_allowance()
        units = np.outer(source.part_digits, abs(scale)) * (1 + 1e-9)
        allowed = np.where((units > 0) & (not self.check.tolerance), units, units + usual)
        distance = np.nan_to_num(abs(np.array([misses.real, misses.imag])))
        surely_missed = distance - whole.doubt > allowed
        worse = np.where(surely_missed, np.inf, distance - allowed).argmax(axis=0)
        rows = np.arange(len(worse))
        return Comparison(distance[worse, rows], whole.doubt, allowed[worse, rows])

    def _refine(self) -> Comparison:
        near_spot = np.zeros(len(self.excused), bool)
        if self.table:
            near_spot = ~self.study.clear_of_spots(self.field, self.table.points)
        extra = 0
        while True:
            comparison = self._compare()
            if comparison.verdict == "disagree" and self.claimed.refine(self._allowed()):
                continue  # a series is not condemned on its first few terms
            undecided = comparison.distance + comparison.doubt > comparison.allowed
            if comparison.verdict == "inconclusive" and not near_spot.all():
                undecided &= ~near_spot
            decided = comparison.verdict == "disagree" or not undecided.any()
            extra += decided
            if extra > EXTRA_RUNGS or (decided and self._miss_is_measured(comparison)):
                break
            if not self._tighten(comparison, undecided if undecided.any() else self._live_rows()):
                break
        if comparison.verdict == "inconclusive" and not undecided.any():
            self.excused = comparison.distance + comparison.doubt > comparison.allowed
            self.notes.append(
                f"left out {self.excused.sum():,} of the rows, too near a rough spot to be decided"
            )
            return self._compare()
        return comparison

    def _tighten(self, comparison: Comparison, rows: Mask) -> bool:
        """Improves whichever side stands in the way, if it can be improved."""
        fem, claim = self.fem.estimate.error[rows], self.claimed.estimate.error[rows]
        if np.isfinite(fem).any() and (claim > fem).any() and self.claimed.refine(self._allowed()):
            return True
        hopeless = (claim > comparison.allowed[rows]) & (fem < 0.05 * np.minimum(claim, self.size))
        return not hopeless.all() and self.fem.refine()

    def _miss_is_measured(self, comparison: Comparison) -> bool:
        i = comparison.worst_point
        miss, doubt, allowed = comparison.distance[i], comparison.doubt[i], comparison.allowed[i]
        if comparison.verdict == "disagree":  # a diagnosis must be able to test its idea
            return bool((comparison.doubt <= comparison.allowed / 2).all() and doubt <= miss / 50)
        own = self.case.analysis.tolerance / self.tolerance * self._usual_allowance()[i]
        if self.last_digit[i] and not self.table:
            return bool(doubt <= min(allowed, self.last_digit[i]) / 50)
        return comparison.verdict == "agree" and bool(doubt <= max(miss / 50, own, allowed * 1e-4))

    def _slack(self, comparison: Comparison) -> Reals:
        """How much of each row's miss the rounding of a table's coordinates may explain."""
        if not (self.table and self.table.blur.any() and comparison.verdict == "disagree"):
            return np.zeros(len(comparison.allowed))
        finest = self.fem.ladder.rungs[len(self.fem.readings) - 1]
        return rounded_places.variation(finest, self.region, self.fem.probe, self.table.blur)

    def _worst_row(self, comparison: Comparison) -> int:
        beyond_slack = replace(comparison, allowed=comparison.allowed + self.slack)
        i = (beyond_slack if beyond_slack.verdict == "disagree" else comparison).worst_point
        return i if self._live_rows()[i] else int(self._live_rows().argmax())

    def _qualified(self, comparison: Comparison, remarks: Remarks) -> Verdict:
        """The comparison's verdict, unless the claim is too vague to have one."""
        reason = self.objection
        if comparison.verdict == "inconclusive":
            reason = reason or remarks.undecided(self._why_stuck(self.fem))
        elif comparison.verdict == "disagree":
            reason = reason or self._rounded_place(comparison)
        elif self.last_digit.max() >= TOO_COARSE * self.size:
            reason = reason or remarks.too_coarse()
        else:
            reason = reason or hollow_agreement(self)
        self.notes += [reason] if reason else []
        return "inconclusive" if reason else comparison.verdict

    def _rounded_place(self, comparison: Comparison) -> str | None:
        excess = comparison.distance - comparison.doubt - comparison.allowed
        if (excess <= self.slack).all():
            return (
                f"{(excess > 0).sum():,} of the rows miss, but by no more than the rounding of "
                "their coordinates would explain; give those with more digits, or set a `tolerance`"
            )
        if not isinstance(self.check.at, tuple) or not self.check.at or self.claim.varies:
            return None
        assert isinstance(self.fem, Track)
        claimed, allowed = self.claimed_values().value[0], comparison.allowed[0]
        return rounded_places.excuse(self.case, self.fem, claimed, allowed, self._by_size())

    def _evidence(self, worst: int) -> Evidence | None:
        """The rows that can test an idea, led by the worst. None if that one cannot."""
        true, claimed, c = self.true_values(), self.claimed_values(), self._compare()
        allowed = c.allowed + self.slack
        usable = self._live_rows() & np.isfinite(true.error + claimed.error)
        usable[np.concatenate(self._pairs)] = False  # which side is meant is not known
        if not np.isfinite(true.error + claimed.error)[worst]:
            return None
        missed = c.distance - c.doubt > allowed
        usable[worst] = False
        return Evidence(
            study=self.study,
            claim=self.claim,
            scope=self.scope,
            by_size=self._by_size(),
            probe=self.fem.probe,
            rungs=len(self.fem.readings),
            true=true,
            claimed=claimed,
            last_digit=self.last_digit,
            allowed=allowed,
            missed_rows=self.table.rows[missed] if self.table else np.zeros(0, int),
        ).take(np.r_[worst, np.flatnonzero(usable)])
