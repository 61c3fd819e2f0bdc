"""Between a graph in one variable and FLINT's dense polynomials. A denominator stays a product."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from operator import or_
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..runtime.budget import checkpoint
from .factoring import cyclotomic_part
from .graph import Kind, Node, add, monomial, multiply, require_rational
from .polynomials import TooLargeToExpand
from .walks import ordered

MOST_FACTORED = 48  # the degree up to which pieces are irreducible
PRIME = 2**61 - 1
_BLOCK = 32  # terms
_MOST_DEGREE = 250_000
_MANY = 64  # fractions
_MOST_COMMON_DEGREE = 40_000  # of the denominator of a sum of so many
_MOST_BITS = 1 << 26  # in one polynomial

# A squarefree polynomial with a constant term: the order of a cyclotomic one, or the coefficients of one that has no
# cyclotomic factor. Different pieces of a degree above MOST_FACTORED may share a factor with any other.
Piece = int | tuple[int, ...]
Item = TypeVar("Item")


class DenseFraction(NamedTuple):
    """above / ∏ polynomial_of(piece)^exponent over `below`. It need not be in lowest terms."""

    above: fmpq_poly
    below: Counter[Piece]


def unit(polynomial: fmpz_poly | fmpq_poly) -> fmpq_poly:
    """The multiple that is 1 at the origin."""
    return fmpq_poly(polynomial) / polynomial[0]


def polynomial_of(piece: Piece) -> fmpq_poly:
    return unit(fmpz_poly.cyclotomic(piece) if isinstance(piece, int) else fmpz_poly(list(piece)))


def degree_of(pieces: Counter[Piece]) -> int:
    return sum(e * (int(fmpz(p).euler_phi()) if isinstance(p, int) else len(p) - 1) for p, e in pieces.items())


def pieces_of(polynomial: fmpq_poly) -> Counter[Piece]:
    """Their product is the polynomial over its constant term, which is not zero."""
    checkpoint("cancelling common factors")
    orders, rest = cyclotomic_part(polynomial.numer())
    pieces = Counter[Piece](orders)
    for part, count in rest.factor_squarefree()[1]:
        for piece, _ in part.factor()[1] if part.degree() <= MOST_FACTORED else [(part, 1)]:
            pieces[tuple(map(int, piece.coeffs()))] += count
    return pieces


def times(left: fmpq_poly, right: fmpq_poly, exponent: int = 1) -> fmpq_poly:
    """left·right^exponent, unless it may be too large."""
    degree = left.degree() + exponent * right.degree()
    bits = [part.numer().height_bits() + part.denom().bit_length() for part in (left, right)]
    terms = sum(map(bool, right.coeffs())) if exponent > 1 else 1
    if degree > _MOST_DEGREE or degree * (bits[0] + exponent * (bits[1] + terms.bit_length() - 3)) > _MOST_BITS:
        raise TooLargeToExpand
    return left * right**exponent


def _in_pairs(combine: Callable[[Item, Item], Item], items: list[Item]) -> Item:
    """One at a time, a long sum or product would take quadratic time."""
    while len(items) > 1:
        checkpoint("expanding the function")
        items = [*map(combine, items[::2], items[1::2]), *items[len(items) // 2 * 2 :]]
    return items[0]


def _product(powers: list[tuple[fmpq_poly, int]]) -> fmpq_poly:
    if sum(base.degree() * exponent for base, exponent in powers) > _MOST_DEGREE:
        raise TooLargeToExpand
    one = fmpq_poly([1])
    return _in_pairs(times, [base if e == 1 else times(one, base, e) for base, e in powers] or [one])


def _powers(pieces: Counter[Piece]) -> list[tuple[fmpq_poly, int]]:
    return [(polynomial_of(piece), exponent) for piece, exponent in pieces.items()]


def product_of_pieces(pieces: Counter[Piece]) -> fmpq_poly:
    """Raises TooLargeToExpand."""
    return _product(_powers(pieces))


def _sum(left: DenseFraction, right: DenseFraction) -> DenseFraction:
    common = left.below | right.below
    first, second = (times(above, product_of_pieces(common - below)) for above, below in (left, right))
    return DenseFraction(first + second, common)


def _polynomial(terms: dict[int, fmpq]) -> DenseFraction:
    if max(terms) > _MOST_DEGREE or min(terms) < 0:
        raise TooLargeToExpand
    polynomial = fmpq_poly()
    for power, coefficient in terms.items():
        polynomial[power] = coefficient
    return DenseFraction(polynomial, Counter())


def dense_fraction(root: Node) -> DenseFraction:
    """Raises TooLargeToExpand, also where a node is no power series."""
    require_rational(root)
    done: dict[Node, DenseFraction] = {}
    divisors: dict[Node, Counter[Piece]] = {}

    def of(node: Node) -> DenseFraction:
        return _polynomial({node.parts[0][1]: fmpq(1)}) if node.kind is Kind.MONOMIAL else done[node]

    for node in ordered(root):
        checkpoint("expanding the function")
        if node.kind is Kind.SUM:
            terms = {child.parts[0][1]: c for child, c in node.parts if child.kind is Kind.MONOMIAL}
            others = [DenseFraction(done[n].above * c, done[n].below) for n, c in node.parts if n in done]
            if len(others) > _MANY and degree_of(_in_pairs(or_, [part.below for part in others])) > _MOST_COMMON_DEGREE:
                raise TooLargeToExpand
            done[node] = _in_pairs(_sum, [_polynomial(terms | {0: node.constant}), *others])
        elif node.kind is Kind.PRODUCT:
            powers, orders = [], Counter[Piece]()
            for child, exponent in node.parts:
                above, below = of(child)
                orders.update({piece: count * exponent for piece, count in below.items()})
                if exponent < 0:
                    if not above[0]:
                        raise TooLargeToExpand
                    if child not in divisors:
                        divisors[child] = pieces_of(above)
                    orders.subtract({piece: count * exponent for piece, count in divisors[child].items()})
                    above = fmpq_poly([1 / above[0]])
                if above != 1:
                    powers.append((above, abs(exponent)))
            done[node] = DenseFraction(_product(powers + _powers(-orders)), +orders)
    return of(root)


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
