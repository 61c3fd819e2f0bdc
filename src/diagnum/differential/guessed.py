"""An equation that only fits exact terms, for a diagonal whose certificate is out of reach."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, gcd

from ..algebra.graph import Kind, Node, ordered
from ..errors import Reason, Refusal
from .equation import DifferentialEquation
from .find.guessing import guess_operator
from .least import least_equation
from .operators import ONE, annihilates
from .recurrences import Terms

MOST_TERMS = 1000
_SPARE = 10
_FIRST_TERMS = 24


def onset(function: Node, direction: Sequence[int]) -> int:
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


def guessed_equation(first_terms: Terms, least: int, most: int) -> DifferentialEquation:
    """From at least `least` terms and at most `most`, of which the last fifth or more only test the guess."""
    count = 0
    while count < most >= least + _FIRST_TERMS:
        count = min(most, max(2 * least + _FIRST_TERMS, count + count // 2))
        terms = first_terms(count)
        places = [n for n, term in enumerate(terms) if term]
        if not places and count < most:
            continue
        period = gcd(*(n - places[0] for n in places)) or 1  # terms that are zero by a period test nothing
        spare = max(_SPARE * period, count // 5)
        operator = guess_operator(terms, spare) if places else ONE
        if operator and annihilates(operator, terms):
            fit = f"fits the first {count} exact terms, at least {spare} more than it takes to determine it"
            return least_equation(operator, first_terms, [], [f"The differential equation that {fit}, holds for all."])
    raise Refusal(Reason.TOO_LARGE, f"No differential equation shows in the {most} exact terms that are within reach.")
