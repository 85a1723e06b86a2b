"""The residuals on the segments: matching between cells, edge conditions and corner forces.

Each is sampled at a segment's Gauss points and turned into Legendre terms, so that every term can
be weighted by the bending energy that it would cause. The lowest terms carry force and moment to
the rest of the plate, and weigh far more: without that, tiny cells leak load at no cost.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from plateproof.analytic.plate.collocation.cells import Segment, Tiling
from plateproof.analytic.plate.collocation.loading import bending_loads
from plateproof.analytic.plate.collocation.polynomials import (
    differentiation,
    profile_series,
    restriction,
)
from plateproof.analytic.plate.collocation.roughness import spring_length
from plateproof.analytic.plate.collocation.stacks import Stack
from plateproof.model.arrays import Numbers, Reals
from plateproof.model.box import ROUNDING
from plateproof.model.plate.rectangle import RectangleCase
from plateproof.model.profiles import Spike
from plateproof.model.stack import HOLDS_DEFLECTION, HOLDS_SLOPE

EMPHASIS = np.array([1e6, 1e6, 1e2, 1e1, 1])

Place = tuple[float, float]


class Face(NamedTuple):
    """One side of a cell. Its trace stacks the series of w, w,n, w,nn and w,nnn along it."""

    cell: int
    axis: int
    end: int


class Residual(NamedTuple):
    """Σ matrix @ (the trace of `layer` on face) − load."""

    layer: int
    terms: list[tuple[Face, Numbers]]
    load: Numbers


class Actions(NamedTuple):
    """Matrices from a face's trace to series along a segment; n is across it and s along it."""

    w: Numbers
    w_s: Numbers
    w_ss: Numbers
    w_n: Numbers
    moment: Numbers
    twist: Numbers
    twist_s: Numbers
    shear: Numbers  # Q, with the foundation's share


