"""A coefficient: a rational number, or a polynomial in irrational constants that gives balls of any precision."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial
from math import prod
from operator import call
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpq_mpoly

from ..algebra.graph import Kind, Node, add, multiply
from ..algebra.polynomials import terms_of
from ..algebra.tape import integer_power
from ..algebra.walks import ordered
from ..errors import Reason, Refusal
from ..numbers.precision import working_precision

_MOST_GUARD = 1 << 16


def ball_of(constant: Node) -> arb:
    """The value of a graph without variables, at the working precision."""
    values: dict[Node, arb] = {}
    for node in ordered(constant):
        if node.kind is Kind.SUM:
            value = sum((values[child] * weight for child, weight in node.parts), arb(node.constant))
        elif node.kind is Kind.PRODUCT:
            value = arb(1)
            for child, exponent in node.parts:
                value *= integer_power(values[child], exponent)
        elif node.kind is Kind.POWER:
            value = values[node.children[0]] ** node.constant
        elif node.kind is Kind.FUNCTION:
            value = getattr(values[node.children[0]], node.label)()
        else:
            raise Refusal(Reason.NOT_APPLICABLE, "Exact coefficients cannot hold an infinite sum of constants.")
        values[node] = value
    return values[constant]


def _power_of(base: arb, exponent: int) -> arb:
    return integer_power(base, exponent) if exponent else arb(1)


@dataclass(frozen=True, eq=False)
class Symbolic:
    """`polynomial` at the values of the `symbols`. Relations among those are not all known, so it may be rational."""

    polynomial: fmpq_mpoly
    symbols: tuple[Node, ...]

    def __mul__(self, factor: fmpq) -> Symbolic:
        return Symbolic(self.polynomial * factor, self.symbols)

    def node(self) -> Node:
        terms = terms_of(self.polynomial).items()
        return add([(multiply(zip(self.symbols, exponents, strict=False)), value) for exponents, value in terms])

    def ball(self) -> arb:
        """To the working precision, unless it is zero or its terms cancel to thousands of digits."""
        wanted, guard, terms = ctx.prec, 32, terms_of(self.polynomial)
        while True:
            with working_precision(wanted + guard):
                powers = [cache(partial(_power_of, ball_of(symbol))) for symbol in self.symbols]
                total = sum((prod(map(call, powers, e), start=arb(value)) for e, value in terms.items()), arb(0))
            if total.rel_accuracy_bits() >= wanted or guard >= _MOST_GUARD:
                return total
            guard *= 4


Value: TypeAlias = fmpq | Symbolic


def as_number(value: Value) -> fmpq | arb:
    """Exact if it is rational, and else a ball at the working precision."""
    return value if isinstance(value, fmpq) else value.ball()
