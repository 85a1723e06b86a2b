"""The work of circle and ring loads on the modes, integrated arc by arc between the grid lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.legendre import leggauss, legint, legvander

from plateproof.fem.plate.hp.bubbles import Bubble
from plateproof.fem.plate.hp.trims import Piece, trims
from plateproof.model.arrays import Numbers, Reals
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.plate.rims import Rim
from plateproof.model.stack import Coefficients

if TYPE_CHECKING:
    from plateproof.fem.plate.hp.axis import Axis

EXTRA_POINTS = 10  # a polynomial in x and y is not one in the angle

Orders = tuple[int, int]  # of a derivative, in x and in y
# For each, the polynomial in the rim's ξ and η that works on that derivative of v.
Integrand = Mapping[Orders, Numbers]


def rim_work(rim: Rim, x_axis: Axis, y_axis: Axis) -> Numbers:
    if not rim.is_ring:
        return disc_work(rim, {(0, 0): np.array([[rim.q]])}, x_axis, y_axis)
    angles, ds = _around(rim, x_axis, y_axis, 0)
    x, y = rim.at(angles)
    kept = (y >= 0) & (y <= y_axis.length)
    return np.asarray(rim.q * (x_axis.values(x[kept]).T * ds[kept]) @ y_axis.values(y[kept]))


def _energy(c: Coefficients, i: int) -> Iterator[tuple[int, complex, Orders, Orders]]:
    """a(s, v) for s in layer i: v's layer, a factor, and the derivatives of s and of v."""
    form = [
        (c.D11[i], (2, 0), (2, 0)),
        (c.D12[i], (0, 2), (2, 0)),
        (c.D12[i], (2, 0), (0, 2)),
        (c.D22[i], (0, 2), (0, 2)),
        (4 * c.D66[i], (1, 1), (1, 1)),
        (c.shear[i], (1, 0), (1, 0)),
        (c.shear[i], (0, 1), (0, 1)),
    ]
    yield from ((i, *term) for term in form if term[0])
    for layer in np.flatnonzero(c.springs[:, i]):
        yield int(layer), c.springs[layer, i], (0, 0), (0, 0)


def bubble_work(
    case: RectangleCase, bubble: Bubble, c: Coefficients, axes: Sequence[tuple[Axis, Axis]]
) -> Iterator[tuple[int, Numbers]]:
    """The parts of a(s, v), each with the index of the layer that it reaches."""
    integrands: dict[int, dict[Orders, Numbers]] = defaultdict(dict)
    own_trims = list(trims(case, bubble, [axis.grid for axis in axes[0]]))
    for layer, factor, of_s, of_v in _energy(c, bubble.rim.layer - 1):
        force = factor * bubble.derivative(*of_s)
        integrands[layer][of_v] = integrands[layer].get(of_v, 0) + force
        for trim in own_trims:
            yield layer, factor * np.outer(*map(_piece_work, trim, axes[layer], of_s, of_v))
    for layer, integrand in integrands.items():
        yield layer, disc_work(bubble.rim, integrand, *axes[layer])


def _piece_work(piece: Piece, axis: Axis, of_piece: int, of_modes: int) -> Numbers:
    """The integral of a derivative of the piece times one of each mode."""
    t, weights, _ = _gauss((axis.degree + len(piece.powers)) // 2 + 1)
    lines = axis.grid.lines[piece.first : piece.last + 1]
    half = np.diff(lines)[:, None] / 2
    x, dx = (lines[:-1, None] + half * (1 + t)).ravel(), (half * weights).ravel()
    return np.asarray(piece.evaluate(x, of_piece).value * dx @ axis.values(x, of_modes))


def disc_work(rim: Rim, integrand: Integrand, x_axis: Axis, y_axis: Axis) -> Numbers:
    """∫∫ f φ_i ψ_j over the disc is −∮ φ_i (∫ f ψ_j dy) dx, by Green's theorem."""
    size = max(len(powers) for powers in integrand.values())
    angles, ds = _around(rim, x_axis, y_axis, size - 1)
    x, y = rim.at(angles)
    # ψ_j is zero off the plate, so the inner integral stops at its edges.
    y = np.clip(y, 0, y_axis.length)
    nodes, ends = _inner_nodes(y_axis, y, y_axis.degree + size)
    eta = np.vander((nodes - rim.centre[1]) / rim.radius, size, increasing=True)
    xi = np.vander(np.cos(angles), size, increasing=True) * (np.sin(angles) * ds)[:, None]

    columns = x_axis.locate(x)[0]
    work = np.zeros((x_axis.size, y_axis.size), np.result_type(*integrand.values()))
    sums = {orders: np.zeros((x_axis.size, len(nodes)), work.dtype) for orders in integrand}
    for column in np.unique(columns):
        own = columns == column
        weights, terms = _inner_weights(y[own], ends, len(nodes)), x_axis.locate(x[own])[1]
        for (dx, dy), powers in integrand.items():
            if powers.any():
                by_term = terms.T @ (xi[own] @ powers @ eta.T * weights)
                sums[dx, dy] += x_axis.legendre[dx, column].T @ by_term
    for (_, dy), by_node in sums.items():
        work += by_node @ y_axis.values(nodes, dy) if by_node.any() else 0
    return work


def _around(rim: Rim, x_axis: Axis, y_axis: Axis, degree: int) -> tuple[Reals, Reals]:
    """Angles and arc lengths of a rule on the rim, wherever its x is on the plate."""
    ends = rim.crossings(x_axis.grid.lines, y_axis.grid.lines)
    t, weights, _ = _gauss(x_axis.degree + y_axis.degree + degree // 2 + EXTRA_POINTS)
    half = np.diff(ends)[:, None] / 2
    angles, ds = (ends[:-1, None] + half * (1 + t)).ravel(), rim.radius * (half * weights).ravel()
    x, _ = rim.at(angles)
    kept = (x >= 0) & (x <= x_axis.length)
    return angles[kept], ds[kept]


@cache
def _gauss(count: int) -> tuple[Reals, Reals, Reals]:
    """Points, weights, and the Legendre series of each point's weight in an integral up to t."""
    t, weights = leggauss(count)
    to_series = (np.arange(count)[:, None] + 0.5) * legvander(t, count - 1).T * weights
    return t, weights, np.asarray(legint(to_series, lbnd=-1), float)


def _inner_nodes(axis: Axis, y: Reals, count: int) -> tuple[Reals, Reals]:
    """Gauss points from the lowest y to the highest, and the ends of the intervals they fill."""
    ends = np.unique(np.clip(axis.grid.lines, y.min(), y.max()))
    return (ends[:-1, None] + np.diff(ends)[:, None] * (1 + _gauss(count)[0]) / 2).ravel(), ends


def _inner_weights(y: Reals, ends: Reals, nodes: int) -> Reals:
    """[y, node]: the weights of the integral from the first end up to each y."""
    count, widths = nodes // (len(ends) - 1), np.diff(ends)
    _, whole, partial = _gauss(count)
    last = np.clip(np.searchsorted(ends, y) - 1, 0, len(widths) - 1)
    weights = (np.arange(len(widths)) < last[:, None])[..., None] * whole
    t = 2 * (y - ends[last]) / widths[last] - 1
    weights[np.arange(len(y)), last] = legvander(t, count) @ partial
    return np.asarray(weights * widths[:, None] / 2).reshape(len(y), -1)
