"""Exact Taylor coefficients of a graph in which no divisor vanishes at the origin."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import comb
from weakref import WeakKeyDictionary

from flint import fmpq

from ...algebra.functions import BIG, ONE, ZERO, NotAnalytic, power, times
from ...algebra.graph import Kind, Node, add, constant, monomial, multiply, variable
from ...algebra.polynomials import TooLargeToExpand
from ...algebra.ranges import written_out
from ...algebra.walks import rebuild, variables_of
from .atoms import InAtoms, is_zero
from .expansions import Expander, Expansion, TooShort

MOST_ORDER = 128
Moves = Mapping[int, tuple[Node, Node]]  # variable i becomes start + slope·t


def _with_factored_roots(root: Node) -> Node:
    """So that √((1 - x)²) is 1 - x. The factors of each base are scaled to start with 1."""
    image: dict[Node, Node] = {}

    def visit(node: Node) -> Node:
        if node.is_rational or node.kind in BIG:
            return node
        if node not in image:
            image[node] = node.remade([visit(child) for child in node.children])
            if node.kind is Kind.POWER and image[node].kind is Kind.POWER:
                image[node] = _factored_power(image[node])
        return image[node]

    return visit(root)


def _factored_power(node: Node) -> Node:
    base, exponent = node.children[0], node.constant
    if not base.is_rational or base.is_constant:
        return node
    try:
        number, factors = InAtoms(base).factors()
    except TooLargeToExpand:
        return node
    starts = [factor.constant if factor.kind is Kind.SUM else fmpq(0) for factor, _ in factors]
    for start, (_, order) in zip(starts, factors, strict=True):
        number *= start ** abs(order) if order > 0 or not start else start**order
    if number <= 0:
        return node
    units = [power(times(f, constant(1 / s)), exponent * order) for s, (f, order) in zip(starts, factors, strict=True)]
    return times(power(constant(number), exponent), *units)


def vanishes(node: Node) -> bool:
    """True proves that the germ is zero."""
    return is_zero(node) or (not node.is_rational and is_zero(_with_factored_roots(node)))


def _moved(moves: Moves, limit: int) -> Expander:
    small = {index for index, (start, _) in moves.items() if start is ZERO}

    def given(expander: Expander, node: Node) -> Expansion | None:
        if variables_of(node).isdisjoint(moves):
            return expander.constant(node)
        if node.kind is Kind.MONOMIAL:
            result = expander.constant(monomial([part for part in node.parts if part[0] not in moves]))
            for index, exponent in (part for part in node.parts if part[0] in moves):
                start, slope = moves[index]
                line = expander.sum([(expander.constant(start), ONE), (expander.small(0, 1), slope)])
                result = expander.product(result, expander.whole_power(line, exponent, node))
            return result
        if node.kind not in BIG:
            return None
        if variables_of(node) & moves.keys() <= small:
            try:
                finite = expander.of(written_out(node, limit - 1, small))
                cut = min(finite.cut, Fraction(limit))
                return Expansion({key: term for key, term in finite.terms.items() if key[0][0] < cut}, cut)
            except NotAnalytic:
                pass  # infinitely many terms have this order in the small variables

        def image(index: int) -> Node:
            return moves[index][0] if index in moves else variable(index)

        start = rebuild(node, lambda parts: multiply([(image(index), exponent) for index, exponent in parts]))
        return Expansion(expander.constant(start).terms, Fraction(1))

    return Expander(1, limit, given, vanishes)


def series_along(node: Node, moves: Moves, count: int) -> list[Node]:
    """The coefficients of t⁰, …, t^(count - 1). Raises TooShort if they cannot be had."""
    limit = count
    while limit <= MOST_ORDER + count:
        try:
            series = _moved(moves, limit).of(node)
            if series.cut >= count:
                return [series.terms.get(((Fraction(n),), (0,)), ZERO) for n in range(count)]
        except TooShort:
            pass
        limit = 2 * limit + 1
    raise TooShort


def coefficient(node: Node, exponents: Iterable[tuple[int, int]]) -> Node:
    """Of a monomial, as a function of the other variables. An exponent 0 sets its variable to 0."""
    for index, exponent in exponents:
        node = series_along(node, {index: (ZERO, ONE)}, exponent + 1)[exponent]
    return node


def shifted_nodes(coefficients: Sequence[Node], start: fmpq) -> list[Node]:
    """Of the polynomial in w, for the unknown start + w."""
    places = range(len(coefficients))
    return [add([(coefficients[j], comb(j, i) * start ** (j - i)) for j in places[i:]]) for i in places]


_starts: WeakKeyDictionary[Node, Node] = WeakKeyDictionary()


def at_origin(node: Node) -> Node:
    """The value at the origin, as a graph without variables."""
    if node.is_constant:
        return node
    if node.kind is Kind.MONOMIAL:
        return ZERO
    if node not in _starts:
        if node.kind is Kind.DIVIDED:
            slopes = {index: (ZERO, constant(fmpq(7**index + 12, 13))) for index in variables_of(node)}
            start = series_along(node, slopes, 1)[0]
        elif node.kind is Kind.ROOT:
            start = constant(node.constant)
        elif node.kind in BIG:
            start = at_origin(written_out(node, 0))
        else:
            start = node.remade([at_origin(child) for child in node.children])
        if start is node:
            return node  # as a value of its own key it would never be freed
        _starts[node] = ZERO if not start.is_constant and vanishes(start) else start
    return _starts[node]
