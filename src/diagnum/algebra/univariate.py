"""A function of one variable over coprime factors, without factoring one of high degree or expanding the numerator."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from flint import fmpq, fmpq_poly, fmpz_poly

from ..runtime.budget import checkpoint
from .diagonal import Diagonal, inner_denominators
from .factoring import cyclotomic_part
from .graph import Kind, Node, add, constant, monomial, multiply, ordered, require_rational, split_product
from .polynomials import TooLargeToExpand
from .question import Question

_HIGH_DEGREE = 48
_BLOCK = 32  # terms
_MOST_FACTORED = 48  # the degree up to which factors are made irreducible
_MOST_DEGREE = 250_000
_MOST_BITS = 1 << 26  # in one polynomial
_MOST_ORDERS = 1_000_000  # the sum of those of the cyclotomic factors

_Fraction = tuple[fmpq_poly, fmpq_poly]


@dataclass(frozen=True)
class Coprime:
    """Factor j of the diagonal equals polynomials[j], whose roots are simple and belong to no other factor.

    Where unity[j] is not 0, they are the primitive roots of unity of that order.
    """

    diagonal: Diagonal
    polynomials: tuple[fmpq_poly, ...]
    unity: tuple[int, ...]


def _divides(node: Node) -> bool:
    return node.kind is Kind.PRODUCT and any(exponent < 0 for _, exponent in node.parts)


def _size(root: Node) -> int:
    """About the degree of its numerator or its denominator."""
    sizes: dict[Node, int] = {}
    for node in ordered(root):
        if node.kind is Kind.SUM:
            fractions = sum(sizes[child] for child in node.children if _divides(child))
            sizes[node] = max([fractions, *(sizes[child] for child in node.children)])
        else:
            sizes[node] = sum(abs(e) * (1 if node.kind is Kind.MONOMIAL else sizes[part]) for part, e in node.parts)
    return sizes[root]


def _times(left: fmpq_poly, right: fmpq_poly, exponent: int = 1) -> fmpq_poly:
    """left·right^exponent, unless it may be too large."""
    degree = left.degree() + exponent * right.degree()
    bits = [part.numer().height_bits() + part.denom().bit_length() for part in (left, right)]
    terms = sum(map(bool, right.coeffs())) if exponent > 1 else 1
    if degree > _MOST_DEGREE or degree * (bits[0] + exponent * (bits[1] + terms.bit_length() - 3)) > _MOST_BITS:
        raise TooLargeToExpand
    return left * right**exponent


def _terms_of(node: Node) -> fmpq_poly:
    """The constant and the monomials of a sum."""
    terms = {child.parts[0][1]: c for child, c in node.parts if child.kind is Kind.MONOMIAL} | {0: node.constant}
    if max(terms) > _MOST_DEGREE:
        raise TooLargeToExpand
    return fmpq_poly([terms.get(power, 0) for power in range(max(terms) + 1)])


def _power_of_x(node: Node) -> fmpq_poly:
    return _terms_of(add([(node, 2)])) / 2


def dense_fraction(root: Node) -> _Fraction:
    """Of a graph in which every node is a power series. The denominator is not 0 at the origin."""
    require_rational(root)
    if root.kind is Kind.MONOMIAL:
        return _power_of_x(root), fmpq_poly([1])
    done: dict[Node, _Fraction] = {}
    for node in (node for node in ordered(root) if node.kind is not Kind.MONOMIAL):
        checkpoint("expanding the function")
        above, below = _terms_of(node) if node.kind is Kind.SUM else fmpq_poly([1]), fmpq_poly([1])
        for child, number in node.parts:
            if node.kind is Kind.PRODUCT and child.kind is Kind.MONOMIAL:
                above = _times(above, _power_of_x(child))
            elif node.kind is Kind.PRODUCT:
                top, bottom = done[child] if number > 0 else done[child][::-1]
                above, below = _times(above, top, abs(number)), _times(below, bottom, abs(number))
            elif child.kind is not Kind.MONOMIAL:
                top, bottom = done[child]
                shared = below.gcd(bottom)
                above = _times(above, bottom // shared) + _times(top * number, below // shared)
                below = _times(below, bottom // shared)
        done[node] = above, below
    return done[root]


def graph_of(polynomial: fmpq_poly) -> Node:
    """A long one is written in blocks, each a power times a short polynomial, so that few powers are computed."""
    terms = [(power, coefficient) for power, coefficient in enumerate(polynomial.coeffs()) if coefficient]
    short = {power: monomial([(0, power)]) for power in range(min(_BLOCK, polynomial.degree() + 1))}
    blocks: dict[int, list[tuple[Node, fmpq]]] = {}
    start = -_BLOCK
    for power, coefficient in terms:
        start = power if power >= start + _BLOCK else start
        blocks.setdefault(start, []).append((short[power - start], coefficient))
    return add(
        [
            (multiply([(monomial([(0, first)]), 1), (add(block), 1)]) if first else add(block), 1)
            for first, block in blocks.items()
        ]
    )


def _unit(polynomial: fmpz_poly | fmpq_poly) -> fmpq_poly:
    return fmpq_poly(polynomial) / polynomial[0]


class _Product:
    """Powers of polynomials that are 1 at the origin, squarefree and coprime. The cyclotomic ones go by their order."""

    def __init__(self) -> None:
        self.cyclotomic: Counter[int] = Counter()
        self.irreducible: Counter[tuple[fmpq, ...]] = Counter()
        self.large: list[tuple[fmpq_poly, int]] = []

    def include(self, polynomial: fmpq_poly, exponent: int) -> None:
        """Up to its constant term."""
        checkpoint("cancelling common factors")
        orders, rest = cyclotomic_part(polynomial.numer())
        self.cyclotomic.update({order: count * exponent for order, count in orders.items()})
        for part, count in rest.factor_squarefree()[1]:
            self._insert(_unit(part), count * exponent)

    def _insert(self, part: fmpq_poly, exponent: int) -> None:
        if part.degree() < 1:
            return
        for place, (other, own) in enumerate(self.large):
            if (shared := _unit(other.gcd(part))).degree() > 0:
                del self.large[place]
                for piece, power in ((other // shared, own), (shared, own + exponent), (part // shared, exponent)):
                    self._insert(piece, power)
                return
        if part.degree() <= _MOST_FACTORED:
            self.irreducible.update({tuple(_unit(piece).coeffs()): exponent for piece, _ in part.factor()[1]})
            return
        for key in self.irreducible:
            if not (division := divmod(part, fmpq_poly(list(key))))[1]:
                self.irreducible[key] += exponent
                self._insert(division[0], exponent)
                return
        self.large.append((part, exponent))

    def powers(self) -> list[tuple[fmpq_poly, int, int]]:
        """Each polynomial with its exponent, and its order if it is cyclotomic."""
        orders = sorted(order for order, exponent in self.cyclotomic.items() if exponent)
        if sum(orders) > _MOST_ORDERS:
            raise TooLargeToExpand
        others = [(fmpq_poly(list(key)), exponent) for key, exponent in self.irreducible.items()] + self.large
        found = [(_unit(fmpz_poly.cyclotomic(order)), self.cyclotomic[order], order) for order in orders]
        return found + [(part, exponent, 0) for part, exponent in others if exponent]


def over_coprime_factors(question: Question) -> Coprime:
    """The factors are prime to the numerator, unless a sum in that is too large to expand. Raises TooLargeToExpand."""
    scalar, parts = split_product(question.function)
    product, kept = _Product(), [(constant(scalar), 1)]
    spellings: list[tuple[fmpq_poly, Node]] = []  # a graph may cancel far less than its expansion
    for node, exponent in parts:
        try:
            fraction = None if node.kind is Kind.MONOMIAL else dense_fraction(node)
        except TooLargeToExpand:
            if exponent < 0 or inner_denominators(node):
                raise
            fraction = None
        if fraction is None or fraction[0].is_zero():
            kept.append((constant(0) if fraction else node, exponent))
            continue
        for polynomial, power in zip(fraction, (exponent, -exponent), strict=True):
            shift = next(index for index in range(polynomial.degree() + 1) if polynomial[index])
            kept += [(monomial([(0, shift)]), power), (constant(polynomial[shift]), power)]
            product.include(polynomial.right_shift(shift), power)
        if fraction[0][0] and any(c.kind is Kind.PRODUCT for c in node.children) and not inner_denominators(node):
            spellings.append((_unit(fraction[0]), add([(node, fraction[1][0] / fraction[0][0])])))
    poles = []
    for part, exponent, order in product.powers():
        checkpoint("cancelling common factors")
        graph = next((node for known, node in spellings if known == part), None) or graph_of(part)
        if exponent > 0:
            kept.append((graph, exponent))
        else:
            poles.append((graph, -exponent, part, order))
    factors, orders, polynomials, unity = zip(*poles, strict=True) if poles else ((), (), (), ())
    return Coprime(Diagonal(multiply(kept), factors, orders, question.direction, question.names), polynomials, unity)


_known: WeakKeyDictionary[Question, Coprime | None] = WeakKeyDictionary()


def at_a_high_degree(question: Question) -> Coprime | None:
    """For one variable, where the function in lowest terms would cost more than the job needs."""
    if question.dimension > 1 or _size(question.function) <= _HIGH_DEGREE:
        return None
    if question not in _known:
        try:
            _known[question] = over_coprime_factors(question)
        except TooLargeToExpand:
            _known[question] = None
    return _known[question]
