"""The differential equation of a diagonal."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq

from ..algebra.question import Question
from ..errors import Reason, Refusal
from ..extraction.diagonal import affordable_count, diagonal_coefficients
from ..problem import Problem
from .equation import DifferentialEquation
from .find.guessing import guess_operator
from .least import least_equation
from .operators import ONE, annihilates

_SPARE = 12
_MOST_TERMS = 1200


def equation_of(question: Question, effort: float = 5.0) -> DifferentialEquation:
    """Proved if possible, or else guessed. `effort` bounds the estimated work, in seconds, before it refuses."""
    problem = Problem(question.function, question.names, tuple(map(Fraction, question.direction)))
    most, count = min(affordable_count(problem, effort), _MOST_TERMS), 0

    def first_terms(count: int) -> list[fmpq]:
        return diagonal_coefficients(problem, count)

    while count < most:
        count = min(most, max(36, count + count // 2))
        terms = first_terms(count)
        operator = guess_operator(terms, _SPARE) if any(terms) else ONE
        if operator and annihilates(operator, terms):
            assumption = f"The differential equation that fits the first {count} exact terms holds for all terms."
            return least_equation(operator, first_terms, [], [assumption])
    raise Refusal(Reason.TOO_LARGE, f"No differential equation fits the {most} exact terms that are within reach.")
