"""Proved tails of infinite sums and products: a majorant of the k-th term for all large k at once.

A term is its value at the origin, an expression in k, plus a deviation, whose majorant is bounded by a `Growth`.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq, fmpq_poly

from ...algebra.functions import BIG, ONE, ZERO, E, NotAnalytic, Range, apply, power, scaled, special, times
from ...algebra.graph import Kind, Node, constant, variables_of
from ...algebra.ranges import is_whole, last_term, least, polynomial_in
from ..symbolic.taylor import at_origin
from . import growth as bounds
from .functions import OutsideDomain, taylor
from .growth import Growth, together

Bounds = Callable[[Node], tuple[acb, arb]]  # of a node without indices: its constant term, and the rest's majorant
Split = tuple[Node, Growth | None]  # None for no deviation at all
_MOST_TERMS_PER_BIT = 160
_PER_K = Growth(arb(0), arb(-1))


class NoTail(OutsideDomain):
    """No bound was found on the tail of `node`."""

    def __init__(self, node: Node) -> None:
        self.node = node


class _Sizes:
    """Bounds for all k ≥ start on expressions in k alone."""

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


class _Deviations(_Sizes):
    def of(self, node: Node) -> Split:
        if not variables_of(node):
            if node.indices:
                self.size(node)  # which shows that it is defined
            return node, None
        if not node.indices:
            spread = self.known(node)[1].upper()
            return at_origin(node), None if spread.is_zero() else Growth.above(spread.log())
        if node.kind in BIG:
            return self._of_range(node)
        if node.kind is Kind.SUM:
            parts = [(self.of(child), weight) for child, weight in node.parts]
            sizes = [rest.times(Growth.above(abs(arb(weight)).log())) for (_, rest), weight in parts if rest]
            return node.remade([centre for (centre, _), _ in parts]), together(sizes, self.start) if sizes else None
        if node.kind is Kind.PRODUCT:
            total: Split = ONE, None
            for child, exponent in node.parts:
                total = self._product(total, self._power(child, constant(exponent)))
            return total
        if node.kind in (Kind.POWER, Kind.RAISED):
            exponent = node.children[1] if node.kind is Kind.RAISED else constant(node.constant)
            return self._power(node.children[0], exponent)
        if node.kind is not Kind.FUNCTION:
            raise OutsideDomain
        return self._function(node.label, *self.of(node.children[0]))

    def _product(self, left: Split, right: Split) -> Split:
        sizes = [a.times(self.size(c)) for (_, a), (c, _) in ((left, right), (right, left)) if a and c is not ZERO]
        sizes += [left[1].times(right[1])] if left[1] and right[1] else []
        return times(left[0], right[0]), together(sizes, self.start) if sizes else None

    def _power(self, base: Node, exponent: Node) -> Split:
        if exponent is ONE:
            return self.of(base)
        if base.kind is Kind.BIG_PRODUCT and base.indices and not exponent.indices:
            return self.of(base.remade([power(base.children[0], exponent), *base.children[1:]]))
        centre, rest = self.of(base)
        is_whole_power = is_whole(exponent, self.counter, self.start)
        if centre is ZERO:
            if not (rest and is_whole_power and self.is_at_least(exponent, 1)):
                raise OutsideDomain
            if not exponent.indices:
                return ZERO, bounds.ONE.times(rest, exponent.constant)
            return ZERO, self.raised(rest, exponent)
        self._require_real(centre, is_whole_power)
        size = self.size(value := power(centre, exponent))
        if rest is None:
            return value, None
        ratio = rest.times(self.size(centre, -1))
        if is_whole_power and self.is_at_least(exponent, 0):  # log(1 + t) ≤ t, whatever the size of t
            if not exponent.indices and ratio[:0:-1] > bounds.ONE[:0:-1]:
                return value, size.times(together([bounds.ONE, ratio], self.start), exponent.constant)
            largest = ratio.largest(self.start).exp()
            logs = (
                ratio.times(Growth.above((largest.log1p() / largest).log())) if ratio[1:] == bounds.ONE[1:] else ratio
            )
        else:  # -log(1 - t) is convex
            largest = ratio.largest(self.start).exp()
            logs = ratio.times(Growth.above((-(-largest).log1p() / largest).log()))
        return value, size.times(self._less_one(logs.times(self.size(exponent))))

    def _less_one(self, argument: Growth) -> Growth:
        """Of exp(t) - 1."""
        try:
            largest = argument.largest(self.start).exp()
        except OutsideDomain:
            return Growth.above(0, 0, argument.times(_PER_K).largest(self.start).exp())
        return argument.times(Growth.above((largest.expm1() / largest).log()))

    def _function(self, name: str, centre: Node, rest: Growth | None) -> Split:
        value = apply(name, centre)
        if name == "exp":
            return value, rest and self.size(value).times(self._less_one(rest))
        if centre.indices or rest is None:
            raise OutsideDomain
        # A majorant is convex in the deviation.
        at, largest = self.known(centre)[0], rest.largest(self.start).exp().upper()
        if name == "log":
            taylor(name, at, 1)
            spread = -(-largest / abs(at)).log1p()
        elif name in ("asin", "atan") and centre is ZERO:
            spread = largest.atanh()
        elif name in ("sin", "cos", "sinh", "cosh"):
            spread = abs(at).exp() * largest.expm1()
        else:
            raise OutsideDomain
        return value, rest.times(Growth.above((spread / largest).log()))

    def _of_range(self, node: Node) -> Split:
        """A finite range is majorised by the infinite one, if all its terms are neutral at the origin."""
        term, counter, first, last = Range(*node.children)
        whole = special(node.kind, [term, counter, first])
        if last is None or whole.indices or not is_whole(last, self.counter, self.start):
            raise OutsideDomain
        if last_term(whole, 0) >= first.constant:
            raise OutsideDomain
        return self.of(whole)


class Tails:
    """On one polydisk."""

    def __init__(self, known: Bounds) -> None:
        self.known = known

    def bound(self, node: Node, stop: int) -> arb | None:
        """The majorant of the terms from `stop` on: of their sum, or of their product less 1."""
        term, counter, _, _ = Range(*node.children)
        try:
            centre, rest = _Deviations(self.known, counter, stop).of(term)
            total = rest.total(stop) if rest else arb(0)
        except (OutsideDomain, ZeroDivisionError, NotAnalytic):
            return None
        if centre is not (ZERO if node.kind is Kind.BIG_SUM else ONE):
            return None
        return total if node.kind is Kind.BIG_SUM else total.expm1().upper()

    def cut(self, node: Node, bits: int) -> tuple[int, arb]:
        """An index at which to stop, and the bound from there on, which is below 2^-bits. Raises NoTail."""
        first = max(int(node.children[2].constant.p), 1)
        target = arb(2) ** -bits
        low, high = 0, 2
        while (rest := self.bound(node, first + high)) is None or not rest < target:
            low, high = high, 2 * high
            if high > _MOST_TERMS_PER_BIT * max(bits, 64):
                raise NoTail(node)
        while 8 * (high - low) > high > 8:
            middle = (low + high) // 2
            if (closer := self.bound(node, first + middle)) is not None and closer < target:
                high, rest = middle, closer
            else:
                low = middle
        return first + high, rest
