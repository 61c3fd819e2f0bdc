"""An irrational factor, set apart so that the series has rational terms, and put back into its expansion."""

from __future__ import annotations

from math import prod

from flint import arb, fmpq

from ..algebra.functions import power, scaled
from ..algebra.graph import Kind, Node, constant, multiply, split_product
from ..algebra.origin import values_at_origin
from ..algebra.question import Question
from ..series.parts import Part
from ..series.waves import Waves

Roots = list[tuple[fmpq, fmpq]]  # ∏ base^exponent, with positive bases


def without_roots_of_numbers(function: Node) -> tuple[Node, Roots]:
    """Each H^α of a product, with H rational, is H(0)^α·(H/H(0))^α."""
    scalar, factors = split_product(function)
    kept, roots = [(constant(scalar), 1)], []
    for factor, order in factors:
        base = factor.children[0] if factor.kind is Kind.POWER else None
        values = values_at_origin(base) if base is not None and base.is_rational else None
        if base is not None and values and values[base] > 0 and values[base] != 1:
            roots.append((values[base], factor.constant * order))
            factor = power(scaled(base, 1 / values[base]), factor.constant)
        kept.append((factor, order))
    return multiply(kept), roots


class Scaled(Part):
    def __init__(self, question: Question, inner: Part, roots: Roots) -> None:
        self.question, self.inner, self.roots = question, inner, roots
        self.method, self.proof, self.assumptions = inner.method, inner.proof, inner.assumptions

    def is_zero(self) -> bool:
        return self.inner.is_zero()

    def growth(self) -> arb:
        return self.inner.growth()

    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        waves, factor = (
            self.inner.waves(count, has_rivals),
            prod(arb(base) ** exponent for base, exponent in self.roots),
        )
        return Waves(
            {key: value * factor for key, value in waves.terms.items()}, waves.error, waves.bases, waves.error_logs
        )

    def zero_classes(self) -> tuple[int, set[int]]:
        return self.inner.zero_classes()

    def stored_numbers(self, count: int) -> int:
        return self.inner.stored_numbers(count)

    def notes(self) -> tuple[str, ...]:
        return self.inner.notes()
