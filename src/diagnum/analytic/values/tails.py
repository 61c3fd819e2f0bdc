"""Proved tails of infinite sums and products: a majorant of the k-th term for all large k at once.

A term is its value at the origin, an expression in k, plus a deviation, whose majorant is bounded by a `Growth`.
"""

from __future__ import annotations

from flint import arb

from ...algebra.functions import BIG, ONE, ZERO, NotAnalytic, Range, apply, power, special, times
from ...algebra.graph import Kind, Node, constant, multiply
from ...algebra.ranges import is_whole, last_term, power_inside
from ...algebra.walks import variables_of
from ..symbolic.taylor import at_origin
from . import growth as bounds
from .functions import OutsideDomain, taylor
from .growth import Growth, together
from .sizes import Bounds, Sizes

Split = tuple[Node, Growth | None]  # None for no deviation at all
_MOST_TERMS_PER_BIT = 160
_PER_K = Growth(arb(0), arb(-1))


class NoTail(OutsideDomain):
    """No bound was found on the tail of `node`."""

    def __init__(self, node: Node) -> None:
        self.node = node


class _Deviations(Sizes):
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
            # A factor such as 2^(k²) has a bound only as a divisor.
            total = self.of(multiply([part for part in node.parts if not variables_of(part[0])]))
            for child, exponent in (part for part in node.parts if variables_of(part[0])):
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
        if not exponent.indices and (inside := power_inside(base, exponent)):
            return self.of(inside)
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
