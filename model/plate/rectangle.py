"""A rectangular plate on [0, a] × [0, b]."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field as Constraint
from pydantic import model_validator

from plateproof.model.arrays import Mask, Points
from plateproof.model.box import Box
from plateproof.model.door import Field
from plateproof.model.errors import CaseError
from plateproof.model.layer import Layer
from plateproof.model.plate.case import PlateCase
from plateproof.model.plate.loads import Circle, Load, Product, Ring
from plateproof.model.plate.rimmed_box import RimmedBox
from plateproof.model.plate.rims import Rim, rims_of
from plateproof.model.plate.rough_spots import rough_spots
from plateproof.model.plate.texture import Texture
from plateproof.model.profiles import Spike
from plateproof.model.quantities import POSITIVE, Dimension, Length
from plateproof.model.region import Spot
from plateproof.model.schema import Table, word
from plateproof.model.stack import HOLDS_DEFLECTION, HOLDS_SLOPE, Condition

EDGE_NAMES = (("left", "right"), ("bottom", "top"))  # the two ends of the x and of the y axis
LONGEST = 1000  # the largest ratio of the sides


class Edges(Table):
    left: Condition
    right: Condition
    bottom: Condition
    top: Condition
    other: Condition | None = None

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, given: Any) -> Any:
        if isinstance(given, str):
            given = {"other": given}
        if isinstance(given, Mapping) and "other" in given:
            return dict.fromkeys(sum(EDGE_NAMES, ()), given["other"]) | dict(given)
        return given

    def ends(self, axis: int) -> tuple[Condition, Condition]:
        """The conditions at the start and the end of axis 0 (x) or 1 (y)."""
        return (self.bottom, self.top) if axis else (self.left, self.right)


class Rectangle(Table):
    shape: Annotated[Literal["rectangle"], word(Literal["rectangle"])] = "rectangle"
    a: Annotated[Length, POSITIVE]
    b: Annotated[Length, POSITIVE]
    edges: Edges


class RectangleLayer(Layer):
    edges: Edges | None = None


class RectangleCase(PlateCase):
    plate: Rectangle
    layers: Annotated[tuple[RectangleLayer, ...], Constraint(min_length=1)]

    @property
    def sides(self) -> tuple[float, float]:
        return self.plate.a, self.plate.b

    @property
    def edges(self) -> list[Edges]:
        """Each layer's edge conditions."""
        return [layer.edges or self.plate.edges for layer in self.layers]

    @cached_property
    def products(self) -> list[Product]:
        """The loads that are products of a profile along x and one along y."""
        found = []
        for number, load in enumerate(self.loads, 1):
            try:
                if hasattr(load, "on_rectangle"):
                    found.append(load.on_rectangle(*self.sides))
            except CaseError as error:
                raise error.under(f"loads.{number}") from None
        return found

    @cached_property
    def bending_products(self) -> list[Product]:
        """The same, less the forces that stand on a support and so bend nothing."""
        return [load for load in self.products if load.amplitude and not self.supports_under(load)]

    @cached_property
    def rims(self) -> list[Rim]:
        """The circle and ring loads. A circle with a hole has two rims, of opposite pressures."""
        found = []
        for number, load in enumerate(self.loads, 1):
            try:
                found += rims_of(load, self.sides) if isinstance(load, Circle | Ring) else []
            except CaseError as error:
                raise error.under(f"loads.{number}") from None
        return found

    @cached_property
    def textures(self) -> list[Texture]:
        """The formula loads."""
        return [Texture(q, self.sides) for q in self.pressures]

    def load_places(self) -> Points:
        return Box(self.sides, [(), ()]).search_points()[0]

    def supports_under(self, load: Product) -> list[str]:
        """The names of the supported edges that a line or point load stands on."""
        edges = self.edges[load.layer - 1]
        return [
            name
            for axis, side in enumerate(self.sides)
            for name, position in zip(EDGE_NAMES[axis], (0.0, side), strict=True)
            if load.along[axis] == Spike(position) and getattr(edges, name) in HOLDS_DEFLECTION
        ]

    @cached_property
    def domain(self) -> Box:
        lines = [[x for load in self.products for x in load.along[axis].ends] for axis in (0, 1)]
        half_waves = [
            np.pi / wavenumber
            for load in self.products
            for profile in load.along
            if (wavenumber := getattr(profile, "wavenumber", 0))
        ]
        half_waves += [texture.ripple for texture in self.textures]
        for axis, own in enumerate(lines):
            own += [at for texture in self.textures for at in texture.peak_lines(axis)]
            own += [at for rim in self.rims for at in rim.peak_lines(self.sides, axis)]
        box = self.sides, lines, min([2 * self.spring_length, *half_waves])
        return RimmedBox(*box, self.rims) if self.rims else Box(*box)

    def validate_structure(self) -> None:
        super().validate_structure()
        if max(self.sides) > LONGEST * min(self.sides):
            raise CaseError(f"the sides differ by more than 1:{LONGEST}; use a [strip]", "plate.b")
        if self.analysis.type == "static" or self.analysis.frequency == 0:
            self._require_support()
        _ = self.products, self.rims, self.textures  # raises if a load does not fit the plate

    def rigid_motions(self) -> int:
        """How many independent motions w = c0 + c1 x + c2 y of the whole stack cost no energy."""
        k, g = self.bed
        held = [[1.0, 0, 0]] * bool(k) + [[0, 1.0, 0], [0, 0, 1.0]] * bool(k or g)
        for edges in self.edges:
            for axis in (0, 1):
                across, along = np.eye(3)[1 + axis], np.eye(3)[2 - axis]
                for position, condition in enumerate(edges.ends(axis)):
                    if condition in HOLDS_DEFLECTION:
                        held += [list(np.eye(3)[0] + position * across), list(along)]
                    if condition in HOLDS_SLOPE:
                        held.append(list(across))
        return 3 - int(np.linalg.matrix_rank(held)) if held else 3

    def _require_support(self) -> None:
        if self.rigid_motions():
            raise CaseError(
                "nothing holds the plate: it can sink or turn as a rigid body; clamp an edge, "
                "support two, or add a [foundation]",
                "plate.edges",
            )

    def force_within(self, reach: float) -> float:
        total = sum(ld.force_within(reach) for ld in self.loads if isinstance(ld, Circle | Ring))
        total += sum(texture.force_within(reach) for texture in self.textures)
        for load in self.products:
            widths = [min(p.end - p.start, reach) for p in load.along if not isinstance(p, Spike)]
            total += abs(load.amplitude) * float(np.prod(widths))
        return total

    def with_loads(self, loads: Sequence[Load]) -> Self:
        """The same plate and checks under some of its loads."""
        return self._variant(loads=tuple(loads), checks=self.checks or tuple(self.default_checks()))

    def force_on(self, layer: int, x: Sequence[float], y: Sequence[float]) -> float:
        """The force that bends one layer within [x[0], x[1]] × [y[0], y[1]], its rim included."""
        curved = sum(rim.force_on(x, y) for rim in self.rims if rim.layer == layer)
        curved += sum(own.force_on(x, y) for own in self.textures if own.q.layer == layer)
        return curved + sum(
            load.amplitude * load.along[0].integral(*x) * load.along[1].integral(*y)
            for load in self.bending_products
            if load.layer == layer
        )

    def symbols(self) -> Mapping[str, tuple[float, Dimension]]:
        length = Dimension(length=1)
        return {"a": (self.plate.a, length), "b": (self.plate.b, length), **super().symbols()}

    def design_fields(self, layer: int) -> list[str]:
        edges = self.edges[layer - 1]
        reactions = [
            name
            for axis, name in enumerate(("Vx", "Vy"))
            if set(edges.ends(axis)) & set(HOLDS_DEFLECTION)
        ]
        return super().design_fields(layer) + reactions

    def spots(self, field: Field) -> Sequence[Spot]:
        return rough_spots(self, field)

    def jumps(self, field: Field, points: Points) -> Mask:
        """The shear across a line load jumps by the load."""
        found = np.zeros(len(points), bool)
        axis = {"Qx": 0, "Vx": 0, "Qy": 1, "Vy": 1}.get(field.name)
        for load in self.bending_products:
            if axis is None or load.layer != field.layer:
                continue
            across, along = load.along[axis], load.along[1 - axis]
            if isinstance(across, Spike) and 0 < across.at < self.sides[axis]:
                s, t = points[:, axis], points[:, 1 - axis]
                on_line = abs(s - across.at) <= 1e-12 * self.sides[axis]
                found |= on_line & (along.ends[0] <= t) & (t <= along.ends[-1])
        for rim in self.rims:
            if axis is not None and rim.is_ring and rim.layer == field.layer:
                found |= rim.gaps(points) <= 1e-12 * max(self.sides)
        return found
