"""Bounds for all large k on expressions in an index k alone."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq, fmpq_poly

from ...algebra.functions import ONE, E, scaled
from ...algebra.graph import Kind, Node
from ...algebra.ranges import is_whole, least, polynomial_in
from . import growth as bounds
from .functions import OutsideDomain
from .growth import Growth, together

Bounds = Callable[[Node], tuple[acb, arb]]  # of a node without indices: its constant term, and the rest's majorant


class Sizes:
    """For all k ≥ start."""

    def __init__(self, known: Bounds, counter: Node, start: int) -> None:
        self.known, self.counter, self.start = known, counter, start

    def is_at_least(self, node: Node, low: int) -> bool:
        bound = least(node, {self.counter: self.start})
        return bound is not None and bound >= low

    def size(self, node: Node, side: int = 1) -> Growth:
        """Of the node's modulus, or with side -1 of its reciprocal."""
        if not node.indices:
            ball = self.known(node)[0]
            return Growth.above((ball.abs_upper() if side > 0 else ball.abs_lower()).log() * side)
        if (polynomial := polynomial_in(node, self.counter)) is not None:
            return self._of_polynomial(polynomial, side)
        if node.kind in (Kind.PRODUCT, Kind.POWER):
            total = bounds.ONE
            for child, exponent in node.parts if node.kind is Kind.PRODUCT else [(node.children[0], node.constant)]:
                self._require_real(child, fmpq(exponent).q == 1)
                total = total.times(self.size(child, side if exponent > 0 else -side), abs(exponent))
            return total
        if node.kind is Kind.SUM:
            return self._of_sum([*node.parts, *[(ONE, node.constant)] * bool(node.constant)], side)
        if node.kind is Kind.FACTORIAL:
            return self._of_factorial(node.children[0], side)
        if node.kind is Kind.RAISED or node.label == "exp":
            base, exponent = node.children if node.kind is Kind.RAISED else (E, node.children[0])
            self._require_real(base, is_whole(exponent, self.counter, self.start))
            if self.is_at_least(exponent, 0):
                return self.raised(self.size(base, side), exponent)
            return self.raised(self.size(base, -side), scaled(exponent, -1))
        if side > 0 and node.label == "log" and self.is_at_least(node.children[0], 1):
            return self.size(node.children[0])
        if side > 0 and node.label in ("sin", "cos"):
            self.size(node.children[0])  # which shows that it is defined and real
            return bounds.ONE
        raise OutsideDomain

    def _require_real(self, base: Node, is_whole_power: bool) -> None:
        if not (is_whole_power or (self.is_at_least(base, 0) if base.indices else self.known(base)[0].real > 0)):
            raise OutsideDomain

    def _of_polynomial(self, polynomial: fmpq_poly, side: int) -> Growth:
        *lower, lead = polynomial.coeffs() or [fmpq(0)]
        shares = [c / lead / fmpq(self.start) ** (len(lower) - i) for i, c in enumerate(lower)]
        low, high = 1 + sum(share for share in shares if share < 0), 1 + sum(share for share in shares if share > 0)
        if low <= 0:
            raise OutsideDomain
        return Growth.above(arb(abs(lead) * (high if side > 0 else low)).log() * side, len(lower) * side)

    def _of_sum(self, terms: list[tuple[Node, fmpq]], side: int) -> Growth:
        def size(term: tuple[Node, fmpq], side: int) -> Growth:
            return self.size(term[0], side).times(Growth.above(abs(arb(term[1])).log() * side))

        sizes = [size(term, 1) for term in terms]
        if side > 0:
            return together(sizes, self.start)
        top = max(range(len(terms)), key=lambda i: sizes[i][::-1])
        inverse = size(terms[top], -1)
        share = sum((s.times(inverse).largest(self.start).exp() for i, s in enumerate(sizes) if i != top), arb(0))
        return inverse.times(Growth.above(-(-share).log1p()))

    def _of_factorial(self, argument: Node, side: int) -> Growth:
        """For m ≥ 1, log m! - (m + ½)·log m + m lies between 0.9 and 1."""
        line = polynomial_in(argument, self.counter)
        if line is None or line.degree() != 1 or not self.is_at_least(argument, 1) or line.denom() != 1:
            raise OutsideDomain
        a, b = arb(line[1]), arb(line[0])
        t = arb(0).union(b / (a * self.start))
        level = (b + 0.5) * a.log() + (b + (b + 0.5) * t) / (1 + t) - b + arb(0.9).union(arb(1))
        return Growth.above(*[entry * side for entry in (level, b + 0.5, a * a.log() - a, a)])

    def raised(self, base: Growth, exponent: Node) -> Growth:
        """A sequence to a power that is at least 0."""
        if not self.is_at_least(exponent, 0):
            raise OutsideDomain
        line = polynomial_in(exponent, self.counter)
        if line is not None and line.degree() <= 1 and base.rate.is_zero() and base.stirling.is_zero():
            return Growth.above(base.level * line[0], base.power * line[0], base.level * line[1], base.power * line[1])
        level = base.largest(self.start)
        if level > 0:
            raise OutsideDomain
        if level.is_zero():
            return bounds.ONE
        slope = (-self.size(exponent, -1).times(Growth(arb(0), arb(1))).largest(self.start)).exp()
        return Growth.above(0, 0, level * slope)  # since the exponent is at least slope·k
