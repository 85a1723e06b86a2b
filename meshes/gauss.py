"""Gauss's rule on [0, 1], apart from the triangles so that strips need not load those."""

from functools import cache

from numpy.polynomial.legendre import leggauss

from plateproof.model.arrays import Reals


@cache
def gauss(count: int) -> tuple[Reals, Reals]:
    points, weights = leggauss(count)
    return (points + 1) / 2, weights / 2
