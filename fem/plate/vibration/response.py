"""The ladder of steady responses to the loads, at one frequency."""

import numpy as np

from plateproof.fem.plate.hp.loading import load_vector
from plateproof.fem.plate.hp.solution import TensorSolution
from plateproof.fem.plate.hp.solver import RUNGS, size_limit
from plateproof.fem.plate.vibration.indefinite import DynamicStiffness
from plateproof.fem.plate.vibration.space import (
    Space,
    wave_grids,
    wavenumbers,
    with_frequency,
)
from plateproof.model.arrays import EPS, Reals
from plateproof.model.door import Rungs
from plateproof.model.plate.rectangle import RectangleCase

ROUNDING = 8 * EPS  # of the stiffness and of the inertia, each
BAND = 2**0.5  # frequencies within this factor share their grids
CELL_STRETCH = 1.3  # the band's top overstates most frequencies, so cells may be this much wider
MOST_WAVES = 900  # whole waves on the plate's area; the dense part of the work grows as the cube
LARGEST_KEPT = 300  # unknowns along an axis

_latest: tuple[object, dict[int, Space]] = None, {}


def response_ladder(case: RectangleCase) -> Rungs:
    pattern, waves = _grid_pattern(case)
    if np.prod(waves * case.sides) / (2 * np.pi) ** 2 > MOST_WAVES:
        return "the frequency is so high that the plate holds too many waves to resolve"
    known = _spaces_known(pattern, waves)
    for rung in range(RUNGS):
        if (space := known.get(rung)) is None:
            grids = wave_grids(pattern, rung, waves / CELL_STRETCH)
            if limit := size_limit(case, grids):
                return limit
            space = Space(case, grids, rung)
            if max(grid.size for grid in grids) <= LARGEST_KEPT:
                known[rung] = space
        solution = _respond(case, space, 10.0 ** -min(7 + 1.5 * rung, 16))
        if solution is None:
            return "the iteration did not converge on the next grid"
        yield solution
    return "the highest degree was reached"


def _spaces_known(pattern: RectangleCase, waves: Reals) -> dict[int, Space]:
    """The spaces by rung, which the last frequency of the same response curve may have left."""
    global _latest
    if pattern.textures:  # a formula load may change with the frequency
        return {}
    shaping = pattern.plate, pattern.layers, pattern.foundation, pattern.loads, pattern.checks
    key = *shaping, pattern.analysis, *waves
    latest_key, spaces = _latest
    if key != latest_key:
        spaces = {}
        _latest = key, spaces
    return spaces


def _grid_pattern(case: RectangleCase) -> tuple[RectangleCase, Reals]:
    """The case that shapes the grids, and the wavenumbers. Both hold for half an octave."""
    if not (omega := case.analysis.frequency):
        return case, np.zeros(2)
    layer = case.layers[0]
    unit = np.sqrt(layer.rigidities.D11 / layer.mass) / case.domain.span**2
    top = unit * BAND ** np.ceil(np.log(omega / unit) / np.log(BAND))
    ends = with_frequency(case, top / BAND), with_frequency(case, top)
    # Just above the bed's own frequency the waves shorten far faster than the frequency rises.
    waves = np.minimum(wavenumbers(case, top), 1.5 * wavenumbers(case, omega))
    return min(ends, key=lambda end: end.spring_length), waves


def _respond(case: RectangleCase, space: Space, tolerance: float) -> TensorSolution | None:
    coefficients = case.coefficients()
    A = DynamicStiffness(space, coefficients)
    load = load_vector(case, coefficients, space.axes)
    u = A.solve(load, tolerance)
    if u is None:
        return None
    # Near a resonance, stiffness and inertia cancel and their rounding is magnified with the load.
    inertia = space.mass(case.masses).main_diagonal() * (case.analysis.frequency or 0) ** 2
    correction = A.solve(load - A.matrix @ u + ROUNDING * (A.sizes + 2 * inertia) * u, 1e-2)
    if correction is None:
        return None
    split = A.matrix.split
    solution = TensorSolution(case, coefficients, space.axes, split(u), split(correction))
    solution.size += space.ground.size if space.ground else 0
    return solution
