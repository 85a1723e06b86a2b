"""exp(−R d) for R = √B, on a batch of matrices B, and smooth where roots coincide."""

import numpy as np
from scipy.linalg import sqrtm

from plateproof.model.arrays import Numbers, Reals

SPENT = 60.0  # e to the minus this is nothing beside round-off


def _decaying_root(square: Numbers) -> Numbers:
    """The root with a positive real part. A wave that never decays travels outward."""
    root = np.sqrt(square.astype(complex))
    return np.asarray(np.where(abs(root.real) <= 1e-14 * abs(root), -1j * abs(root), root))


class PairDecay:
    """For one layer, where B is 2 × 2 with roots r₁², r₂².

    Any function of B is F(r₁) + (F(r₂) − F(r₁))/(r₂ − r₁) · (R − r₁), and the divided difference
    passes through the double root without cancellation.
    """

    def __init__(self, B: Numbers) -> None:
        half_sum = (B[:, 0, 0] + B[:, 1, 1]) / 2
        product = B[:, 0, 0] * B[:, 1, 1] - B[:, 0, 1] * B[:, 1, 0]
        gap = np.sqrt((half_sum**2 - product).astype(complex))
        large = np.where((half_sum * gap.conj()).real >= 0, half_sum + gap, half_sum - gap)
        first, second = _decaying_root(large), _decaying_root(product / large)
        self.slow = np.where(first.real < second.real, first, second)
        self.gap = first + second - 2 * self.slow
        self.R = (B + (first * second)[:, None, None] * np.eye(2)) / (first + second)[:, None, None]
        self._shift = self.R - self.slow[:, None, None] * np.eye(2)

    def spread(self, distances: Reals, vectors: Numbers) -> tuple[Numbers, Numbers]:
        """exp(−R d) @ vectors and its derivative in d, indexed [batch, distance, row, column]."""
        exponents, t = self.slow[:, None] * -distances, self.gap[:, None] * -distances
        alive = exponents.real > -SPENT
        decay = np.exp(exponents, where=alive, out=np.zeros_like(t))
        steep = alive & (abs(t) > 1e-30)
        faster = np.expm1(t, where=steep, out=np.zeros_like(t))
        divided = np.divide(faster, t, where=steep, out=np.ones_like(t)) * distances * decay
        shifted = self._shift[:, :, :1] * vectors[:, :1] + self._shift[:, :, 1:] * vectors[:, 1:]
        z = decay[..., None, None] * vectors[:, None] - divided[..., None, None] * shifted[:, None]
        # (R − r₁)² = (r₂ − r₁)(R − r₁), so −R z needs no further product.
        quick = (decay * (1 + faster))[..., None, None]
        return z, -self.slow[:, None, None, None] * z - quick * shifted[:, None]


class MatrixDecay:
    """For several layers. Their roots crowd together as λ grows, so eigenvectors are of no use."""

    _STEP = 0.5  # the largest |R| d that is left to the Taylor series
    _TAYLOR_TERMS = 15

    def __init__(self, B: Numbers) -> None:
        # Undamped waves have their roots on the cut; turning B a little puts all on one side.
        turn = np.exp(1e-3j)
        self.R = np.asarray(sqrtm(B * turn)) / np.sqrt(turn)
        self._unit = self._STEP / abs(self.R).sum(axis=2).max(axis=1)
        self._powers = [self._taylor(self.R, self._unit[:, None, None], np.eye(B.shape[1]))]

    def _taylor(self, R: Numbers, distances: Numbers, columns: Numbers) -> Numbers:
        total = columns
        for n in range(self._TAYLOR_TERMS, 0, -1):
            total = R @ total
            total *= -distances / n
            total += columns
        return total

    def spread(self, distances: Reals, vectors: Numbers) -> tuple[Numbers, Numbers]:
        """exp(−R d) @ vectors and its derivative in d."""
        both = self.apply(distances, np.concatenate([vectors, -self.R @ vectors], axis=2))
        return both[..., : vectors.shape[2]], both[..., vectors.shape[2] :]

    def apply(self, distances: Reals, vectors: Numbers) -> Numbers:
        """exp(−R d) @ vectors, indexed [batch, distance, row, column]."""
        found = np.repeat(vectors[:, None].astype(complex), len(distances), axis=1)
        if (away := distances != 0).any():
            found[:, away] = self._apply_away(distances[away], vectors)
        return found

    def _apply_away(self, distances: Reals, vectors: Numbers) -> Numbers:
        batch, rows, width = vectors.shape
        whole, rest = np.divmod(np.repeat(distances, width), self._unit[:, None])
        columns = np.tile(vectors.astype(complex), len(distances))
        # The whole units go by their binary digits, with exp(−R unit 2^digit) from squaring.
        # Most terms of a tail have died out on the way, and those cost no products.
        digit = 0
        while whole.max() >= 2.0**digit:
            if digit == len(self._powers):
                self._powers.append(self._powers[-1] @ self._powers[-1])
            spent = abs(self._powers[digit]).max(axis=(1, 2)) < 1e-40
            self._powers[digit][spent] = 0  # keeps later squares clear of denormal numbers
            gone = spent[:, None] & (whole >= 2.0**digit)
            columns.swapaxes(1, 2)[gone], whole[gone], rest[gone] = 0, 0, 0
            digit += 1
        live = rest.any(axis=1)
        columns[live] = self._taylor(self.R[live], rest[live, None], columns[live])
        for power in self._powers[:digit]:
            whole, odd = np.divmod(whole, 2)
            live = odd.any(axis=1)
            columns[live] = np.where(odd[live, None], power[live] @ columns[live], columns[live])
        return np.asarray(columns.reshape(batch, rows, len(distances), width).swapaxes(1, 2))
