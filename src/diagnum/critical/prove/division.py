"""Finding a divisor A such that J/A = 1 - P may have P ≥ 0. The identities are exact; `positivity` judges signs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, repeat
from math import gcd
from operator import eq

from flint import fmpq, fmpq_mpoly

from ...algebra.graph import Kind, Node, add, constant, is_expanded, monomial, multiply, substitute, variable
from ...algebra.polynomials import TooLargeToExpand, constant_term, expand, to_graph
from .positivity import SignReader

_MOST_ATOMS = 12
_MOST_TERMS = 600
_MOST_DIVISIONS = 60
_MOST_ROUNDS = 8
_ZERO = fmpq(0)

Rewriting = tuple[Node, Node]  # 1/A and 1 - P, for J/J(0) = A·(1 - P)


def rewritings(factor: Node, dimension: int, reader: SignReader) -> Iterator[Rewriting]:
    """For a factor that is 1 at the origin, cheapest first."""
    if factor.kind is not Kind.SUM:
        return
    for part, weight in factor.parts:
        if part.kind is Kind.PRODUCT and weight > 0 and reader.at_origin(part) > 0:
            reciprocal = multiply([(part, -1)])
            rest = [(multiply([(child, 1), (reciprocal, 1)]), w) for child, w in factor.parts if child is not part]
            yield reciprocal, add([*rest, (reciprocal, factor.constant)], weight)
    # An expanded polynomial with terms of both signs has no atoms but monomials.
    if not is_expanded(factor) or all(weight.p > 0 for _, weight in factor.parts):
        in_atoms, atoms = _AtomFinder(reader).find(factor)
        if any(atom.kind is not Kind.MONOMIAL for atom in atoms):
            for reciprocal, level in _by_division(in_atoms, len(atoms)):
                yield substitute(reciprocal, atoms), substitute(level, atoms)
    yield from _by_division(factor, dimension)


class _AtomFinder:
    """Writes a graph as a function of its largest subexpressions that are positive and vanish at the origin."""

    def __init__(self, reader: SignReader) -> None:
        self.reader = reader
        self.atoms: dict[Node, int] = {}
        self.images: dict[Node, Node] = {}

    def find(self, root: Node) -> tuple[Node, list[Node]]:
        image = self._image(root)
        atoms = list(self.atoms)
        if len(atoms) > _MOST_ATOMS:
            return image, atoms
        # An atom that contains a monomial atom gives it up, since terms may cancel against it.
        replacements = [variable(index) for index in range(len(atoms))]
        for index, atom in enumerate(atoms):
            for other, small in enumerate(atoms):
                if small.kind is Kind.MONOMIAL and atom.kind is not Kind.MONOMIAL:
                    share = self.reader.least_coefficient(atom, small.parts)
                    if share and self.reader.read(smaller := add([(atom, 1), (small, -share)])):
                        atoms[index] = atom = smaller
                        replacements[index] = add([(replacements[index], 1), (variable(other), share)])
        return image if atoms == list(self.atoms) else substitute(image, replacements), atoms

    def _atom(self, node: Node) -> Node:
        return variable(self.atoms.setdefault(node, len(self.atoms)))

    def _image(self, node: Node) -> Node:
        if node not in self.images:
            self.images[node] = self._new_image(node)
        return self.images[node]

    def _new_image(self, node: Node) -> Node:
        if node.kind is Kind.MONOMIAL:
            power = gcd(*(exponent for _, exponent in node.parts))
            return multiply([(self._atom(monomial((i, e // power) for i, e in node.parts)), power)])
        is_power = node.kind is Kind.PRODUCT and len(node.parts) == 1
        if not is_power and self.reader.read(node):
            start = self.reader.at_origin(node)
            if rest := self.reader.read(add([(node, 1)], -start)):
                return add([(self._atom(add([(node, rest.sign)], -start * rest.sign)), rest.sign)], start)
        if node.kind is Kind.SUM:
            return add([(self._image(child), weight) for child, weight in node.parts], node.constant)
        return multiply([(self._image(child), exponent) for child, exponent in node.parts])


def _by_division(function: Node, dimension: int) -> Iterator[Rewriting]:
    if dimension > _MOST_ATOMS:
        return
    try:
        quotient = expand(function, dimension, _MOST_TERMS)
    except TooLargeToExpand:
        return
    if not quotient.factors and (found := _Divider().rewrite(quotient.numerator)):
        yield found


def _nonnegative_division(dividend: fmpq_mpoly, divisor: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
    """dividend = divisor·S + T with S, T ≥ 0, found by dividing as series until the remainder is non-negative."""
    context = dividend.context()
    quotient, remainder = context.constant(0), dividend
    for _ in range(_MOST_ROUNDS):
        coefficients = remainder.coeffs()
        if not coefficients or min(coefficients) > _ZERO:
            return quotient, remainder
        monomials = remainder.monoms()
        degrees = list(map(sum, monomials))
        lowest = dict(compress(zip(monomials, coefficients, strict=True), map(eq, degrees, repeat(min(degrees)))))
        if len(monomials) > _MOST_TERMS or min(lowest.values()) < _ZERO:
            return None
        step = context.from_dict(lowest)
        quotient, remainder = quotient + step, remainder - step * divisor
    return None


class _Divider:
    """Divides a polynomial by its part that is free of one variable, and that part in its turn."""

    def __init__(self) -> None:
        self.divisions_left = _MOST_DIVISIONS

    def rewrite(self, polynomial: fmpq_mpoly) -> Rewriting | None:
        assert constant_term(polynomial) == 1
        if all(coefficient > _ZERO for coefficient in (1 - polynomial).coeffs()):
            return constant(1), to_graph(polynomial)
        # Lowest degree first: the divisor then keeps the most, and tends to vanish farthest out.
        for index, degree in sorted(enumerate(polynomial.degrees()), key=lambda pair: pair[1]):
            if degree <= 0 or self.divisions_left <= 0:
                continue
            self.divisions_left -= 1
            divisor = polynomial.subs({index: 0})
            division = _nonnegative_division(divisor - polynomial, divisor)
            if division and (inner := self.rewrite(divisor)):
                reciprocal = multiply([(inner[0], 1), (inner[1], -1)])
                remainder = multiply([(to_graph(division[1]), 1), (reciprocal, 1)])
                return reciprocal, add([(to_graph(division[0]), -1), (remainder, -1)], 1)
        return None
