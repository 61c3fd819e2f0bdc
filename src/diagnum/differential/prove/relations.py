"""Linear relations among the diagonals of xᵉ / ∏ Hⱼ^kⱼ. docs/recurrences.md derives them.

Write D(k, e) for Σ tⁿ·[x^(a·n)] xᵉ / ∏ Hⱼ^kⱼ, a Laurent series in t, where a is the direction. Each Hⱼ is scaled to
whole coefficients, and kⱼ is a whole level plus a fixed number. A symbol is a number that stands for one D(k, e).
Where every fraction is multiplied by exp(U/V), the last of the Hⱼ is V², the denominator of the derivatives of U/V.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import add, mul, sub
from typing import NamedTuple

from flint import fmpq_mpoly, fmpz_poly

from ...algebra.polynomials import MOST_TERMS, TooLargeToExpand, bounded_power, bounded_product, terms_of
from ..integrand import Integrand, Vector, level_of

Terms = list[tuple[int, int, int]]  # Σ coefficient·t^shift·symbol = 0, over (symbol, shift, coefficient)
Row = dict[int, fmpz_poly]  # Σ polynomial·symbol = 0

OUTSIDER = -1  # the one series in a relation that is not a symbol: the diagonal asked for, or a derivative
_MOST_DEGREE = 20_000


class Relation(NamedTuple):
    """About D(levels, exponents): rule j cancels Hⱼ against itself, and rule -1 - i differentiates across axis i."""

    levels: Vector
    exponents: Vector
    rule: int


def _whole_terms(polynomial: fmpq_mpoly) -> dict[Vector, int]:
    terms = terms_of(polynomial)
    common = lcm(*(int(value.q) for value in terms.values()))
    return {exponents: int(value * common) for exponents, value in terms.items()}


def _swapped(exponents: Vector, i: int, j: int) -> Vector:
    entries = list(exponents)
    entries[i], entries[j] = entries[j], entries[i]
    return tuple(entries)


def _interchangeable(factors: Sequence[dict[Vector, int]], direction: Vector) -> list[list[int]]:
    """Classes of variables whose permutations fix the direction and each factor."""
    classes: list[list[int]] = []
    for i, entry in enumerate(direction):
        for members in classes:
            j = members[0]
            if entry == direction[j] and all(f.get(_swapped(e, i, j)) == c for f in factors for e, c in f.items()):
                members.append(i)
                break
        else:
            classes.append([i])
    return classes


class Relations:
    """Every list of terms that a method returns is a true relation, whatever it is asked."""

    def __init__(self, integrand: Integrand) -> None:
        self.direction = integrand.direction
        divisor, kept = integrand.numerator.context().constant(1), []
        for factor, order in integrand.factors:
            if order.denominator == 1 and integrand.is_along_diagonal(factor):
                divisor = bounded_product(divisor, bounded_power(factor, int(order)))
            else:
                kept.append((factor, order))
        self._divisor = _whole_terms(divisor)
        self.numerator = {integrand.lowered(e): value for e, value in _whole_terms(integrand.numerator).items()}
        self.factors = [_whole_terms(factor) for factor, _ in kept]
        self.levels = tuple(level_of(order) for _, order in kept)
        self._scale = lcm(*(order.denominator for _, order in kept))
        self._excess = [int((level - order) * self._scale) for level, (_, order) in zip(self.levels, kept, strict=True)]
        self._drift: list[tuple[Vector, Vector, int]] = []
        if integrand.exponent:
            self._add_exponential(*integrand.exponent)
        classes = _interchangeable([*self.factors, *map(_whole_terms, integrand.exponent)], self.direction)
        self.classes = [members for members in classes if len(members) > 1]
        self.axis = min((members[0] for members in classes), key=self._spread)
        self.symbols: list[tuple[Vector, Vector]] = []
        self._numbers: dict[tuple[Vector, Vector], int] = {}
        self._canonical: dict[Vector, tuple[Vector, int]] = {}
        self._raised: dict[tuple[Vector, Vector], list[list[tuple[int, int]]]] = {}

    def _add_exponential(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        """A term u·xᵃ of U and a term v·xᵇ of V give (a - b)ᵢ·u·v·x^(a + b)/V² to xᵢ·∂(U/V)/∂xᵢ."""
        common = lcm(*(int(value.q) for value in (*top.coeffs(), *bottom.coeffs())))
        top, bottom = top * common, bottom * common
        if len(top) * len(bottom) > MOST_TERMS:
            raise TooLargeToExpand
        for a, u in _whole_terms(top).items():
            for b, v in _whole_terms(bottom).items():
                self._drift.append((tuple(map(add, a, b)), tuple(map(sub, a, b)), u * v))
        self.factors.append({step: 0 for step, _, _ in self._drift} | _whole_terms(bounded_power(bottom, 2)))
        self.levels += (0,)
        self._excess.append(0)

    def _spread(self, axis: int) -> Fraction:
        return Fraction(sum(e[axis] for factor in self.factors for e in factor), self.direction[axis])

    def canonical(self, exponents: Vector) -> tuple[Vector, int]:
        """The e and the shift with D(k, exponents) = t^shift·D(k, e)."""
        if (found := self._canonical.get(exponents)) is None:
            entries = list(exponents)
            for members in self.classes:
                for index, entry in zip(members, sorted([entries[i] for i in members]), strict=True):
                    entries[index] = entry
            if shift := entries[self.axis] // self.direction[self.axis]:
                entries = [entry - shift * step for entry, step in zip(entries, self.direction, strict=True)]
            found = self._canonical[exponents] = tuple(entries), shift
        return found

    def across(self, index: int) -> Vector:
        """A linear form that vanishes on the direction."""
        form, common = [0] * len(self.direction), gcd(self.direction[index], self.direction[self.axis])
        form[index] += self.direction[self.axis] // common
        form[self.axis] -= self.direction[index] // common
        return tuple(form)

    def _symbol(self, levels: Vector, exponents: Vector) -> tuple[int, int]:
        exponents, shift = self.canonical(exponents)
        if (number := self._numbers.get((levels, exponents))) is None:
            number = self._numbers[levels, exponents] = len(self.symbols)
            self.symbols.append((levels, exponents))
        return number, shift

    def _above(self, levels: Vector, exponents: Vector) -> list[list[tuple[int, int]]]:
        """For each term of each factor, the symbol and shift that come of multiplying by term / factor."""
        if (found := self._raised.get((levels, exponents))) is None:
            found = self._raised[levels, exponents] = []
            for j, factor in enumerate(self.factors):
                higher = (*levels[:j], levels[j] + 1, *levels[j + 1 :])
                found.append([self._symbol(higher, tuple(map(add, exponents, step))) for step in factor])
        return found

    def _differentiated(self, levels: Vector, exponents: Vector, form: Vector) -> Terms:
        """scale·Σ form[i]·xᵢ·∂/∂xᵢ of the fraction. Its diagonal is scale·(form·a)·θD."""
        terms = [(*self._symbol(levels, exponents), self._scale * sum(map(mul, form, exponents)))]
        for j, (factor, places) in enumerate(zip(self.factors, self._above(levels, exponents), strict=True)):
            if power := self._excess[j] - levels[j] * self._scale:
                for (step, value), place in zip(factor.items(), places, strict=True):
                    if slope := sum(map(mul, form, step)):
                        terms.append((*place, power * value * slope))
        for step, difference, value in self._drift:
            place = self._symbol((*levels[:-1], levels[-1] + 1), tuple(map(add, exponents, step)))
            terms.append((*place, self._scale * value * sum(map(mul, form, difference))))
        return terms

    def terms(self, relation: Relation) -> Terms:
        levels, exponents, rule = relation
        if rule < 0:
            return self._differentiated(levels, exponents, self.across(-1 - rule))
        places = zip(self._above(levels, exponents)[rule], self.factors[rule].values(), strict=True)
        return [(*self._symbol(levels, exponents), -1), *((*place, value) for place, value in places)]

    def derivative(self, symbol: int) -> Terms:
        """The outsider is θ of the symbol."""
        form = tuple(int(i == self.axis) for i in range(len(self.direction)))
        return [
            (OUTSIDER, 0, -self._scale * self.direction[self.axis]),
            *self._differentiated(*self.symbols[symbol], form),
        ]

    def diagonal(self) -> Terms:
        """The outsider is a constant times the diagonal asked for."""
        own = [(OUTSIDER, self.canonical(exponents)[1], -value) for exponents, value in self._divisor.items()]
        return own + [(*self._symbol(self.levels, exponents), value) for exponents, value in self.numerator.items()]


def row_of(terms: Terms) -> Row:
    """Raises TooLargeToExpand."""
    lowest, row = min(shift for _, shift, _ in terms), {}
    for symbol, shift, value in terms:
        if shift - lowest > _MOST_DEGREE:
            raise TooLargeToExpand
        if symbol not in row:
            row[symbol] = fmpz_poly()
        row[symbol][shift - lowest] += value
    return {symbol: entry for symbol, entry in row.items() if entry}
