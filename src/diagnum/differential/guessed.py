"""An equation that only fits exact terms, for a diagonal whose certificate is out of reach."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import ceil, gcd

from ..algebra.functions import is_algebraic
from ..algebra.graph import Kind, Node, ordered
from ..algebra.question import Question
from ..errors import Reason, Refusal
from ..extraction.diagonal import affordable_count, diagonal_coefficients
from .certify import bare_problem
from .equation import DifferentialEquation
from .find.guessing import guess_operator
from .least import least_equation
from .operators import ONE, annihilates

_MOST_TERMS = 800
_SPARE = 10
_FIRST_TERMS = 24


def _onset(function: Node, direction: Sequence[int]) -> int:
    """An n by which each part of the function has had its say. A guess from earlier terms would miss one."""
    reach: dict[Node, Fraction] = {}
    for node in ordered(function):
        if node.kind is Kind.MONOMIAL:
            reach[node] = max(Fraction(abs(exponent), direction[i] or 1) for i, exponent in node.parts)
        elif node.kind is Kind.PRODUCT:
            reach[node] = sum((reach[child] * max(exponent, 1) for child, exponent in node.parts), Fraction())
        else:
            reach[node] = max((reach[child] for child in node.children), default=Fraction())
    return ceil(reach[function])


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


def guessed_equation(question: Question, seconds: float) -> DifferentialEquation:
    """From the terms that cost about `seconds`, of which the last fifth or more only test the guess."""
    if not _has_an_equation(question.function):
        raise Refusal(Reason.NOT_APPLICABLE, "No equation is guessed, since this kind of function seldom has one.")
    problem = bare_problem(question)
    first_terms = partial(diagonal_coefficients, problem)
    least, most = (
        _onset(question.function, question.direction),
        min(affordable_count(problem, seconds / 2), _MOST_TERMS),
    )
    count = 0
    while count < most and least + _FIRST_TERMS <= most:
        count = min(most, max(2 * least + _FIRST_TERMS, count + count // 2))
        terms = first_terms(count)
        places = [n for n, term in enumerate(terms) if term]
        if not places and count < most:
            continue
        period = gcd(*(n - places[0] for n in places)) or 1  # terms that are zero by a period test nothing
        spare = max(_SPARE * period, count // 5)
        operator = guess_operator(terms, spare) if places else ONE
        if operator and annihilates(operator, terms):
            guessed = f"It was guessed, and fits the first {count} exactly, {spare} or more of them to spare"
            return least_equation(
                operator, first_terms, [], [f"The differential equation holds for all terms. {guessed}."]
            )
    raise Refusal(Reason.TOO_LARGE, f"No differential equation shows in the {most} exact terms that are within reach.")
