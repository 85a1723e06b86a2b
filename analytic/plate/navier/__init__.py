"""Navier's double series, for a plate that is simply supported all round.

    w = Σ Σ q_mn sin α_m x sin β_n y / (D11 α⁴ + 2H α²β² + D22 β⁴ + g (α² + β²) + k − ρhω²)

Source: Navier (1823). Beside a rim, a kink or an edge the series needs millions of terms each way.
But a smooth band of short waves feels only the load within a few dozen wavelengths. So the long
waves are summed on the whole plate, and each further octave on a simply supported window around the
point, half as wide as the one before. That is Ewald's splitting, repeated on every scale.
"""
