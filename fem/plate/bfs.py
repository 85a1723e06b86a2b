"""Bogner–Fox–Schmit rectangles, assembled in two dimensions and refined uniformly."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import BilinearForm, FacetBasis
from skfem.helpers import grad

from plateproof.fem.plate import forms
from plateproof.fem.plate.hp.solver import GradedElements
from plateproof.fem.plate.quad_c1 import QuadSpace
from plateproof.fem.plate.vibration.solver import VibratingElements
from plateproof.fem.plate.yardstick import measured
from plateproof.model.arrays import EPS, Numbers, Points, Reals, grid_edges, grid_points
from plateproof.model.door import Estimate, Field, Rungs, Solution, Solver
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.fields import derivatives
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.stack import Coefficients

MOST_UNKNOWNS = 80_000  # past this, the assembled matrix's round-off outgrows the gain
MOST_CHECK_LINES = 6


@BilinearForm
def _along_the_edge(u: Any, v: Any, w: Any) -> Any:
    n_x, n_y = w.n
    u_s, v_s = (n_x * f_y - n_y * f_x for f_x, f_y in (grad(u), grad(v)))
    return u_s * v_s


def _stiffness(case: RectangleCase, space: QuadSpace, c: Coefficients) -> Any:
    basis = space.basis
    blocks = []
    for i, layer in enumerate(case.layers):
        rigidities = layer.rigidities
        blocks.append(
            c.D11[i] / rigidities[0] * forms.bending.assemble(basis, **rigidities._asdict())
        )
    if c.g:
        blocks[-1] += c.g * forms.shear.assemble(basis)
    free = [facets for _, end, facets in space.edge_facets(case.edges[-1]) if end == "free"]
    if c.edge_spring and free:
        rim = FacetBasis(basis.mesh, space.element, facets=np.concatenate(free))
        ends = (case.edges[-1].ends(axis) for axis in (0, 1))
        x, y = (
            [at for at, end in zip((0, side), pair, strict=True) if end == "free"]
            for side, pair in zip(case.sides, ends, strict=True)
        )
        corners = space.probes(grid_points(np.array(x), np.array(y)), (0, 0))
        blocks[-1] += c.edge_spring * forms.mass.assemble(rim)
        blocks[-1] += c.edge_shear * _along_the_edge.assemble(rim)
        blocks[-1] += c.corner_spring * corners.T @ corners
    K = sparse.block_diag(blocks)
    return (
        K + sparse.kron(c.springs, forms.mass.assemble(basis)) if c.springs.any() else K
    ).tocsr()


def _loads(case: RectangleCase, space: QuadSpace) -> Reals:
    work = np.zeros((len(case.layers), space.basis.N))
    for load in case.bending_products:
        (x, dx), (y, dy) = map(space.quadrature, load.along, (0, 1))
        weights = load.amplitude * np.outer(dx, dy).ravel()
        work[load.layer - 1] += weights @ space.probes(grid_points(x, y), (0, 0))
    return work.ravel()


class QuadSolution(Solution):
    def __init__(self, case: RectangleCase, space: QuadSpace) -> None:
        self.case, self.space, self.coefficients = case, space, case.coefficients()
        self.mesh_size = max(float(np.diff(lines).max()) for lines in space.lines)
        K, N = _stiffness(case, space, self.coefficients), space.basis.N
        held = np.concatenate([i * N + space.held(edges) for i, edges in enumerate(case.edges)])
        free = np.setdiff1d(np.arange(K.shape[0]), held)
        self.size = len(free)

        K = K[free][:, free]
        scale = sparse.diags_array(abs(K.diagonal()) ** -0.5)
        K = (scale @ K @ scale).tocsc()
        pivoting = 0.0 if case.analysis.type == "static" else 0.01
        factors = splu(K, "MMD_AT_PLUS_A", pivoting, options={"SymmetricMode": True})
        right = (scale @ _loads(case, space)[free]).astype(K.dtype)
        u = factors.solve(right)
        u += factors.solve(right - K @ u)
        # Equal cells round alike, so their errors add up as a load in step with the deflection.
        drift = factors.solve(EPS * abs(K).sum(axis=1).max() * u)
        self._drift = float(np.linalg.norm(drift) / (np.linalg.norm(u) or 1.0))
        unknowns = np.zeros(len(case.layers) * N, K.dtype)
        unknowns[free] = scale @ u
        self._unknowns = unknowns.reshape(-1, N)
        self._typical: dict[Field, float] = {}

    def _values(self, field: Field, points: Points) -> tuple[Numbers, Reals]:
        """The field, and the sum of its terms' sizes."""
        values, sizes = np.zeros(len(points), self._unknowns.dtype), np.zeros(len(points))
        for factor, layer, dx, dy in derivatives(self.case, field, self.coefficients):
            probes = self.space.probes(points, (dx, dy), field.side)
            values += factor * (probes @ self._unknowns[layer])
            sizes += abs(factor) * (abs(probes) @ abs(self._unknowns[layer]))
        return values, sizes

    def evaluate(self, field: Field, points: Points) -> Estimate:
        values, sizes = self._values(field, points)
        if field not in self._typical:
            self._typical[field] = abs(self._values(field, self.case.domain.samples()[0])[0]).mean()
        drift = self._drift * np.maximum(abs(values), self._typical[field])
        return Estimate(values, 8 * EPS * sizes + drift)

    def mesh_edges(self) -> Reals:
        return grid_edges(*self.space.lines)


