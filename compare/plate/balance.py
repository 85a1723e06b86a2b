"""The balance of the load against the reactions of a rectangle's edges, corners and foundation.

The reactions are integrals of the finite-element fields. Nothing makes them add up to the load, so
what is left over measures the solution. They are positive against the load.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.polynomial.legendre import leggauss

from plateproof.compare.result import Summary
from plateproof.compare.study import Study
from plateproof.model.arrays import Reals, grid_points
from plateproof.model.door import Field, Solution
from plateproof.model.plate.loads import Product
from plateproof.model.plate.rectangle import EDGE_NAMES, RectangleCase
from plateproof.model.stack import HOLDS_DEFLECTION

Span = Sequence[float]  # from, to
KINDS = ("edge", "corner", "foundation")
OUTWARD = (-1, 1)  # the normal at the start and the end of an axis
EDGE_RULE, AREA_RULE = leggauss(10), leggauss(5)
WANTED = 1e-4  # of the forces: with more left over, a small rung is followed by the next
SMALL_RUNG = 10_000  # unknowns
MOST_AREA_CELLS = 40  # along one axis


class _FreeBody:
    def __init__(self, case: RectangleCase, solution: Solution) -> None:
        self.case, self.solution, self.c = case, solution, case.coefficients()
        edges = solution.mesh_edges()
        self.lines = [
            lines if edges is None else np.unique(np.r_[lines, edges[..., axis].ravel()])
            for axis, lines in enumerate(case.domain.lines)
        ]

    def value(self, name: str, layer: int, at: Sequence[float]) -> float:
        return float(self.solution.evaluate(Field(name, layer), np.array([at])).value[0])

    def along(self, name: str, layer: int, axis: int, at: float, span: Span) -> float:
        """The integral of a field on the line that crosses `axis` at `at`."""
        s, ds = _quadrature(self.lines[1 - axis], span, EDGE_RULE)
        points = np.insert(s[:, None], axis, at, axis=1)
        return float(ds @ self.solution.evaluate(Field(name, layer), points).value)

    def volume(self, layer: int, spans: Sequence[Span]) -> float:
        """∫∫ w, which is smooth enough for a coarser rule."""
        rules = []
        for lines, needed, span in zip(self.lines, self.case.domain.lines, spans, strict=True):
            thinned = lines[:: 1 + len(lines) // MOST_AREA_CELLS]
            rules.append(_quadrature(np.r_[thinned, needed], span, AREA_RULE))
        (x, dx), (y, dy) = rules
        points = grid_points(x, y)
        w = self.solution.evaluate(Field("w", layer), points).value
        return float(dx @ w.reshape(len(x), len(y)) @ dy)

    def edge_force(self, layer: int, axis: int, at: float, normal: int, span: Span) -> float:
        return -normal * self.along("V" + "xy"[axis], layer, axis, at, span)

    def soil_shear(self, layer: int, axis: int, at: float, normal: int, span: Span) -> float:
        """The force that the foundation's shear layer carries across a line."""
        g = float(self.c.shear[layer - 1])
        return g and -normal * g * self.along("slope_" + "xy"[axis], layer, axis, at, span)

    def corner_force(self, layer: int, at: Sequence[float], normals: Sequence[int]) -> float:
        return 2 * self.value("Mxy", layer, at) * normals[0] * normals[1]

    def soil_outside(self, layer: int, axis: int, end: int, span: Span) -> float:
        """Vlasov's force on part of a free edge, from the soil beyond it."""
        if layer < len(self.case.layers) or not self.c.edge_spring:
            return 0.0
        at = end * self.case.sides[axis]
        force = self.c.edge_spring * self.along("w", layer, axis, at, span)
        for s, normal in zip(span, OUTWARD, strict=True):
            corner = (s, at) if axis else (at, s)
            force -= normal * self.c.edge_shear * self.value("slope_" + "yx"[axis], layer, corner)
        return float(force.real)

    def reactions(self) -> dict[str, float]:
        found: dict[str, float] = defaultdict(float)
        for layer in range(1, len(self.case.layers) + 1):
            for name, force in self._layer_reactions(layer):
                found[name] += force
        for load in self.case.products:
            for name in (supports := self.case.supports_under(load)):
                found[f"{name} edge"] += _force(load) / len(supports)
        if self.case.foundation:
            whole = [(0, side) for side in self.case.sides]
            found["foundation"] += self.case.bed[0] * self.volume(len(self.case.layers), whole)
        return found

    def _layer_reactions(self, layer: int) -> Iterator[tuple[str, float]]:
        sides, edges = self.case.sides, self.case.edges[layer - 1]
        spans = {(axis, end): [0.0, sides[1 - axis]] for axis in (0, 1) for end in (0, 1)}
        for ends in product((0, 1), repeat=2):
            conditions = [edges.ends(axis)[end] for axis, end in enumerate(ends)]
            at = [end * side for end, side in zip(ends, sides, strict=True)]
            if set(conditions) == {"clamped", "free"}:
                axis = conditions.index("clamped")
                box = [self._beside_edge(k, end) for k, end in enumerate(ends)]
                spans[axis, ends[axis]][ends[1 - axis]] = box[1 - axis][1 - ends[1 - axis]]
                yield f"{EDGE_NAMES[axis][ends[axis]]} edge", self._held(layer, box, ends, 1 - axis)
            elif "simple" in conditions and set(conditions) <= {"simple", "free"}:
                name = f"{EDGE_NAMES[1][ends[1]]} {EDGE_NAMES[0][ends[0]]} corner"
                yield name, self.corner_force(layer, at, [OUTWARD[end] for end in ends])
            elif set(conditions) == {"free"}:
                yield from self._soil_at_free_corner(layer, at, ends)
        for (axis, end), span in spans.items():
            line = (layer, axis, end * sides[axis], OUTWARD[end], span)
            if edges.ends(axis)[end] in HOLDS_DEFLECTION:
                yield f"{EDGE_NAMES[axis][end]} edge", self.edge_force(*line)
                if self.c.g:
                    yield "foundation", self.soil_shear(*line)
            elif edges.ends(axis)[end] == "free" and self.c.edge_spring:
                yield "foundation", self.soil_outside(layer, axis, end, span)

    def _soil_at_free_corner(
        self, layer: int, at: Sequence[float], ends: Sequence[int]
    ) -> Iterator[tuple[str, float]]:
        if layer == len(self.case.layers) and self.c.edge_spring:
            slopes = [self.value(name, layer, at) for name in ("slope_x", "slope_y")]
            outward = sum(OUTWARD[end] * slope for end, slope in zip(ends, slopes, strict=True))
            force = self.c.corner_spring * self.value("w", layer, at) + self.c.edge_shear * outward
            yield "foundation", float(force.real)

    def _beside_edge(self, axis: int, end: int) -> Span:
        """From an edge to halfway to the nearest line of a load."""
        lines = self.case.domain.lines[axis]
        depth = min(np.diff(lines)[-end], self.case.domain.ripple) / 2
        return (lines[-1] - depth, lines[-1]) if end else (0.0, depth)

    def _held(self, layer: int, box: Sequence[Span], ends: Sequence[int], free_axis: int) -> float:
        """What the clamp takes in a box at a clamped–free corner, from the box's own equilibrium.

        The shear there is too singular to integrate.
        """
        force = self.case.force_on(layer, *box)
        for other, spring in enumerate(self.c.springs[layer - 1], 1):
            force -= spring and spring * self.volume(other, box)
        inner = [span[1 - end] for span, end in zip(box, ends, strict=True)]
        normals = [-OUTWARD[end] for end in ends]
        for axis in (0, 1):
            line = (layer, axis, inner[axis], normals[axis], box[1 - axis])
            force -= self.edge_force(*line) + self.soil_shear(*line)
        force -= self.corner_force(layer, inner, normals)
        inner[free_axis], normals[free_axis] = box[free_axis][ends[free_axis]], -normals[free_axis]
        force -= self.corner_force(layer, inner, normals)
        return force - self.soil_outside(layer, free_axis, ends[free_axis], box[1 - free_axis])


