"""Diagonals that vanish except at the multiples of a period."""

from __future__ import annotations

from math import gcd, lcm

from flint import fmpq

from ..algebra.graph import monomial
from ..algebra.question import Question
from ..algebra.walks import monomials_in, rebuild
from .equation import DifferentialEquation
from .operators import from_derivatives, in_derivatives, inflated

MOST_PERIOD = 20_000


def deflated(question: Question) -> tuple[Question, int] | None:
    """For a function of powers xᵏ: the function of x itself, whose diagonal is ours at the multiples of a period."""
    monomials = monomials_in(question.function)
    powers = [gcd(*(exponents.get(i, 0) for exponents in monomials)) or 1 for i in range(question.dimension)]
    if max(powers, default=1) == 1:
        return None
    pairs = list(zip(question.direction, powers, strict=True))
    period = lcm(*(power // gcd(entry, power) for entry, power in pairs))
    if period > MOST_PERIOD:
        return None
    function = rebuild(question.function, lambda parts: monomial((i, e // powers[i]) for i, e in parts))
    return Question(function, tuple(period * entry // power for entry, power in pairs), question.names), period


def spread(equation: DifferentialEquation, period: int) -> DifferentialEquation:
    """That of G(t^period)."""
    if period == 1:
        return equation

    def terms(count: int) -> list[fmpq]:
        values = [fmpq()] * count
        values[::period] = equation.terms(-(-count // period))
        return values

    operator = inflated(from_derivatives(equation.coefficients), period)
    return DifferentialEquation(in_derivatives(operator), terms, equation.proof, equation.assumptions)
