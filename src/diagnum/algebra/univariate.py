"""A function of one variable over coprime factors, without factoring one of high degree or expanding the numerator."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from weakref import WeakKeyDictionary

from flint import fmpq_poly, nmod_poly

from ..runtime.budget import checkpoint
from .dense import MOST_FACTORED, PRIME, Piece, degree_of, dense_fraction, graph_of, pieces_of, polynomial_of, unit
from .diagonal import Diagonal, inner_denominators
from .factoring import orders_of_binomial
from .graph import Kind, Node, add, constant, monomial, multiply, split_product
from .polynomials import TooLargeToExpand
from .question import Question
from .remainders import dividing_part
from .walks import ordered

_HIGH_DEGREE = 48
_MOST_ROOTS = 1_000_000  # of unity
_FEW_DIVISORS = 8  # in a sum that is too large to expand: more are taken one by one
_SPARSER = 50  # times

_Power = tuple[fmpq_poly, int, int]  # a polynomial, its exponent, and its order if it is cyclotomic


@dataclass(frozen=True)
class Coprime:
    """Factor j of the diagonal equals polynomials[j], whose roots are simple and belong to no other factor.

    Where unity[j] is not 0, they are the primitive roots of unity of that order. Where multiples[j] is not None, it
    has far fewer terms than polynomials[j], and the same roots but for some roots of unity.
    """

    diagonal: Diagonal
    polynomials: tuple[fmpq_poly, ...]
    unity: tuple[int, ...]
    multiples: tuple[fmpq_poly | None, ...]
    is_in_lowest_terms: bool  # True proves that the numerator is prime to the factors


def _divides(node: Node) -> bool:
    return node.kind is Kind.PRODUCT and any(exponent < 0 for _, exponent in node.parts)


def size_of(root: Node) -> int:
    """About the degree of its numerator or its denominator."""
    sizes: dict[Node, int] = {}
    for node in ordered(root):
        if node.kind is Kind.SUM:
            fractions = sum(sizes[child] for child in node.children if _divides(child))
            sizes[node] = max([fractions, *(sizes[child] for child in node.children)])
        else:
            sizes[node] = sum(abs(e) * (1 if node.kind is Kind.MONOMIAL else sizes[part]) for part, e in node.parts)
    return sizes[root]


class _Product:
    """Powers of polynomials that are 1 at the origin, squarefree and coprime."""

    def __init__(self, pieces: Counter[Piece]) -> None:
        self.short: Counter[Piece] = Counter()  # cyclotomic or irreducible
        self.long: list[tuple[fmpq_poly, int]] = []
        long = {p: e for p, e in pieces.items() if isinstance(p, tuple) and len(p) > MOST_FACTORED + 1}
        self.short.update({piece: exponent for piece, exponent in pieces.items() if piece not in long})
        for piece, exponent in long.items():
            if exponent:
                self._insert(polynomial_of(piece), exponent)

    def _insert(self, part: fmpq_poly, exponent: int) -> None:
        checkpoint("cancelling common factors")
        for place, (other, own) in enumerate(self.long):
            if (shared := other.gcd(part)).degree() > 0:
                del self.long[place]
                shared = unit(shared)
                for piece, power in ((other // shared, own), (shared, own + exponent), (part // shared, exponent)):
                    self._insert(piece, power)
                return
        if part.degree() <= MOST_FACTORED:
            self.short.update(dict.fromkeys(pieces_of(part), exponent))
            return
        image = nmod_poly(part.numer(), PRIME)  # it rules out most divisions, which make large numbers
        likely = (p for p in self.short if isinstance(p, tuple) and not image % nmod_poly(list(p), PRIME))
        if shares := [piece for piece in likely if not part % polynomial_of(piece)]:
            self.short.update(dict.fromkeys(shares, exponent))
            self._insert(part // prod(map(polynomial_of, shares)), exponent)
        else:
            self.long.append((part, exponent))

    def powers(self) -> list[_Power]:
        orders = sorted(piece for piece, exponent in self.short.items() if exponent and isinstance(piece, int))
        if degree_of(Counter[Piece](orders)) > _MOST_ROOTS:
            raise TooLargeToExpand
        others = [(polynomial_of(p), e) for p, e in self.short.items() if isinstance(p, tuple)] + self.long
        found = [(polynomial_of(order), self.short[order], order) for order in orders]
        return found + [(part, exponent, 0) for part, exponent in others if exponent]


def _orders_if_binomial(node: Node) -> list[int]:
    """Those of the cyclotomic factors of 1 ± x^k."""
    if node.kind is not Kind.SUM or node.constant != 1 or len(node.parts) != 1:
        return []
    ((power, sign),) = node.parts
    return orders_of_binomial(power.parts[0][1], int(sign.p)) if power.kind is Kind.MONOMIAL and abs(sign) == 1 else []


def _count_terms(coefficients: Iterable[object]) -> int:
    return sum(map(bool, coefficients))


class _Split:
    """A function as a monomial, powers of pieces, and polynomials that are too large to expand."""

    def __init__(self, function: Node) -> None:
        self.monomial: list[tuple[Node, int]] = []
        self.pieces = Counter[Piece]()
        self.unexpanded: list[tuple[Node, int]] = []
        self.spellings: list[tuple[fmpq_poly, Node]] = []  # a graph may cancel far less than its expansion
        self.multiples: list[tuple[fmpq_poly, fmpq_poly]] = []
        self._multiply_by(function)

    def _multiply_by(self, function: Node) -> None:
        scalar, parts = split_product(function)
        self.monomial.append((constant(scalar), 1))
        for node, exponent in parts:
            if node.kind is Kind.MONOMIAL:
                self.monomial.append((node, exponent))
            elif exponent < 0 and (orders := _orders_if_binomial(node)):  # at any degree
                self.pieces.update(dict.fromkeys(orders, exponent))
            else:
                try:
                    self._include(node, exponent, *dense_fraction(node))
                except TooLargeToExpand:
                    if exponent < 0 or len(inner_denominators(node)) > _FEW_DIVISORS:
                        raise
                    self._leave_unexpanded(node, exponent)

    def _leave_unexpanded(self, node: Node, exponent: int) -> None:
        cleared = Diagonal.from_graph(node, (1,), ("x",))
        if not cleared.factors:
            self.unexpanded.append((node, exponent))
            return
        below = [(factor, -order * exponent) for factor, order in zip(cleared.factors, cleared.orders, strict=True)]
        self._multiply_by(multiply([(cleared.numerator, exponent), *below]))

    def _include(self, node: Node, exponent: int, above: fmpq_poly, below: Counter[Piece]) -> None:
        if above.is_zero():
            self.monomial.append((constant(0), exponent))
            return
        shift = next(index for index in range(above.degree() + 1) if above[index])
        self.monomial += [(monomial([(0, shift)]), exponent), (constant(above[shift]), exponent)]
        pieces = pieces_of(above.right_shift(shift))
        self.pieces.update({piece: count * exponent for piece, count in pieces.items()})
        self.pieces.subtract({piece: count * exponent for piece, count in below.items()})
        if not shift and any(child.kind is Kind.PRODUCT for child in node.children) and not inner_denominators(node):
            self.spellings.append((unit(above), add([(node, 1 / above[0])])))
        others = [piece for piece in pieces if isinstance(piece, tuple)]
        if exponent < 0 and len(others) == 1:
            self._keep_if_sparser(others[0], pieces[others[0]], above.right_shift(shift))

    def _keep_if_sparser(self, piece: tuple[int, ...], count: int, multiple: fmpq_poly) -> None:
        """The piece divides it so many times. Only simple roots can be certified, so a power gives way to its base."""
        if count > 1:
            multiple = next(part for part, own in multiple.factor_squarefree()[1] if own == count)
        if _count_terms(piece) > _SPARSER * _count_terms(multiple.coeffs()):
            self.multiples.append((polynomial_of(piece), multiple))

    def multiple(self, polynomial: fmpq_poly) -> fmpq_poly | None:
        return next((multiple for known, multiple in self.multiples if known == polynomial), None)

    def graph(self, polynomial: fmpq_poly) -> Node:
        checkpoint("cancelling common factors")
        return next((node for known, node in self.spellings if known == polynomial), None) or graph_of(polynomial)


def over_coprime_factors(question: Question) -> Coprime:
    """The factors are prime to the numerator, unless a sum in that is too large to expand. Raises TooLargeToExpand.

    A power of a factor that divides such a sum stays in the numerator, as a division.
    """
    split = _Split(question.function)
    if min(split.pieces.values(), default=0) >= 0:
        return Coprime(Diagonal(question.function, (), (), question.direction, question.names), (), (), (), True)
    kept, unexpanded, poles = split.monomial + split.unexpanded, multiply(split.unexpanded), []
    for part, exponent, order in _Product(split.pieces).powers():
        if exponent > 0:
            kept.append((split.graph(part), exponent))
            continue
        if split.unexpanded and (removable := dividing_part(unexpanded, part, -exponent)).degree() > 0:
            kept.append((split.graph(removable), exponent))
            part = part // removable
        if part.degree() > 0:
            poles.append((split.graph(part), -exponent, part, order))
    factors, orders, polynomials, unity = zip(*poles, strict=True) if poles else ((), (), (), ())
    diagonal = Diagonal(multiply(kept), factors, orders, question.direction, question.names)
    return Coprime(diagonal, polynomials, unity, tuple(map(split.multiple, polynomials)), not split.unexpanded)


_known: WeakKeyDictionary[Question, Coprime | None] = WeakKeyDictionary()


def is_long(question: Question, degree: int) -> bool:
    """Whether it is a rational function of one variable, of about a higher degree than that."""
    return question.dimension == 1 and question.function.is_rational and size_of(question.function) > degree


def at_a_high_degree(question: Question) -> Coprime | None:
    """For one variable, where the function in lowest terms would cost more than the job needs."""
    if not is_long(question, _HIGH_DEGREE):
        return None
    if question not in _known:
        try:
            _known[question] = over_coprime_factors(question)
        except TooLargeToExpand:
            _known[question] = None
            question.keep_unexpanded()  # with several variables' polynomials it would only fail later
    return _known[question]


def is_too_long(question: Question) -> bool:
    """For `at_a_high_degree`."""
    return is_long(question, _HIGH_DEGREE) and at_a_high_degree(question) is None
