"""Claims that pass the comparison, though it has not tested all that they say."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from plateproof.compare.claims.remarks import place_text
from plateproof.compare.peak import PeakTrack

if TYPE_CHECKING:
    from plateproof.compare.claims.trial import ClaimTrial


def hollow_agreement(trial: ClaimTrial) -> str | None:
    """The reason why an agreement should not stand, if there is one."""
    return _without_a_load(trial) or _phase_of_a_peak(trial)


def _without_a_load(trial: ClaimTrial) -> str | None:
    """An unloaded structure has no scale, and so no number is small beside its zero."""
    value, error = trial.claimed.estimate
    if trial.case.load_scale(trial.field) or trial.fem.estimate.value.any():
        return None
    if (abs(value) <= error + trial.last_digit).all():
        return None
    return "the loads are zero, so the field is too, and nothing gives a scale for the claim's miss"


def _phase_of_a_peak(trial: ClaimTrial) -> str | None:
    """Complex peaks are compared by size. A claim that states a phase must not contradict it."""
    peak, claimed = trial.fem, trial.claimed.estimate.value[0]
    if not isinstance(peak, PeakTrack) or trial.is_shape or not claimed.imag:
        return None
    (true,), (error,) = peak.estimate
    margin = error + trial.last_digit[0] + trial.tolerance * abs(true)
    ties = [true, -true] if peak.opposite >= abs(true) - margin else [true]
    # Where the size is within the margin of its peak, the phase may turn by the root of that.
    if min(abs(claimed - tie) for tie in ties) <= 3 * np.sqrt(margin * abs(true)) + margin:
        return None
    turn = abs(np.angle(claimed * np.conj(true), deg=True))
    return (
        f"the sizes agree, but the phases differ by {turn:.3g}° at the peak, "
        f"{place_text(peak.probe.points[0])}; check the claim at that point"
    )
