"""A finite double sine series, on the whole plate or on a window cut from it."""

from collections.abc import Sequence

import numpy as np

from plateproof.analytic.plate.navier.loads import Window, load_coefficients, sines_along
from plateproof.analytic.plate.rectangles import wave_stiffness
from plateproof.analytic.plate.separable import batches
from plateproof.model.arrays import EPS, Numbers, Points, Reals
from plateproof.model.door import Estimate
from plateproof.model.plate.fields import Derivative
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.stack import Coefficients


class Waves:
    """The plate's response to every pair of sines on a rectangle, each with a weight."""

    def __init__(self, c: Coefficients, sides: Reals, weights: Reals) -> None:
        self.sides, self.weights, self._springs = sides, weights, c.springs
        self.sines = sines_along(sides)
        self.lam = [own.wavenumbers(n) for own, n in zip(self.sines, weights.shape, strict=True)]
        # Each pair of sines is a chain of layers: a tridiagonal system.
        self._pivots = [wave_stiffness(c, i, *self.lam) for i in range(len(c.D11))]
        for i in range(1, len(self._pivots)):
            self._pivots[i] -= c.springs[i, i - 1] ** 2 / self._pivots[i - 1]

    def deflections(self, loads: Sequence[Reals]) -> list[Numbers]:
        w: list[Numbers] = [self.weights * load for load in loads]
        for i in range(1, len(w)):
            w[i] = w[i] - self._springs[i, i - 1] / self._pivots[i - 1] * w[i - 1]
        w[-1] = w[-1] / self._pivots[-1]
        for i in range(len(w) - 2, -1, -1):
            w[i] = (w[i] - self._springs[i, i + 1] * w[i + 1]) / self._pivots[i]
        return w


class SineSeries:
    def __init__(self, case: RectangleCase, waves: Waves, start: Reals) -> None:
        self.start, self.sines, self.lam = start, waves.sines, waves.lam
        loads, doubts = load_coefficients(case, Window(start, waves.sides), *self.lam)
        self.amplitudes = waves.deflections(loads)

        x, y = (np.vander(lam, 5, increasing=True) for lam in self.lam)
        sizes = np.array([x.T @ abs(w) @ y for w in self.amplitudes])
        # A sine is only as accurate as its argument, and that as the plate's coordinates.
        a, b = np.maximum(case.sides, max((rim.radius for rim in case.rims), default=0))
        self._errors = EPS * (16 * sizes[:, :4, :4] + a * sizes[:, 1:, :4] + b * sizes[:, :4, 1:])
        if doubts:
            self._errors += [x.T[:4] @ abs(w) @ y[:, :4] for w in waves.deflections(doubts)]

    def _sines(self, axis: int, x: Reals, order: int) -> Reals:
        return self.sines[axis].values(self.lam[axis], x - self.start[axis], order)

    def evaluate(self, terms: Sequence[Derivative], points: Points) -> Estimate:
        """The error is that of the terms themselves, not of those left out."""
        values = np.zeros(len(points), self.amplitudes[0].dtype)
        for batch in batches(points, 1, 2_000_000 // max(self.amplitudes[0].shape)):
            for factor, layer, dx, dy in terms:
                X, Y = self._sines(0, batch.x, dx), self._sines(1, batch.y, dy)
                values[batch.chosen] += factor * batch.sum_products(self.amplitudes[layer].T @ X, Y)
        error = sum(abs(factor) * self._errors[layer, dx, dy] for factor, layer, dx, dy in terms)
        return Estimate(values, np.full(len(points), error))

    def partial_sums(self, terms: Sequence[Derivative], point: Reals) -> Numbers:
        """Entry n sums the square m, n' ≤ n."""
        each = sum(
            factor
            * self.amplitudes[layer]
            * self._sines(0, point[:1], dx)
            * self._sines(1, point[1:], dy).T
            for factor, layer, dx, dy in terms
        )
        return np.asarray(np.cumsum(np.cumsum(each, axis=0), axis=1).diagonal())
