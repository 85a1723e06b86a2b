"""The few points at which a rectangle's solution is not analytic. Near each, w ~ r^power."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from plateproof.fem.plate.hp.bands import bands
from plateproof.model.arrays import Reals
from plateproof.model.plate.corner_exponent import SMOOTH, corner_exponent
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.profiles import Spike

WEAKEST = 4.0  # the power at the corner of a patch, and at most corners of the plate


def rough_points(case: RectangleCase) -> Reals:
    """Rows of x, y and the power. The plate's four corners come first."""
    return np.array(list(dict.fromkeys(_listed(case))))


def _listed(case: RectangleCase) -> Iterator[tuple[float, float, float]]:
    for i, j in product((0, 1), repeat=2):
        exponent = min(
            corner_exponent(edges.ends(1)[j], edges.ends(0)[i], layer.rigidities)
            for edges, layer in zip(case.edges, case.layers, strict=True)
        )
        yield i * case.plate.a, j * case.plate.b, WEAKEST if exponent >= SMOOTH else 1 + exponent
    for load in case.bending_products:
        power = WEAKEST - sum(isinstance(profile, Spike) for profile in load.along)
        yield from product(load.along[0].ends, load.along[1].ends, [power])
    for texture in case.textures:
        # A kink is rough where it meets another, or an edge.
        x, y = texture.borders
        yield from product(texture.lines[0], y, [WEAKEST])
        yield from product(x, texture.lines[1], [WEAKEST])
    for rim in case.rims:
        yield from ((x, y, WEAKEST - rim.is_ring) for x, y in rim.edge_crossings(case.sides))
    for band in bands(case):  # a curve's own cells are narrowed apart from these
        yield from product(band.extents[0], band.extents[1], [np.inf])
