"""A finite-element solution of a strip, as Legendre series cell by cell."""

import numpy as np

from plateproof.fem.strip.cell import legendre_at
from plateproof.fem.strip.system import System
from plateproof.meshes.gauss import gauss
from plateproof.model.arrays import EPS, Numbers, Points, Reals
from plateproof.model.door import Estimate, Field, Solution
from plateproof.model.strip import fields
from plateproof.model.strip.fields import MOMENT, SHEAR, SQUEEZE, SQUEEZE_SLOPE


class Response(Solution):
    """`errors` holds samples of the round-off in `unknowns`, one in each row."""

    def __init__(
        self, system: System, unknowns: Numbers, errors: Numbers, omega: complex | None = None
    ) -> None:
        self.system, self.case, self.size = system, system.case, system.size
        self._c = self.case.coefficients(omega)
        self._omega = omega or self.case.analysis.frequency or 0.0
        self._states = [self._state(unknowns, 1.0), *(self._state(row, 0.0) for row in errors)]
        self._pressures = [self._pressure(row) for row in (unknowns, *errors)]
        self._series: dict[tuple[str, int], tuple[Numbers, Reals]] = {}

    def _pressure(self, unknowns: Numbers) -> Numbers:
        """A half-plane's pressure, indexed [cell, term]."""
        system = self.system
        found = np.zeros((len(system.h), system.degree + 3))
        if system.pressures:
            forces = unknowns[-system.pressures :].reshape(len(system.h), -1)
            found[:, : system.degree] = forces / system.h[:, None]
        return found

    def _state(self, unknowns: Numbers, load_factor: float) -> Numbers:
        """Indexed [quantity, cell, layer, term]."""
        system, c = self.system, self._c
        h = system.h[:, None, None]
        amplitudes = unknowns[: system.amplitudes].reshape(system.shape)
        state = np.zeros((4, *system.shape[:2], system.degree + 3), unknowns.dtype)
        for order, shapes in enumerate(system.cell.legendre):
            state[order, ..., :-2] = amplitudes @ shapes.T / h**order
        state[MOMENT:] = -c.D11[:, None] * (system.to_deflections @ state[MOMENT:])

        # Statics is the more accurate in short cells, where derivatives magnify round-off.
        short = system.h <= 4 * self.case.spring_length
        moment, shear = self._from_statics(unknowns, state, load_factor)
        state[MOMENT, short], state[SHEAR, short] = moment[short], shear[short]
        return state

    def _from_statics(
        self, unknowns: Numbers, state: Numbers, load_factor: float
    ) -> tuple[Numbers, Numbers]:
        """M and Q, from the forces at each cell's right end and the net load on the cell."""
        system, c = self.system, self._c
        h, integral = system.h[:, None, None], system.cell.integral
        beneath = fields.beds(self.case, c)[:, None] * state[SQUEEZE]
        beneath[:, -1] += self._pressure(unknowns)
        net = -np.diff(beneath, axis=1, prepend=0)
        net += self._omega**2 * self.case.masses[:, None] * (system.to_deflections @ state[SQUEEZE])
        net[..., :-2] += load_factor * system.spread_load

        def ending_at(last: Numbers, slope: Numbers) -> Numbers:
            series = h * slope @ integral.T
            series[..., 0] += last - series.sum(axis=-1)
            return np.asarray(series)

        force, moment = self._at_right_ends(unknowns, state, load_factor)
        shear = ending_at(force, -net) - c.shear[:, None] * state[SQUEEZE_SLOPE]
        return ending_at(moment, shear), shear

    def _at_right_ends(
        self, unknowns: Numbers, state: Numbers, load_factor: float
    ) -> tuple[Numbers, Numbers]:
        """Q + g w' and M, indexed [cell, layer]."""
        system, layout = self.system, self.case.layout
        count = 2 * (len(system.h) - 1) * system.layers
        multipliers = unknowns[system.amplitudes : system.size - system.pressures]
        inner = np.diff(multipliers[:count].reshape(2, -1, system.layers), axis=2, prepend=0)
        reactions = np.zeros((2, *layout.forces.shape), unknowns.dtype)
        reactions[np.array([layout.holds_deflection, layout.holds_slope])] = multipliers[count:]
        last = load_factor * np.array(system.joint_loads)[:, -1] - reactions[:, -1]
        if spring := system.end_springs[1]:  # the bed's kernel acts on it as on k
            last[0, -1] -= spring * self._c.k / self.case.bed[0] * state[SQUEEZE, -1, -1].sum()
        force, couple = np.concatenate([inner, last[:, None]], axis=1)
        return force, -couple

    def _field_series(self, field: Field) -> tuple[Numbers, Reals]:
        """The field's Legendre coefficients [cell, term], and its round-off in each cell."""
        if field.name == "p" and self.system.pressures:
            series, *errors = self._pressures
            sizes = abs(series)
        else:
            weights = fields.weights(self.case, field, self._c)
            series, *errors = (np.einsum("ql,qclt->ct", weights, s) for s in self._states)
            sizes = np.einsum("ql,qclt->ct", abs(weights), abs(self._states[0]))
        noise = abs(np.array(errors)).sum(axis=2).max(axis=0) + 8 * EPS * sizes.sum(axis=1)
        if field.name == "w" and self.system.pressures:
            middle = np.array([self.case.length / 2])
            cells, terms = self._locate(middle, "after")
            datum, *doubts = (terms[0] @ s[SQUEEZE, cells[0], -1] for s in self._states)
            series[:, 0] -= datum
            noise += max(map(abs, doubts))
        return series, noise

    def _locate(self, x: Reals, side: str) -> tuple[Numbers, Reals]:
        nodes = self.system.nodes
        cells = np.searchsorted(nodes[1:-1], x, side="right" if side == "after" else "left")
        xi = (x - nodes[cells]) / self.system.h[cells]
        return cells, legendre_at(xi, self.system.degree + 2)

    def _pressure_moment(self, n: int) -> Estimate:
        """A_n = (2/πl) ∫ p T_n dx, and half that for n = 0: measured from the solved pressure."""
        system, length = self.system, self.case.length
        xi, weights = gauss(system.degree + n)
        x = system.nodes[:-1, None] + system.h[:, None] * xi
        tested = np.cos(n * np.arccos(np.clip(2 * x / length - 1, -1, 1))) * weights
        tested *= system.h[:, None] * (4 if n else 2) / (np.pi * length)
        terms = np.array(self._pressures) * (tested @ legendre_at(xi, system.degree + 2))
        value, *errors = terms.sum(axis=(1, 2))
        noise = max(map(abs, errors)) + 8 * EPS * abs(terms[0]).sum()
        return Estimate(np.array([value]), np.array([noise]))

    def evaluate(self, field: Field, points: Points) -> Estimate:
        if field.name in fields.COEFFICIENTS:
            return self._pressure_moment(fields.COEFFICIENTS.index(field.name))
        key = (field.name, field.layer)
        if key not in self._series:
            self._series[key] = self._field_series(field)
        series, noise = self._series[key]
        cells, terms = self._locate(points[:, 0], field.side)
        return Estimate(np.einsum("pt,pt->p", series[cells], terms), noise[cells])

    def least_bound(self, field: Field, points: Points) -> Reals | float:
        """An end cell cannot follow a half-plane's r^(−1/2), and in effect moves the end by up to
        h/degree². Once that cell is the tiniest allowed, the rungs gain too slowly to show it."""
        system = self.system
        if field.name != "p" or not system.pressures:
            return 0.0
        r = abs(points - system.nodes[[0, -1]]).clip(EPS * self.case.length)
        shifts = system.h[[0, -1]] / system.degree**2
        return np.asarray(abs(self.evaluate(field, points).value) * (shifts / (2 * r)).sum(axis=1))

    def mesh_edges(self) -> Reals:
        return self.system.cell_edges
