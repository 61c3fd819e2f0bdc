"""Points at which the numerator cancels the pole on their stratum, so that they contribute at no order."""

from __future__ import annotations

from itertools import combinations_with_replacement
from math import comb, prod

from flint import acb, fmpq_mat, fmpq_mpoly

from ...algebra.polynomials import Quotient, TooLargeToExpand, bounded_power, terms_of, to_graph
from ...algebra.tape import tape_of
from ...runtime.budget import checkpoint
from .results import CriticalPoint

_MOST_UNKNOWNS = 400


def _may_vanish(polynomial: fmpq_mpoly, point: CriticalPoint) -> bool:
    return acb(tape_of(to_graph(polynomial)).value(point.coordinates)).contains(0)


class Numerator:
    def __init__(self, quotient: Quotient) -> None:
        self.quotient = quotient
        self._multipliers: dict[tuple[int, ...], list[fmpq_mpoly]] = {}

    def may_vanish(self, point: CriticalPoint) -> bool:
        return _may_vanish(self.quotient.numerator, point)

    def cancels(self, point: CriticalPoint) -> bool:
        """True is a proof that g·numerator = Σ aᵢ·Hᵢ^orderᵢ over the point's factors, for a g that is not zero there.

        Near the point the function is then a sum of fractions, each of which lacks one of those factors.
        """
        others = [factor for i, (factor, _) in enumerate(self.quotient.factors) if i not in point.factors]
        if len(point.factors) < 2 or not self.may_vanish(point) or any(_may_vanish(other, point) for other in others):
            return False
        if point.factors not in self._multipliers:
            try:
                powers = [bounded_power(*self.quotient.factors[i]) for i in point.factors]
            except TooLargeToExpand:
                return False
            self._multipliers[point.factors] = _multipliers(self.quotient.numerator, powers)
        return not all(_may_vanish(multiplier, point) for multiplier in self._multipliers[point.factors])


def _multipliers(numerator: fmpq_mpoly, ideal: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Polynomials g of low degree with g·numerator in the ideal, by linear algebra."""
    context = numerator.context()
    for generator in ideal:
        numerator %= generator
    if numerator.is_zero():
        return [context.constant(1)]
    generators, dimension, degree = [numerator, *ideal], context.nvars(), 0
    most = max(generator.total_degree() for generator in generators) + 2
    while degree < most and comb(degree + 1 + dimension, dimension) * len(generators) <= _MOST_UNKNOWNS:
        degree += 1
    monomials = list(map(prod, combinations_with_replacement([context.constant(1), *context.gens()], degree)))
    columns = [terms_of(generator * monomial) for generator in generators for monomial in monomials]
    rows = {exponents for column in columns for exponents in column}
    checkpoint("looking for points that the numerator cancels")
    matrix = fmpq_mat([[column.get(row, 0) for column in columns] for row in rows]).numer_denom()[0]
    kernel, size = matrix.nullspace()
    return [
        sum((monomial * kernel[row, column] for row, monomial in enumerate(monomials)), context.constant(0))
        for column in range(size)
    ]
