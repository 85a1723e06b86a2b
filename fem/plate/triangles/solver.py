"""The ladders of solutions on triangles."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from plateproof.fem.plate.triangles.elements import Argyris, LocalElement, Morley
from plateproof.fem.plate.triangles.factors import Factors
from plateproof.fem.plate.triangles.grading import Grading
from plateproof.fem.plate.triangles.loading import load_vectors
from plateproof.fem.plate.triangles.modes import FreeVibration, Overdamped
from plateproof.fem.plate.triangles.plan import Plan
from plateproof.fem.plate.triangles.solution import Deflection, TriangleSolution
from plateproof.fem.plate.triangles.space import Space
from plateproof.fem.plate.triangles.system import System
from plateproof.fem.plate.triangles.uniform import refinements
from plateproof.fem.plate.yardstick import measured
from plateproof.meshes.arcs import place_text
from plateproof.meshes.delaunay import TooIntricate
from plateproof.model.door import Field, Rungs, Solution, Solver
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.fields import POLAR, SHEARS, SLOPES

USUAL_LIMIT = 150_000  # unknowns, unless the case sets max_unknowns or has too few rungs to judge
RUNGS_TO_JUDGE = 4
MOST_BYTES = 3.8e9
BYTES_AN_ENTRY, BYTES_AN_UNKNOWN = 36, 4500  # of the cells' matrices, and of the factors
HIGHEST_DEGREE = 19

Spaces = Iterator[Space]


def _respond(system: System) -> Solution:
    plan, case = system.plan, system.plan.case
    c = case.coefficients()
    factors = Factors(system, system.terms(c), definite=not case.analysis.frequency)
    u, step = factors.solve(system.restrict(load_vectors(plan, system.space)))
    deflection = Deflection(plan, system.space, system.expand(u), system.expand(step))
    return TriangleSolution(deflection, c, system.size)


def size_limit(case: PlateCase, space: Space, rung: int) -> str | None:
    """Why this space is too large to solve on, if it is."""
    unknowns, limit = len(case.layers) * space.size, case.analysis.max_unknowns
    if unknowns > limit:
        return f"the next mesh has {unknowns:,} unknowns, above analysis.max_unknowns = {limit:,}"
    chosen = "max_unknowns" in case.analysis.model_fields_set
    if unknowns > USUAL_LIMIT and rung >= RUNGS_TO_JUDGE and not chosen:
        return (
            f"the next mesh has {unknowns:,} unknowns; triangles stop at {USUAL_LIMIT:,} unless "
            "analysis.max_unknowns is set"
        )
    shared = space.size - len(space.dofs) * space.element.interior_dofs
    memory = BYTES_AN_ENTRY * space.dofs.size * space.dofs.shape[1] + BYTES_AN_UNKNOWN * shared
    if memory * len(case.layers) ** 2 * (2 if case.is_damped else 1) > MOST_BYTES:
        return f"the next mesh, of {unknowns:,} unknowns, would need more than about 4 GB of memory"
    return None


class _Triangles(Solver[PlateCase]):
    uniform: bool
    least_exponent: float  # a rougher corner converges too slowly for the rungs to show the error

    @abstractmethod
    def spaces(self, plan: Plan) -> Spaces: ...

    def refusal(self, case: PlateCase) -> str | None:
        if case.foundation and case.foundation.outside == "meshed":
            return 'it does not mesh the ground around the plate (outside = "meshed")'
        plan = Plan(case)
        for corner in plan.free_corners if plan.has_soil_outside else ():
            if abs(corner.angle - np.pi / 2) > 1e-4:
                return (
                    f'outside = "vlasov" is defined for right-angled free corners only, and the '
                    f"one at {place_text(corner.at)} has {np.degrees(corner.angle):.4g}°"
                )
        for corner in (corner for corners in plan.layout.corners for corner in corners):
            if (self.uniform or corner.curved) and corner.exponent < self.least_exponent:
                return (
                    f"at the {'–'.join(corner.conditions)} corner {place_text(corner.at)} of "
                    f"{np.degrees(corner.angle):.4g}° its error would fall only as the cell size "
                    f"to the power {2 * corner.exponent:.2g}; "
                    + ("leave `element` out" if self.uniform else "make the sides there straight")
                )
        return None

    def solutions(self, case: PlateCase) -> Rungs:
        plan = Plan(
            case.vibrating_freely(case.mode_count) if case.analysis.type == "modes" else case
        )
        rung = 0
        try:
            for space in self.spaces(plan):
                if limit := size_limit(case, space, rung):
                    return limit
                if solution := self._solve(System(plan, space, plain=self.uniform)):
                    rung += 1
                    yield solution
        except TooIntricate:
            return "the outline, the loads or the foundation have details too fine to mesh"
        except Overdamped:
            return "the damping is so strong that some mode no longer oscillates"
        return "the highest degree was reached"

    def _solve(self, system: System) -> Solution | None:
        """None if the mesh is too coarse to move at all."""
        case = system.plan.case
        modal = case.analysis.type == "modes"
        if system.size <= (3 * case.mode_count + 20 if modal else 0):
            return None
        solution = FreeVibration(system).solution() if modal else _respond(system)
        if self.uniform:
            solution.mesh_size = system.space.mesh.typical_size
        return solution


class GradedTriangles(_Triangles):
    name = "hp-argyris"
    source = (
        "Argyris triangles of rising degree on a mesh graded toward corners and loads, with "
        "singular functions at the roughest corners and Nitsche's method on curved edges."
    )
    uniform = False
    least_exponent = 0.05

    def spaces(self, plan: Plan) -> Spaces:
        grading = Grading(plan)
        # A mesh with many cells cannot afford to raise the degree by two on each rung, and
        # takes half steps in the grading too.
        cells = len(grading.mesh(2, 9)[0].cells) * len(plan.case.layers)
        step = 2 if 110 * cells < USUAL_LIMIT else 1
        for rung, degree in enumerate(range(5, HIGHEST_DEGREE + 1, step)):
            mesh, tips = grading.mesh(rung * step / 2, degree)
            yield Space(mesh, Argyris(degree), tips, grading.rough_nodes(mesh))


class HighOrderOnShapes(GradedTriangles):
    """So that `element = "hp"` means the high-order method on every shape."""

    name = "hp"
    automatic = False


class _UniformTriangles(_Triangles):
    automatic = False
    uniform = True
    least_exponent = 0.1
    element: type[LocalElement]
    orders: tuple[int | None, ...]  # for w and for each of its derivatives

    def declared_order(self, field: Field) -> float | None:
        name = POLAR.get(field.name, field.name)
        if name == "omega":
            return 2 * (self.orders[2] or 0)
        return self.orders[
            0 if name in ("w", "filler") else 1 if name in SLOPES else 3 if name in SHEARS else 2
        ]

    def spaces(self, plan: Plan) -> Spaces:
        return refinements(plan, self.element())

    def solutions(self, case: PlateCase) -> Rungs:
        return measured(super().solutions(case), GradedTriangles(), case)


class ArgyrisTriangles(_UniformTriangles):
    name = "argyris"
    source = "Quintic Argyris triangles in local coordinates, quartered on each rung."
    element = Argyris
    orders = (6, 5, 4, 3)


class MorleyTriangles(_UniformTriangles):
    name = "morley"
    source = "Quadratic nonconforming Morley triangles, quartered on each rung."
    element = Morley
    orders = (2, 2, 1, None)

    def refusal(self, case: PlateCase) -> str | None:
        for check in case.checks:
            if POLAR.get(check.field, check.field) in SHEARS:
                return f"its moments are constant in each cell, so it has no shear {check.field}"
        return super().refusal(case)
