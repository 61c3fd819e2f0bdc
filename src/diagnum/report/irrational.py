"""A coefficient that is not known to be rational: a ball, and an exact expression where that is short."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

from ..algebra.graph import Kind, Node, split_product
from ..extraction.values import Symbolic
from ..numbers import pickling as pickling
from ..numbers.precision import bits_for, working_precision
from .numbers import ball_to_json, real_text
from .polynomials import signed_sum

_MOST_TERMS = 12


@dataclass(frozen=True, eq=False, repr=False)
class Irrational:
    """`ball` contains the value, to `digits` digits. `expression` is exact, or None if it would be long."""

    expression: str | None
    ball: arb
    digits: int

    def to_dict(self) -> dict[str, Any]:
        return {"exact": self.expression, **ball_to_json(self.ball, self.digits)}

    def __float__(self) -> float:
        return float(self.ball)

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Irrational) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.expression)

    def __repr__(self) -> str:
        return f"{self.expression or ''} ≈ {real_text(self.ball, self.digits)}".lstrip()


def irrational(value: Symbolic, digits: int) -> Irrational:
    with working_precision(bits_for(digits) + 32):
        ball = value.ball()
    return Irrational(_spelled(value.node()) if len(value.polynomial) <= _MOST_TERMS else None, ball, digits)


def _spelled(node: Node) -> str:
    if node.kind is not Kind.SUM:
        return _term(node, fmpq(1))
    terms = sorted((_term(part, weight) for part, weight in node.parts), key=lambda text: text.lstrip("-0123456789"))
    return signed_sum([str(node.constant)] * bool(node.constant or not terms) + terms)


def _term(node: Node, weight: fmpq) -> str:
    above: list[str] = []
    below: list[str] = []
    for factor, exponent in split_product(node)[1]:
        text, order = _factor(factor), abs(exponent)
        if text == "atan(1)":
            text, weight = "Pi", weight / fmpq(4) ** exponent
        if order > 1:
            text = f"({text})^{order}" if factor.kind is Kind.POWER else f"{text}^{order}"
        (above if exponent > 0 else below).append(text)
    above = [str(abs(weight.p))] * (abs(weight.p) != 1 or not above) + sorted(above)
    below = [str(weight.q)] * (weight.q != 1) + sorted(below)
    divisor = f"/({'*'.join(below)})" if len(below) > 1 else "".join(f"/{text}" for text in below)
    return "-" * (weight < 0) + "*".join(above) + divisor


def _factor(node: Node) -> str:
    if node.kind is Kind.SUM:
        return f"({_spelled(node)})"
    inner = _spelled(node.children[0])
    if node.kind is Kind.FUNCTION:
        return f"{node.label}({inner})"
    if node.constant == fmpq(1, 2):
        return f"sqrt({inner})"
    return f"{inner if inner.isdigit() else f'({inner})'}^({node.constant})"
