"""The functions f(x) across the plate, in closed form, fitted to the edge conditions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plateproof.analytic.plate.levy.cross_section import CrossSection
from plateproof.analytic.plate.levy.forms import Decaying, Form, PowerSeries, scaled_derivatives
from plateproof.model.arrays import EPS, Mask, Numbers, Reals

SHORT = 2.5  # below this |root| × width, decaying exponentials are too alike to be a basis
WELL_CONDITIONED = 30


class _Fit(NamedTuple):
    form: Form
    constants: Numbers  # of its free solutions, indexed [λ, solution, load]
    rounding: Reals  # of the constants, relative to the state
    edge_slopes: Numbers


class Sections:
    """f(x) for every λ and load, meeting the edge conditions.

    With `edge_moments`, f is instead for a unit moment Mx on the top layer at x = 0, and for one at
    x = width; both edges must be simple.
    """

    def __init__(self, section: CrossSection, lam: Numbers, edge_moments: bool = False) -> None:
        self.section, self.lam, self.edge_moments = section, lam, edge_moments
        B, self.kappa = section.system(lam)
        short = self.kappa * section.width < SHORT
        self._parts = [
            (chosen, self._fit(form(section, B[chosen], self.kappa[chosen]), lam[chosen]))
            for form, chosen in ((Decaying, ~short), (PowerSeries, short))
            if chosen.any()
        ]
        self._ulps, self._blur = np.full((len(lam), 1, 1), 8.0), np.zeros((len(lam), 1, 4, 1))
        if len(section.ends) > 1 and not short.all():
            self._allow_for_layers(B, ~short)

    def _allow_for_layers(self, B: Numbers, decaying: Mask) -> None:
        """A stiff filler sets the size of B, and its rounding then blurs the roots of bending.

        The factors cover the scatter among differently scaled copies of random stacks.
        """
        width, condition = self.section.width, np.zeros(len(B))
        inverse_norm = abs(np.linalg.inv(B[decaying])).sum(axis=2).max(axis=1)
        condition[decaying] = inverse_norm * self.kappa[decaying] ** 2
        ends = [at for profile, _ in self.section.loads for at in profile.ends]
        peaks = abs(self.derivatives(np.unique([0, width / 2, width, *ends]))[0]).max(axis=(1, 3))
        peaks = np.maximum(peaks, peaks[:, :1] / width ** np.arange(4)[:, None])
        blurred = condition > WELL_CONDITIONED
        self._blur = (3 * EPS * blurred * condition)[:, None, None, None] * peaks[:, None]
        # Quick roots lose their digits in the repeated squaring instead.
        self._ulps = np.where(blurred, 16 + np.sqrt(condition) / 50, 250)[:, None, None]

    def _fit(self, form: Form, lam: Numbers) -> _Fit:
        section, size = self.section, 4 * len(self.section.ends)
        ends = np.array([0.0, section.width])
        states = [form.free(ends, np.broadcast_to(np.eye(size), (len(lam), size, size)))]
        if section.loads:
            # The conditions hold just outside the plate, so a line load on an edge counts.
            states.append(form.loaded(ends, np.array([False, True]))[0])
        on_edges = scaled_derivatives(np.concatenate(states, axis=3), form.kappa)
        on_edges = on_edges.reshape(len(lam), 2, size, -1)
        powers = (form.kappa[:, None] ** np.arange(4))[:, None, None, :, None]

        def constants_for(own: CrossSection) -> tuple[Numbers, Reals]:
            rows = np.stack([own.conditions(lam, end) for end in (0, 1)], axis=1) * powers
            rows = rows.reshape(len(lam), 2, size // 2, size)
            row_scale = abs(rows).max(axis=3).reshape(len(lam), size, 1)
            both = (rows @ on_edges).reshape(len(lam), size, -1) / row_scale
            matrix, right = both[..., :size], -both[..., size:]
            if self.edge_moments:
                moments = np.eye(size)[:, [1, size // 2 + 1]] / row_scale
                right = np.concatenate([moments, right], axis=2)
            inverse = np.linalg.inv(matrix)
            constants = inverse @ right
            constants += inverse @ (right - matrix @ constants)
            sensitivity = abs(inverse) @ (abs(matrix) @ abs(constants) + abs(right))
            return constants, 4 * EPS * sensitivity.max(axis=1)

        constants, rounding = constants_for(section)
        if section.less:
            subtracted, more = constants_for(replace(section, ends=section.less))
            constants, rounding = constants - subtracted, rounding + more
        slopes = on_edges[:, :, len(section.ends)] * form.kappa[:, None, None]
        edge_slopes = slopes[..., :size] @ constants
        edge_slopes[..., 2 * self.edge_moments :] += slopes[..., size:]
        kept = slice(2 if self.edge_moments else None)
        return _Fit(form, constants[..., kept], rounding[:, kept], edge_slopes)

    def edge_slopes(self) -> Numbers:
        """The top layer's f', indexed [λ, edge, cause]: any edge moments, and then the loads."""
        found = np.empty((len(self.lam), *self._parts[0][1].edge_slopes.shape[1:]), complex)
        for chosen, fit in self._parts:
            found[chosen] = fit.edge_slopes
        return found

    def derivatives(self, x: Reals, after: bool = True) -> tuple[Numbers, Reals]:
        """f, f', f'', f''' indexed [λ, point, derivative, layer, load], and their round-off.

        The round-off is indexed [λ, point, derivative, load].
        """
        width = self.section.width
        inner_side = (x == 0) | (after & (x < width))
        loads = 2 if self.edge_moments else len(self.section.loads)
        values = np.empty((len(self.lam), len(x), 4, len(self.section.ends), loads), complex)
        noise = np.empty((len(self.lam), len(x), loads))
        for chosen, (form, constants, rounding, _) in self._parts:
            state = scaled_derivatives(form.free(x, constants), form.kappa)
            size = free_size = abs(state).max(axis=(2, 3))
            if not (self.edge_moments or self.section.less):
                loaded, loaded_size = form.loaded(x, inner_side)
                state, size = state + scaled_derivatives(loaded, form.kappa), size + loaded_size
            values[chosen] = state
            # The constants' rounding fades into the plate as the free solution itself does.
            fading = free_size / np.maximum(abs(constants).max(axis=1), 1e-300)[:, None]
            noise[chosen] = self._ulps[chosen] * EPS * size + rounding[:, None] * fading
        powers = (self.kappa[:, None] ** np.arange(4))[:, None, :, None]
        return values * powers[..., None], noise[:, :, None] * powers + self._blur