class Matching:
    def __init__(self, case: RectangleCase, stack: Stack, tiling: Tiling) -> None:
        self.case, self.stack, self.c, self.tiling = case, stack, stack.c, tiling
        self.reach = spring_length(stack.c)
        self._known_rows: dict[tuple[object, ...], Numbers] = {}
        self._known_weights = cache(self._weights_along)

    def residuals(self) -> Iterator[Residual]:
        for layer in range(len(self.stack.edges)):
            forces = self._point_forces(layer)
            at_vertices: dict[Place, list[tuple[Face, Numbers]]] = defaultdict(list)
            for segment in self.tiling.segments:
                if len(segment.faces) == 2:
                    yield self._between_cells(layer, segment, forces)
                else:
                    yield self._on_edge(layer, segment, at_vertices)
            for place, terms in at_vertices.items():
                if len(terms) == 2:  # otherwise a supported edge takes the force
                    yield self._at_vertex(layer, terms, forces.pop(place, 0.0))
            assert not forces, "every point load stands on a vertex"

    def _between_cells(
        self, layer: int, segment: Segment, forces: dict[Place, complex]
    ) -> Residual:
        degree = max(self.tiling.cells[cell].degree for cell, _ in segment.faces)
        weights = self._weights(layer, segment, degree)
        n = np.arange(degree + 1)
        half = (segment.span[1] - segment.span[0]) / 2
        terms = []
        for cell, end in segment.faces:
            face = Face(cell, segment.axis, end)
            rows = self._matched(layer, face, segment, degree)
            terms.append((face, (2 * end - 1) * weights.reshape(-1, 1) * rows))
        load = np.zeros(weights.shape, self.stack.takes.dtype)
        load[3] = self._line_load(layer, segment, degree)
        if segment.span[0] > 0:
            load[3] += forces.pop(segment.tip(0), 0.0) * (-1.0) ** n * (n + 0.5) / half
        return Residual(layer, terms, (weights * load).ravel())

    def _matched(self, layer: int, face: Face, segment: Segment, degree: int) -> Numbers:
        """From a face's trace to the deflection, slope, moment and shear that must match."""
        cell = self.tiling.cells[face.cell]
        span = cell.spans[1 - face.axis]
        offsets = segment.span[0] - span[0], segment.span[1] - span[0], span[1] - span[0]
        key = (layer, face.axis, cell.degree, degree, offsets)
        if key not in self._known_rows:
            a, n = self._actions(layer, face, segment, degree), np.arange(degree + 1)
            half = (segment.span[1] - segment.span[0]) / 2
            # The twist acts through its work on each P_n, which counts the forces at the ends too.
            work = (n[:, None] + 0.5) * differentiation(degree).T / (n + 0.5) / half
            self._known_rows[key] = np.vstack(
                [a.w[:1], a.w_s[:-1], a.w_n, a.moment, a.shear - work @ a.twist]
            )
        return self._known_rows[key]

    def _on_edge(
        self, layer: int, segment: Segment, at_vertices: dict[Place, list[tuple[Face, Numbers]]]
    ) -> Residual:
        ((cell, end),) = segment.faces
        face, degree = Face(cell, segment.axis, end), self.tiling.cells[cell].degree
        condition = self.stack.edges[layer].ends(segment.axis)[end]
        a, weights = (
            self._actions(layer, face, segment, degree),
            self._weights(layer, segment, degree),
        )
        outward, load = 2 * end - 1, np.zeros(degree + 1)

        turning = (
            weights[1, :, None] * a.w_n
            if condition in HOLDS_SLOPE
            else weights[2, :, None] * a.moment
        )
        if condition in HOLDS_DEFLECTION:
            sinking = weights[0, :, None] * np.vstack([a.w[:1], a.w_s[:-1]])
        else:
            on_soil = condition == "free" and layer == len(self.stack.edges) - 1
            spring, tension = (self.c.edge_spring, self.c.edge_shear) if on_soil else (0, 0)
            force = outward * (a.shear + a.twist_s) + spring * a.w - tension * a.w_ss
            sinking = weights[3, :, None] * force
            load = weights[3] * self._line_load(layer, segment, degree)
            for tip, sign in enumerate((-1.0, 1.0)):
                pull = sign * (tension * a.w_s - outward * a.twist)
                if on_soil and self._is_free_corner(segment, tip):
                    pull = pull + self.c.corner_spring / 2 * a.w  # each of its edges adds half
                at_vertices[segment.tip(tip)].append((face, sign ** np.arange(degree + 1) @ pull))
        return Residual(layer, [(face, np.vstack([sinking, turning]))], np.r_[load, 0 * load])

    def _is_free_corner(self, segment: Segment, tip: int) -> bool:
        along = 1 - segment.axis
        at_corner = segment.span[tip] == tip * self.case.sides[along]
        return at_corner and self.stack.edges[-1].ends(along)[tip] == "free"

    def _at_vertex(self, layer: int, terms: list[tuple[Face, Numbers]], force: complex) -> Residual:
        """Where two pieces of unsupported edge meet, their end forces add up to the load."""
        size = min(self.reach, *(min(self.tiling.cells[face.cell].widths) for face, _ in terms))
        weight = EMPHASIS[0] * size / abs(self.c.D11[layer] * self.c.D22[layer]) ** 0.25
        return Residual(
            layer, [(face, weight * row[None]) for face, row in terms], np.array([weight * force])
        )

    def _actions(self, layer: int, face: Face, segment: Segment, degree: int) -> Actions:
        c, cell, along = self.c, self.tiling.cells[face.cell], 1 - face.axis
        onto = restriction(cell.degree, cell.spans[along], segment.span, degree)
        # d[k][m] takes the trace to the derivative of order k across and m along.
        d: Reals = np.zeros((4, 3, degree + 1, 4, cell.degree + 1))
        for m in range(3):
            series = onto @ differentiation(cell.degree, m) * (2 / cell.widths[along]) ** m
            for k in range(4 - m):
                d[k, m, :, k] = series
        d = d.reshape(4, 3, degree + 1, -1)
        D, D12, D66 = (c.D11, c.D22)[face.axis][layer], c.D12[layer], c.D66[layer]
        return Actions(
            w=d[0, 0],
            w_s=d[0, 1],
            w_ss=d[0, 2],
            w_n=d[1, 0],
            moment=-D * d[2, 0] - D12 * d[0, 2],
            twist=-2 * D66 * d[1, 1],
            twist_s=-2 * D66 * d[1, 2],
            shear=-D * d[3, 0] - (D12 + 2 * D66) * d[1, 2] + c.shear[layer] * d[1, 0],
        )

    def _weights(self, layer: int, segment: Segment, degree: int) -> Reals:
        return self._known_weights(layer, segment.axis, segment.span[1] - segment.span[0], degree)

    def _weights_along(self, layer: int, axis: int, length: float, degree: int) -> Reals:
        """For the terms of deflection (its mean, then its slope along), slope, moment and shear."""
        across, along = (abs(D[layer]) for D in (self.c.D11, self.c.D22)[:: -1 if axis else 1])
        n = np.arange(degree + 1)
        # How far into the plate each term is felt.
        depth = np.minimum(length / (n + 2) * (across / along) ** 0.25, self.reach)
        stiffness = across / depth ** np.array([[3], [1], [-1], [-3]])
        stiffness[2:] /= across**2
        weights = np.sqrt(stiffness * length / (2 * n + 1))
        weights[0, 1:] *= length / (2 * n[1:] + 2)
        # A term of order m does no work on any deflection of lower degree than m.
        orders = np.array([np.where(n, n + 1, 3), n + 2, n + 1, n])
        return np.asarray(EMPHASIS.take(orders, mode="clip") * weights)

    def _line_load(self, layer: int, segment: Segment, degree: int) -> Numbers:
        total = np.zeros(degree + 1, self.stack.takes.dtype)
        margin = ROUNDING * self.case.sides[segment.axis]
        for load in bending_loads(self.case):
            across, along = load.along[segment.axis], load.along[1 - segment.axis]
            if (
                isinstance(across, Spike)
                and abs(across.at - segment.at) <= margin
                and (series := profile_series(along, segment.span, degree)) is not None
            ):
                total += self.stack.takes[layer, load.layer - 1] * load.amplitude * series
        return total

    def _point_forces(self, layer: int) -> dict[Place, complex]:
        """The point loads, by the vertex that each stands on."""
        forces: dict[Place, complex] = defaultdict(int)
        for load in bending_loads(self.case):
            share = self.stack.takes[layer, load.layer - 1]
            if share and all(isinstance(p, Spike) for p in load.along):
                x, y = (
                    float(lines[abs(lines - profile.ends[0]).argmin()])
                    for lines, profile in zip(self.tiling.lines, load.along, strict=True)
                )
                forces[x, y] += share * load.amplitude
        return forces