def _coarsest_lines(case: RectangleCase, axis: int) -> Reals:
    """Lines on the loads and through the checks: an order shows only at a point that is a node."""
    side, lines = case.sides[axis], list(case.domain.lines[axis])
    places = [check.at[axis] for check in case.checks if isinstance(check.at, tuple)]
    for at in list(dict.fromkeys([*places, side / 2]))[:MOST_CHECK_LINES]:
        if min(abs(at - line) for line in lines) > 0.05 * case.domain.span:
            lines.append(at)
    width = min(max(np.diff(sorted(lines)).min(), case.domain.span / 4), case.domain.ripple)
    width = min(width, case.domain.span / 2)
    pieces = [
        np.linspace(start, end, max(round((end - start) / width), 1) + 1)
        for start, end in pairwise(sorted(lines))
    ]
    return np.unique(np.concatenate(pieces))


def _halvings(case: RectangleCase) -> Rungs:
    x, y = (_coarsest_lines(case, axis) for axis in (0, 1))
    limit = min(case.analysis.max_unknowns, MOST_UNKNOWNS)
    while 4 * len(case.layers) * len(x) * len(y) <= limit:
        yield QuadSolution(case, QuadSpace((x, y)))
        x, y = (np.sort(np.r_[lines, (lines[1:] + lines[:-1]) / 2]) for lines in (x, y))
    return f'the next grid has more than {limit:,} unknowns; element = "hp" goes further'


class BognerFoxSchmit(Solver[PlateCase]):
    name = "bfs"
    source = "Bicubic Bogner–Fox–Schmit rectangles, halved on each rung."
    automatic = False

    def refusal(self, case: PlateCase) -> str | None:
        if not isinstance(case, RectangleCase):
            return "it needs a rectangle"
        if case.analysis.type == "modes":
            return "it gives the response to loads, not modes"
        if len(case.products) < len(case.loads):
            return "it needs loads that follow its grid lines"
        if case.foundation and case.foundation.outside == "meshed":
            return "it does not mesh the ground around the plate"
        return None

    def declared_order(self, field: Field) -> float:
        if field.name in ("w", "filler"):
            return 4
        return {"slope": 3, "Q": 1, "V": 1}.get(field.name.rstrip("_xy"), 2)

    def solutions(self, case: PlateCase) -> Rungs:
        assert isinstance(case, RectangleCase)
        graded = GradedElements() if case.analysis.type == "static" else VibratingElements()
        return measured(_halvings(case), graded, case)
