"""Singular functions at the roughest corners, added to the polynomials of the cells there.

At a blunt corner between simple edges w ~ r^(1 + λ) with λ near zero, and the error of any mesh
falls only as its smallest cell to the power 2λ. Each such mode, times the quintic that is 1 at the
corner and fades out within its cells, is one more unknown and removes that error.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np
from numpy.polynomial import legendre

from plateproof.fem.plate.triangles import polynomials
from plateproof.fem.plate.triangles.elements import VERTICES, Argyris
from plateproof.fem.plate.triangles.polynomials import Order, orders
from plateproof.meshes.arcs import Places
from plateproof.meshes.gauss import gauss
from plateproof.meshes.triangulation import Triangulation
from plateproof.model.arrays import Indices, Numbers, Reals
from plateproof.model.plate.layout import Corner

ROUGH = 0.8  # milder modes are left to the grading; near λ = 1 they would mimic a polynomial


@dataclass(frozen=True, eq=False)
class SingularMode:
    """The real part of r^(1 + λ) f(θ), which serves the listed layers (from 0)."""

    exponent: complex
    shape: Numbers
    angle: float
    layers: tuple[int, ...]

    @cached_property
    def series(self) -> Numbers:
        """In columns, the Legendre series of mⁿ f up to n = 3, where m = −i d/dθ."""
        columns = (legendre.legder(self.shape, n, -2j / self.angle) for n in range(4))
        return np.column_stack([np.pad(own, (0, n)) for n, own in enumerate(columns)])


def singular_modes(by_layer: dict[int, Corner]) -> list[SingularMode]:
    found = []
    for corner in dict.fromkeys(by_layer.values()):
        layers = tuple(layer for layer, own in by_layer.items() if own == corner)
        for exponent, shape in () if corner.curved else corner.modes:
            if exponent.real < ROUGH:
                parts = (1, 1j) if exponent.imag else (1,)
                found += [
                    SingularMode(exponent, part * shape, corner.angle, layers) for part in parts
                ]
    return found


@dataclass(frozen=True, eq=False)
class Tip:
    """The cells at one corner, and its singular functions."""

    mesh: Triangulation
    node: int
    corner: Corner
    modes: Sequence[SingularMode]

    @cached_property
    def cells(self) -> Indices:
        return np.nonzero(self.mesh.cells == self.node)[0]

    @cached_property
    def _vertices(self) -> Indices:
        """Which vertex of each cell the corner is."""
        return np.nonzero(self.mesh.cells == self.node)[1]

    @cached_property
    def reach(self) -> float:
        return float(abs(self.mesh.corners[self.cells] - self.mesh.nodes[self.node]).max())

    @cached_property
    def _fade(self) -> dict[Order, Reals]:
        corners, quintic = self.mesh.corners[self.cells], Argyris(5)
        T = quintic.transform(corners, self.mesh.cells[self.cells])
        own = T[np.arange(len(T)), :, 6 * self._vertices] @ quintic.reference.T
        wanted = (order for total in range(4) for order in orders(total))
        return {order: polynomials.differentiated(5, corners, own, order) for order in wanted}

    def complex_values(self, cells: Indices, local: Places, order: Order) -> Numbers:
        """A derivative of each function, by row of `local`, place and mode."""
        own = np.searchsorted(self.cells, cells)
        a, b, c = self.mesh.corners[cells].T[..., None]
        step = local - VERTICES[self._vertices[own], None]
        offsets = ((b - a) * step.real + (c - a) * step.imag) / self.reach
        at_corner = abs(offsets) * self.reach <= self.mesh.outline.rounding / 2
        offsets = np.where(at_corner, self._bisector, offsets)
        table = polynomials.values(5, local)
        t = np.angle(offsets / self._bisector) * 2 / self.corner.angle
        angular = [legendre.legvander(t, len(mode.shape) - 1) @ mode.series for mode in self.modes]
        total = np.zeros((*offsets.shape, len(self.modes)), complex)
        for i in range(order[0] + 1):
            for j in range(order[1] + 1):
                fade = table @ self._fade[order[0] - i, order[1] - j][own, :, None]
                weight = comb(order[0], i) * comb(order[1], j) / self.reach ** (i + j)
                modes = [
                    self._mode_derivative(mode, own_f, offsets, (i, j))
                    for mode, own_f in zip(self.modes, angular, strict=True)
                ]
                total += weight * fade * np.stack(modes, axis=-1)
        total[at_corner] = 0  # w and its slopes vanish there, and nothing higher is read there
        return total

    @property
    def _bisector(self) -> complex:
        return complex(np.exp(1j * (self.corner.start + self.corner.angle / 2)))

    def _mode_derivative(
        self, mode: SingularMode, powers_of_m: Numbers, offsets: Places, order: Order
    ) -> Numbers:
        """With m = −i d/dθ, ∂/∂z takes r^a f to r^(a − 1) e^(−iθ) (a + m) f / 2."""
        total, a, r = sum(order), 1 + mode.exponent, abs(offsets)
        shares: Numbers = np.ones(1)  # of ∂z^(total − k) ∂z̄^k
        for factor in [(1, 1)] * order[0] + [(1j, -1j)] * order[1]:
            shares = np.convolve(shares, factor)
        angular = np.zeros(offsets.shape, complex)
        for k, share in enumerate(shares):
            in_m: Numbers = np.ones(1)
            for count, sign in ((total - k, 1), (k, -1)):
                for step in range(count):
                    in_m = np.convolve(in_m, [a / 2 - step, sign / 2])
            angular += (
                share * (offsets / r) ** (2 * k - total) * (powers_of_m[..., : total + 1] @ in_m)
            )
        return np.asarray(r ** (a - total) * angular)

    def polar_rule(self, degree: int) -> Places:
        """Local places on rays from the corner, for `weights` to integrate exactly along them."""
        (r, _), (t, _) = gauss(degree + 7), gauss(degree + 14)
        tip, first, second = (VERTICES[(self._vertices + k) % 3, None, None] for k in range(3))
        local = tip + r[:, None] * (first - tip + t * (second - first))
        return np.asarray(local.reshape(len(self.cells), -1))

    def weights(self, degree: int, power: complex) -> Numbers:
        """For integrands that are r^power times a polynomial along each ray."""
        (r, plain), (_, across) = gauss(degree + 7), gauss(degree + 14)
        a, k = power + 1, np.arange(len(r))
        moments = np.cumprod(np.r_[1, a - k[:-1]] / (a + k + 1))  # of r^a against Legendre's
        radial = plain * (legendre.legvander(2 * r - 1, len(r) - 1) @ ((2 * k + 1) * moments))
        rule = np.outer(radial / r**power, across).ravel()
        return np.asarray(2 * self.mesh.areas[self.cells, None] * rule)
