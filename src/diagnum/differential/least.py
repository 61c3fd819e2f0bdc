"""The least operator of a series, and a short recurrence, from larger ones."""

from __future__ import annotations

from collections.abc import Sequence

from .equation import DifferentialEquation
from .find.guessing import guess_denominator, guess_factors, guess_recurrence
from .find.modular import images_of
from .operators import ONE, Operator, in_derivatives, normalised
from .prove.factors import constant_recurrence, is_annihilated_by_factor, shorter_recurrence
from .recurrences import Recurrence, Terms


def _least_operator(operator: Operator, terms: Terms, start: int) -> Operator:
    if not any(first_terms := terms(start)):
        return ONE
    for factor in guess_factors(operator, images_of(operator, first_terms), start):
        if is_annihilated_by_factor(factor, operator, terms):
            return factor
    return operator


def least_equation(
    operator: Operator, first_terms: Terms, proof: Sequence[str], assumptions: Sequence[str] = ()
) -> DifferentialEquation:
    """For an operator that annihilates the series, by the given proof or assumptions.

    The result is proved to annihilate it too. That no smaller one does is not proved, and nothing may rest on that.
    """
    operator = normalised(operator)
    recurrence = Recurrence.of(operator)
    terms = recurrence.unrolled(first_terms)
    least = _least_operator(operator, terms, recurrence.start)
    if least == ONE:
        proof = [*proof, "The first terms are zero, and the equation then makes every term zero."]
    elif least != operator:
        smaller = f"An operator of order {len(least) - 1} divides that of order {len(operator) - 1} on the right"
        proof = [*proof, f"{smaller}, and exact first terms show that it annihilates the series too."]
        terms = Recurrence.of(least).unrolled(terms)
    return DifferentialEquation(in_derivatives(least), terms, tuple(proof), tuple(assumptions))


def short_recurrence(recurrence: Recurrence, terms: Terms) -> Recurrence:
    """The one of the lowest order that is found, and proved from the given one."""
    recurrence = recurrence.from_earliest(terms)
    if ending := shorter_recurrence(ONE, recurrence, terms):
        return ending
    denominator = guess_denominator(operator := recurrence.operator())
    is_short = denominator is not None and denominator.degree() <= recurrence.order
    if is_short and (constant := constant_recurrence(denominator, operator, terms)):
        return constant
    recurrence = shorter_recurrence(normalised(recurrence.coefficients), recurrence, terms) or recurrence
    operator = recurrence.operator()
    start = Recurrence.of(operator).start
    guess = guess_recurrence(recurrence, images_of(operator, terms(start)), start)
    return (shorter_recurrence(guess, recurrence, terms) if guess else None) or recurrence
