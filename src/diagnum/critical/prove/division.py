"""Finding a divisor A such that J/A = 1 - P may have P ≥ 0. The identities are exact; `positivity` judges signs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import compress, repeat
from math import gcd
from operator import attrgetter, eq, lt

from flint import fmpq, fmpq_mpoly, fmpz

from ...algebra.graph import ONE, Kind, Node, add, monomial, multiply, variable
from ...algebra.polynomials import TooLargeToExpand, constant_term, expand, to_graph
from ...algebra.walks import substitute
from .positivity import SignReader

_MOST_ATOMS = 12
_MOST_TERMS = 600
_MOST_DIVISIONS = 60
_MOST_ROUNDS = 8
_ZERO, _numerator = fmpz(0), attrgetter("p")  # whole numbers compare four times sooner than fractions

Rewriting = tuple[Node, Node]  # 1/A and 1 - P, for J/J(0) = A·(1 - P)


def rewritings(
    factor: Node, dimension: int, reader: SignReader, expanded: fmpq_mpoly | None = None
) -> Iterator[Rewriting]:
    """For a factor that is 1 at the origin, cheapest first. Its expansion may be known."""
    if factor.kind is not Kind.SUM:
        return
    for part, weight in factor.parts:
        if part.kind is Kind.PRODUCT and weight > 0 and reader.at_origin(part) > 0:
            reciprocal = multiply([(part, -1)])
            rest = [(multiply([(child, 1), (reciprocal, 1)]), w) for child, w in factor.parts if child is not part]
            yield reciprocal, add([*rest, (reciprocal, factor.constant)], weight)
    # An expanded polynomial with terms of both signs has no atoms but monomials.
    if not factor.is_expanded or min(factor.ratios, default=(1,))[0] > 0:
        in_atoms, atoms = _AtomFinder(reader).find(factor)
        if any(atom.kind is not Kind.MONOMIAL for atom in atoms):
            for reciprocal, level in _by_division(in_atoms, len(atoms)):
                yield substitute(reciprocal, atoms), substitute(level, atoms)
    yield from _by_division(factor, dimension, expanded)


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


def _by_division(function: Node, dimension: int, expanded: fmpq_mpoly | None = None) -> Iterator[Rewriting]:
    if dimension > _MOST_ATOMS:
        return
    if expanded is None:
        try:
            quotient = expand(function, dimension, _MOST_TERMS)
        except TooLargeToExpand:
            return
        expanded = None if quotient.factors else quotient.numerator
    if expanded is not None and len(expanded) <= _MOST_TERMS and (found := _Divider().rewrite(expanded)):
        yield found


def _is_nonnegative(coefficients: Iterable[fmpq]) -> bool:
    return not any(map(lt, map(_numerator, coefficients), repeat(_ZERO)))


def _nonnegative_division(dividend: fmpq_mpoly, divisor: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
    """dividend = divisor·S + T with S, T ≥ 0, found by dividing as series until the remainder is non-negative."""
    context = dividend.context()
    quotient, remainder = context.constant(0), dividend
    for _ in range(_MOST_ROUNDS):
        coefficients = remainder.coeffs()
        if _is_nonnegative(coefficients):
            return quotient, remainder
        monomials = remainder.monoms()
        degrees = [sum(map(int, exponents)) for exponents in monomials]
        lowest = dict(compress(zip(monomials, coefficients, strict=True), map(eq, degrees, repeat(min(degrees)))))
        if len(monomials) > _MOST_TERMS or not _is_nonnegative(lowest.values()):
            return None
        step = context.from_dict(lowest)
        quotient, remainder = quotient + step, remainder - step * divisor
    return None


def _are_alike(polynomial: fmpq_mpoly, first: int, second: int) -> bool:
    """Whether two variables can change places."""
    images = list(polynomial.context().gens())
    images[first], images[second] = images[second], images[first]
    return polynomial.compose(*images) == polynomial


class _Divider:
    """Divides a polynomial by its part that is free of one variable, and that part in its turn."""

    def __init__(self) -> None:
        self.divisions_left = _MOST_DIVISIONS

    def rewrite(self, polynomial: fmpq_mpoly) -> Rewriting | None:
        assert constant_term(polynomial) == 1
        if _is_nonnegative((1 - polynomial).coeffs()):
            return ONE, to_graph(polynomial)
        # Lowest degree first: the divisor then keeps the most, and tends to vanish farthest out.
        failed = None
        for index, degree in sorted(enumerate(polynomial.degrees()), key=lambda pair: pair[1]):
            if degree <= 0 or self.divisions_left <= 0:
                continue
            self.divisions_left -= 1
            if failed is not None and _are_alike(polynomial, failed, index):
                continue
            failed, divisor = index, polynomial.subs({index: 0})
            division = _nonnegative_division(divisor - polynomial, divisor)
            if division and (inner := self.rewrite(divisor)):
                reciprocal = multiply([(inner[0], 1), (inner[1], -1)])
                remainder = multiply([(to_graph(division[1]), 1), (reciprocal, 1)])
                return reciprocal, add([(to_graph(division[0]), -1), (remainder, -1)], 1)
        return None
