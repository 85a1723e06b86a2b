"""The ladder of graded high-order solutions."""

from plateproof.fem.plate.hp.features import Roughness
from plateproof.fem.plate.hp.grid import Grid, graded_grids
from plateproof.fem.plate.hp.iteration import diagonal_preconditioner, solve_definite
from plateproof.fem.plate.hp.joint_motion import with_joint_motions
from plateproof.fem.plate.hp.kronecker import KroneckerSum
from plateproof.fem.plate.hp.load_by_load import separate_loads, summed_ladder
from plateproof.fem.plate.hp.loading import load_vector
from plateproof.fem.plate.hp.operator import layer_axes, shapes_of, stiffness_terms
from plateproof.fem.plate.hp.solution import TensorSolution
from plateproof.model.door import Rungs, Solver
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.rectangle import RectangleCase

# Of the iteration, on each rung. A shear in a small cell magnifies what the iteration leaves.
DIGITS = (8, 10, 11, 12, 13, 14.5, 16, 17, 18, 19)
DIGITS_FOR_SHEAR = (8, 10, 12, 14, 16, 18, 20, 20, 20, 20)
RUNGS = len(DIGITS)
USUAL_RUNG = 3
LARGEST_SHARED = 30_000  # unknowns on that rung; beyond, a grid for each load is quicker
LONGEST_AXIS = 2500  # unknowns; the dense work along an axis grows as their cube


class GradedElements(Solver[PlateCase]):
    name = "hp"
    source = (
        "C1 tensor-product elements of rising degree (Bogner–Fox–Schmit at degree 3) on a grid "
        "graded toward edges and loads."
    )

    def refusal(self, case: PlateCase) -> str | None:
        if not isinstance(case, RectangleCase):
            return "it needs a rectangle"
        if case.analysis.type != "static":
            return "it solves static cases only"
        if case.foundation and case.foundation.outside == "meshed":
            return "it does not mesh the ground around the plate"
        return None

    def solutions(self, case: PlateCase) -> Rungs:
        assert isinstance(case, RectangleCase)
        if len(case.loads) > 1:
            x, y = graded_grids(case, USUAL_RUNG)
            if x.size * y.size > LARGEST_SHARED and len(parts := separate_loads(case)) > 1:
                return summed_ladder(parts, _on_one_grid)
        return _on_one_grid(case)


def _on_one_grid(case: RectangleCase) -> Rungs:
    roughness = Roughness(case)
    for rung in range(RUNGS):
        grids = graded_grids(case, rung, roughness=roughness)
        if limit := size_limit(case, grids):
            return limit
        digits = (DIGITS_FOR_SHEAR if roughness.reads_shear else DIGITS)[rung]
        solution = solve_on(case, grids, tolerance=10.0**-digits)
        if solution is None:
            return "the iteration did not converge on the next grid"
        yield solution
    return "the highest degree was reached"


def size_limit(case: RectangleCase, grids: tuple[Grid, Grid]) -> str | None:
    """Why these grids are too large to solve on, if they are."""
    unknowns = len(case.layers) * grids[0].size * grids[1].size
    if unknowns > case.analysis.max_unknowns:
        return (
            f"the next grid has {unknowns:,} unknowns, above analysis.max_unknowns = "
            f"{case.analysis.max_unknowns:,}"
        )
    if max(grid.size for grid in grids) > LONGEST_AXIS:
        return f"the next grid has more than {LONGEST_AXIS:,} unknowns along one side"
    return None


def solve_on(
    case: RectangleCase, grids: tuple[Grid, Grid], tolerance: float
) -> TensorSolution | None:
    # Round-off in the mass matrix joins only the shortest modes, which hold almost none of the
    # solution. Leaving it out saves two thirds of the products.
    axes = layer_axes(case, grids, negligible=tolerance**0.5)
    coefficients = case.coefficients()
    K = KroneckerSum(shapes_of(axes), stiffness_terms(axes, coefficients))
    load = load_vector(case, coefficients, axes)
    precondition = with_joint_motions(diagonal_preconditioner(axes, K), axes, K)
    u = solve_definite(K, load, precondition, tolerance)
    if u is None:
        return None
    correction = precondition(load - K @ u)
    return TensorSolution(case, coefficients, axes, K.split(u), K.split(correction))
