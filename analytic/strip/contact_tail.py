"""The terms of the Chebyshev series beyond those solved for, summed in closed form.

A load on the last layer makes a derivative of w jump, so the pressure's coefficients fall only as
n⁻² (a couple), n⁻³ (a force) or n⁻⁴ (a step in q). Those jumps are known beforehand. With
x = l (1 − cos θ) and a jump J_m in dᵐw/dθᵐ at θ₀, integration by parts gives

    π l D0 B_n = (2/π) Re Σ_m J_m i^(m+1) e^(inθ₀) / nᵐ,

which the pressure's own bending of the layer reduces by the factor 1 − (l sin θ₀/n)³/(π D0 D).
"""

import math

import numpy as np
from numpy.polynomial import polynomial

from plateproof.model.arrays import EPS, Numbers, Reals
from plateproof.model.strip.case import StripCase

ORDERS = 7  # powers of 1/n that are kept
CLEAR_OF_END = 8.0  # n θ₀ from which a joint is told apart from the end beside it

# Σ_(n≥N) zⁿ/nˢ = z^N/Γ(s) ∫ t^(s−1) e^(−Nt)/(1 − z e^(−t)) dt, by the trapezoidal rule in ln Nt.
_STEP = 0.35
_NODES = np.exp(np.arange(-26, 4, _STEP))


def angle(x: Reals, length: float) -> Reals:
    """θ, accurate near both ends."""
    return np.asarray(2 * np.arctan2(np.sqrt(x), np.sqrt(np.maximum(length - x, 0))))


class Tail:
    """The terms from n = `first` on, for the joints at which they have become asymptotic."""

    def __init__(self, case: StripCase, kappa: float, first: int) -> None:
        self.case, self.first = case, first
        self._joints: list[tuple[float, Numbers]] = []
        layout, half, D = case.layout, case.length / 2, case.layers[-1].rigidities.D11
        kinks = np.diff(layout.gradient[:, -1], prepend=0, append=0)
        jumps = np.array(
            [-layout.couples[:, -1], layout.forces[:, -1], layout.steps()[:, -1], kinks]
        )
        soil_rate = (np.pi * case.compliance * D) ** (-1 / 3)
        angles = angle(layout.joints, case.length)
        clear = first * np.minimum(angles, np.pi - angles) > CLEAR_OF_END
        self._unseen = list(zip(layout.joints[~clear], jumps.T[~clear] / D, strict=True))
        for theta, jump in zip(angles[clear], jumps.T[clear] / D, strict=True):
            stretch = half * math.sin(theta)  # dx/dθ
            if jump.any() and first > 1.5 * stretch * max(kappa, soil_rate):
                series = _coefficient_series(theta, half, jump) / (np.pi * half * case.compliance)
                series[3:] -= (stretch * soil_rate) ** 3 * series[:-3]
                self._joints.append((theta, series))

    def sum(self, theta: Reals, power: int) -> Numbers:
        """Σ B_n e^(inθ) / n^power."""
        total = np.zeros(len(theta), complex)
        t, s = _NODES / self.first, np.arange(2, ORDERS) + power
        moments = _STEP * np.exp(-_NODES)[:, None] * t[:, None] ** s / [math.gamma(n) for n in s]
        for joint, series in self._joints:
            density = moments @ series[2:]
            for phase, weights in ((theta + joint, density), (theta - joint, density.conj())):
                # 1 − z e^(−t), in a form that keeps its digits where both terms are near 1
                gaps = -np.expm1(1j * phase)[:, None] * np.exp(-t) - np.expm1(-t)
                total += np.exp(1j * self.first * phase) * ((1 / gaps) @ weights) / 2
        return total

    def unseen(self, x: Reals, integrals: int) -> Reals:
        """A bound on the pressure, or its integral, from loads too near an end to be told from it.

        A jump J_m at a distance a from the end bends that stretch by J_m aᵐ, which takes a pressure
        of J_m a^(m−1)/(π D0). It goes as r^(−1/2) nearer the end, and as r^(−3/2) farther off.
        """
        length, total = self.case.length, np.zeros(len(x))
        for joint, jump in self._unseen:
            end = length * round(joint / length)
            a, r = abs(joint - end), abs(x - end).clip(EPS * length)
            pressure = abs(jump) @ a ** np.arange(1, 5) / (np.pi * self.case.compliance)
            total += pressure * np.sqrt(a / r) * np.minimum(1, a / r) * (2 * r) ** integrals
        return total


def _coefficient_series(theta: float, half: float, jumps: Reals) -> Numbers:
    """c_m in π l D0 B_n = Re Σ c_m e^(inθ₀)/nᵐ, from the jumps in w'', w''', ... along x."""
    factorials = np.array([math.factorial(m) for m in range(ORDERS)])
    offset = -half * np.cos(theta + np.arange(ORDERS) * np.pi / 2) / factorials  # x − x₀ in θ − θ₀
    offset[0] = 0
    in_theta = np.zeros(ORDERS)
    for order, jump in enumerate(jumps, 2):
        power = polynomial.polypow(offset, order)[:ORDERS]
        in_theta[: len(power)] += jump * power / factorials[order]
    return np.asarray(2 / np.pi * in_theta * factorials * 1j ** np.arange(1, ORDERS + 1))
