"""The arrays that pass between the layers: their types, and those of a rectangular grid."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Numbers = NDArray[Any]  # real, or complex in a damped analysis
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Points = NDArray[np.float64]  # one row for each point, one column for each coordinate

EPS = float(np.finfo(float).eps)


def distinct(values: Numbers) -> tuple[Numbers, Indices]:
    """The different values in order, and the place of each value among them."""
    if len(values) < 2:
        return values, np.zeros(len(values), np.intp)
    ordered = np.sort(values)
    different = np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])
    return different, different.searchsorted(values)


def grid_points(*axes: Reals) -> Points:
    """Every crossing of the lines; the last coordinate varies fastest."""
    points = np.empty((*map(len, axes), len(axes)))
    for i, x in enumerate(axes):
        points[..., i] = np.reshape(x, (-1,) + (1,) * (len(axes) - 1 - i))
    return points.reshape(-1, len(axes))


def grid_edges(x: Reals, y: Reals) -> Reals:
    """The lines of a grid that starts at the origin, shaped (edges, 2 ends, coordinates)."""
    return np.array([[(s, 0), (s, y[-1])] for s in x] + [[(0, t), (x[-1], t)] for t in y])
