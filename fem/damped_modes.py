"""Complex frequencies of a small system whose parts have hereditary kernels."""

from collections.abc import Mapping

import numpy as np

from plateproof.model.arrays import EPS, Numbers
from plateproof.model.kernel import Kernel, stiffness_factor

MOST_ITERATIONS = 300


def damped_pairs(
    parts: Mapping[Kernel | None, Numbers], mass: Numbers, start: Numbers
) -> tuple[Numbers, Numbers] | None:
    """All ω and x with Σ factor(ω) K x = ω² M x, by rising real part; the x are columns.

    `parts` holds the stiffness K that each kernel acts on. The coordinates must be near the modes,
    whose frequencies are near `start`. None if the iteration fails, as when a mode is overdamped.

    Each pass builds the one matrix that acts on every mode as the stiffness at its own frequency
    does. Its eigenvectors are the next modes, so no two can merge and none is lost.
    """
    kernels = list(parts)
    stiffness = np.array([parts[kernel] for kernel in kernels])
    omega, X = np.array(start, complex), np.eye(len(mass), dtype=complex)
    previous = np.inf
    for _ in range(MOST_ITERATIONS):
        energies = (X * (stiffness @ X)).sum(axis=1) / (X * (mass @ X)).sum(axis=0)
        settled = _rayleigh_roots(kernels, energies, omega)
        if settled is None:
            return None
        forces = (stiffness @ X * _factors(kernels, settled)[:, None]).sum(axis=0)
        coupling = np.linalg.solve(mass @ X, forces)
        change = float(abs(coupling / settled**2 - np.eye(len(X))).max())
        if change < 16 * EPS or previous <= change < 1e-10:
            order = np.argsort(settled.real)
            return settled[order], X[:, order]
        previous = change
        squares, turn = np.linalg.eig(coupling)
        omega, X = np.sqrt(squares), X @ turn
        X /= np.linalg.norm(X, axis=0)
    return None


def _factors(kernels: list[Kernel | None], omega: Numbers) -> Numbers:
    return np.array([[stiffness_factor(k, w) for w in omega.tolist()] for k in kernels], complex)


def _rayleigh_roots(
    kernels: list[Kernel | None], energies: Numbers, omega: Numbers
) -> Numbers | None:
    """Newton's method on ω = √(Σ factor(ω) energy), for each mode."""

    def miss(omega: Numbers) -> Numbers:
        return np.asarray(omega - np.sqrt((_factors(kernels, omega) * energies).sum(axis=0)))

    for _ in range(60):
        value = miss(omega)
        step = value * (1e-7 * omega) / (miss(omega * (1 + 1e-7)) - value)
        omega = omega - step / np.maximum(1, abs(step) / (0.2 * abs(omega)))
        if (abs(step) < 1e-11 * abs(omega)).all():
            return omega if (omega.real > 0.02 * abs(omega)).all() else None
    return None
