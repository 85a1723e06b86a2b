"""Where a plate's deflection is hard to approximate: rough points, boundary layers and waves."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from plateproof.analytic.plate.collocation.loading import bending_loads, formula_loads
from plateproof.model.arrays import Numbers
from plateproof.model.plate.corner_exponent import SMOOTH, corner_exponent
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.profiles import Spike
from plateproof.model.stack import Coefficients


class RoughPoint(NamedTuple):
    """The rough part of the moments goes as r^power near `at`.

    Close in, an error matters less for itself than for what it spreads, which fades by a further
    r^fading.
    """

    at: tuple[float, float]
    power: float
    fading: float
    layer: int  # from 0
    faintness: float = 0.0  # the digits by which the rough part is smaller than the whole


def rough_points(case: RectangleCase) -> list[RoughPoint]:
    return list(dict.fromkeys([*_corners(case), *_load_corners(case), *_kinks(case)]))


def _corners(case: RectangleCase) -> Iterator[RoughPoint]:
    soil_outside = bool(case.foundation and case.foundation.outside == "vlasov")
    for index, (layer, edges) in enumerate(zip(case.layers, case.edges, strict=True)):
        for i, j in product((0, 1), repeat=2):
            at = (i * case.plate.a, j * case.plate.b)
            meeting = edges.ends(1)[j], edges.ends(0)[i]
            exponent = corner_exponent(*meeting, layer.rigidities)
            if exponent < SMOOTH:
                yield RoughPoint(at, exponent - 1, exponent + 1, index)
            elif "guided" in meeting:
                yield RoughPoint(at, 3, 0, index)  # the mirror image of a sloping load has a kink
            elif "free" in meeting and soil_outside:
                yield RoughPoint(at, 1, 1, index)
            else:
                yield RoughPoint(at, 1.7 if meeting == ("clamped", "clamped") else 2, 0, index)


def _load_corners(case: RectangleCase) -> Iterator[RoughPoint]:
    """Moments go as r² ln r at a patch's corner, r ln r at a line's end, and ln r at a point."""
    for load in bending_loads(case):
        spikes = sum(isinstance(profile, Spike) for profile in load.along)
        for at in product(load.along[0].ends, load.along[1].ends):
            if spikes:
                yield RoughPoint(at, 2 - spikes, 2 * spikes - 1, load.layer - 1)
            else:
                yield from _patch_corner(case, at, load.layer)


def _kinks(case: RectangleCase) -> Iterator[RoughPoint]:
    """A formula's straight kinks and jumps cut it into patches."""
    for texture in formula_loads(case):
        x, y = texture.borders
        for at in product(x, y):
            yield from _patch_corner(case, at, texture.q.layer)


def _patch_corner(case: RectangleCase, at: tuple[float, float], layer: int) -> Iterator[RoughPoint]:
    on_edges = sum(x in (0, side) for x, side in zip(at, case.sides, strict=True))
    if on_edges < 2:  # the plate's own corners are counted already
        yield RoughPoint(at, 2, 0, layer - 1, faintness=(1.3, 0.8)[on_edges])


def free_rates(c: Coefficients, axis: int) -> Numbers:
    """The r of the unloaded stack's solutions e^(r x) along one axis, one of each pair ± r."""
    D = (c.D11, c.D22)[axis]
    companion = np.block(
        [[0 * c.springs, np.eye(len(D))], [-c.springs / D[:, None], np.diag(c.shear / D)]]
    )
    return np.asarray(np.sqrt(np.linalg.eigvals(companion).astype(complex)))


def spring_length(c: Coefficients) -> float:
    """The distance over which the stiffest spring takes over from bending."""
    softest = np.minimum(abs(c.D11), abs(c.D22))
    rates = abs(c.springs).sum(axis=1) / softest + (abs(c.shear) / softest) ** 2
    return float(rates.max() ** -0.25) if rates.any() else np.inf


def stretch(c: Coefficients) -> tuple[float, float]:
    """The lengths along x and along y that are alike to an orthotropic plate."""
    ratio = float(np.exp(np.log(abs(c.D11 / c.D22)).mean() / 8))
    return ratio, 1 / ratio
