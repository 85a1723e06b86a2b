"""The finite-element equations of a strip.

An assembled stiffness matrix on a graded C1 mesh loses every digit. So the cells keep their own
unknowns, and multipliers join their values and slopes. The space and the solution are the usual
ones; the multipliers are the shear and the moment at the nodes, in exact equilibrium.

The unknowns are the squeezes' amplitudes [cell, layer, shape], the multipliers of value and of
slope [inner node, layer], the supports' reactions, and a half-plane's pressure [cell, term].
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from plateproof.fem.strip.cell import legendre_at, reference_cell
from plateproof.fem.strip.factors import ContactFactors, Factors, Matrix
from plateproof.fem.strip.log_kernel import log_kernel
from plateproof.meshes.gauss import gauss
from plateproof.model.arrays import Indices, Mask, Numbers, Reals
from plateproof.model.kernel import Kernel
from plateproof.model.strip import fields
from plateproof.model.strip.case import StripCase

GROUND_DEPTH = 40.0  # how far the ground beyond an end is meshed, in units of √(g/k)


class System:
    def __init__(self, case: StripCase, nodes: Reals, degree: int) -> None:
        self.case, self.nodes, self.degree = case, nodes, degree
        self.cell, self.h = reference_cell(degree), np.diff(nodes)
        self.layers = len(case.layers)
        self.shape = (len(self.h), self.layers, degree + 1)
        self.amplitudes = int(np.prod(self.shape))
        self.to_deflections = fields.deflections(self.layers)
        self.joint_nodes = np.searchsorted(nodes, case.layout.joints)
        self.constraints = self._constraints()
        self.pressures = len(self.h) * degree if case.compliance else 0
        self.size = self.amplitudes + self.constraints.shape[0] + self.pressures

    def _over_cells(self, power: float, between_layers: Numbers, on_cell: Reals) -> Matrix:
        """A form on every cell, scaled by h^power."""
        block = np.kron(between_layers, on_cell)
        rows, columns = np.nonzero(block)
        cells = np.arange(len(self.h))[:, None]
        entries = (self.h[:, None] ** power * block[rows, columns]).ravel()
        places = (cells * block.shape[0] + rows).ravel(), (cells * block.shape[1] + columns).ravel()
        return sparse.csr_array((entries, places), shape=tuple(len(self.h) * np.array(block.shape)))

    def _at_cell_ends(
        self, order: int, cells: Indices, right: Mask, layers: Reals
    ) -> tuple[Reals, Indices, Indices]:
        """The value (order 0) or the slope (1) at one end of each of `cells`, as sparse entries.

        `layers` has a row of weights on the squeezes for each.
        """
        shapes = np.zeros((len(cells), 4))
        shapes[:, order] = 1
        shapes[right, 1] = shapes[right, 2 + order] = 1
        entries = layers[:, :, None] * (shapes / self.h[cells, None] ** order)[:, None]
        rows, layer, shape = np.nonzero(entries)
        columns = np.ravel_multi_index((cells[rows], layer, shape), self.shape)
        return entries[rows, layer, shape], rows, columns

    def _at_joints(self, order: int, joints: Indices, layers: Indices) -> Matrix:
        """A row for the deflection or the slope of each of `layers`, at its joint."""
        nodes = self.joint_nodes[joints]
        last = nodes == len(self.h)
        entries, *places = self._at_cell_ends(
            order, nodes - last, last, self.to_deflections[layers]
        )
        return sparse.csr_array((entries, tuple(places)), shape=(len(nodes), self.amplitudes))

    def _steps(self, order: int) -> Matrix:
        """The jump in each squeeze's value or slope, by (inner node, layer)."""
        before = np.repeat(np.arange(len(self.h) - 1), self.layers)
        each, right = np.tile(np.eye(self.layers), (len(self.h) - 1, 1)), before >= 0
        ending = self._at_cell_ends(order, before, right, -each)
        starting = self._at_cell_ends(order, before + 1, ~right, each)
        entries, *places = map(np.concatenate, zip(ending, starting, strict=True))
        return sparse.csr_array((entries, tuple(places)), shape=(len(before), self.amplitudes))

    def _constraints(self) -> Matrix:
        layout = self.case.layout
        holds = enumerate((layout.holds_deflection, layout.holds_slope))
        held = [self._at_joints(order, *np.nonzero(own)) for order, own in holds if own.any()]
        return sparse.vstack([self._steps(0), self._steps(1), *held], format="csr")

    def _of_layers(self, values: Numbers) -> Numbers:
        """A constant of each layer's deflection, as a matrix between the squeezes."""
        return np.asarray(self.to_deflections.T * values @ self.to_deflections)

    @cached_property
    def mass(self) -> Matrix:
        return self._over_cells(1, self._of_layers(self.case.masses), self.cell.coupling)

    def mass_root(self) -> Matrix:
        """R in mass = Rᵀ R: each layer's deflection in orthonormal Legendre terms, weighted."""
        layers = np.sqrt(self.case.masses)[:, None] * self.to_deflections
        terms = self.cell.legendre[0] / np.sqrt(2 * np.arange(self.degree + 1) + 1)[:, None]
        return self._over_cells(0.5, layers, terms)

    @cached_property
    def end_springs(self) -> Reals:
        """The elastic stiffness that the soil beyond each end adds to the last layer."""
        soil = self.case.foundation
        spring = self.case.coefficients(damping=0.0).edge_spring.real
        if soil and soil.outside == "meshed":
            spring = _meshed_ground(*self.case.bed, self.degree)
        return np.asarray(spring * np.array(self.case.ends_on_soil))

    def stiffness_parts(self) -> dict[Kernel | None, Matrix]:
        """The elastic stiffness of the layers, the fillers and the bed, by the kernel on each."""
        case, cell, (k, g) = self.case, self.cell, self.case.bed
        last = np.diag(np.eye(self.layers)[-1])
        fillers = np.diag([layer.filler or 0.0 for layer in case.layers])
        parts: list[tuple[Kernel | None, Matrix]] = []
        if self.layers > 1:
            parts.append((None, self._over_cells(1, fillers, cell.coupling)))
        for kernel in dict.fromkeys(layer.kernel for layer in case.layers):
            rigidities = case.rigidities * [layer.kernel == kernel for layer in case.layers]
            parts.append((kernel, self._over_cells(-3, self._of_layers(rigidities), cell.bending)))
        if case.foundation and (k or g):
            bed = self._over_cells(1, k * last, cell.coupling)
            bed += self._over_cells(-1, g * last, cell.shear_layer)
            if any(case.ends_on_soil):
                ends = self._at_joints(0, np.array([0, -1]), np.array([-1, -1]))
                bed += ends.T @ sparse.diags_array(self.end_springs) @ ends
            parts.append((case.foundation.kernel, bed))
        found: dict[Kernel | None, Matrix] = {}
        for kernel, matrix in parts:
            found[kernel] = found[kernel] + matrix if kernel in found else matrix
        return found

    def bordered(self, stiffness: Matrix) -> Matrix:
        C = self.constraints
        return sparse.block_array([[stiffness, C.T], [C, None]], format="csc")

    @property
    def cell_edges(self) -> Reals:
        return np.stack([self.nodes[:-1], self.nodes[1:]], axis=1)[..., None]

    def factors(self, stiffness: Matrix) -> Factors | ContactFactors:
        """The whole symmetric matrix, with the constraints and any half-plane, ready to solve."""
        beams = self.bordered(stiffness)
        if not self.pressures:
            return Factors(beams)
        terms = self.degree
        moments = self.cell.legendre[0, :terms] / (2 * np.arange(terms) + 1)[:, None]
        contact = self._over_cells(0, np.eye(self.layers)[-1:], moments)
        contact.resize(self.pressures, beams.shape[0])
        soil = -self.case.compliance * log_kernel(self.nodes, terms - 1)
        # Holding the last layer's first tangent leaves the beams no rigid motion.
        rigid = np.arange(1 if self.case.layout.holds_slope.any() else 2)
        return ContactFactors(beams, contact, soil, (self.layers - 1) * (self.degree + 1) + rigid)

    @cached_property
    def spread_load(self) -> Reals:
        """The Legendre coefficients of q, indexed [cell, layer, term]."""
        layout = self.case.layout
        xi, weights = gauss(self.degree + 6)
        pieces = np.searchsorted(layout.joints, self.nodes[:-1], side="right") - 1
        offsets = (self.nodes[:-1] - layout.joints[pieces])[:, None] + self.h[:, None] * xi
        q = layout.intensity(pieces[:, None], offsets)
        norms = 2 * np.arange(self.degree + 1) + 1
        return np.asarray(q.swapaxes(1, 2) * weights @ legendre_at(xi, self.degree) * norms)

    def load(self) -> Reals:
        norms = 2 * np.arange(self.degree + 1) + 1
        on_layers = self.h[:, None, None] * (self.spread_load / norms) @ self.cell.legendre[0]
        work = (self.to_deflections.T @ on_layers).ravel()
        for order, loads in enumerate(self.joint_loads):
            if loads.any():
                work += loads[loads != 0] @ self._at_joints(order, *np.nonzero(loads))
        return np.concatenate([work, np.zeros(self.size - self.amplitudes)])

    @property
    def joint_loads(self) -> tuple[Reals, Reals]:
        """The forces and couples, less those that stand on a support and so bend nothing."""
        layout = self.case.layout
        return layout.forces * ~layout.holds_deflection, layout.couples * ~layout.holds_slope


def _meshed_ground(k: float, g: float, degree: int) -> float:
    """The force that sinks the edge of the ground by one unit, where k w − g w'' = 0 beyond it."""
    from skfem import Basis, BilinearForm, MeshLine

    from plateproof.fem.line_c1 import ElementLineC1

    nodes = np.r_[0, np.geomspace(GROUND_DEPTH / 32, GROUND_DEPTH, 6)] * (g / k) ** 0.5
    basis = Basis(MeshLine(nodes), ElementLineC1(degree), intorder=2 * degree)
    ground = BilinearForm(lambda u, v, _: k * u * v + g * u.grad[0] * v.grad[0]).assemble(basis)
    edge = np.eye(basis.N)[basis.nodal_dofs[0, 0]]
    return float(1 / (edge @ Factors(ground).solve(edge)))
