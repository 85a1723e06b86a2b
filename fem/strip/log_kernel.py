"""∫∫ P_m(x) P_n(s) ln(L/|x − s|) ds dx for Legendre polynomials on every pair of cells.

Where two cells meet or coincide, Duffy's substitution leaves the logarithm of a single variable,
which is integrated exactly against polynomials. Elsewhere the kernel is analytic, and Gauss's rule
reaches round-off because neighbouring cells are alike in size.
"""

from functools import cache

import numpy as np

from plateproof.fem.strip.cell import legendre_at
from plateproof.meshes.gauss import gauss
from plateproof.model.arrays import Reals

_EXTRA_POINTS = 20  # for a singularity a fifth of a cell away


@cache
def _log_rule(degree: int) -> tuple[Reals, Reals, Reals]:
    """Points, Gauss's weights, and weights for ∫₀¹ f ln t dt; exact up to degree 2·degree + 1."""
    points, weights = gauss(2 * degree + 2)
    n = np.arange(1, len(points))
    moments = np.r_[-1.0, -((-1.0) ** n) / (n * (n + 1))]
    series = legendre_at(points, len(n)) @ ((2 * np.arange(len(points)) + 1) * moments)
    return points, weights, weights * series


@cache
def _own(degree: int) -> Reals:
    """∫₀¹∫₀¹ P_m(x) P_n(s) ln|x − s|, from the triangle s = x (1 − t) and its mirror image."""
    x, weights, log_weights = _log_rule(degree)
    inner = legendre_at(np.outer(x, 1 - x), degree)
    rule = x[:, None] * (np.outer(log_weights, weights) + np.outer(weights, log_weights))
    half = legendre_at(x, degree).T @ np.einsum("xt,xtn->xn", rule, inner)
    return np.asarray(half + half.T)


@cache
def _wedge(degree: int) -> tuple[Reals, Reals, Reals]:
    """The triangle s = x t of the unit square: the part with ln x, and the rest at each t."""
    x, weights, log_weights = _log_rule(degree)
    t, t_weights = gauss(degree + _EXTRA_POINTS)
    outer, inner = legendre_at(x, degree), legendre_at(np.outer(t, x), degree)
    with_log, plain = (
        t_weights[:, None, None] * ((outer.T * x * rule) @ inner) for rule in (log_weights, weights)
    )
    return with_log.sum(axis=0), plain, t


def _touching(a: Reals, b: Reals, degree: int) -> Reals:
    """∫₀¹∫₀¹ P_m(x) P_n(s) ln(a x + b s), indexed [pair, m, n]."""
    with_log, plain, t = _wedge(degree)
    first, second = (
        with_log + np.tensordot(np.log(near[:, None] + far[:, None] * t), plain, 1)
        for near, far in ((a, b), (b, a))
    )
    return np.asarray(first + second.swapaxes(1, 2))


def log_kernel(nodes: Reals, degree: int) -> Reals:
    """The matrix for polynomials of unit mean force, P_n / h, indexed by (cell, term) twice."""
    length = nodes[-1]
    h = np.diff(nodes) / length
    cells, terms = len(h), degree + 1
    xi, weights = gauss(degree // 2 + _EXTRA_POINTS)
    tested = legendre_at(xi, degree) * weights[:, None]
    matrix = np.zeros((cells, terms, cells, terms))
    for i in range(cells - 2):
        # Differences of nodes are exact, so tiny cells at the far end lose nothing.
        gaps = (nodes[i + 2 : -1] - nodes[i + 1]) / length
        distance = (gaps[:, None] + h[i + 2 :, None] * xi) + (h[i] * (1 - xi))[:, None, None]
        matrix[i, :, i + 2 :] = np.tensordot(tested.T, np.log(distance) @ tested, 1)
    index = np.arange(cells)
    mirrored = (-1.0) ** np.arange(terms)[:, None]
    matrix[index[:-1], :, index[1:]] = mirrored * _touching(h[:-1], h[1:], degree)
    matrix += matrix.transpose(2, 3, 0, 1).copy()
    matrix[index, :, index] = _own(degree)
    matrix[index, 0, index, 0] += np.log(h)
    return -matrix.reshape(cells * terms, -1)
