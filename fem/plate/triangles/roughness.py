"""What the cells miss of a load that is rough inside them: a rim that cuts them, or a formula.

That error changes erratically from rung to rung, so the steps between rungs understate it. It is
estimated from its cause instead. Polynomials of degree p in a cell of size h resolve a length of
about δ = h/p, and so miss about J δ² of the moments under a jump J in the pressure.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from plateproof.fem.plate.triangles.plan import Plan
from plateproof.meshes import quadrature
from plateproof.meshes.gauss import gauss
from plateproof.meshes.refinement import refined
from plateproof.meshes.triangulation import Triangulation
from plateproof.model.arrays import Reals
from plateproof.model.plate.placed_loads import AreaLoad

RESOLVES = 0.5  # δ, as a share of the longest edge over the degree
FADING = 0.3  # from one cell to the next
PROBES = 28  # along each direction of a cell


class Roughness(NamedTuple):
    moments: Reals  # missed in each cell
    forces: Reals  # that the quadrature may miss in each cell
    total: float  # the size of all the loads together
    delta: Reals


def roughness(plan: Plan, mesh: Triangulation, degree: int, layer: int | None = None) -> Roughness:
    """Of the loads on one layer (from 1), or on all."""
    layout, count = plan.layout, len(mesh.cells)
    delta = RESOLVES * abs(mesh.edges.chord).max(axis=1) / degree
    moments, forces = np.zeros(count), np.zeros(count)
    total = sum(abs(force.P) for force in layout.forces)
    for line in layout.paths:
        total += abs(line.q) * line.path.length.sum()
        if layer in (None, line.layer):
            cut = quadrature.cutting_pieces(mesh, line.path.shifted(-plan.origin))[0]
            moments[cut] += abs(line.q) * delta[cut]
    for area in layout.areas:
        own = layer in (None, area.layer)
        if np.isinf(area.wavenumber):
            missed, force = _unresolved(plan, mesh, degree, area)
            moments += own * missed * delta**2
            forces += missed * mesh.areas / (degree + 4) ** 1.5
            total += force
        elif area.rim is None:
            total += area.peak * layout.outline.area
        else:
            total += area.peak * min(area.rim.enclosed_area, layout.outline.area)
            cut = quadrature.cutting_pieces(mesh, area.rim.shifted(-plan.origin))[0]
            moments[cut] += own * area.peak * delta[cut] ** 2
    return Roughness(moments, forces, float(total), delta)


def _unresolved(
    plan: Plan, mesh: Triangulation, degree: int, load: AreaLoad
) -> tuple[Reals, float]:
    """In each cell, the part of the pressure that its quadrature cannot follow; and ∫|q|."""
    missed, force = np.zeros(len(mesh.cells)), 0.0
    for rule in quadrature.on_cells(mesh, np.ones(len(missed), bool), PROBES):
        if not len(rule.cells):
            continue
        q = load.q(rule.places + plan.origin)
        force += abs(q * rule.weights).sum()
        q = q.reshape(len(q), -1, PROBES)
        smooth = _smoothing(q.shape[1], degree + 4) @ q @ _smoothing(PROBES, degree + 4).T
        rest = abs(q - smooth).max(axis=(1, 2)) - 1e-12 * abs(q).max(axis=(1, 2))
        np.maximum.at(missed, rule.cells, 2 * rest)
    return missed, float(force)


def _smoothing(points: int, degree: int) -> Reals:
    t, weights = gauss(points)
    legendre = legvander(2 * t - 1, degree)
    return np.asarray(legendre * (2 * np.arange(degree + 1) + 1) @ (legendre.T * weights))


def resolving(
    plan: Plan, mesh: Triangulation, degree: int, share: float, most_cells: int
) -> Triangulation:
    """Refined, worst cells first, until none misses more than a share of the loads' size."""
    while len(mesh.cells) < most_cells:
        rough = roughness(plan, mesh, degree)
        missed = np.where(
            rough.delta > 1e-6 * plan.outline.diameter, rough.moments + rough.forces, 0
        )
        if missed.max() <= share * rough.total:
            break
        worst = np.argsort(-missed)[: max((most_cells - len(mesh.cells)) // 2, 4)]
        mesh = refined(mesh, worst[missed[worst] > max(missed.max() / 8, share * rough.total)])
    return mesh


def missed_derivatives(
    plan: Plan, mesh: Triangulation, degree: int, layer: int
) -> tuple[Reals, float]:
    """The error by order of derivative and by cell, and a relative error that holds everywhere."""
    rough = roughness(plan, mesh, degree, layer)
    D = plan.layout.rigidities[layer - 1]
    softest = min(D.D11, D.D22, (D.D11 + 2 * D.H + D.D22) / 4)
    errors = rough.moments / softest * rough.delta ** (2 - np.arange(4)[:, None])
    for step in range(8 if errors.any() else 0):
        for own in errors:
            at_nodes = np.zeros(len(mesh.nodes))
            np.maximum.at(at_nodes, mesh.cells, own[:, None])
            own[:] = np.maximum(own, at_nodes[mesh.cells].max(axis=1) * (FADING if step else 0.6))
    return errors, float(np.linalg.norm(rough.forces) / (rough.total or 1.0))
