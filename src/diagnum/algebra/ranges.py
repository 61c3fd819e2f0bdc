"""Which terms of an infinite sum or product reach a given degree."""

from __future__ import annotations

from collections.abc import Collection
from math import inf, prod

from flint import fmpq, fmpq_poly, fmpz

from .functions import BIG, ONE, ZERO, NotAnalytic, Range, apply, plus, power, term_at, times
from .graph import Kind, Node
from .walks import variables_of

_MOST_TERMS = 1 << 24
_HUGE = 200  # a power or factorial is bounded below by its value at this exponent or argument


def polynomial_in(node: Node, counter: Node) -> fmpq_poly | None:
    """The node as a polynomial in one index, if it is one."""
    if node is counter:
        return fmpq_poly([0, 1])
    if node.kind not in (Kind.SUM, Kind.PRODUCT):
        return None
    result = fmpq_poly([node.constant if node.kind is Kind.SUM else 1])
    for child, number in node.parts:
        if (inner := polynomial_in(child, counter)) is None:
            return None
        if node.kind is Kind.PRODUCT and not 0 < number <= _HUGE:
            return None
        result = result + inner * number if node.kind is Kind.SUM else result * inner**number
    return result


def least(node: Node, lows: dict[Node, int]) -> fmpq | None:
    """A lower bound on an expression in indices, when each is at least its entry in `lows`."""
    if node.is_constant:
        return node.constant
    for counter, low in lows.items():
        if (polynomial := polynomial_in(node, counter)) is not None:
            moved = polynomial(fmpq_poly([low, 1]))
            return moved[0] if all(entry >= 0 for entry in moved.coeffs()[1:]) else None
    bounds = [bound for child in node.children if (bound := least(child, lows)) is not None]
    if len(bounds) < len(node.parts) or not bounds:
        return None
    pairs = [(bound, number) for bound, (_, number) in zip(bounds, node.parts, strict=True)]
    if node.kind is Kind.SUM and all(number > 0 for _, number in pairs):
        return sum((bound * number for bound, number in pairs), node.constant)
    if min(bounds) < 0:
        return None
    if node.kind is Kind.PRODUCT and all(0 < number <= _HUGE for _, number in pairs):
        return prod((bound**number for bound, number in pairs), start=fmpq(1))
    if node.kind is Kind.RAISED and bounds[0] >= 1:
        return bounds[0] ** min(int(bounds[1].floor()), _HUGE)
    return fmpq(fmpz.fac_ui(min(int(bounds[0].floor()), _HUGE))) if node.kind is Kind.FACTORIAL else None


def is_whole(node: Node, counter: Node, low: int) -> bool:
    """True proves that an expression in the index is a whole number from `low` on."""
    if (polynomial := polynomial_in(node, counter)) is not None:
        return all(polynomial(k).q == 1 for k in range(polynomial.degree() + 1))
    if not node.parts or not all(is_whole(child, counter, low) for child in node.children):
        return False
    if node.kind is Kind.SUM:
        return node.constant.q == 1 and all(number.q == 1 for _, number in node.parts)
    if node.kind in (Kind.RAISED, Kind.FACTORIAL):
        return (bound := least(node.children[-1], {counter: low})) is not None and bound >= 0
    return node.kind is Kind.PRODUCT and all(number > 0 for _, number in node.parts)


def power_inside(node: Node, exponent: Node) -> Node | None:
    """A power of a factor with an index, taken where its bound is best: that of 1/(1 - x)ᵏ is 1/(1 - r)ᵏ, but the
    bound on (1 - x)ᵏ as a whole reaches 0. None if it cannot go inside."""
    if not node.indices:
        return None
    if node.kind is Kind.BIG_PRODUCT:
        return node.remade([power(node.children[0], exponent), *node.children[1:]])
    if node.label == "exp":
        return apply("exp", times(node.children[0], exponent))
    is_whole_power = node.kind is Kind.RAISED and exponent.is_constant and exponent.constant.q == 1
    return power(node.children[0], times(node.children[1], exponent)) if is_whole_power else None


class _Unknown(Exception):
    pass


def _split(node: Node, lows: dict[Node, int], small: Collection[int]) -> tuple[Node, float]:
    """The value where the small variables are 0, and a lower bound on the order in them of the rest."""
    if variables_of(node).isdisjoint(small):
        return node, inf
    if node.kind is Kind.MONOMIAL:
        exponents = [exponent for index, exponent in node.parts if index in small]
        if min(exponents) < 0:
            raise _Unknown
        return ZERO, sum(exponents)
    if node.kind in BIG:
        return _split_range(node, lows, small)
    centres, orders = zip(*[_split(child, lows, small) for child in node.children], strict=True)
    if node.kind is Kind.RAISED and centres[0] is ZERO:
        if (exponent := least(node.children[1], lows)) is None or exponent <= 0:
            raise _Unknown
        return ZERO, orders[0] * int(exponent.ceil())
    if node.kind is Kind.DIVIDED or (node.kind is Kind.POWER and centres[0] is ZERO):
        raise _Unknown
    centre = node.remade(centres)
    if node.kind is Kind.PRODUCT and centre is ZERO:
        return ZERO, sum(order * e for c, order, (_, e) in zip(centres, orders, node.parts, strict=True) if c is ZERO)
    return centre, min(orders)


def _split_range(node: Node, lows: dict[Node, int], small: Collection[int]) -> tuple[Node, float]:
    term, counter, first, _ = Range(*node.children)
    if not node.indices:
        return _split(written_out(node, 0, small), lows, small)[0], 1
    if (low := least(first, lows)) is None:
        raise _Unknown
    centre, order = _split(term, lows | {counter: int(low.ceil())}, small)
    return node.remade([centre, *node.children[1:]]), order


def value_at_origin(node: Node, lows: dict[Node, int]) -> Node | None:
    """Of part of a term, as an expression in the indices, when each is at least its entry in `lows`."""
    try:
        return _split(node, lows, variables_of(node))[0]
    except (_Unknown, ZeroDivisionError, NotAnalytic):
        return None


def last_term(node: Node, degree: int, variables: Collection[int] | None = None) -> int:
    """A value of the index past which no term changes the series up to that total degree in the given variables.

    Raises NotAnalytic if the orders of the terms are not seen to tend to infinity.
    """
    term, counter, first, _ = Range(*node.children)
    small = variables_of(node) if variables is None else variables
    neutral, start = ZERO if node.kind is Kind.BIG_SUM else ONE, int(first.constant.p)

    def is_past(k: int) -> bool:
        try:
            centre, order = _split(term, {counter: k}, small)
        except (_Unknown, ZeroDivisionError, NotAnalytic):
            return False
        return centre is neutral and order > degree

    low, high = -1, 0
    while not is_past(start + high):
        low, high = high, 2 * high + 1
        if high > _MOST_TERMS:
            what = "terms of this sum must tend to 0" if neutral is ZERO else "factors of this product must tend to 1"
            raise NotAnalytic(f"the {what} as power series, by holding ever higher powers of the variables", node)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_past(start + middle) else (middle, high)
    return start + high - 1


def written_out(node: Node, degree: int, variables: Collection[int] | None = None) -> Node:
    """A finite sum or product with the same series up to that degree."""
    values = range(int(node.children[2].constant.p), last_term(node, degree, variables) + 1)
    return (plus if node.kind is Kind.BIG_SUM else times)(*[term_at(node, k) for k in values])
