"""Between the graph and FLINT's sparse polynomials. Expansion stops as soon as it would cease to be cheap."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from math import comb, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..errors import InputError
from ..runtime.budget import checkpoint
from .factoring import factored, may_divide
from .graph import Kind, Node, add, monomial, multiply, require_rational
from .lattices import Congruences, sparse
from .walks import ordered

MOST_TERMS = 20_000
MOST_FACTORED_DEGREE = 4_000
_MOST_VARIABLES = 1_500
_MOST_EXPONENTS = 2_500_000  # terms times variables: each term stores an exponent for every variable
_MOST_BITS = 1 << 29  # in all the coefficients of one polynomial

Expanded = tuple[fmpq_mpoly, dict[int, int]]  # a numerator, and the order of each numbered factor below it


class TooLargeToExpand(Exception):
    """The expanded form would be too large. Work on the graph, or refuse."""


@dataclass(frozen=True)
class Quotient:
    """numerator / ∏ factor^order in lowest terms. The factors are distinct, irreducible, and 1 at the origin."""

    numerator: fmpq_mpoly
    factors: tuple[tuple[fmpq_mpoly, int], ...]

    def denominator(self) -> fmpq_mpoly:
        """Raises TooLargeToExpand."""
        powers = (bounded_power(factor, order) for factor, order in self.factors)
        return reduce(bounded_product, powers, self.numerator.context().constant(1))

    def to_graph(self) -> Node:
        return multiply(
            [(to_graph(self.numerator), 1), *[(to_graph(factor), -order) for factor, order in self.factors]]
        )


@lru_cache(maxsize=32)
def ring(dimension: int) -> fmpq_mpoly_ctx:
    """The polynomials in x0, x1, …, x(dimension-1)."""
    return fmpq_mpoly_ctx.get(("x", dimension), "lex")


def exponents_of(polynomial: fmpq_mpoly) -> list[tuple[int, ...]]:
    return [tuple(map(int, exponents)) for exponents in polynomial.monoms()]


def terms_of(polynomial: fmpq_mpoly) -> dict[tuple[int, ...], fmpq]:
    return dict(zip(exponents_of(polynomial), polynomial.coeffs(), strict=True))


def by_weight(polynomial: fmpq_mpoly, weights: Sequence[int]) -> dict[int, fmpq_mpoly]:
    """Its homogeneous parts, where each variable has the given weight."""
    parts: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for exponents, coefficient in terms_of(polynomial).items():
        parts.setdefault(sum(w * e for w, e in zip(weights, exponents, strict=True)), {})[exponents] = coefficient
    return {weight: polynomial.context().from_dict(part) for weight, part in parts.items()}


def lattice_of(*polynomials: fmpq_mpoly) -> Congruences:
    """The lattice of all their exponents."""
    exponents = (sparse(entries) for polynomial in polynomials for entries in exponents_of(polynomial))
    return Congruences.fixing(polynomials[0].context().nvars(), exponents)


def constant_term(polynomial: fmpq_mpoly) -> fmpq:
    return polynomial[(0,) * polynomial.context().nvars()]


def to_graph(polynomial: fmpq_mpoly) -> Node:
    monomials = [monomial(enumerate(map(int, exponents))) for exponents in polynomial.monoms()]
    return add(zip(monomials, polynomial.coeffs(), strict=True))


def _height(polynomial: fmpq_mpoly) -> int:
    return max(map(fmpq.height_bits, polynomial.coeffs()), default=0)


def bounded_product(left: fmpq_mpoly, right: fmpq_mpoly, most_terms: int = MOST_TERMS) -> fmpq_mpoly:
    """The product, unless a bound on its size says that it is not cheap."""
    size = len(left) * len(right)
    if size > 64:
        checkpoint("expanding the function")
        degrees = [int(a + b) for a, b in zip(left.degrees(), right.degrees(), strict=True) if a + b > 0]
        total = int(left.total_degree() + right.total_degree())
        size = min(size, prod(degree + 1 for degree in degrees), comb(total + len(degrees), len(degrees)))
    if size > 8 * most_terms or size * (_height(left) + _height(right)) > _MOST_BITS:
        raise TooLargeToExpand
    product = left * right
    if len(product) > most_terms:
        raise TooLargeToExpand
    return product


def bounded_power(base: fmpq_mpoly, exponent: int, most_terms: int = MOST_TERMS) -> fmpq_mpoly:
    if exponent >= most_terms and len(base) > 1:  # it would take seconds to find that out
        raise TooLargeToExpand
    result = base if exponent else base.context().constant(1)
    for bit in bin(exponent)[3:]:
        result = bounded_product(result, result, most_terms)
        if bit == "1":
            result = bounded_product(result, base, most_terms)
    return result


class _Expander:
    """Holds a function as a polynomial over powers of irreducible ones, which it numbers as it meets them."""

    def __init__(self, dimension: int, most_terms: int) -> None:
        if dimension > _MOST_VARIABLES:
            raise TooLargeToExpand
        self.ring = ring(dimension)
        self.dimension = dimension
        self.most_terms = min(most_terms, _MOST_EXPONENTS // max(dimension, 1))
        self.irreducibles: list[fmpq_mpoly] = []

    def number(self, irreducible: fmpq_mpoly) -> int:
        if irreducible not in self.irreducibles:
            self.irreducibles.append(irreducible)
        return self.irreducibles.index(irreducible)

    def times_powers(self, polynomial: fmpq_mpoly, powers: dict[int, int]) -> fmpq_mpoly:
        for number, exponent in powers.items():
            if exponent > 0:
                power = bounded_power(self.irreducibles[number], exponent, self.most_terms)
                polynomial = bounded_product(polynomial, power, self.most_terms)
        return polynomial

    def _exponents(self, node: Node) -> tuple[int, ...] | None:
        """Those of a monomial that has no negative one."""
        exponents = [0] * self.dimension
        for index, exponent in node.parts:
            if exponent < 0:
                return None
            exponents[index] = exponent
        return tuple(exponents)

    def monomial(self, node: Node) -> Expanded:
        exponents, below = [0] * self.dimension, {}
        for index, exponent in node.parts:
            if exponent > 0:
                exponents[index] = exponent
            else:
                below[self.number(self.ring.gen(index))] = -exponent
        return self.ring.from_dict({tuple(exponents): 1}), below

    def sum(self, node: Node, done: dict[Node, Expanded]) -> Expanded:
        """Monomials are not in `done`. Those with no negative exponent go into one polynomial at once."""
        plain = {(0,) * self.dimension: node.constant} if node.constant else {}
        others = []
        common: dict[int, int] = {}
        for child, coefficient in node.parts:
            if child not in done and (exponents := self._exponents(child)):
                plain[exponents] = plain[exponents] + coefficient if exponents in plain else coefficient
                if len(plain) > self.most_terms:
                    raise TooLargeToExpand
                continue
            above, below = done.get(child) or self.monomial(child)
            others.append((above * coefficient, below))
            for number, order in below.items():
                common[number] = max(order, common.get(number, 0))
        try:
            terms = [self.times_powers(self.ring.from_dict(plain), common)]
        except TooLargeToExpand:  # the bound on one large product may be far too high
            terms = [self.times_powers(self.ring.from_dict(dict([term])), common) for term in plain.items()]
        for above, below in others:
            missing = {number: order - below.get(number, 0) for number, order in common.items()}
            terms.append(self.times_powers(above, missing))
        while (
            len(terms) > 1 and max(map(len, terms)) <= self.most_terms
        ):  # in pairs, or a long sum takes quadratic time
            terms = [*map(operator.add, terms[::2], terms[1::2]), *terms[len(terms) // 2 * 2 :]]
        if max(map(len, terms)) > self.most_terms:
            raise TooLargeToExpand
        return terms[0], common

    def product(self, node: Node, done: dict[Node, Expanded]) -> Expanded:
        result = self.ring.constant(1)
        orders: dict[int, int] = {}
        for child, exponent in node.parts:
            above, below = done.get(child) or self.monomial(child)
            for number, order in below.items():
                orders[number] = orders.get(number, 0) + order * exponent
            if exponent > 0:
                power = above if exponent == 1 else bounded_power(above, exponent, self.most_terms)
                result = power if result.is_one() else bounded_product(result, power, self.most_terms)
                continue
            if above.is_zero():
                raise InputError("the function divides by an expression that is zero")
            if max(above.degrees(), default=0) > (MOST_TERMS if len(above) == 2 else MOST_FACTORED_DEGREE):
                raise TooLargeToExpand
            unit, irreducibles = factored(above)
            result *= bounded_power(self.ring.constant(1 / unit), -exponent)
            for irreducible, order in irreducibles:
                number = self.number(irreducible)
                orders[number] = orders.get(number, 0) - int(order) * exponent
        if not orders:
            return result, orders
        result = self.times_powers(result, {number: -order for number, order in orders.items()})
        return result, {number: order for number, order in orders.items() if order > 0}


def in_lowest_terms(numerator: fmpq_mpoly, factors: list[tuple[fmpq_mpoly, int]]) -> Quotient:
    """Cancel and normalise numerator / ∏ factor^order, whose factors are distinct and irreducible."""
    kept = []
    for factor, order in factors:
        while order and may_divide(factor, numerator) and not (division := divmod(numerator, factor))[1]:
            numerator, order = division[0], order - 1
        if order:
            start = constant_term(factor)
            if not start:
                raise InputError("the denominator vanishes at the origin, so the function is not a power series there")
            numerator /= bounded_power(factor.context().constant(start), order)
            kept.append((factor / start, order))
    return Quotient(numerator, tuple(kept))


def expand(root: Node, dimension: int, most_terms: int = MOST_TERMS) -> Quotient:
    """The function in lowest terms. Raises TooLargeToExpand, or InputError if it is no power series."""
    require_rational(root)
    expander = _Expander(dimension, most_terms)
    done: dict[Node, Expanded] = {}
    for node in ordered(root):
        if node.kind is not Kind.MONOMIAL:
            done[node] = expander.sum(node, done) if node.kind is Kind.SUM else expander.product(node, done)
    numerator, orders = done.get(root) or expander.monomial(root)
    return in_lowest_terms(numerator, [(expander.irreducibles[number], order) for number, order in orders.items()])
