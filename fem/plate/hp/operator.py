"""The stack's stiffness and mass as sums of Kronecker products."""

from collections.abc import Iterator, Sequence

import numpy as np

from plateproof.fem.plate.hp.axis import NEGLIGIBLE, Axis
from plateproof.fem.plate.hp.grid import Grid
from plateproof.fem.plate.hp.kronecker import LowRank, Term
from plateproof.model.arrays import Numbers
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.stack import Coefficients

Axes = Sequence[tuple[Axis, Axis]]  # for each layer


def layer_axes(
    case: RectangleCase, grids: tuple[Grid, Grid], negligible: float = NEGLIGIBLE
) -> list[tuple[Axis, Axis]]:
    """Each layer's two axes. Equal ones are built once."""
    built: list[Axis] = []

    def axis_for(grid: Grid, ends: tuple[str, str]) -> Axis:
        for axis in built:
            if axis.ends == ends and axis.grid.same_as(grid):
                return axis
        built.append(Axis(grid, ends, negligible))
        return built[-1]

    return [(axis_for(grids[0], e.ends(0)), axis_for(grids[1], e.ends(1))) for e in case.edges]


def shapes_of(axes: Axes) -> list[tuple[int, int]]:
    return [(x.size, y.size) for x, y in axes]


def stiffness_terms(axes: Axes, c: Coefficients) -> Iterator[Term]:
    for i, (x, y) in enumerate(axes):
        # D11 w,xx v,xx + D22 w,yy v,yy + D12 (w,xx v,yy + w,yy v,xx) + 4 D66 w,xy v,xy
        yield Term(i, i, c.D11[i], x.bending, y.mass)
        yield Term(i, i, c.D22[i], x.mass, y.bending)
        if "free" in x.ends + y.ends:
            # By parts, these are one product and some end terms, which cancel in small cells.
            Cx, Cy = x.B[2].T @ x.B[0], y.B[2].T @ y.B[0]
            yield Term(i, i, c.D12[i], Cx, Cy.T)
            yield Term(i, i, c.D12[i], Cx.T, Cy)
            yield Term(i, i, 4 * c.D66[i], x.slope, y.slope)
        else:  # ∫ φ'' ψ = −∫ φ' ψ', since w or its slope vanishes at each end
            yield Term(i, i, 2 * c.H[i], x.slope, y.slope)
        # g ∇w · ∇v
        yield Term(i, i, c.shear[i], x.slope, y.mass)
        yield Term(i, i, c.shear[i], x.mass, y.slope)
    yield from spring_terms(axes, c.springs)
    if c.edge_spring:
        yield from _soil_beyond_the_edges(len(axes) - 1, *axes[-1], c)


def spring_terms(axes: Axes, springs: Numbers) -> Iterator[Term]:
    """springs[i, j] ∫∫ w_j v_i, which is also the form of the mass matrix."""
    for i, j in zip(*np.nonzero(springs), strict=True):
        X, Y = (
            test.mass if test is trial else test.B[0].T @ trial.B[0]
            for test, trial in zip(axes[i], axes[j], strict=True)
        )
        yield Term(int(i), int(j), springs[i, j], X, Y)


def _soil_beyond_the_edges(i: int, x: Axis, y: Axis, c: Coefficients) -> Iterator[Term]:
    def on_free_ends(axis: Axis) -> LowRank:
        return LowRank(axis.values(np.array([0.0, axis.length]))[[e == "free" for e in axis.ends]])

    Ex, Ey = on_free_ends(x), on_free_ends(y)
    yield Term(i, i, c.edge_spring, Ex, y.mass)
    yield Term(i, i, c.edge_shear, Ex, y.slope)
    yield Term(i, i, c.edge_spring, x.mass, Ey)
    yield Term(i, i, c.edge_shear, x.slope, Ey)
    yield Term(i, i, c.corner_spring, Ex, Ey)