def _force(load: Product) -> float:
    x, y = (profile.integral(profile.ends[0], profile.ends[-1]) for profile in load.along)
    return load.amplitude * x * y


def _quadrature(lines: Reals, span: Span, rule: tuple[Reals, Reals]) -> tuple[Reals, Reals]:
    lines = np.unique(np.clip(lines, span[0], span[1]))
    half = np.diff(lines)[:, None] / 2
    return (lines[:-1, None] + half * (rule[0] + 1)).ravel(), (half * rule[1]).ravel()


def balance_of_forces(study: Study) -> Iterator[Summary]:
    case = study.case
    if not isinstance(case, RectangleCase) or case.analysis.type != "static":
        return
    if any(texture.curves for texture in case.textures):
        return  # the total of a formula load with a curved kink is not known closely enough
    if case.foundation and case.foundation.outside == "meshed":
        return
    whole = [(0.0, side) for side in case.sides]
    load = sum(map(_force, case.products))
    load += sum(rim.force_on(*whole) for rim in case.rims)
    load += sum(texture.force_on(*whole) for texture in case.textures)
    rungs = study.fem.rungs
    while True:
        forces = _FreeBody(case, rungs[-1]).reactions()
        if not np.isfinite(list(forces.values())).all():
            return  # the element has no shear
        left_over = load - sum(forces.values())
        gross = max(sum(map(abs, forces.values())), abs(load)) or 1.0
        # The checks may have been content with a grid that is too coarse for the edge shears.
        is_worth_more = abs(left_over) > WANTED * gross and rungs[-1].size < SMALL_RUNG
        if not (is_worth_more and not rungs[-1].mesh_size and study.fem.reach(len(rungs) + 1)):
            break
    # The reactions are no surer than their balance.
    decimals = -int(np.floor(np.log10(max(abs(left_over), 1e-9 * gross))))
    order = sorted(forces, key=lambda name: KINDS.index(name.split()[-1]))
    yield Summary(
        name="balance",
        title="Balance of forces, from the finite-element fields",
        columns=("", "force"),
        rows=(
            ("load", load),
            *((name, round(forces[name], decimals)) for name in order),
            ("left over", float(f"{left_over:.0e}")),
        ),
    )
