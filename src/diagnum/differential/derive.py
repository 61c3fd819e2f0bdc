"""The differential equation of a diagonal."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import prod

from flint import fmpq

from ..algebra.question import Question
from ..errors import Refusal, attempted
from ..reductions.blocks import as_a_product
from ..reductions.cone import without_zero_entries
from ..reductions.outcomes import Factors
from .certify import certified_equation
from .effort import Effort
from .equation import DifferentialEquation
from .guessed import guessed_equation
from .least import least_equation, short_recurrence
from .operators import ONE, from_derivatives
from .periods import deflated, spread
from .prove.closure import product
from .recurrences import Recurrence, Terms

EFFORT = 5.0
_PLANE_BONUS = 2  # in two variables the search always succeeds, so the work is seldom wasted


def equation_of(question: Question, effort: float = EFFORT) -> DifferentialEquation:
    """Proved if possible, or else guessed. The proof may count up to twice `effort` seconds of work, four times in
    two variables, and the guess half of it in exact terms.
    """
    return _equation(question, effort, may_guess=True)


def proved_equation(question: Question, effort: float = EFFORT) -> DifferentialEquation:
    """Refuses where `equation_of` would guess."""
    return _equation(question, effort, may_guess=False)


def recurrence_of(equation: DifferentialEquation) -> Recurrence:
    """A short recurrence of the terms, which is as well proved as the equation."""
    return short_recurrence(Recurrence.of(from_derivatives(equation.coefficients)), equation.terms)


def _equation(question: Question, effort: float, may_guess: bool) -> DifferentialEquation:
    if question.function.is_rational and (reduced := without_zero_entries(question) or as_a_product(question)):
        parts = reduced.simpler.parts if isinstance(reduced.simpler, Factors) else [reduced.simpler]
        return _product([_equation(part, effort, may_guess) for part in parts if isinstance(part, Question)], effort)
    if smaller := deflated(question):
        return spread(_equation(smaller[0], effort, may_guess), smaller[1])
    outcome = attempted(certified_equation, question, Effort(effort * (_PLANE_BONUS if question.dimension <= 2 else 1)))
    if isinstance(outcome, Refusal) and may_guess:
        guess = attempted(guessed_equation, question, effort)
        if not isinstance(guess, Refusal):
            return guess
        outcome = Refusal(guess.reason, " ".join(dict.fromkeys([outcome.message, guess.message])))
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome


def _termwise(parts: Sequence[Terms], count: int) -> list[fmpq]:
    return [prod(column) for column in zip(*(terms(count) for terms in parts), strict=True)]


def _product(parts: Sequence[DifferentialEquation], seconds: float) -> DifferentialEquation:
    """That of the termwise product."""
    for part in parts:
        if len(parts) == 1 or (part.coefficients == ONE and not part.assumptions):
            return part
    effort, recurrence = Effort(seconds), recurrence_of(parts[0])
    for count, part in enumerate(parts[1:], 2):
        terms = partial(_termwise, [earlier.terms for earlier in parts[:count]])
        recurrence = short_recurrence(product(recurrence, recurrence_of(part), effort), terms)
    proof = [*dict.fromkeys(sentence for part in parts for sentence in part.proof)]
    proof.append("The diagonals of functions of separate variables multiply, and so do their recurrences.")
    assumptions = [*dict.fromkeys(sentence for part in parts for sentence in part.assumptions)]
    return least_equation(recurrence.operator(), terms, proof, assumptions)
