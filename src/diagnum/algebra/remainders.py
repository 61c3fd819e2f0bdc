"""In one variable, a short polynomial that stands for the rest of the function at all the roots of one factor."""

from __future__ import annotations

from functools import cached_property

from flint import fmpq_poly

from .diagonal import Diagonal
from .graph import Node, multiply
from .polynomials import TooLargeToExpand
from .univariate import dense_fraction, graph_of

_LEAST_ROOTS = 4  # fewer share too little work
_MOST_ORDER = 3  # at a higher one the remainder cancels more than the function does
_MOST_DEGREE = 256
_LEAST_SAVING = 4  # times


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
                self._dense[node] = above if below == 1 else None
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
        shared, inverse, _ = (below // modulus % modulus).xgcd(modulus)
        return graph_of(above % modulus * inverse % modulus) if shared == 1 else None
