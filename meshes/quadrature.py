"""Gauss rules on cells, on curves, and on the parts of cells that a region covers."""

from functools import cache
from typing import NamedTuple

import numpy as np

from plateproof.meshes.arcs import Arcs, Places, cross
from plateproof.meshes.gauss import gauss
from plateproof.meshes.triangulation import Triangulation
from plateproof.model.arrays import Indices, Mask, Reals

EXTRA_ON_ARCS = 5  # points, since a polynomial is not one of an arc's parameter


class Rule(NamedTuple):
    """Row i of the places and weights belongs to cell `cells[i]`. Weights may be negative."""

    cells: Indices
    places: Places
    weights: Reals
    local: Places | None = None  # the places in the cells' own coordinates, if all rows share them


@cache
def reference_rule(count: int) -> tuple[Places, Reals]:
    """On the triangle 0, 1, i; exact to degree 2·count − 2."""
    t, weights = gauss(count)
    places = t[:, None] * (1 + (1j - 1) * t)
    return np.asarray(places, complex).ravel(), np.outer(t * weights, weights).ravel()


def on_straight_cells(mesh: Triangulation, cells: Indices, count: int) -> Rule:
    a, b, c = mesh.corners[cells].T[..., None]
    local, weights = reference_rule(count)
    places = a + (b - a) * local.real + (c - a) * local.imag
    return Rule(cells, places, 2 * mesh.areas[cells, None] * weights, local)


def on_sectors(cells: Indices, hubs: Places, arcs: Arcs, count: int) -> Rule:
    """Between each arc and a hub; negative where the arc runs clockwise around it."""
    t, along = gauss(count + EXTRA_ON_ARCS)
    s, across = gauss(count)
    arcs = arcs[:, None]
    spokes = arcs.at(t) - hubs[:, None]
    places = hubs[:, None, None] + spokes[..., None] * s
    weights = (cross(spokes, arcs.velocity(t)) * along)[..., None] * s * across
    shape = len(cells), len(t) * len(s)
    return Rule(cells, places.reshape(shape), weights.reshape(shape))


def on_curved_cells(mesh: Triangulation, cells: Indices, count: int) -> Rule:
    """One row for each curved edge, swept from the vertex opposite the first of them."""
    curved = mesh.edges.bend[cells] != 0
    hubs = mesh.corners[cells, (curved.argmax(axis=1) + 2) % 3]
    row, edge = np.nonzero(curved)
    return on_sectors(cells[row], hubs[row], mesh.edges[cells[row], edge], count)


def on_cells(mesh: Triangulation, chosen: Mask, count: int) -> list[Rule]:
    return [
        on_straight_cells(mesh, np.flatnonzero(chosen & ~mesh.is_curved), count),
        on_curved_cells(mesh, np.flatnonzero(chosen & mesh.is_curved), count),
    ]


def on_curves(cells: Indices, arcs: Arcs, count: int) -> tuple[Rule, Places]:
    """The rule, and the unit tangent at each of its places."""
    t, weights = gauss(count + EXTRA_ON_ARCS)
    velocity = arcs[:, None].velocity(t)
    return Rule(cells, arcs[:, None].at(t), abs(velocity) * weights), velocity / abs(velocity)


def _closeness(mesh: Triangulation) -> float:
    return 10 * mesh.outline.rounding


def _pieces(mesh: Triangulation, path: Arcs) -> Arcs:
    """The parts of a path that lie on the plate, each within one cell."""
    path = mesh.outline.parts_within(path)
    path = path.divided(1 + abs(path.bend) // 0.2)
    return path.cut_by(mesh.edges[mesh.distinct_edges], _closeness(mesh))[0]


def along(mesh: Triangulation, path: Arcs, count: int) -> Rule:
    """On a path. Where it follows an edge, the cells on either side share it equally."""
    pieces = _pieces(mesh, path)
    middle, aside = pieces.at(0.5), 0.3j * _closeness(mesh) * pieces.tangent(0.5)
    cells = mesh.locate(np.r_[middle + aside, middle - aside])
    rule, _ = on_curves(cells, Arcs.joined([pieces, pieces]), count)
    return rule._replace(weights=rule.weights / 2)


def cutting_pieces(mesh: Triangulation, path: Arcs) -> tuple[Indices, Arcs]:
    """The parts of a path that run through cells and not along their edges, with those cells."""
    pieces = _pieces(mesh, path)
    cells = mesh.locate(pieces.at(0.5))
    edges, middle = mesh.edges[cells], pieces.at(0.5)[:, None]
    cutting = abs(edges.at(edges.foot(middle)) - middle).min(axis=1) > _closeness(mesh)
    return cells[cutting], pieces[cutting]


def within(mesh: Triangulation, rim: Arcs, count: int) -> list[Rule]:
    """On the part of the plate that `rim` encloses."""
    rim_cells, rim_pieces = cutting_pieces(mesh, rim)
    is_cut = np.isin(np.arange(len(mesh.cells)), rim_cells)
    inner_points = mesh.edges.at(0.5).mean(axis=1)
    rules = on_cells(mesh, ~is_cut & rim.encloses(inner_points), count)
    if not is_cut.any():
        return rules

    # The covered part of a cut cell is bounded by pieces of the rim and of the cell's own edges.
    # It is the signed sum of the sectors from any one point to those pieces.
    cut = np.repeat(is_cut[:, None], 3, axis=1)
    pieces, edge = mesh.edges[cut].cut_by(rim, _closeness(mesh))
    covered = rim.encloses(pieces.at(0.37) + 1j * _closeness(mesh) * pieces.tangent(0.37))
    cells = np.r_[rim_cells, np.nonzero(cut)[0][edge][covered]]
    inner_points[rim_cells] = rim_pieces.at(0.5)
    pieces = Arcs.joined([rim_pieces, pieces[covered]])
    return [*rules, on_sectors(cells, inner_points[cells], pieces, count)]
