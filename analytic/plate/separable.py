"""Evaluating Σ_n X_n(x) Y_n(y) at many points, working on each distinct coordinate once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plateproof.model.arrays import Indices, Numbers, Points, Reals, distinct


@dataclass(frozen=True)
class Batch:
    """Some of the points: `x[x_of]`, `y[y_of]` are the coordinates of `points[chosen]`."""

    chosen: Indices
    x: Reals
    x_of: Indices
    y: Reals
    y_of: Indices

    def sum_products(self, X: Numbers, Y: Numbers) -> Numbers:
        """For each point, the sum over the first index of X[n, x] Y[n, y]."""
        if len(self.x) * len(self.y) <= 32 * len(self.chosen):  # a matrix product is far quicker
            return np.asarray((X.T @ Y)[self.x_of, self.y_of])
        return np.asarray(np.einsum("np,np->p", X[:, self.x_of], Y[:, self.y_of]))


def batches(points: Points, y_axis: int, most_coordinates: int) -> Iterator[Batch]:
    """Splits the points until each batch has few distinct coordinates, to keep memory flat."""
    pending = [np.arange(len(points))] if len(points) else []
    while pending:
        chosen = pending.pop()
        x, x_of = distinct(points[chosen, 1 - y_axis])
        y, y_of = distinct(points[chosen, y_axis])
        if max(len(x), len(y)) <= max(most_coordinates, 1):
            yield Batch(chosen, x, x_of, y, y_of)
        else:
            lower = x_of < len(x) // 2 if len(x) > len(y) else y_of < len(y) // 2
            pending += [chosen[lower], chosen[~lower]]
