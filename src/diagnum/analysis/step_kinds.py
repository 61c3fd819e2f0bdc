"""The two kinds of step, and the step that both tables share."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..algebra.polynomials import lattice_of
from ..algebra.question import Question
from ..errors import Reason, Refusal
from ..reductions.outcomes import Reduced
from ..series.parts import Method, Part, Request
from ..series.plans import Plan

MOST_DIMENSION = 12
_LONG_POLYNOMIAL = 8  # a degree


class Reduce(NamedTuple):
    reduction: Callable[[Question], Reduced | None]
    method: str | None = None  # for what it leaves, if not the method that was asked for
    keeps: Callable[[Plan], bool] | None = None  # for a tentative one: a plan that fails this gives way to later steps


class Solve(NamedTuple):
    method: Method
    is_last_resort: bool = False  # passed over once the differential equation has given a conditional answer
    is_timed: bool = False  # it draws on the time that is allowed for differential equations


Step = Reduce | Solve


def by_recurrence(question: Question, request: Request) -> Part | None:
    if question.dimension > MOST_DIMENSION:
        message = f"Differential equations are sought in at most {MOST_DIMENSION} variables."
        raise Refusal(Reason.TOO_LARGE, message)
    from ..differential.routes import solve
    from .witnesses import DomainWitness

    return solve(question, request, [DomainWitness(question, request)] if question.function.is_rational else [])


def by_counting_points(question: Question) -> Reduced | None:
    """Where more factors such as 1 - xᵐ than variables meet on the unit torus, and so are not transverse."""
    factors = [factor for factor, _ in question.quotient.factors] if question.quotient else []
    if not 1 < question.dimension < min(len(factors), MOST_DIMENSION):
        return None
    if not all(abs(factor.leading_coefficient()) == 1 and len(lattice_of(factor).pivots) == 1 for factor in factors):
        return None
    from ..differential.fractions import as_a_fraction

    return as_a_fraction(question)


def by_a_contour(question: Question, request: Request) -> Part | None:
    """For the powers of a long polynomial, whose saddles need not be minimal and whose equation is large."""
    if question.dimension != 2 or question.quotient is None:
        return None
    degrees = [sorted(factor.degrees()) for factor, _ in question.quotient.factors]
    if not any(low == 1 and high > _LONG_POLYNOMIAL for low, high in degrees):
        return None
    from ..analytic.routes import through_a_contour

    return through_a_contour(question, request)


RECURRENCE = Solve(by_recurrence, is_timed=True)
