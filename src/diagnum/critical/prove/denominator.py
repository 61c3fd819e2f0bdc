"""Route 2 for a whole denominator: each factor is clear of the polydisk, or touches it only at the given points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod
from typing import Any

from flint import arb, fmpq_mpoly

from ...algebra.diagonal import Diagonal
from ...algebra.lattices import Congruences
from ...algebra.polynomials import lattice_of
from ...algebra.tape import tape_of
from ...numbers.growth import inverse_power, notes_on_a_rival
from ...numbers.linear import is_nonzero
from ...numbers.precision import working_precision
from ..certify.anchors import Anchor
from ..certify.symmetric import is_critical_on
from .contributors import Contributors, Orbit
from .crossings import normals_point_outwards, orbits_on_torus
from .forms import PositiveForm
from .torus import MOST_RANK, MOST_WORK, ReducedPolynomial, TorusCheck, check_torus

_COMPARING_BITS = 512
_FAILED = TorusCheck(False)


@dataclass(frozen=True)
class CriticalPoint:
    """An anchor that is certified on the factors numbered in `active`."""

    active: tuple[int, ...]
    anchor: Anchor


class TorusProver:
    """For a diagonal in lowest terms. Each method gives a proof, or the check that failed."""

    def __init__(self, diagonal: Diagonal, forms: Sequence[PositiveForm | None], most_work: int = MOST_WORK) -> None:
        assert diagonal.polynomials is not None
        self.diagonal, self.polynomials, self.forms, self.most_work = diagonal, diagonal.polynomials, forms, most_work

    def _check(
        self,
        polynomial: fmpq_mpoly,
        radii: Sequence[Sequence[arb]],
        contacts: Sequence[tuple[Sequence[Any], Any]] = (),
        lattice: Congruences | None = None,
    ) -> TorusCheck:
        lattice = lattice or lattice_of(polynomial)
        if len(lattice.pivots) > MOST_RANK:  # even reducing the basis would be slow
            return TorusCheck(False, out_of_work=True)
        return check_torus(ReducedPolynomial(polynomial, lattice), radii, contacts, self.most_work)

    def check_clear(self, indices: Sequence[int], radii: Sequence[Sequence[arb]]) -> TorusCheck:
        """That these factors have no zero on the closed polydisk that holds all the radii."""
        hull = [reduce(arb.union, column) for column in zip(*radii, strict=True)]
        cells = 0
        for index in indices:
            form = self.forms[index]
            if form is None or not form.is_clear(hull):
                check = self._check(self.polynomials[index], radii)
                if not check.proved:
                    return check
                cells += check.cells
        return TorusCheck(True, cells)

    def prove(self, points: Sequence[CriticalPoint]) -> Contributors | TorusCheck:
        """For points whose radii are equal or nearly so: one from each orbit under the lattice and conjugation."""
        factors, direction = self.diagonal.factors, self.diagonal.direction
        if not all(is_critical_on(point.anchor, [factors[j] for j in point.active], direction) for point in points):
            return _FAILED
        active = sorted({index for point in points for index in point.active})
        radii = [point.anchor.radii() for point in points]
        clear = self.check_clear([index for index in range(len(self.polynomials)) if index not in active], radii)
        if not clear.proved:
            return clear
        if all(len(point.active) == 1 for point in points):
            return self._smooth(points, active, radii, clear.cells)
        real = next((point for point in points if point.anchor.is_real and list(point.active) == active), None)
        return self._crossing(real, clear.cells) if real else _FAILED

    def _smooth(
        self, points: Sequence[CriticalPoint], active: list[int], radii: list[list[arb]], cells: int
    ) -> Contributors | TorusCheck:
        # Several factors with points on one torus are checked as their product, which is smooth at each point.
        factors = [self.polynomials[index] for index in active]
        lattice = lattice_of(*factors)
        contacts = []
        for point in points:
            coordinates, (multiplier,) = point.anchor.coordinates(), point.anchor.certificate.multipliers()
            others = [tape_of(self.diagonal.factors[j]).value(coordinates) for j in active if j not in point.active]
            if not all(map(is_nonzero, others)):
                return _FAILED
            contacts.append((coordinates, multiplier / prod(others)))
        check = self._check(prod(factors[1:], start=factors[0]), radii, contacts, lattice)
        if not check.proved:
            return check
        pairs = zip(points, check.has_conjugate, strict=True)
        orbits, notes = highest([Orbit(p.anchor, lattice, p.active, paired) for p, paired in pairs], self.diagonal)
        first = "Krawczyk's test certifies each point as a smooth critical point with a nondegenerate Hessian."
        return Contributors(orbits, (first, *_torus_proof(cells + check.cells)), notes=notes)

    def _crossing(self, point: CriticalPoint, cells: int) -> Contributors | TorusCheck:
        """At a real point the normals are real, and each factor must touch the torus only along the point's orbit."""
        anchor = point.anchor
        if not normals_point_outwards(anchor):
            return TorusCheck(False, has_zero_inside=True)
        touching = {}
        for index, multiplier in zip(point.active, anchor.certificate.multipliers(), strict=True):
            form, contact = self.forms[index], None
            if form is not None and form.contact.solvable and form.guards_hold(anchor.radii()):
                contact = form.contact.shifted(anchor.negative_variables())
            # If the anchor has the signs of a contact, then P = 1 at its radii, and the form says the rest.
            if contact is None or any(half_turns for _, half_turns in contact.conditions()):
                polynomial = ReducedPolynomial(self.polynomials[index])
                check = check_torus(polynomial, [anchor.radii()], [(anchor.coordinates(), multiplier)], self.most_work)
                if not check.proved:
                    return check
                contact, cells = polynomial.lattice, cells + check.cells
            touching[index] = self.diagonal.factors[index], contact
        first = (
            f"Krawczyk's test certifies a real point where {len(touching)} factors cross transversally, with the "
            "direction strictly inside the cone of their normals."
        )
        orbits = orbits_on_torus(anchor, point.active, touching, self.diagonal.direction)
        return Contributors(tuple(orbits), (first, *_torus_proof(cells)))


def _torus_proof(cells: int) -> tuple[str, ...]:
    return (
        "Near each point, bounds on the Hessian and the third derivatives leave the denominator no other zero.",
        f"Branch and bound over {cells:,} cells shows that it has no zero on the rest of the torus.",
        "The Schur–Cohn test on one line through the origin then shows that it has none inside.",
    )


def highest(orbits: Sequence[Orbit], diagonal: Diagonal) -> tuple[tuple[Orbit, ...], tuple[str, ...]]:
    """The orbits whose growth is not proved smaller than another's, and a note on those that are left out."""
    if len(orbits) == 1:
        return tuple(orbits), ()
    with working_precision(_COMPARING_BITS):
        rates = [inverse_power(orbit.anchor.radii(), diagonal.direction) for orbit in orbits]
        growth = reduce(arb.max, rates)
        kept = tuple(orbit for orbit, rate in zip(orbits, rates, strict=True) if not rate < growth)
        return kept, notes_on_a_rival(growth, rates)
