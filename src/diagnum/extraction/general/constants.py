"""Irrational constants as further variables of the series.

An identity of polynomials holds whatever the values of their variables, so the constants need not be independent.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from math import prod
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly

from ...algebra.functions import PI, apply, over, power, scaled
from ...algebra.graph import Kind, Node, constant, multiply
from ...algebra.polynomials import constant_term, ring, terms_of
from ...errors import Reason, Refusal
from ...numbers.precision import working_precision
from ..series import Series
from ..values import Symbolic, Value
from ..whole import Index

_MOST_SIMPLIFIED = 40  # terms of a value
_SIGN_BITS = 256
_SQUARED_SINES = {0: 0, 2: 1, 3: 2, 4: 3, 6: 4}  # 4·sin²(k·π/12)
_ROOMS = (0, 2, 8, 32, 128, 512)

Result = TypeVar("Result")


class NoRoom(Exception):
    """The ring has too few variables for the constants. Start again with a larger one."""


def value_of(name: str, argument: Node) -> Node:
    """An elementary function of a constant, with the sines of multiples of π/4 and π/6 in radicals."""
    if name in ("sin", "cos") and (turn := over(argument, PI)).is_constant and (12 * turn.constant).q == 1:
        twelfths = (int((12 * turn.constant).p) + 6 * (name == "cos")) % 24
        if (quarters := _SQUARED_SINES.get(6 - abs(twelfths % 12 - 6))) is not None:
            return scaled(power(constant(quarters), fmpq(1, 2)), fmpq(1 if twelfths < 12 else -1, 2))
    return apply(name, argument)


class Constants:
    def __init__(self, room: int) -> None:
        self.room = room
        self.symbols: list[Node] = []
        self.radicals: dict[int, tuple[int, fmpq]] = {}  # symbol^order = number
        self._relations: dict[int, list[fmpq_mpoly]] = {}  # the series in so many variables share one list

    def series(self, polynomial: fmpq_mpoly, bounds: list[int]) -> Series:
        if len(bounds) not in self._relations:
            self._relations[len(bounds)] = [self._relation(place, len(bounds)) for place in self.radicals]
        return Series(polynomial, bounds, self._relations[len(bounds)])

    def _relation(self, place: int, dimension: int) -> fmpq_mpoly:
        order, number = self.radicals[place]
        return ring(dimension + self.room).gen(dimension + place) ** order - number

    def _symbol(self, node: Node, dimension: int) -> fmpq_mpoly:
        if node not in self.symbols:
            if len(self.symbols) == self.room:
                raise NoRoom
            if node.kind is Kind.POWER and node.children[0].is_constant:
                self.radicals[len(self.symbols)] = int(node.constant.q), node.children[0].constant
                for other, relations in self._relations.items():
                    relations.append(self._relation(len(self.symbols), other))
            self.symbols.append(node)
        return ring(dimension + self.room).gen(dimension + self.symbols.index(node))

    def polynomial(self, node: Node, dimension: int) -> fmpq_mpoly:
        """A graph without variables, in the ring of the series in so many variables."""
        one = ring(dimension + self.room).constant(1)
        if node.kind is Kind.SUM:
            return sum((self.polynomial(part, dimension) * weight for part, weight in node.parts), one * node.constant)
        if node.kind is Kind.PRODUCT:
            return prod((self._power(part, exponent, dimension) for part, exponent in node.parts), start=one)
        return self._power(node, 1, dimension)

    def _power(self, node: Node, exponent: int, dimension: int) -> fmpq_mpoly:
        if node.kind is Kind.POWER and (base := node.children[0]).is_constant:
            wholes, rest = divmod(int(node.constant.p) * exponent, int(node.constant.q))
            root = power(base, fmpq(1, node.constant.q))
            root_polynomial = self._symbol(root, dimension) if root.kind is Kind.POWER else None
            return (root_polynomial or self.polynomial(root, dimension)) ** rest * base.constant**wholes
        if node.label == "exp" and (argument := node.children[0]).is_constant:
            exponent *= int(argument.constant.p)
            node = apply("exp", constant(fmpq(1, argument.constant.q)))
        if exponent > 0:
            inner = self.polynomial(node, dimension) if node.kind is Kind.SUM else self._symbol(node, dimension)
            return inner**exponent
        inverse = self._rationalised(node, dimension) if node.kind is Kind.SUM else None
        return (inverse or self._symbol(multiply([(node, -1)]), dimension)) ** -exponent

    def _rationalised(self, node: Node, dimension: int) -> fmpq_mpoly | None:
        """The reciprocal of a polynomial in square roots, from its conjugates."""
        below = self.series(self.polynomial(node, dimension), [0] * dimension)
        above = below.power(0)
        for place, (order, _) in self.radicals.items():
            if order == 2 and below.polynomial.degrees()[dimension + place] > 0:
                images = list(below.polynomial.context().gens())
                images[dimension + place] *= -1
                conjugate = below.polynomial.compose(*images)
                above, below = above * conjugate, below * conjugate
        is_rational = below.polynomial.is_constant() and not below.polynomial.is_zero()
        return above.polynomial / constant_term(below.polynomial) if is_rational else None

    def table(self, series: Series) -> dict[Index, Any]:
        """The coefficients by index: rational numbers, or polynomials in the symbols if the ring has room for any."""
        terms, dimension = terms_of(series.polynomial), len(series.bounds)
        if not self.room:
            return terms
        grouped: dict[Index, dict[Index, fmpq]] = defaultdict(dict)
        for exponents, value in terms.items():
            grouped[exponents[:dimension]][exponents[dimension:]] = value
        return {index: ring(self.room).from_dict(part) for index, part in grouped.items()}

    def start(self, series: Series) -> Node:
        """The constant term."""
        origin = series.within([0] * len(series.bounds))
        value = self.value(self.table(origin).get(tuple(origin.bounds), fmpq(0)))
        return constant(value) if isinstance(value, fmpq) else value.node()

    def vanishes(self, series: Series) -> bool:
        """Whether the constant term is zero. Refuses if that cannot be told."""
        origin = series.within([0] * len(series.bounds))
        value = self.value(self.table(origin).get(tuple(origin.bounds), fmpq(0)))
        if isinstance(value, fmpq):
            return not value
        with working_precision(_SIGN_BITS):
            if value.ball().contains(0):
                raise Refusal(Reason.PRECISION_EXHAUSTED, "A divisor cannot be told from zero at the origin.")
        return False

    def value(self, coefficient: fmpq | fmpq_mpoly) -> Value:
        if not isinstance(coefficient, fmpq_mpoly):
            return fmpq(coefficient)
        coefficient = self.series(coefficient, []).polynomial
        if coefficient.is_constant():
            return constant_term(coefficient)
        value = Symbolic(coefficient, tuple(self.symbols))
        if len(coefficient) <= _MOST_SIMPLIFIED and (node := value.node()).is_constant:
            return node.constant
        return value


def with_room(work: Callable[[Constants], Result]) -> Result:
    """In a ring that is widened until it has room for the constants."""
    for room in _ROOMS:
        with suppress(NoRoom):
            return work(Constants(room))
    raise Refusal(Reason.TOO_LARGE, f"The coefficients hold more than {_ROOMS[-1]} irrational constants.")
