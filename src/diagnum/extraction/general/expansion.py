"""The power series of any graph, inside a box."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Iterable, Sequence

from flint import fmpq

from ...algebra import functions
from ...algebra.functions import BIG, ONE, Range, term_at
from ...algebra.graph import Kind, Node
from ...algebra.polynomials import ring
from ...algebra.ranges import last_term
from ...algebra.walks import variables_of
from ...errors import Reason, Refusal
from ..cost import cells_in
from ..series import Series
from . import elementary
from .constants import Constants, value_of
from .quotients import Quotient, as_quotient, by_degrees, not_divisible, shifted_down

_HALF = fmpq(1, 2)
_MOST_PROBED_CELLS = 200_000  # in the search for the first terms of a divisor
_MOST_ORDER = 4096


def walk(root: Node, skipped: Container[Node] = (), is_leaf: Callable[[Node], bool] = lambda _: False) -> list[Node]:
    """The nodes, each after its children, but for those inside a big sum or product."""
    done: dict[Node, None] = {}
    stack = [(root, False)]
    while stack:
        node, ready = stack.pop()
        if node in done or node in skipped:
            continue
        if ready or node.kind in BIG or is_leaf(node):
            done[node] = None
        else:
            stack += [(node, True), *((child, False) for child in node.children)]
    return list(done)


def _balanced(combine: Callable[[Series, Series], Series], parts: Iterable[Series], start: Series) -> Series:
    """Combines parts of like sizes, and holds only a few at a time."""
    stack = [(0, start)]
    for part in parts:
        rank = 0
        while stack and stack[-1][0] == rank:
            rank, part = rank + 1, combine(stack.pop()[1], part)
        stack.append((rank, part))
    total = stack.pop()[1]
    while stack:
        total = combine(stack.pop()[1], total)
    return total


class Expander:
    """`origin` is the expander of the box that holds only the constant term, where vanishing divisors are found."""

    def __init__(self, constants: Constants, bounds: Sequence[int], origin: Expander | None = None) -> None:
        self.constants, self.bounds = constants, list(bounds)
        self.origin: Expander = origin or (Expander(constants, [0] * len(bounds)) if any(bounds) else self)
        self.one = constants.series(ring(len(bounds) + constants.room).constant(1), self.bounds)
        self._series: dict[Node, Series] = {}
        self._quotients: dict[Node, Quotient] = {} if self.origin is self else self.origin._quotients

    def quotient(self, root: Node) -> Quotient:
        for node in walk(root, self._quotients):
            self._quotients[node] = as_quotient(node, self._quotients, self.vanishes)
        return self._quotients[root]

    def is_singular(self, node: Node) -> bool:
        """Whether it divides by something that vanishes at the origin, other than inside a function's argument."""
        return self.quotient(node)[1] is not ONE

    def vanishes(self, node: Node) -> bool:
        return self.constants.vanishes(self.origin.series(node))

    def series(self, root: Node) -> Series:
        for node in walk(root, self._series, self.is_singular):
            self._series[node] = self._cancelled(*self.quotient(node)) if self.is_singular(node) else self._of(node)
        return self._series[root]

    def _of(self, node: Node) -> Series:
        context = self.one.polynomial.context()
        if node.kind is Kind.MONOMIAL:
            exponents = dict(node.parts)
            return self.one.like(context.from_dict({tuple(exponents.get(i, 0) for i in range(context.nvars())): 1}))
        if node.kind in BIG:
            return self._of_range(node)
        parts = [(self._series[child], number) for child, number in node.parts]
        if node.kind is Kind.SUM:
            return _balanced(operator.add, (part * weight for part, weight in parts), self.one * node.constant)
        if node.kind is Kind.PRODUCT:
            powers = (part.power(order) if order > 0 else self._power(part, fmpq(order)) for part, order in parts)
            return _balanced(operator.mul, powers, self.one)
        if node.kind is Kind.POWER:
            return self._power(parts[0][0], node.constant)
        if node.kind is Kind.ROOT:
            return elementary.root([part for part, _ in parts], node.constant, lambda u: self._power(u, fmpq(-1)))
        if node.kind is Kind.FUNCTION:
            return self._function(node.label, parts[0][0])
        raise TypeError(f"a node of the kind {node.kind.name} has no series here")

    def _of_range(self, node: Node) -> Series:
        def term(k: int) -> Series:
            before = len(self._series)
            series = self.series(term_at(node, k))
            while len(self._series) > before and k > first:  # what the terms share was kept with the first
                self._series.popitem()
            return series

        first, degree = int(Range(*node.children).first.constant.p), sum(self.bounds[i] for i in variables_of(node))
        terms = map(term, range(first, last_term(node, degree) + 1))
        if node.kind is Kind.BIG_SUM:
            return _balanced(operator.add, terms, self.one * 0)
        return _balanced(operator.mul, terms, self.one)

    def _constant(self, node: Node) -> Series:
        return self.one.like(self.constants.polynomial(node, len(self.bounds)))

    def _moving(self, series: Series) -> Series:
        return series - series.within([0] * len(self.bounds))

    def _unit(self, series: Series) -> Series:
        """Over its constant term. That becomes 1 by decree, since the symbols of c and 1/c are unrelated."""
        return self._moving(series) * self._constant(functions.over(ONE, self.constants.start(series))) + 1

    def _power(self, base: Series, exponent: fmpq) -> Series:
        scale = self._constant(functions.power(self.constants.start(base), exponent))
        return elementary.power(self._unit(base) if base.axes() else base.power(0), exponent) * scale

    def _function(self, name: str, argument: Series) -> Series:
        start, moving = self.constants.start(argument), self._moving(argument)

        def at_start(name: str) -> Series:
            return self._constant(value_of(name, start))

        if not argument.axes():
            return at_start(name)
        if name == "exp":
            return elementary.exp(moving) * at_start(name)
        if name == "log":
            return elementary.log(self._unit(argument)) + at_start(name)
        if name == "atan":
            return elementary.primitive(argument, lambda u: self._power(u * u + 1, fmpq(-1))) + at_start(name)
        if name == "asin":
            return elementary.primitive(argument, lambda u: self._power(u * u * -1 + 1, -_HALF)) + at_start(name)
        if name in ("sin", "cos"):
            odd, even = elementary.sine_and_cosine(moving)
        else:
            rising, falling = elementary.exp(moving) * _HALF, elementary.exp(moving * -1) * _HALF
            odd, even = rising - falling, rising + falling
        other = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}[name]
        return even * at_start(name) + odd * at_start(other) * (-1 if name == "cos" else 1)

    def lowest_terms(self, below: Node) -> list[tuple[int, ...]]:
        """The exponents of the terms of least total degree."""
        used, order = variables_of(below), 1
        if below.kind is Kind.MONOMIAL:
            return [tuple(dict(below.parts).get(index, 0) for index in range(len(self.bounds)))]
        while order <= _MOST_ORDER and cells_in([order] * len(used)) <= _MOST_PROBED_CELLS:
            bounds = [order * (index in used) for index in range(len(self.bounds))]
            table = self.constants.table(Expander(self.constants, bounds, self.origin).series(below))
            found = [index for index, value in table.items() if self.constants.value(value) != 0]
            if (least := min(map(sum, found), default=order + 1)) <= order:
                return [index for index in found if sum(index) == least]
            order *= 2
        raise Refusal(Reason.TOO_LARGE, "The first term of a divisor that vanishes at the origin is out of reach.")

    def _cancelled(self, top: Node, below: Node) -> Series:
        lowest, *others = self.lowest_terms(below)
        if not others:
            wider = Expander(self.constants, list(map(operator.add, self.bounds, lowest)), self.origin)
            if (unit := shifted_down(wider.series(below), lowest, self.bounds)) is not None:
                if (quotient := shifted_down(wider.series(top), lowest, self.bounds)) is None:
                    raise not_divisible()
                self.constants.vanishes(unit)  # refuses a first term that is zero in disguise
                return quotient * self._power(unit, fmpq(-1))
        used = variables_of(top, below)
        degree = sum(self.bounds[index] for index in used)
        cube = [(degree + sum(lowest)) * (index in used) for index in range(len(self.bounds))]
        whole = Expander(self.constants, cube, self.origin)
        return self.one.like(by_degrees(whole.series(top), whole.series(below), degree))
