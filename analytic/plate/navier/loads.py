"""The double sine coefficients q_mn of the loads that stand on a window, indexed [α, β]."""

from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from plateproof.analytic.plate.levy.summation import Harmonics
from plateproof.model.arrays import Reals
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.plate.rims import Rim
from plateproof.model.plate.texture import Texture

_POINTS, _RADIANS = 48, 100  # Gauss's rule of so many points integrates so long a wave to rounding
FORMULA_POINTS = (28, 20)  # on each piece: for the coefficients, and to tell their error

_gauss = cache(leggauss)


def sines_along(sides: Reals) -> list[Harmonics]:
    return [Harmonics(side, ("simple", "simple")) for side in sides]


class Window(NamedTuple):
    start: Reals
    sides: Reals


def load_coefficients(
    case: RectangleCase, window: Window, alpha: Reals, beta: Reals
) -> tuple[list[Reals], list[Reals]]:
    """For each layer. With formula loads, the second list holds their likely errors."""
    loads = [np.zeros((len(alpha), len(beta))) for _ in case.layers]
    doubts = [np.zeros_like(load) for load in loads if case.textures]
    a, b = window.sides
    for load in case.bending_products:
        x, y = (own.seen_from(*view) for own, *view in zip(load.along, *window, strict=True))
        if x and y:
            sines = sines_along(window.sides)
            along_x, along_y = sines[0].coefficients(x, alpha), sines[1].coefficients(y, beta)
            loads[load.layer - 1] += np.outer(load.amplitude * along_x, along_y)
    for rim in case.rims:
        moved = replace(rim, centre=tuple(rim.centre - window.start))
        loads[rim.layer - 1] += _rim_coefficients(moved, (a, b), alpha, beta)
    for texture in case.textures:
        fine, coarse = (
            _formula_coefficients(texture, window, (len(alpha), len(beta)), count)
            for count in FORMULA_POINTS
        )
        loads[texture.q.layer - 1] += fine
        doubts[texture.q.layer - 1] += 2 * (fine - coarse)
    return loads, doubts


def _rim_coefficients(rim: Rim, sides: tuple[float, float], alpha: Reals, beta: Reals) -> Reals:
    """A wave's mean is J0(γR) over a ring and 2 J1(γR)/γR over a disc, times its central value."""
    from scipy.special import j0, j1

    if rim.is_whole(sides):
        gamma = np.hypot(alpha[:, None], beta)
        mean = j0(gamma * rim.radius) if rim.is_ring else j1(gamma * rim.radius) / gamma
        central = np.outer(np.sin(alpha * rim.centre[0]), np.sin(beta * rim.centre[1]))
        integrals = 2 * np.pi * rim.radius * mean * central
    else:
        integrals = _cut_by_the_edges(rim, sides, alpha, beta)
    return np.asarray(4 * rim.q / (sides[0] * sides[1]) * integrals)


def _cut_by_the_edges(rim: Rim, sides: tuple[float, float], alpha: Reals, beta: Reals) -> Reals:
    """Along the arcs on the plate. A disc's integral is ∮ (1 − cos αx)/α · sin βy dy."""
    t, weights = _gauss(_POINTS)
    total = np.zeros((len(alpha), len(beta)))
    for start, end in rim.arcs_on(sides):
        phase = np.hypot(alpha[-1], beta[-1]) * rim.radius * (end - start)
        ends = np.linspace(start, end, 2 + int(phase / _RADIANS))
        half = np.diff(ends)[:, None] / 2
        angles, ds = (
            (ends[:-1, None] + half * (1 + t)).ravel(),
            rim.radius * (half * weights).ravel(),
        )
        x, y = rim.at(angles)
        if rim.is_ring:
            along_x = np.sin(alpha[:, None] * x)
        else:
            along_x = 2 * np.sin(alpha[:, None] * x / 2) ** 2 / alpha[:, None] * np.cos(angles)
        total += (along_x * ds) @ np.sin(y[:, None] * beta)
    # Of the plate's own edges, only x = a adds to that contour integral.
    half_chord = np.sqrt(max(rim.radius**2 - (sides[0] - rim.centre[0]) ** 2, 0))
    low, high = np.clip([rim.centre[1] - half_chord, rim.centre[1] + half_chord], 0, sides[1])
    if not rim.is_ring:
        along_y = (np.cos(beta * low) - np.cos(beta * high)) / beta
        total += np.outer((1 - np.cos(alpha * sides[0])) / alpha, along_y)
    return total


def _formula_coefficients(
    texture: Texture, window: Window, terms: tuple[int, int], count: int
) -> Reals:
    """Filon's way: the load is a polynomial on each piece, whose waves are integrated exactly."""
    rules = []
    for breaks, start, side, waves in zip(texture.fine_breaks, *window, terms, strict=True):
        shares = (breaks - start) / side
        inner = shares[(shares > 1e-13) & (shares < 1 - 1e-13)]
        t, weights = _filon_rule((0.0, *inner, 1.0), waves, count)
        rules.append((start + side * t, weights))
    (x, X), (y, Y) = rules
    return np.asarray(4 * np.linalg.multi_dot([X, texture.q(x[:, None], y), Y.T]))


@lru_cache(maxsize=128)
def _filon_rule(breaks: tuple[float, ...], terms: int, count: int) -> tuple[Reals, Reals]:
    """Points, and weights [n, point] for ∫₀¹ f sin nπx, from ∫ Pₖ(t) e^(izt) = 2 iᵏ jₖ(z)."""
    from scipy.special import spherical_jn

    t, weights = _gauss(count)
    k = np.arange(count)
    to_legendre = (k[:, None] + 0.5) * legvander(t, count - 1).T * weights
    half = np.diff(breaks)[:, None] / 2
    middle, lam = np.array(breaks)[:-1, None] + half, np.pi * np.arange(1, terms + 1)[:, None, None]
    widths, width_of = np.unique(half[:, 0].round(15), return_inverse=True)  # most are alike
    bessel = spherical_jn(k, lam * widths[:, None])[:, width_of]
    waves = 2 * half * bessel * np.sin(lam * middle + k % 4 * np.pi / 2)
    return (middle + half * t).ravel(), (waves @ to_legendre).reshape(terms, -1)
