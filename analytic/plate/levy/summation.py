"""Summing the series along y: the first terms one by one, and all the rest as a contour integral.

Term n is g(λ_n) e^(iλ_n δ), where g is analytic in λ and δ is the distance in y from a load
boundary or its mirror image. By the residue theorem (the Sommerfeld–Watson transformation), the
terms beyond N sum to an integral along two rays that leave the real axis after term N. Along the
rays the integrand decays without oscillating, so a point load or an edge shear, whose plain series
needs millions of terms, takes a few hundred.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from plateproof.analytic.plate.levy.decay import SPENT
from plateproof.model.arrays import Mask, Numbers, Reals
from plateproof.model.profiles import Profile, Spike

NUDGE = 1e-15  # in units of the side: how far "before" and "after" lie from a line load
_NEAREST = 0.05  # in terms: below this the nodes crowd together
# The rays are taken a leg at a time, since most points need only the first. By the end of the last,
# even a nudged term has decayed.
LEGS = ((0.0, 1e3), (1e3, 1e9), (1e9, 1e17))


@dataclass(frozen=True)
class Harmonics:
    """The functions sin(λ_n y + phase) that fit two simple or guided edges."""

    length: float
    ends: tuple[str, str]

    @property
    def phase(self) -> float:
        return 0.0 if self.ends[0] == "simple" else np.pi / 2

    @property
    def first(self) -> float:
        """λ_n = (first + n) π/length for n = 0, 1, 2, ..."""
        return self.ends.count("simple") / 2

    def wavenumbers(self, terms: int) -> Reals:
        return (self.first + np.arange(terms)) * np.pi / self.length

    def values(self, lam: Reals, y: Reals, order: int) -> Reals:
        """A derivative of the harmonics, indexed [λ, point]."""
        return lam[:, None] ** order * np.sin(lam[:, None] * y + self.phase + order * np.pi / 2)

    def vanish(self, y: Reals, orders: Sequence[int]) -> Mask:
        """Where all these derivatives are zero in every harmonic: even ones, on a simple edge."""
        on_simple_edge = (y[:, None] == (0, self.length)) @ (np.array(self.ends) == "simple")
        return np.asarray(on_simple_edge & all(order % 2 == 0 for order in orders))

    def coefficients(self, profile: Profile, lam: Reals) -> Reals:
        """The profile's Fourier coefficients."""
        norm = np.where(lam == 0, 1, 2) / self.length
        if isinstance(profile, Spike):
            return np.asarray(norm * np.sin(lam * profile.at + self.phase))
        # The closed form cancels where λ nearly equals the profile's own wavenumber.
        half = (profile.end - profile.start) / 2
        near = abs(lam - profile.wavenumber) * half < 1
        found = np.empty(len(lam))
        far = lam[~near]
        transform = sum(size * np.exp(1j * far * at) for at, size in end_terms(profile, far))
        found[~near] = (np.exp(1j * self.phase) * transform).imag
        if near.any():
            nodes, weights = leggauss(14 + int(2 * profile.wavenumber * half))
            y = profile.start + half * (nodes + 1)
            found[near] = self.values(lam[near], y, 0) @ (half * weights * profile.value(y))
        return np.asarray(norm * found)


def end_terms(profile: Profile, lam: Numbers) -> list[tuple[float, Numbers]]:
    """Pairs (s, A) such that ∫ profile(y) e^(iλy) dy = Σ A(λ) e^(iλs)."""
    if isinstance(profile, Spike):
        return [(profile.at, np.ones_like(lam))]
    ends = np.array(profile.ends)
    values, slopes = profile.value(ends), profile.slope(ends)
    return [
        (ends[j], sign * (slopes[j] - 1j * lam * values[j]) / (lam**2 - profile.wavenumber**2))
        for j, sign in enumerate((-1, 1))
    ]


class Tail:
    """Nodes on one `leg` of the rays at ±`angle`, for the terms after the first `terms`.

    If the problem is real, the lower ray mirrors the upper and only the real part is meaningful.
    """

    def __init__(
        self, harmonics: Harmonics, terms: int, angle: float, is_real: bool, leg: int
    ) -> None:
        self.harmonics = harmonics
        # The trapezoid rule converges as exp(−2π angle/step): the poles lie `angle` to either side.
        step = 2 * np.pi * angle / 34
        # The map bends the strip where u is small, so that part is kept well short of the poles.
        u = np.arange(-3.5, np.log(LEGS[-1][1] / _NEAREST), step)
        t = _NEAREST * np.exp(u - np.exp(-u))
        on_leg = (LEGS[leg][0] < t) & (t <= LEGS[leg][1])
        u, t = u[on_leg], t[on_leg]
        dt = step * t * (1 + np.exp(-u))
        signs = np.array([1] if is_real else [1, -1])
        self._sign = np.tile(signs, len(t))
        direction = np.exp(1j * angle * self._sign)
        self._start = harmonics.first + terms - 0.5
        self._offset = np.repeat(t, len(signs)) * direction
        self.lam = (self._start + self._offset) * np.pi / harmonics.length
        poles = 1 + np.exp(2j * np.pi * self._sign * self._offset)
        self._weights = np.repeat(dt, len(signs)) * direction / poles * (2 if is_real else 1)
        self._sources: dict[Profile, tuple[Reals, Numbers]] = {}

    def _kernel(self, delta: Reals, nudge: Reals) -> Numbers:
        """Weights that turn g at the nodes into Σ g(λ_n) e^(iλ_n δ), indexed [node, δ]."""
        turns = np.round(delta / (2 * self.harmonics.length))
        theta = np.pi * (delta - 2 * self.harmonics.length * turns) / self.harmonics.length
        theta = np.where(abs(theta) < 8 * NUDGE, np.pi * NUDGE * nudge, theta)
        # Adding 2π to θ changes no term, and picks the branch that decays along each ray.
        sign = self._sign[:, None]
        wraps = sign * theta < 0
        factor = np.exp(1j * (self._start * theta + 2 * np.pi * self.harmonics.first * turns))
        exponents = 1j * self._offset[:, None] * (theta + 2 * np.pi * sign * wraps)
        along_ray = np.exp(exponents, where=exponents.real > -SPENT, out=np.zeros_like(exponents))
        return np.asarray(self._weights[:, None] * np.where(wraps, -1, 1) * factor * along_ray)

    def weights(self, profile: Profile, y: Reals, after: bool) -> tuple[Numbers, Numbers]:
        """The parts of coefficient × harmonic that go as e^(+iλy) and as e^(−iλy)."""
        length, phase = self.harmonics.length, self.harmonics.phase
        if profile not in self._sources:
            terms = [(a, *term) for a in (1, -1) for term in end_terms(profile, a * self.lam)]
            # sin α sin β = −¼ Σ a b e^(i(aα + bβ)), over both signs of a and b
            sizes = [
                [
                    -a * b * np.exp(1j * (a + b) * phase) / (2 * length) * size
                    for a, _, size in terms
                ]
                for b in (1, -1)
            ]
            places = np.array([a * at for a, at, _ in terms])
            self._sources[profile] = places, np.transpose(sizes, (2, 0, 1))[:, :, None]
        places, amplitudes = self._sources[profile]
        b = np.array([1, -1])[:, None, None]
        delta = places[:, None] + b * y  # indexed [b, source, point]
        nudge = b * np.where((y == 0) | (after & (y < length)), 1.0, -1.0) + 0 * delta
        kernel = self._kernel(delta.ravel(), nudge.ravel()).reshape(-1, *delta.shape)
        total = amplitudes @ kernel
        return total[:, 0, 0], total[:, 1, 0]
