"""Solving K u = f by iteration. In the modal basis K is close to its own diagonal."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import daxpy

from plateproof.fem.plate.hp.kronecker import KroneckerSum
from plateproof.fem.plate.hp.operator import Axes
from plateproof.model.arrays import Numbers, Reals

MOST_ITERATIONS = 1500

Preconditioner = Callable[[Numbers], Numbers]


def diagonal_preconditioner(axes: Axes, K: KroneckerSum) -> Preconditioner:
    """Inverts K's diagonal, together with the fillers between layers that share their modes."""
    count = len(axes)
    if count == 1 or any(pair != axes[0] for pair in axes):
        inverse = 1 / np.concatenate([K.diagonal(i, i) for i in range(count)], axis=None)
        return lambda residual: residual * inverse

    # One tridiagonal system for each pair of modes, by Thomas's algorithm.
    pivots = [K.diagonal(i, i).ravel() for i in range(count)]
    ratios = []
    for i in range(1, count):
        coupling = K.diagonal(i, i - 1).ravel()
        ratios.append(coupling / pivots[i - 1])
        pivots[i] = pivots[i] - ratios[-1] * coupling

    def apply(residual: Numbers) -> Numbers:
        z = residual.reshape(count, -1).astype(np.result_type(residual, K.dtype))
        for i in range(1, count):
            z[i] -= ratios[i - 1] * z[i - 1]
        z /= pivots
        for i in range(count - 1, 0, -1):
            z[i - 1] -= ratios[i - 1] * z[i]
        return z.ravel()

    return apply


def solve_definite(
    K: KroneckerSum, load: Reals, precondition: Preconditioner, tolerance: float
) -> Reals | None:
    """Conjugate gradients, to a relative error in the energy norm. None if they do not converge.

    They are written out because SciPy's spend more on calls than a usual plate does on products.
    """
    size = float(abs(load).max()) or 1.0
    u, residual = np.zeros(K.size), load / size
    direction = precondition(residual)
    rho = residual.dot(direction)
    target = tolerance**2 * rho
    for _ in range(MOST_ITERATIONS):
        if abs(rho) <= target:
            return size * u
        force = K @ direction
        step = rho / direction.dot(force)
        u = daxpy(direction, u, a=step)
        residual = daxpy(force, residual, a=-step)
        z = precondition(residual)
        previous, rho = rho, residual.dot(z)
        direction = daxpy(direction, z, a=rho / previous)
    return None
