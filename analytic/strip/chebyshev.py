"""A stack of strips on an elastic half-plane, with a Chebyshev series for the pressure.

The method is that of Mirsaidov, Mamasoliev and Sindarov (2025): p = (1 − ξ²)^(−1/2) Σ A_n T_n(ξ),
exact beam solutions for each term, and Galerkin's method on the contact condition. It is extended
here to any layers, ends and loads, with odd terms as well as even. In the text available, the
weight's exponent is printed as +1/2, and the settlement lacks a factor π.
"""

from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from plateproof.analytic.strip.contact import Contact, Mix
from plateproof.analytic.strip.contact_tail import Tail, angle
from plateproof.analytic.strip.equations import Equations
from plateproof.analytic.strip.segments import TooManySegments
from plateproof.model.arrays import EPS, Numbers, Points, Reals
from plateproof.model.door import Estimate, Field, Rungs, Solution, Solver
from plateproof.model.strip.case import StripCase
from plateproof.model.strip.fields import COEFFICIENTS

LADDER = (16, 28, 50, 90, 160, 290, 520, 940, 1700)
MOST_PLAIN_TERMS = 28


class Chebyshev(Solver[StripCase]):
    name = "chebyshev"
    source = (
        "Exact beam solutions and a Chebyshev series for the half-plane's pressure, after "
        "Mirsaidov, Mamasoliev and Sindarov (2025), with odd terms too and a summed tail."
    )

    def refusal(self, case: StripCase) -> str | None:
        return None if case.compliance else "it is for strips on a half-plane; use piecewise"

    def solutions(self, case: StripCase) -> Rungs:
        equations = Equations(case, case.coefficients())
        # Terms too few to follow the last layer's bending may seem to converge while far off.
        bending = (np.pi * case.compliance * case.layers[-1].rigidities.D11) ** (1 / 3)
        fewest = min(case.length / (4 * bending), LADDER[-4])
        for terms in LADDER:
            if terms >= fewest:
                try:
                    yield ContactSolution(Contact(equations, terms))
                except TooManySegments as limit:
                    return str(limit)
        return f"the series stops at {LADDER[-1]} terms"


class ContactSolution(Solution):
    def __init__(self, contact: Contact) -> None:
        self.case, self.size, self._contact = contact.case, contact.terms, contact
        best, errors = contact.solution()
        self._mix = Mix(*(np.concatenate(pair, axis=-1) for pair in zip(best, errors, strict=True)))
        self._own_datum = self._datum(self._mix)
        self._tail = Tail(self.case, contact.equations.kappa, contact.terms)

    def _plain(self, mix: Mix, field: Field, points: Points) -> Numbers:
        """Indexed [point, sum]."""
        B, length = mix.shares[1:], self.case.length
        if field.name in COEFFICIENTS:
            n = COEFFICIENTS.index(field.name)
            return np.asarray(np.tile((-1) ** n * B[n], (len(points), 1)))
        x = points[:, 0]
        if field.name == "p":
            sine = 2 * np.sqrt(x * np.maximum(length - x, 0)) / length
            series = chebyshev.chebval(1 - 2 * x / length, B)
            return np.asarray((series / np.where(sine > 0, sine, np.nan)).T)
        values = self._contact.beam_field(mix, field, x)
        if field.name != "w":
            return values
        return np.asarray(values - (self._own_datum if mix is self._mix else self._datum(mix)))

    def _datum(self, mix: Mix) -> Numbers:
        middle = np.array([self.case.length / 2])
        return self._contact.beam_field(mix, Field("w", len(self.case.layers)), middle)

    def _from_tail(self, field: Field, points: Points) -> Reals:
        """The high terms balance within each wave, so the last layer alone carries them."""
        case, half = self.case, self.case.length / 2
        on_last_layer = field.name in ("Q", "M", "sigma") and field.layer == len(case.layers)
        if field.name != "p" and not on_last_layer:
            return np.zeros(len(points))
        theta = angle(points[:, 0], case.length)
        sine = np.sin(theta)
        if field.name == "p":
            return np.asarray(self._tail.sum(theta, 0).real / np.where(sine > 0, sine, np.nan))
        if field.name == "Q":
            return np.asarray(half * self._tail.sum(theta, 1).imag)
        moment = -(half**2) * sine * self._tail.sum(theta, 2).real
        return np.asarray(
            moment if field.name == "M" else 6 * moment / (case.layers[-1].h or 0) ** 2
        )

    def evaluate(self, field: Field, points: Points) -> Estimate:
        columns = self._plain(self._mix, field, points)
        values = columns[:, 0] + self._from_tail(field, points)
        errors = abs(columns[:, 1:]).max(axis=1) + 16 * EPS * abs(values)
        if field.name == "w":
            errors += abs(self._own_datum[0, 1:]).max()
        return Estimate(values, errors)

    def least_bound(self, field: Field, points: Points) -> Reals | float:
        if field.name == "p" or (field.name == "Q" and field.layer == len(self.case.layers)):
            return self._tail.unseen(points[:, 0], integrals=int(field.name == "Q"))
        return 0.0

    @cached_property
    def _truncated(self) -> Mix:
        step = 2 if self.case.layout.is_symmetric else 1
        return self._contact.truncated(range(1, min(self.size, MOST_PLAIN_TERMS) + 1, step))

    def partial_sums(self, field: Field, point: Reals) -> Numbers:
        """Galerkin's solutions with 1, 2, 3, ... terms; of a symmetric case, even terms only."""
        return np.asarray(self._plain(self._truncated, field, point[None])[0])
