"""The walk over a graph that every kind of evaluation shares."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Any

from flint import acb, fmpq, fmpz

from ...algebra.functions import BIG, Range
from ...algebra.graph import Exponents, Kind, Node, constant, multiply
from ...algebra.ranges import power_inside
from ...algebra.tape import integer_power
from ...runtime.budget import checkpoint
from .functions import Function, OutsideDomain

_MOST_EXACT_BITS = 4096


@lru_cache(maxsize=256)
def _with_powers_inside(node: Node) -> Node:
    """The formula that the tails bound. Away from the origin, the principal √(s·t) need not be √s·√t."""
    if node.kind is Kind.POWER:
        return power_inside(node.children[0], constant(node.constant)) or node
    inverses = [power_inside(child, constant(e)) if e < 0 else None for child, e in node.parts]
    return multiply([(inverse, 1) if inverse else part for inverse, part in zip(inverses, node.parts, strict=True)])


class Evaluation(ABC):
    """Values support + and * with each other and with rational numbers, which stay exact for as long as they can."""

    def __init__(self) -> None:
        self._known: dict[Node, Any] = {}
        self._partial: dict[Node, tuple[int, Any]] = {}

    @abstractmethod
    def monomial(self, exponents: Exponents) -> Any: ...

    @abstractmethod
    def apply(self, function: Function, argument: Any, node: Node) -> Any:
        """`node` is the one whose value the argument is."""

    @abstractmethod
    def root(self, node: Node, coefficients: list[Any]) -> Any: ...

    @abstractmethod
    def infinite(self, node: Node) -> Any: ...

    def divided(self, node: Node) -> Any:
        above, below = node.children
        return self.value(above) * self.apply(-1, self.value(below), below)

    def whole_power(self, base: Any, exponent: int, node: Node) -> Any:
        if not exponent:
            return fmpq(1)
        if not isinstance(base, fmpq):
            return integer_power(base, exponent) if exponent > 0 else self.apply(exponent, base, node)
        if exponent < 0 and not base:
            raise OutsideDomain
        if abs(base) == 1 or not base:
            return base if exponent % 2 else abs(base)
        is_small = base.height_bits() * abs(exponent) < _MOST_EXACT_BITS
        return base**exponent if is_small else self.large_power(base, exponent)

    def large_power(self, base: fmpq, exponent: int) -> Any:
        return integer_power(acb(base), exponent)

    def value(self, node: Node, bound: dict[Node, Any] | None = None) -> Any:
        """`bound` holds the values of the free indices, and takes those of the nodes that depend on them."""
        known = bound if node.indices and bound is not None else self._known
        value = known.get(node)
        if value is None:
            value = known[node] = self._computed(node, bound)
        return value

    def _computed(self, node: Node, bound: dict[Node, Any] | None) -> Any:
        kind = node.kind
        if node.indices and kind in (Kind.PRODUCT, Kind.POWER) and (other := _with_powers_inside(node)) is not node:
            return self.value(other, bound)
        if kind is Kind.MONOMIAL:
            return self.monomial(node.parts)
        if kind is Kind.SUM:
            return self.sum([(self.value(child, bound), weight) for child, weight in node.parts], node.constant)
        if kind is Kind.PRODUCT:
            total = None
            for child, exponent in node.parts:
                factor = self.whole_power(self.value(child, bound), exponent, child)
                total = factor if total is None else self.product(total, factor)
            return total
        if kind in BIG:
            return self.infinite(node) if len(node.parts) == 3 else self._finite(node, bound or {})
        if kind is Kind.DIVIDED:
            return self.divided(node)
        values = [self.value(child, bound) for child, _ in node.parts]
        if kind is Kind.ROOT:
            return self.root(node, values)
        if kind is Kind.FACTORIAL:
            return fmpq(fmpz.fac_ui(_whole(values[0])))
        function = values[1] if kind is Kind.RAISED else node.label or node.constant
        if isinstance(function, fmpq) and function.q == 1:
            return self.whole_power(values[0], int(function.p), node.parts[0][0])
        return self.apply(function, values[0], node.parts[0][0])

    def sum(self, terms: list[tuple[Any, fmpq]], start: fmpq) -> Any:
        total: Any = start
        for value, weight in terms:
            total = (value if weight == 1 else value * weight) + total
        return total

    def product(self, left: Any, right: Any) -> Any:
        return left * right

    def joined(self, node: Node, total: Any, values: range, outer: dict[Node, Any]) -> Any:
        term, counter = node.parts[0][0], node.parts[1][0]
        for k in values:
            if not k % 64:
                checkpoint("summing an infinite series")
            value = self.value(term, outer | {counter: fmpq(k)})
            is_sum = node.kind is Kind.BIG_SUM
            total = self.sum([(total, fmpq(1)), (value, fmpq(1))], fmpq(0)) if is_sum else self.product(total, value)
        return total

    def head(self, node: Node, stop: int) -> Any:
        """Of an infinite sum or product: its terms before `stop`."""
        first = int(node.children[2].constant.p)
        return self.joined(node, fmpq(node.kind is Kind.BIG_PRODUCT), range(first, stop), {})

    def _finite(self, node: Node, bound: dict[Node, Any]) -> Any:
        term, counter, first, last = Range(*node.children)
        assert last is not None
        start, stop = _whole(self.value(first, bound), None), _whole(self.value(last, bound), None) + 1
        total = fmpq(node.kind is Kind.BIG_PRODUCT)
        is_shared = not (term.indices & ~counter.indices or first.indices)
        if is_shared and node in self._partial and self._partial[node][0] <= stop:
            start, total = self._partial[node]
        outer = {index: value for index, value in bound.items() if index.kind is Kind.INDEX}
        total = self.joined(node, total, range(start, stop), outer)
        self._partial[node] = max(start, stop), total
        return total


def _whole(value: Any, least: int | None = 0) -> int:
    if not isinstance(value, fmpq) or value.q != 1 or (least is not None and value < least):
        raise OutsideDomain
    return int(value.p)
