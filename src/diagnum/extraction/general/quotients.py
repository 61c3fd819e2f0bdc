"""Quotients whose divisor vanishes at the origin, and divides the numerator."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq_mpoly

from ...algebra.functions import ONE, over, times
from ...algebra.graph import Kind, Node, add, constant, monomial, multiply, split_product
from ...algebra.polynomials import by_weight
from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint
from ..cost import STAGE
from ..series import Series

Quotient = tuple[Node, Node]  # neither part divides by what vanishes at the origin, but inside a function's argument


def not_divisible() -> Refusal:
    return Refusal(Reason.NOT_APPLICABLE, "A divisor that vanishes at the origin could not be cancelled exactly.")


def _orders(below: Node) -> dict[Node, int]:
    orders: dict[Node, int] = {}
    for factor, order in split_product(below)[1]:
        orders |= {monomial([(i, 1)]): e for i, e in factor.parts} if factor.kind is Kind.MONOMIAL else {factor: order}
    return orders


def as_quotient(node: Node, known: dict[Node, Quotient], vanishes: Callable[[Node], bool]) -> Quotient:
    """Over the divisors that vanish at the origin, or over 1. The node's children are `known`."""
    if node.kind is Kind.MONOMIAL:
        below = monomial([(index, -exponent) for index, exponent in node.parts if exponent < 0])
        return times(node, below), below
    if node.kind is Kind.SUM and any(known[child][1] is not ONE for child in node.children):
        orders: dict[Node, int] = {}
        for child in node.children:
            orders |= {factor: max(order, orders.get(factor, 0)) for factor, order in _orders(known[child][1]).items()}
        below = multiply(orders.items())
        terms = [(times(known[child][0], over(below, known[child][1])), weight) for child, weight in node.parts]
        return add([*terms, (below, node.constant)]), below
    if node.kind is not Kind.PRODUCT:
        return node, ONE
    tops, belows = [], []
    for child, exponent in node.parts:
        top, below = known[child]
        if exponent > 0:
            tops.append((top, exponent))
            belows.append((below, exponent))
            continue
        scalar, factors = split_product(top)
        tops += [(below, -exponent), (constant(scalar), exponent)]
        for factor, order in factors:
            if order > 0 and vanishes(factor):
                belows.append((factor, -order * exponent))
            else:
                tops.append((factor, order * exponent))
    if all(known[child][1] is ONE for child in node.children) and multiply(belows) is ONE:
        return node, ONE
    return multiply(tops), multiply(belows)


def shifted_down(series: Series, exponents: Sequence[int], bounds: Sequence[int]) -> Series | None:
    """The series over a monomial, if that divides it."""
    context = series.polynomial.context()
    padded = (*exponents, *[0] * (context.nvars() - len(exponents)))
    quotient, remainder = divmod(series.polynomial, context.from_dict({padded: 1}))
    return Series(quotient, bounds, series.relations) if remainder.is_zero() else None


def by_degrees(top: Series, below: Series, degree: int) -> fmpq_mpoly:
    """The quotient up to a total degree, one homogeneous part at a time.

    Both series must be whole up to that degree plus the order of the divisor.
    """
    context = top.polynomial.context()
    weights = [int(index < len(top.bounds)) for index in range(context.nvars())]
    above, divisor = by_weight(top.polynomial, weights), by_weight(below.polynomial, weights)
    order, zero = min(divisor), context.constant(0)
    if min(above, default=order) < order:
        raise not_divisible()
    parts: list[fmpq_mpoly] = []
    for level in range(degree + 1):
        checkpoint(STAGE, level / (degree + 1))
        known = (part * parts[level + order - j] for j, part in divisor.items() if order < j <= level + order)
        rest = top.like(above.get(level + order, zero) - sum(known, zero))
        quotient, remainder = divmod(rest.polynomial, divisor[order])
        if not remainder.is_zero():
            raise not_divisible()
        parts.append(quotient)
    while len(parts) > 1:  # in pairs, or a long sum takes quadratic time
        parts = [sum(parts[i + 1 : i + 2], parts[i]) for i in range(0, len(parts), 2)]
    return parts[0]
