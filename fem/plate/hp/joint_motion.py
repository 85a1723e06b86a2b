"""Preconditioning layers that have different edges but are tied by a stiff filler.

Such layers bend together at little cost, which the diagonal of each layer's own modes does not see.
So each group of neighbours also gets the modes of one plate that meets all of their edges.
"""

from collections.abc import Iterator

import numpy as np

from plateproof.fem.plate.hp.axis import Axis
from plateproof.fem.plate.hp.iteration import Preconditioner
from plateproof.fem.plate.hp.kronecker import KroneckerSum
from plateproof.fem.plate.hp.operator import Axes
from plateproof.model.arrays import Numbers, Reals
from plateproof.model.stack import HOLDS_DEFLECTION, HOLDS_SLOPE

_CONDITIONS = (("free", "guided"), ("simple", "clamped"))  # by held deflection, then held slope


def with_joint_motions(diagonal: Preconditioner, axes: Axes, K: KroneckerSum) -> Preconditioner:
    if all(pair == axes[0] for pair in axes):  # the diagonal holds the fillers already
        return diagonal
    corrections = [_correction(axes, K, group) for group in _groups(len(axes), K)]
    return lambda residual: sum((each(residual) for each in corrections), diagonal(residual))


def _groups(count: int, K: KroneckerSum) -> Iterator[range]:
    """The neighbours that join up as the fillers are taken from the stiffest down."""
    fillers = {row: abs(factor) for row, column, factor, *_ in K.terms if column == row + 1}
    groups = [range(i, i + 1) for i in range(count)]
    for i in sorted(fillers, key=lambda i: -fillers[i]):
        joined = range(groups[i].start, groups[i + 1].stop)
        groups[joined.start : joined.stop] = [joined] * len(joined)
        yield joined


def _common(own: list[Axis]) -> Axis:
    left, right = (
        _CONDITIONS[any(axis.ends[end] in HOLDS_DEFLECTION for axis in own)][
            any(axis.ends[end] in HOLDS_SLOPE for axis in own)
        ]
        for end in (0, 1)
    )
    same = (axis for axis in own if axis.ends == (left, right))
    return next(same, None) or Axis(own[0].grid, (left, right))


def _in_modes_of(axis: Axis, common: Axis) -> Reals:
    """Each common mode as a sum of the axis's own, which span it."""
    weight = axis.length**-4
    products = weight * axis.B[0].T @ common.B[0] + axis.B[2].T @ common.B[2]
    norms = (weight * axis.B[0] ** 2 + axis.B[2] ** 2).sum(axis=0)
    return np.asarray(products / norms[:, None])


def _correction(axes: Axes, K: KroneckerSum, group: range) -> Preconditioner:
    common = [_common([axes[i][side] for i in group]) for side in (0, 1)]
    Z = {i: [_in_modes_of(*pair) for pair in zip(axes[i], common, strict=True)] for i in group}
    diagonal: Numbers = np.zeros((common[0].size, common[1].size), K.dtype)
    for row, column, factor, *matrices in K.terms:
        if row in group and column in group:
            X, Y = (
                (test * (M[:, None] * trial if M.ndim == 1 else M @ trial)).sum(axis=0)
                for test, M, trial in zip(Z[row], matrices, Z[column], strict=True)
            )
            diagonal += factor * np.outer(X, Y)

    def apply(residual: Numbers) -> Numbers:
        parts, result = K.split(residual), np.zeros(K.size, np.result_type(residual, K.dtype))
        together = sum(Z[i][0].T @ parts[i] @ Z[i][1] for i in group) / diagonal
        for i in group:
            K.split(result)[i][:] = Z[i][0] @ together @ Z[i][1].T
        return result

    return apply
