"""One case with its two ladders: the state that all of its checks share."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from plateproof.compare.bounds import ROUND_OFF
from plateproof.compare.ladder import Ladder, Probe
from plateproof.compare.peak import distance_to
from plateproof.compare.solvers import choose
from plateproof.model.arrays import Mask, Points
from plateproof.model.case import Case
from plateproof.model.door import Field
from plateproof.model.errors import CaseError

CLEARANCE = 0.03  # of the detail: how far whole fields and sizes keep from a rough spot
VANISHING = 1e-9  # of the loads' scale: a field below this may be nothing but round-off
RESOLVED = 1e-10  # of a faint field's size: the most that its round-off may be


class Study:
    def __init__(self, case: Case) -> None:
        self.case = case
        solver = choose("fem", case)
        assert solver is not None
        self.fem = Ladder(solver, case)
        if case.analysis.method:
            _ = self.analytic  # a method that does not apply is bad input, so say so at once
        if not self.fem.reach(1):
            raise CaseError(f"cannot be solved: {self.fem.limit}", file=case.origin.name)
        self._sizes: dict[Field, float] = {}

    @cached_property
    def analytic(self) -> Ladder | None:
        solver = choose("analytic", self.case)
        return Ladder(solver, self.case) if solver else None

    def clear_of_spots(self, field: Field, points: Points) -> Mask:
        spots = np.array([spot.at for spot in self.case.spots(field)])
        return distance_to(spots, points) > CLEARANCE * self.case.region(field).detail

    def size(self, field: Field) -> float:
        """The field's peak away from rough spots; the loads' scale if it vanishes everywhere."""
        field = replace(field, side="after")
        if field not in self._sizes:
            kindred = self.case.kindred_fields(field)
            probes = [self._search_probe(other) for other in kindred]
            size, scale = self._settled_peak(probes), self.case.load_scale(field)
            if size <= VANISHING * scale:
                size = self._faint_size(probes, scale) if scale else 1.0
            self._sizes |= dict.fromkeys([field, *kindred], size)
        return self._sizes[field]

    def _search_probe(self, field: Field) -> Probe:
        points, _ = self.case.region(field).search_points()
        clear = self.clear_of_spots(field, points)
        return Probe.both_sides(self.case, field, points[clear] if clear.any() else points)

    def _settled_peak(self, probes: list[Probe]) -> float:
        """The peak on the first rung that confirms the one before to a few per cent."""
        peak = np.nan
        for count in range(1, 5):
            if not self.fem.reach(count):
                break
            readings = [probe.read(self.fem.rungs[count - 1]) for probe in probes]
            previous = peak
            clear = [abs(value) - 10 * noise for value, noise in readings]
            peak = max(sizes.max(initial=0, where=np.isfinite(sizes)) for sizes in clear)
            if abs(peak - previous) <= 0.05 * peak:
                break
        return float(peak)

    def _faint_size(self, probes: list[Probe], scale: float) -> float:
        """The size of a field far below the loads' scale, as under a short wave of load.

        It is real if two rungs show the same, since round-off differs between them.
        """
        if not self.fem.reach(3):
            return scale
        (earlier, _), (later, noise) = (
            abs(np.hstack([probe.read(rung) for probe in probes])) for rung in self.fem.rungs[1:3]
        )
        peak = later.max()
        if peak > ROUND_OFF * scale and (abs(later - earlier) + noise).max() < 0.01 * peak:
            return float(np.clip(noise.max() / RESOLVED, peak, scale))
        return scale
