"""One check without a claim: both sides are refined until it is decided or a limit is reached."""

from typing import Any

import numpy as np

from plateproof.compare import bounds
from plateproof.compare.ladder import Ladder, Probe, Track
from plateproof.compare.peak import PeakTrack, distance_to
from plateproof.compare.records import Gauge, analytic_record, fem_record, norms
from plateproof.compare.result import CheckResult
from plateproof.compare.study import CLEARANCE, Study
from plateproof.compare.verdict import FLOOR, Comparison, Verdict, allowance
from plateproof.model.arrays import Reals
from plateproof.model.check import Check
from plateproof.model.door import Estimate
from plateproof.model.region import Spot


class Trial:
    def __init__(self, study: Study, check: Check) -> None:
        self.study, self.case, self.check = study, study.case, check
        self.field = self.case.field_of(check)
        self.region = self.case.region(self.field)
        self.tolerance = check.tolerance or self.case.analysis.tolerance
        self.notes: list[str] = []
        self.weights: Reals | None = None
        self.scope = "point"
        if len(self.region.centre) and check.at in (None, "max"):
            self.scope = "max" if check.at else "field"
        self.probe = None if self.scope == "max" else self._probe()

    def _probe(self) -> Probe:
        if self.scope == "field":
            points, weights = self.region.samples()
            clear = self.study.clear_of_spots(self.field, points)
            if spots := self.case.spots(self.field):
                causes = "; ".join(dict.fromkeys(spot.cause for spot in spots))
                self.notes.append(
                    f"left out, within a distance of {CLEARANCE * self.region.detail:.2g}: {causes}"
                )
            probe = Probe.both_sides(self.case, self.field, points[clear])
            self.weights = np.r_[weights[clear], np.zeros(len(probe.points) - clear.sum())]
            return probe
        at = self.check.at if isinstance(self.check.at, tuple) else self.region.centre
        point = self.region.snap(np.array([at], float))
        if self.check.side:
            return Probe.one_side(self.field, point)
        return Probe.both_sides(self.case, self.field, point)

    def run(self) -> CheckResult:
        if why := self.case.indeterminacy(self.check):
            self.notes.append(why)
            return self._result("singular")
        if spot := self._singular_spot():
            what = "no single value" if spot.kind == "undefined" else "no finite value"
            self.notes.append(f"{self.field.name} has {what} at {spot.cause}")
            return self._result("singular", at=spot.at)
        self.size = self.study.size(self.field)
        self.fem = self._gauge(self.study.fem)
        return self._decide()

    def _decide(self) -> CheckResult:
        ladder = self.study.analytic
        if ladder is None or not ladder.reach(1):
            return self._unopposed(ladder)
        return self._against(self._gauge(ladder))

    def _spots_in_play(self) -> list[Spot]:
        spots = self.case.spots(self.field)
        if self.probe is None:
            return [spot for spot in spots if spot.kind != "undefined"]
        if self.scope == "field":
            return []
        rounding = 1e-11 * self.region.span
        return [s for s in spots if distance_to(np.array([s.at]), self.probe.points)[0] <= rounding]

    def _singular_spot(self) -> Spot | None:
        spots = self._spots_in_play()
        for spot in spots:
            if spot.kind in ("unbounded", "undefined"):
                return spot
        suspects = [spot for spot in spots if spot.kind == "suspect"]
        if not suspects:
            return None
        # Theory allows a singularity here; whether the loads excite it shows in the refinement.
        size = self.study.size(self.field)
        points = np.array([spot.at for spot in suspects])
        track = Track(self.study.fem, Probe.one_side(self.field, points), size)
        while (track.estimate.error > allowance(track.estimate.value, size, self.tolerance)).any():
            if (diverging := bounds.diverges(track.readings, size)).any():
                return suspects[int(diverging.argmax())]
            if not track.refine():
                break
        return None

    def _gauge(self, ladder: Ladder) -> Gauge:
        if self.probe is not None:
            return Track(ladder, self.probe, self.size)
        if ladder is self.study.fem:
            return PeakTrack(ladder, self.case, self.field, self.size)
        self._refine_fem_to(0.5)  # so that its peaks are good hints
        assert isinstance(self.fem, PeakTrack)
        return PeakTrack(ladder, self.case, self.field, self.size, hints=self.fem.candidates)

    def _allowed(self) -> Reals:
        return allowance(self.fem.estimate.value, self.size, self.tolerance)

    def _refine_fem_to(self, share: float) -> bool:
        while (self.fem.estimate.error > share * self._allowed()).any():
            if not self.fem.refine():
                return False
        return True

    def _by_size(self) -> bool:
        """Whether only a maximum's size means anything: its sign is tied, or it has a phase."""
        if not isinstance(self.fem, PeakTrack):
            return False
        (value,), (error,) = self.fem.estimate
        margin = min(2 * error, 0.01 * abs(value)) + self._allowed()[0]
        return bool(np.iscomplexobj(value) or self.fem.opposite >= abs(value) - margin)

    def _reading(self, gauge: Gauge) -> Estimate:
        value, error = gauge.estimate
        return Estimate(abs(value) if self._by_size() else value, error)

    def _turn(self, gauge: Gauge) -> float:
        """The factor that makes a tied real peak positive in the records."""
        value = gauge.estimate.value[0]
        return -1.0 if self._by_size() and not np.iscomplexobj(value) and value < 0 else 1.0

    def _unopposed(self, ladder: Ladder | None) -> CheckResult:
        reached = self._refine_fem_to(1.0)
        if ladder:
            self.notes.append(f"the {ladder.solver.name} method gave no solution: {ladder.limit}")
        else:
            self.notes.append("there is no analytic solution or claim to compare with")
        if not reached:
            self.notes.append(f"the bound stays above the tolerance: {self._why_stuck(self.fem)}")
        if self.scope == "field" and reached:
            i = int(abs(self.fem.estimate.value).argmax())
        else:
            i = int((self.fem.estimate.error / self._allowed()).argmax())
        return self._measured("unchecked", i)

    def _against(self, analytic: Gauge) -> CheckResult:
        stuck: list[Gauge] = []
        if self.scope != "field":  # the value is wanted to the tolerance, whatever the verdict
            self._refine_fem_to(1.0)
        while True:
            comparison = Comparison.of(
                self._reading(self.fem), self._reading(analytic), self._allowed()
            )
            if comparison.is_firm:
                break
            i = comparison.worst_point
            sides = sorted((self.fem, analytic), key=lambda side: -side.estimate.error[i])
            # Once the looser side is stuck, tightening the other helps only while it matters too.
            if sides[0] in stuck and sides[1].estimate.error[i] < 0.05 * sides[0].estimate.error[i]:
                break
            if (
                self.scope == "field"
                and analytic in stuck
                and self._is_hopeless(comparison, analytic)
            ):
                break
            side = next((side for side in sides if side not in stuck), None)
            if side is None:
                break
            if not side.refine():
                stuck.append(side)

        i = comparison.worst_point
        scale = max(abs(self.fem.estimate.value[i]), FLOOR * self.size)
        self._explain(comparison, analytic, scale)
        found: dict[str, Any] = {
            "analytic": analytic_record(analytic, i, self._turn(analytic)),
            "discrepancy": comparison.distance[i] / scale,
        }
        if self.weights is not None:
            found["norms"] = norms(
                self.fem.estimate.value, analytic.estimate.value, self.weights, self.size
            )
        return self._measured(comparison.verdict, i, **found)

    def _is_hopeless(self, comparison: Comparison, analytic: Gauge) -> bool:
        """Whether the analytic bound alone rules out `agree`, with no `disagree` in sight."""
        doubt = analytic.estimate.error
        in_sight = comparison.distance - doubt > comparison.allowed
        ours, theirs = ((e / comparison.allowed).max() for e in (self.fem.estimate.error, doubt))
        return bool(theirs > max(ours, 1) and not in_sight.any())

    def _explain(self, comparison: Comparison, analytic: Gauge, scale: float) -> None:
        i = comparison.worst_point
        miss, doubt = comparison.distance[i] / scale, comparison.doubt[i] / scale
        if comparison.verdict == "disagree":
            self.notes.append(
                f"the {analytic.ladder.solver.name} solution misses the finite elements by "
                f"{miss:.1e}; the tolerance is {self.tolerance:g}, and their bounds explain only "
                f"{doubt:.1e}"
            )
        elif comparison.verdict == "inconclusive":
            looser = max((self.fem, analytic), key=lambda side: side.estimate.error[i])
            who = "finite elements" if looser is self.fem else f"{looser.ladder.solver.name} method"
            if not np.isfinite(doubt):
                self.notes.append(f"the {who} did not converge here: {self._why_stuck(looser)}")
                return
            enough = float(((comparison.distance + comparison.doubt) / comparison.allowed).max())
            digits = max(int(-np.log10(miss + doubt)), 0)
            wider = round_up(enough * self.tolerance)
            self.notes.append(
                f"{confirmed(digits)}, but the {who} can go no further: {self._why_stuck(looser)}"
                + (f"; a tolerance of {wider:g} would decide it" if wider < 1 else "")
            )

    def _why_stuck(self, gauge: Gauge) -> str:
        slow = [spot.cause for spot in self._spots_in_play() if self.scope == "point"]
        return f"the point is {slow[0]}" if slow else gauge.limit

    def _note_on_jump(self, i: int) -> str:
        after, before = self.fem.estimate.value
        return (
            f"{self.field.name} jumps here from {before:.6g} to {after:.6g}; both sides are "
            "compared, and `side` picks one"
        )

    def _measured(self, verdict: Verdict, i: int, **found: Any) -> CheckResult:
        probe = self.fem.probe
        if self.scope == "point" and len(probe.points) == 2:
            self.notes.append(self._note_on_jump(i))
        if self._by_size():
            tie = (
                "a complex peak has no sign"
                if np.iscomplexobj(self.fem.estimate.value)
                else "opposite peaks tie"
                if self.field.mode is None
                else "a mode has no sign"
            )
            self.notes.append(f"{tie}, so sizes are compared")
        fem = fem_record(self.fem, i, self._turn(self.fem))
        return self._result(verdict, at=tuple(probe.points[i]), fem=fem, size=self.size, **found)

    def _result(self, verdict: Verdict, **found: Any) -> CheckResult:
        return CheckResult(
            name=self.check.label,
            field=self.field.name,
            verdict=verdict,
            scope=self.scope,  # type: ignore[arg-type]
            layer=self.field.layer,
            part=self.field.part,
            mode=self.field.mode,
            omega=self.case.analysis.frequency,
            unit=self.case.unit_of(self.field),
            tolerance=self.tolerance,
            notes=tuple(self.notes),
            **found,
        )


def round_up(value: float) -> float:
    """To one significant digit."""
    unit = 10.0 ** np.floor(np.log10(value))
    return float(f"{np.ceil(value / unit) * unit:.0e}")


def confirmed(digits: int) -> str:
    return {0: "no digit is", 1: "1 digit is"}.get(digits, f"{digits} digits are") + " confirmed"
