"""The ordinary differential equation across the plate, for a batch of wavenumbers λ.

All layers are held in z = (f, f''/κ²), which obeys z'' = B z + e q(x); κ makes its halves alike in
size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plateproof.model.arrays import Numbers, Reals
from plateproof.model.profiles import Profile
from plateproof.model.stack import Coefficients


@dataclass(frozen=True)
class CrossSection:
    """The plate seen along the series: x runs across, from 0 to `width`."""

    width: float
    coefficients: Coefficients  # with D11 along this x
    ends: Sequence[tuple[str, str]]  # each layer's conditions at x = 0 and x = width
    loads: Sequence[tuple[Profile, int]]  # unit loads, each with the index of its layer
    less: Sequence[tuple[str, str]] | None = None  # the plate with these ends is subtracted

    def system(self, lam: Numbers) -> tuple[Numbers, Reals]:
        """B and κ for each λ."""
        c, layers = self.coefficients, len(self.ends)
        lam2 = np.asarray(lam, complex)[:, None] ** 2
        on_curvature = (2 * c.H * lam2 + c.shear) / c.D11
        own = (c.D22 * lam2**2 + c.shear * lam2)[:, :, None] * np.eye(layers)
        on_deflection = (own + c.springs) / c.D11[:, None]
        kappa2 = np.maximum(
            abs(on_deflection).sum(axis=2).max(axis=1) ** 0.5, abs(on_curvature).max(axis=1)
        )
        kappa2 = np.maximum(kappa2, self.width**-2)
        B = np.zeros((len(lam), 2 * layers, 2 * layers), complex)
        B[:, :layers, layers:] = kappa2[:, None, None] * np.eye(layers)
        B[:, layers:, :layers] = -on_deflection / kappa2[:, None, None]
        B[:, layers:, layers:] = on_curvature[:, :, None] * np.eye(layers)
        return B, np.sqrt(kappa2)

    def conditions(self, lam: Numbers, end: int) -> Numbers:
        """The edge conditions at one end, as rows on (f, f', f'', f''') of every layer.

        Indexed [λ, condition, derivative, layer]; layer i has rows 2i and 2i + 1.
        """
        c, layers = self.coefficients, len(self.ends)
        rows = np.zeros((len(lam), 2 * layers, 4, layers), complex)
        for i, ends in enumerate(self.ends):
            first, second = rows[:, 2 * i, :, i], rows[:, 2 * i + 1, :, i]
            if ends[end] in ("simple", "clamped"):
                first[:, 0] = 1
            else:  # Vx + g w,x = 0, or the pull of the soil beyond
                first[:, 3] = -c.D11[i]
                first[:, 1] = (c.D12[i] + 4 * c.D66[i]) * lam**2 + c.shear[i]
                if ends[end] == "free" and i == layers - 1:
                    first[:, 0] = (2 * end - 1) * (c.edge_spring + c.edge_shear * lam**2)
            if ends[end] in ("clamped", "guided"):
                second[:, 1] = 1
            else:  # Mx = 0
                second[:, 2] = -c.D11[i]
                second[:, 0] = c.D12[i] * lam**2
        return rows
