"""The work that the loads do on the modes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from skfem.quadrature import get_quadrature_line

from plateproof.fem.plate.hp.bubbles import bubbles
from plateproof.fem.plate.hp.formula_loads import formula_work
from plateproof.fem.plate.hp.round_loads import bubble_work, rim_work
from plateproof.model.arrays import Numbers, Reals
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.profiles import Profile, Spike
from plateproof.model.stack import Coefficients

if TYPE_CHECKING:
    from plateproof.fem.plate.hp.axis import Axis

_gauss_rule = cache(get_quadrature_line)


def load_vector(case: RectangleCase, c: Coefficients, axes: Sequence[tuple[Axis, Axis]]) -> Numbers:
    """∫∫ q φ_i(x) ψ_j(y), layer after layer, less what the bubbles of round loads carry."""
    vectors = [np.zeros((x.size, y.size), c.springs.dtype if case.rims else float) for x, y in axes]
    for load in case.bending_products:
        x, y = map(_work, load.along, axes[load.layer - 1])
        vectors[load.layer - 1] += load.amplitude * x[:, None] * y
    for rim in case.rims:
        vectors[rim.layer - 1] += rim_work(rim, *axes[rim.layer - 1])
    for bubble in bubbles(case, c):
        for i, work in bubble_work(case, bubble, c, axes) if bubble.powers.size else ():
            vectors[i] -= work
    for texture in case.textures:
        vectors[texture.q.layer - 1] += formula_work(texture, *axes[texture.q.layer - 1])
    return np.concatenate(vectors, axis=None)


def _work(profile: Profile, axis: Axis) -> Reals:
    if isinstance(profile, Spike):
        return np.asarray(axis.values(np.array([profile.at]))[0])
    start, end = profile.ends
    if not profile.wavenumber and {start, end} <= set(axis.grid.lines.tolist()):
        return axis.integrals(lambda x: profile.value(x) * ((start < x) & (x < end)))
    lines = np.unique(np.clip(axis.grid.lines, start, end))
    # A cell holds at most 4 radians of a sine, which 20 more degrees integrate to round-off.
    (xi,), weights = _gauss_rule(axis.degree + (20 if profile.wavenumber else 1))
    x = (lines[:-1, None] + np.diff(lines)[:, None] * xi).ravel()
    dx = (np.diff(lines)[:, None] * weights).ravel()
    return axis.weighted_sums(x, profile.value(x) * dx)
