"""An equation that only fits exact terms, for a diagonal whose certificate is out of reach."""

from __future__ import annotations

from functools import cache, partial
from math import gcd

from flint import fmpq

from ..algebra.functions import is_algebraic
from ..algebra.graph import Kind, Node
from ..algebra.question import Question
from ..algebra.walks import ordered
from ..errors import Reason, Refusal
from ..extraction.diagonal import affordable_count, diagonal_coefficients
from ..problem import bare_problem
from .effort import Effort
from .equation import DifferentialEquation
from .find.guessing import guess_operator
from .least import least_equation
from .onset import degree_along, latest_entry
from .operators import ONE, Operator, annihilates
from .recurrences import Recurrence

_MOST_TERMS = 800
_SPARE = 10
_FIRST_TERMS = 24


def _has_an_equation(function: Node) -> bool:
    """Whether it is a polynomial in algebraic functions and their exponentials, logarithms and the like."""
    for node in ordered(function):
        inner = [
            child
            for child, number in node.parts
            if node.kind > Kind.PRODUCT or (node.kind is Kind.PRODUCT and number < 0)
        ]
        if node.kind > Kind.ROOT or not all(map(is_algebraic, inner)):
            return False
    return True


def _fitting_operator(terms: list[fmpq]) -> tuple[Operator, int] | None:
    """With the number of terms that only tested it."""
    places = [n for n, term in enumerate(terms) if term]
    period = gcd(*(n - places[0] for n in places)) or 1  # terms that are zero by a period test nothing
    spare = max(_SPARE * period, len(terms) // 5)
    operator = guess_operator(terms, spare) if places else ONE
    return (operator, spare) if operator and annihilates(operator, terms) else None


def guessed_equation(question: Question, seconds: float) -> DifferentialEquation:
    """From the terms that cost about `seconds`, of which the last fifth or more only test the guess."""
    if not _has_an_equation(question.function):
        raise Refusal(Reason.NOT_APPLICABLE, "No equation is guessed, since this kind of function seldom has one.")
    problem = bare_problem(question)
    first_terms = cache(partial(diagonal_coefficients, problem))
    degree = degree_along(question.function, question.direction)
    most = min(affordable_count(problem, seconds / 2), _MOST_TERMS)
    count, entry = 0, None
    while count < most and max(degree, 2 * (entry or 0)) + _FIRST_TERMS <= most:
        count = min(most, max(2 * max(degree, entry or 0) + _FIRST_TERMS, count + count // 2))
        terms = first_terms(count)
        if not (any(terms) or count == most) or not (fitting := _fitting_operator(terms)):
            continue
        operator, spare = fitting
        if entry is None:
            entry = latest_entry(problem, first_terms, most, Effort(seconds))
        # Where the equation leaves a later term open, the sequence has room to leave it.
        needed = Recurrence.of(operator).start + _SPARE
        if 2 * entry + _FIRST_TERMS <= count and (needed <= count or annihilates(operator, first_terms(needed))):
            guessed = f"It was guessed, and fits the first {count} exactly, {spare} or more of them to spare"
            return least_equation(
                operator, first_terms, [], [f"The differential equation holds for all terms. {guessed}."]
            )
    raise Refusal(Reason.TOO_LARGE, f"No differential equation shows in the {most} exact terms that are within reach.")
