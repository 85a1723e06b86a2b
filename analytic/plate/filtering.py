"""Summing a Fourier series with a smooth cut-off.

A sharp cut leaves an error as large as the last term. A smooth one removes an oscillating tail
almost entirely, at any point that is more than a few of the shortest wavelengths from a kink.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev

from plateproof.model.arrays import Reals

_UNTOUCHED = 0.2  # the share of the terms that keep their full weight


@lru_cache(maxsize=64)
def smooth_cutoff(terms: int) -> Reals:
    """Weights for terms 1 ... `terms` that fall from 1 to 0, along a Kaiser window."""
    sharpness = 2 + 2 * np.log2(terms)  # so that the window's own leakage shrinks as terms grow
    t = ((np.arange(1, terms + 1) + 0.5) / terms - _UNTOUCHED) / (1 - _UNTOUCHED)
    window = np.i0(2 * sharpness * np.sqrt(np.maximum(t * (1 - t), 0))) - 1
    return np.asarray(np.cumsum(window[::-1])[::-1] / window.sum())


def kaiser_step(t: Reals, sharpness: float) -> Reals:
    """Falls from 1 at t = 0 to 0 at t = 1, as the integral of a Kaiser window."""
    return np.asarray(_kaiser_integral(sharpness)(np.clip(t, 0, 1))) * (t < 1)


@lru_cache
def _kaiser_integral(sharpness: float) -> Chebyshev:
    window = Chebyshev.interpolate(
        lambda t: np.i0(2 * sharpness * np.sqrt(t * (1 - t))), 2 * int(sharpness), domain=[0, 1]
    )
    integral = window.integ(lbnd=1)
    return integral / integral(0)
