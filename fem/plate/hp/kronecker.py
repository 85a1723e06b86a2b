"""A sum of Kronecker products, applied without ever assembling it."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from plateproof.model.arrays import Numbers, Reals

Step = Callable[[Numbers], Numbers]


class LowRank(NamedTuple):
    """The matrix RᵀR, where R has only a few rows."""

    R: Reals


Factor = Reals | LowRank  # a vector stands for a diagonal


class Term(NamedTuple):
    """Adds factor · X U Yᵀ to layer `row`, from layer `column`."""

    row: int
    column: int
    factor: complex
    X: Factor
    Y: Factor


class KroneckerSum:
    """A matrix on all layers' modal amplitudes, which are strung into one vector."""

    def __init__(self, shapes: Sequence[tuple[int, int]], terms: Iterable[Term]) -> None:
        self.shapes = shapes
        self.offsets = [0, *accumulate(rows * columns for rows, columns in shapes)]
        self.size = self.offsets[-1]
        self._terms = [term for term in terms if term.factor]
        self.dtype = np.result_type(float, *(term.factor for term in self._terms))
        self._pointwise: dict[tuple[int, int], Numbers] = {}
        self._others = []
        for term in self._terms:
            if _is_diagonal(term.X) and _is_diagonal(term.Y):
                self._pointwise[term[:2]] = self._pointwise.get(term[:2], 0) + _diagonal(term)
            else:
                self._others.append(term)

    @cached_property
    def terms(self) -> list[tuple[int, int, complex, Reals, Reals]]:
        """With the low-rank matrices written out."""
        return [(i, j, factor, _in_full(X), _in_full(Y)) for i, j, factor, X, Y in self._terms]

    def split(self, vector: Numbers) -> list[Numbers]:
        """Views of each layer's amplitudes as a matrix."""
        if len(self.shapes) == 1:
            return [vector.reshape(self.shapes[0])]
        return [
            vector[start:end].reshape(shape)
            for start, end, shape in zip(self.offsets, self.offsets[1:], self.shapes, strict=False)
        ]

    @cached_property
    def _on_reals(self) -> list[tuple[int, int, list[Step]]]:
        return [(term.row, term.column, _steps(term, False)) for term in self._others]

    @cached_property
    def _on_complex(self) -> list[tuple[int, int, list[Step]]]:
        return [(term.row, term.column, _steps(term, True)) for term in self._others]

    def __matmul__(self, vector: Numbers) -> Numbers:
        is_complex = vector.dtype.kind == "c"
        result = np.zeros(self.size, vector.dtype if is_complex else self.dtype)
        U, out = self.split(vector), self.split(result)
        for (row, column), weights in self._pointwise.items():
            out[row] += weights * U[column]
        for row, column, steps in self._on_complex if is_complex else self._on_reals:
            product = U[column]
            for step in steps:
                product = step(product)
            out[row] += product
        return result

    def diagonal(self, row: int, column: int) -> Numbers:
        """The diagonal of one block between two layers with the same axes."""
        total = np.zeros(self.shapes[row], self.dtype)
        total += self._pointwise.get((row, column), 0)
        for term in self._others:
            if term[:2] == (row, column):
                total += _diagonal(term)
        return total


def _is_diagonal(M: Factor) -> bool:
    return not isinstance(M, LowRank) and M.ndim == 1


def _diagonal(term: Term) -> Numbers:
    X, Y = (M if M.ndim == 1 else M.diagonal() for M in (_in_full(term.X), _in_full(term.Y)))
    return np.asarray((term.factor * X)[:, None] * Y)


def _in_full(M: Factor) -> Reals:
    return M.R.T @ M.R if isinstance(M, LowRank) else M


def _steps(term: Term, on_complex: bool) -> list[Step]:
    """The products that apply a term. Those that shrink U come first, and those that widen last."""
    stages: list[list[tuple[Reals, bool]]] = [[], [], []]
    for M, on_right in ((term.X, False), (term.Y, True)):
        if isinstance(M, LowRank):
            stages[0].append((M.R, on_right))
            stages[2].append((M.R.T, on_right))
        else:
            stages[1].append((M, on_right))
    (first, side), *rest = stages[0] + stages[1] + stages[2]
    # The matrices stay real, since a complex product costs twice as much.
    is_real = not isinstance(term.factor, complex)
    chain = [(first * term.factor.real if is_real else first, side), *rest]
    steps = [_times(M, on_right, on_complex) for M, on_right in chain]
    return steps if is_real else [*steps, partial(np.multiply, term.factor)]


def _times(M: Reals, on_right: bool, on_complex: bool) -> Step:
    """U → M U, or U Mᵀ."""
    if M.ndim == 1:
        return partial(np.multiply, M if on_right else M[:, None])
    if not on_complex:  # products of contiguous matrices are the quickest
        return np.ascontiguousarray(M.T).__rmatmul__ if on_right else np.ascontiguousarray(M).dot

    def as_one_real_product(U: Numbers) -> Numbers:
        return np.asarray(M @ np.ascontiguousarray(U).view(float)).view(complex)

    return (lambda U: as_one_real_product(U.T).T) if on_right else as_one_real_product
