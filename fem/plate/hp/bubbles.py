"""A known part of w that takes the roughness out of a circle or a ring load.

Across a rim, the fourth derivative of w jumps (the third, under a ring), which no cell can follow.
So w = s + u, where the bubble s is a polynomial inside the rim and zero outside,

    s = Σ (1 − ρ²)ⁿ Hₙ(ξ, η),    n = 3 ... 7,    (ξ, η) = (x − centre)/radius,

and the elements solve a(u, v) = load(v) − a(s, v). That holds for any s that meets the edges'
conditions, which `trims` sees to. Each Hₙ cancels one more derivative, on the rim, of the load that
is left for u.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.linalg import matrix_power

from plateproof.model.arrays import EPS, Numbers, Points, Reals
from plateproof.model.door import Estimate, Side
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.plate.rims import Rim
from plateproof.model.stack import HOLDS_DEFLECTION, HOLDS_SLOPE, Coefficients

POWERS = range(3, 8)
HARMONICS = 13  # cos 0, cos 2θ, ...; an isotropic layer needs only the first
WIDEST = 12  # radius, in spring lengths; a wider bubble would dwarf w itself
THINNEST = 0.1  # radii; beside a held edge, a thinner slice of a bubble is mostly round-off
_ANGLES = (np.arange(64) + 0.5) * np.pi / 128
_SIZE = 2 * (POWERS[-1] + HARMONICS) - 1


class Hold(NamedTuple):
    """An edge that crosses `axis` at `at`, and holds this derivative of w across it."""

    axis: int
    at: float
    order: int


@dataclass(frozen=True)
class Bubble:
    rim: Rim
    powers: Numbers  # of ξ and η; empty if the rim has no bubble
    # What is left for u: the force on the rim, then the jumps of the pressure and its derivatives.
    jumps: Reals

    def derivative(self, dx: int, dy: int) -> Numbers:
        return _derivative(self.powers, dx, dy) / self.rim.radius ** (dx + dy)

    def evaluate(self, dx: int, dy: int, points: Points, side: Side) -> Estimate:
        """On the rim, "before" is the inside."""
        xi, eta = ((points - self.rim.centre) / self.rim.radius).T
        rounding = 1e-12 * (1 + np.hypot(*self.rim.centre) / self.rim.radius)
        inside = np.hypot(xi, eta) < 1 + (rounding if side == "before" else -rounding)
        value, powers = np.zeros(len(xi), self.powers.dtype), self.derivative(dx, dy)
        value[inside] = _values(powers, xi[inside], eta[inside])
        # The terms cancel most on the rim. Their round-off is in u's load too, and so everywhere.
        uncancelled = _values(abs(powers), np.cos(_ANGLES), np.sin(_ANGLES)).max()
        return Estimate(value, np.full(len(xi), 16 * EPS * uncancelled))


def bubbles(case: RectangleCase, c: Coefficients) -> list[Bubble]:
    """One for each rim on the plate. A mode carries no load, and so has none."""
    rims = [] if case.analysis.type == "modes" else case.rims
    return [_bubble(case, rim, c) for rim in rims if rim.extents(case.sides)]


def holds_on(case: RectangleCase, rim: Rim) -> list[Hold]:
    """Where a bubble must vanish. The soil beyond a free edge counts, so that it does no work."""
    has_soil = case.foundation is not None and case.foundation.outside != "none"
    deflection = (*HOLDS_DEFLECTION, "free") if has_soil else HOLDS_DEFLECTION
    return [
        Hold(axis, at, order)
        for axis, side in enumerate(case.sides)
        for at, condition in zip((0.0, side), case.edges[rim.layer - 1].ends(axis), strict=True)
        for order, holding in enumerate((deflection, HOLDS_SLOPE))
        if condition in holding and abs(at - rim.centre[axis]) < rim.radius * (1 - 1e-12)
    ]


def has_room(case: RectangleCase, rim: Rim) -> bool:
    widths = np.diff(rim.extents(case.sides))
    is_sliver = bool(holds_on(case, rim)) and widths.min() < THINNEST * rim.radius
    return rim.radius <= WIDEST * case.spring_length and not is_sliver


def _bubble(case: RectangleCase, rim: Rim, c: Coefficients) -> Bubble:
    R, i = rim.radius, rim.layer - 1
    if not has_room(case, rim):
        return Bubble(rim, np.zeros((0, 0)), abs(rim.q) * np.array([rim.is_ring, not rim.is_ring]))
    cos, sin = np.cos(_ANGLES), np.sin(_ANGLES)
    across = c.D11[i] * cos**4 + 2 * c.H[i] * (cos * sin) ** 2 + c.D22[i] * sin**4
    operator = {
        (4, 0): c.D11[i],
        (2, 2): 2 * c.H[i],
        (0, 4): c.D22[i],
        (0, 0): c.springs[i, i] * R**4,
    }
    operator |= dict.fromkeys(((2, 0), (0, 2)), -c.shear[i] * R**2)

    def left(s: Numbers, order: int) -> Numbers:
        """∂^order/∂ρ^order of the pressure left for u, times R⁴; order −1 is the force."""
        if order < 0:
            return np.asarray(rim.is_ring * rim.q * R**3 + across * _outward(s, 3))
        pressure = -np.sum(
            [own * _derivative(s, *orders) for orders, own in operator.items()], axis=0
        )
        pressure[0, 0] += (not rim.is_ring) * rim.q * R**4
        return _outward(pressure, order)

    s = np.zeros((_SIZE, _SIZE), c.springs.dtype)
    for n in POWERS[0 if rim.is_ring else 1 :]:
        # On the rim, ∂ρⁿ (1 − ρ²)ⁿ = (−2)ⁿ n!.
        wanted = left(s, n - 4) / (across * (-2) ** n * math.factorial(n))
        term = _harmonic(-wanted if n == 3 else wanted)
        for _ in range(n):
            term = term - np.roll(term, 2, axis=0) - np.roll(term, 2, axis=1)
        s += term
    jumps = [abs(left(s, order)).max() / R ** (4 + order) for order in range(-1, POWERS[-1] - 2)]
    size = 1 + np.flatnonzero(s.any(axis=0) | s.any(axis=1)).max()
    return Bubble(rim, s[:size, :size], np.array(jumps))


def _derivative(powers: Numbers, dx: int, dy: int) -> Numbers:
    by_xi = np.diag(np.arange(1.0, len(powers)), 1)
    return np.asarray(matrix_power(by_xi, dx) @ powers @ matrix_power(by_xi, dy).T)


def _values(powers: Numbers, xi: Reals, eta: Reals) -> Numbers:
    X, Y = (np.vander(s, len(powers), increasing=True) for s in (xi, eta))
    return np.asarray((X @ powers * Y).sum(axis=1))


def _outward(powers: Numbers, order: int) -> Numbers:
    """A derivative by ρ, around a quarter of the rim."""
    degrees = np.add.outer(np.arange(_SIZE), np.arange(_SIZE))
    factors = np.prod([degrees - k for k in range(order)], axis=0)
    return _values(powers * factors, np.cos(_ANGLES), np.sin(_ANGLES))


def _harmonic(on_rim: Numbers) -> Numbers:
    """Σ aₖ Re (ξ + iη)²ᵏ, with the first terms of the cosine series of `on_rim`."""
    powers = np.zeros((_SIZE, _SIZE), on_rim.dtype)
    for k in range(HARMONICS):
        amplitude = np.mean(on_rim * np.cos(2 * k * _ANGLES)) * (2 if k else 1)
        if abs(amplitude) > 1e-9 * abs(on_rim).max():
            for j in range(k + 1):
                powers[2 * (k - j), 2 * j] = amplitude * (-1) ** j * math.comb(2 * k, 2 * j)
    return powers
