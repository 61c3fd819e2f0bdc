"""The differential equation of a diagonal."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import prod

from flint import fmpq

from ..algebra.polynomials import TooLargeToExpand
from ..algebra.question import Question
from ..errors import Reason, Refusal, attempted
from ..extraction.diagonal import affordable_count, diagonal_coefficients, estimate
from ..problem import Problem
from ..reductions.blocks import as_a_product
from ..reductions.cone import without_zero_entries
from ..reductions.outcomes import Factors
from .certify import proved_operator
from .effort import Effort
from .equation import DifferentialEquation
from .guessed import MOST_TERMS, guessed_equation, onset
from .integrand import Integrand
from .least import least_equation, short_recurrence
from .operators import ONE, from_derivatives, in_derivatives, inflated
from .prove.closure import combined
from .recurrences import Recurrence, Terms

EFFORT = 5.0
_PLANE_BONUS = 4  # in two variables the search always succeeds, so the work is never wasted
_MOST_PERIOD = 20_000
_STRAY = "No term of the numerator can reach the diagonal, so every coefficient is zero."


def equation_of(question: Question, effort: float = EFFORT) -> DifferentialEquation:
    """Proved if possible, or else guessed. `effort` bounds the counted work of each of the two, in seconds."""
    return _equation(question, effort, may_guess=True)


def proved_equation(question: Question, effort: float = EFFORT) -> DifferentialEquation:
    """Refuses where `equation_of` would guess."""
    return _equation(question, effort, may_guess=False)


def recurrence_of(equation: DifferentialEquation) -> Recurrence:
    """A short recurrence of the terms, which is as well proved as the equation."""
    return short_recurrence(Recurrence.of(from_derivatives(equation.coefficients)), equation.terms)


def _equation(question: Question, effort: float, may_guess: bool) -> DifferentialEquation:
    if reduced := without_zero_entries(question) or as_a_product(question):
        parts = reduced.simpler.parts if isinstance(reduced.simpler, Factors) else [reduced.simpler]
        return _product([_equation(part, effort, may_guess) for part in parts if isinstance(part, Question)], effort)
    outcome = attempted(_certified, question, Effort(effort * (_PLANE_BONUS if question.dimension <= 2 else 1)))
    if not isinstance(outcome, Refusal):
        return outcome
    if not may_guess:
        raise outcome
    problem = _problem(question)
    most = min(affordable_count(problem, effort / 2), MOST_TERMS)
    guess = attempted(
        guessed_equation, partial(diagonal_coefficients, problem), onset(problem.function, problem.steps), most
    )
    if isinstance(guess, Refusal):
        raise Refusal(guess.reason, f"{outcome.message} {guess.message}")
    return guess


def _problem(question: Question, period: int = 1) -> Problem:
    return Problem(question.function, question.names, tuple(Fraction(period * entry) for entry in question.direction))


def _first_terms(problem: Problem, effort: Effort, count: int) -> list[fmpq]:
    effort.spend(estimate(problem, count)[0].seconds, f"find the {count:,} first terms that the equation leaves open")
    return diagonal_coefficients(problem, count)


def _certified(question: Question, effort: Effort) -> DifferentialEquation:
    try:
        integrand = Integrand.of(question).without_stray_terms()
        if integrand.numerator.is_zero():
            return DifferentialEquation(ONE, lambda count: [fmpq()] * count, (_STRAY,))
        if (period := integrand.period()) > _MOST_PERIOD:
            raise TooLargeToExpand
        operator, proof = proved_operator(integrand.every(period), effort)
    except TooLargeToExpand:
        raise Refusal(Reason.TOO_LARGE, "The function is too large for a certificate.") from None
    equation = least_equation(operator, partial(_first_terms, _problem(question, period), effort), [proof])
    return _spread(equation, period) if period > 1 else equation


def _spread(equation: DifferentialEquation, period: int) -> DifferentialEquation:
    """That of G(t^period)."""

    def terms(count: int) -> list[fmpq]:
        values = [fmpq()] * count
        values[::period] = equation.terms(-(-count // period))
        return values

    operator = inflated(from_derivatives(equation.coefficients), period)
    return DifferentialEquation(in_derivatives(operator), terms, equation.proof)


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
        recurrence = short_recurrence(combined(recurrence, recurrence_of(part), True, effort), terms)
    proof = [*dict.fromkeys(sentence for part in parts for sentence in part.proof)]
    proof.append("The diagonals of functions of separate variables multiply, and so do their recurrences.")
    assumptions = [*dict.fromkeys(sentence for part in parts for sentence in part.assumptions)]
    return least_equation(recurrence.operator(), terms, proof, assumptions)
