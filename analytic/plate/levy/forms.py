"""Two ways to write the general solution across the plate.

A "state" is (z, z'), indexed [λ, point, component, load].
"""

from math import factorial

import numpy as np
from numpy.polynomial.legendre import leggauss

from plateproof.analytic.plate.levy.cross_section import CrossSection
from plateproof.analytic.plate.levy.decay import MatrixDecay, PairDecay
from plateproof.model.arrays import Mask, Numbers, Reals
from plateproof.model.profiles import Spike


class Form:
    """One way to write the general solution: a response to the loads, and free solutions."""

    def __init__(self, section: CrossSection, B: Numbers, kappa: Reals) -> None:
        self.section, self.B, self.kappa = section, B, kappa
        layers = len(section.ends)
        self.forcing = np.zeros((len(B), 2 * layers, len(section.loads)), complex)
        for column, (_, i) in enumerate(section.loads):
            self.forcing[:, layers + i, column] = 1 / (section.coefficients.D11[i] * kappa**2)

    def loaded(self, x: Reals, after: Mask) -> tuple[Numbers, Reals]:
        """A particular solution for each load, and the size of its parts before they cancel.

        `after` picks the side at a line load.
        """
        raise NotImplementedError

    def free(self, x: Reals, constants: Numbers) -> Numbers:
        raise NotImplementedError


class Decaying(Form):
    """Exponentials that decay away from each edge and each load boundary."""

    def __init__(self, section: CrossSection, B: Numbers, kappa: Reals) -> None:
        super().__init__(section, B, kappa)
        self.decay = PairDecay(B) if B.shape[1] == 2 else MatrixDecay(B)
        inverse_root = np.linalg.inv(self.decay.R)
        self.amplitudes, self.sources = [], []
        for column, (profile, _) in enumerate(section.loads):
            e = self.forcing[:, :, column : column + 1]
            if isinstance(profile, Spike):
                amplitude, steps = 0 * e, [(profile.at, 0 * e, -e)]
            else:
                amplitude = -np.linalg.solve(B + profile.wavenumber**2 * np.eye(B.shape[1]), e)
                ends = np.array(profile.ends)
                values, slopes = profile.value(ends) * [1, -1], profile.slope(ends) * [1, -1]
                steps = [(ends[j], values[j] * amplitude, slopes[j] * amplitude) for j in (0, 1)]
            self.amplitudes.append(amplitude)
            # Each source cancels the steps in z and z' that the cut-off load leaves behind.
            for at, step, kink in steps:
                even_and_odd = np.concatenate([inverse_root @ kink, -step], axis=2) / 2
                self.sources.append((column, at, even_and_odd))

    def loaded(self, x: Reals, after: Mask) -> tuple[Numbers, Reals]:
        n = self.B.shape[1]
        state = np.zeros((len(self.B), len(x), 2 * n, len(self.amplitudes)), complex)

        def beyond(at: float) -> Mask:
            return np.where(x == at, after, x > at)

        for column, (profile, _) in enumerate(self.section.loads):
            if not isinstance(profile, Spike):
                inside = beyond(profile.start) & ~beyond(profile.end)
                amplitude = self.amplitudes[column][:, None, :, 0]
                state[:, :, :n, column] = amplitude * (inside * profile.value(x))[:, None]
                state[:, :, n:, column] = amplitude * (inside * profile.slope(x))[:, None]
        size = abs(state[:, :, :n]).max(axis=2)
        for column, at, even_and_odd in self.sources:
            sign = np.where(beyond(at), 1, -1)[:, None]
            z, slope = self.decay.spread(abs(x - at), even_and_odd)
            state[:, :, :n, column] += z[..., 0] + sign * z[..., 1]
            state[:, :, n:, column] += sign * slope[..., 0] + slope[..., 1]
            size[:, :, column] += abs(z).max(axis=(2, 3))
        return state, size

    def free(self, x: Reals, constants: Numbers) -> Numbers:
        n = self.B.shape[1]
        left, left_slope = self.decay.spread(x, constants[:, :n])
        right, right_slope = self.decay.spread(self.section.width - x, constants[:, n:])
        return np.concatenate([left + right, left_slope - right_slope], axis=2)


class PowerSeries(Form):
    """Krylov's initial-value functions Σ Bʲ x^(2j+m)/(2j+m)!, for short sections and zero roots."""

    _TERMS = 18

    def _sum(self, vectors: Numbers, weights: Reals) -> Numbers:
        """Σ_j Bʲ vectors · weights[j, point], where the weights are for a unit width."""
        total = np.zeros((len(self.B), weights.shape[1], *vectors.shape[1:]), complex)
        for row in weights:
            total += vectors[:, None] * row[:, None, None]
            vectors = self.B @ vectors * self.section.width**2
        return total

    def _monomials(self, t: Reals) -> Reals:
        """tᵐ/m! for m = 0, 1, 2, ..."""
        return np.array([t**m / factorial(m) for m in range(2 * self._TERMS)])

    def loaded(self, x: Reals, after: Mask) -> tuple[Numbers, Reals]:
        width, states = self.section.width, []
        for column, (profile, _) in enumerate(self.section.loads):
            if isinstance(profile, Spike):
                beyond = np.where(x == profile.at, after, x > profile.at)
                integrals = self._monomials((x - profile.at) / width) * beyond
            else:
                nodes, weights = leggauss(self._TERMS + 4 + int(profile.wavenumber * width))
                half = (np.clip(x, profile.start, profile.end) - profile.start)[:, None] / 2
                s = profile.start + half * (nodes + 1)
                kernel = self._monomials((x[:, None] - s) / width)
                integrals = (kernel * profile.value(s) * half * weights).sum(axis=2)
            e = self.forcing[:, :, column : column + 1]
            z, slope = width * self._sum(e, integrals[1::2]), self._sum(e, integrals[::2])
            states.append(np.concatenate([z, slope], axis=2))
        state = np.concatenate(states, axis=3)
        return state, abs(scaled_derivatives(state, self.kappa)).max(axis=(2, 3))

    def free(self, x: Reals, constants: Numbers) -> Numbers:
        n, width = self.B.shape[1], self.section.width
        powers = self._monomials(x / width)
        even, odd = powers[::2], powers[1::2]
        start, turn = constants[:, :n], constants[:, n:]
        z = self._sum(start, even) + self._sum(turn, odd)
        slope = self._sum(self.B @ start * width**2, odd) + self._sum(turn, even)
        return np.concatenate([z, slope / width], axis=2)


def scaled_derivatives(state: Numbers, kappa: Reals) -> Numbers:
    """f⁽ᵐ⁾/κᵐ, indexed [λ, point, m, layer, load]."""
    batch, points, components, loads = state.shape
    ordered = state.reshape(batch, points, 4, components // 4, loads)[:, :, [0, 2, 1, 3]]
    ordered[:, :, 1::2] /= kappa[:, None, None, None, None]
    return ordered
