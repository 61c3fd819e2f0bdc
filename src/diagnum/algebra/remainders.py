"""In one variable, short polynomials that stand for a long one at all the roots of one factor."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from flint import fmpq_poly, nmod, nmod_poly

from ..runtime.budget import checkpoint
from .dense import PRIME, dense_fraction, graph_of, times, unit
from .diagonal import Diagonal
from .graph import Node, multiply
from .polynomials import TooLargeToExpand
from .tape import Tape, tape_of

_LEAST_ROOTS = 4  # fewer share too little work
_MOST_ORDER = 3  # at a higher one the remainder cancels more than the function does
_MOST_DEGREE = 256
_LEAST_SAVING = 4  # times
_MOST_BITS = 1 << 23  # in one remainder


class _Residue:
    """A ring for a tape: polynomials of any kind, whose products are `reduced`."""

    def __init__(self, polynomial: Any, reduced: Callable[[Any], Any]) -> None:
        self.polynomial, self._reduced = polynomial, reduced

    def __add__(self, other: Any) -> _Residue:
        return _Residue(self.polynomial + getattr(other, "polynomial", other), self._reduced)

    def __mul__(self, other: Any) -> _Residue:
        return _Residue(self._reduced(self.polynomial * getattr(other, "polynomial", other)), self._reduced)


def _may_share(node: Node, factor: fmpq_poly) -> bool:
    """Mostly they share no root, and a prime shows that without large numbers."""
    modulus = nmod_poly(factor.numer(), PRIME)
    tape = Tape(node, lambda number: nmod(number.p, PRIME) * nmod(number.q, PRIME) ** (PRIME - 2))
    x = _Residue(nmod_poly([0, 1], PRIME), lambda value: value % modulus)
    return tape.value([x]).polynomial.gcd(modulus).degree() > 0


def dividing_part(node: Node, factor: fmpq_poly, order: int) -> fmpq_poly:
    """A divisor of the squarefree factor whose power of this order divides a polynomial that is given as a graph.

    It is 1 at the origin, and is the greatest such divisor unless the numbers on the way are too large.
    """

    def reduced(value: fmpq_poly) -> fmpq_poly:
        checkpoint("cancelling common factors")
        if (value.numer().height_bits() + value.denom().bit_length()) * value.length() > _MOST_BITS:
            raise TooLargeToExpand
        return value % modulus

    one = fmpq_poly([1])
    if not _may_share(node, factor):
        return one
    try:
        modulus = times(one, factor, order)
        remainder = tape_of(node).value([_Residue(fmpq_poly([0, 1]), reduced)]).polynomial
    except TooLargeToExpand:
        return one
    uncancelled = modulus // modulus.gcd(remainder)
    return unit(factor // factor.gcd(uncancelled))


def _modulo(polynomial: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """FLINT divides far faster in whole numbers, which does all the work if the modulus is cyclotomic."""
    return fmpq_poly(polynomial.numer() % modulus.numer(), polynomial.denom()) % modulus


class Remainders:
    """For a diagonal in one variable. Each is found once, and is None where it would save nothing or cost too much."""

    def __init__(self, diagonal: Diagonal) -> None:
        self._diagonal = diagonal
        self._dense: dict[Node, fmpq_poly | None] = {}
        self._found: dict[tuple[Node, int], Node | None] = {}

    @cached_property
    def _denominator(self) -> Node:
        return multiply(zip(self._diagonal.factors, self._diagonal.orders, strict=True))

    def _expanded(self, node: Node) -> fmpq_poly | None:
        if node not in self._dense:
            try:
                above, below = dense_fraction(node)
                self._dense[node] = None if below else above
            except TooLargeToExpand:
                self._dense[node] = None
        return self._dense[node]

    def amplitude(self, numerator: Node, number: int) -> Node | None:
        """The numerator over the other factors, modulo this factor's power: all that the residues at its roots see."""
        if (numerator, number) not in self._found:
            self._found[numerator, number] = self._remainder(numerator, number)
        return self._found[numerator, number]

    def _remainder(self, numerator: Node, number: int) -> Node | None:
        order = self._diagonal.orders[number]
        factor = self._expanded(self._diagonal.factors[number]) if order <= _MOST_ORDER else None
        if factor is None or not _LEAST_ROOTS <= factor.degree() <= _MOST_DEGREE // order:
            return None
        above, below, modulus = self._expanded(numerator), self._expanded(self._denominator), factor**order
        if above is None or below is None or above.degree() + below.degree() < _LEAST_SAVING * modulus.degree():
            return None
        others = _modulo(below, modulus**2) // modulus
        if others.gcd(factor) != 1:
            return None
        return multiply([(graph_of(_modulo(above, modulus)), 1), (graph_of(others), -1)])
