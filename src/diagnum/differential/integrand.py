"""A function as the certificates take it: a polynomial times powers of polynomials."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from operator import sub

from flint import fmpq_mpoly

from ..algebra.lattices import Congruences, sparse
from ..algebra.polynomials import bounded_power, bounded_product, exponents_of, terms_of

Vector = tuple[int, ...]

_MOST_LEVEL = 4


def level_of(order: Fraction) -> int:
    """How many steps below a pole's order the relations begin. Going all the way down gives smaller operators."""
    return ceil(order) if order <= _MOST_LEVEL else 1


@dataclass(frozen=True, eq=False)
class Integrand:
    """The diagonal of numerator·exp(top/bottom) / (x^below · ∏ factor^order), up to a constant.

    Each factor is 1 at the origin, and each order is positive. `exponent` is top and bottom, which is not 0 there.
    """

    numerator: fmpq_mpoly
    factors: tuple[tuple[fmpq_mpoly, Fraction], ...]
    direction: Vector
    below: Vector
    exponent: tuple[fmpq_mpoly, ...] = ()

    @cached_property
    def _support(self) -> list[dict[int, int]]:
        polynomials = [*(factor for factor, _ in self.factors), *self.exponent]
        return [sparse(exponents) for polynomial in polynomials for exponents in exponents_of(polynomial)]

    def lowered(self, exponents: Vector) -> Vector:
        return tuple(map(sub, exponents, self.below))

    def without_stray_terms(self) -> Integrand:
        """Without the numerator's terms that no exponents of the factors can carry to the diagonal."""
        lattice = Congruences.fixing(len(self.direction), [*self._support, sparse(self.direction)])
        kept = {e: c for e, c in terms_of(self.numerator).items() if not lattice.residue(sparse(self.lowered(e)))}
        return replace(self, numerator=self.numerator.context().from_dict(kept))

    def period(self) -> int:
        """The diagonal's terms vanish unless n is a multiple of this."""
        everything = [*self._support, *(sparse(self.lowered(e)) for e in exponents_of(self.numerator))]
        return Congruences.fixing(len(self.direction), everything).order_of(sparse(self.direction))

    def every(self, period: int) -> Integrand:
        return replace(self, direction=tuple(period * entry for entry in self.direction))

    def is_along_diagonal(self, factor: fmpq_mpoly) -> bool:
        """Whether it is a polynomial in x^direction."""
        return all(e == tuple(e[0] // self.direction[0] * a for a in self.direction) for e in exponents_of(factor))

    def merged(self) -> Integrand:
        """With one factor for all those whose low orders differ by whole numbers. Raises TooLargeToExpand."""
        groups: dict[Fraction, list[tuple[fmpq_mpoly, Fraction]]] = {}
        numerator, factors = self.numerator, []
        for factor, order in self.factors:
            if order > _MOST_LEVEL or (order.denominator == 1 and self.is_along_diagonal(factor)):
                factors.append((factor, order))
            else:
                groups.setdefault(ceil(order) - order, []).append((factor, order))
        for group in groups.values():
            product, highest = numerator.context().constant(1), max(order for _, order in group)
            for factor, order in group:
                product = bounded_product(product, factor)
                numerator = bounded_product(numerator, bounded_power(factor, int(highest - order)))
            factors.append((product, highest))
        return replace(self, numerator=numerator, factors=tuple(factors))
