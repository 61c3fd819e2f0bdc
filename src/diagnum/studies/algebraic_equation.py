"""The algebraic equation of the sequence that the user asked about."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial

from flint import fmpq, fmpq_poly, fmpz_poly

from ..algebra.functions import is_algebraic
from ..differential.algebraic.relations import first_terms, normalised
from ..differential.algebraic.residues import diagonal_equation
from ..differential.routes import algebraic_relation
from ..errors import Reason, Refusal
from ..extraction.diagonal import diagonal_coefficients
from ..problem import Problem
from ..report.equation import Equation


def _require_applicable(problem: Problem) -> None:
    count = len(problem.variables)
    if not problem.function.is_rational and (count > 1 or not is_algebraic(problem.function)):
        message = (
            "An equation is derived for a rational function of two variables, or an algebraic function of one, and "
            "this is neither."
        )
    elif problem.factorials:
        message = "This sequence is a diagonal times factorials, and an equation is derived only for a diagonal."
    elif count == 2 or (count == 1 and (problem.translation or not problem.function.is_rational)):
        return
    else:
        subject = "the diagonal that this sequence was read as" if problem.translation else "this one"
        message = f"An equation needs a function of two variables, and {subject} has {count}."
        message += " In more variables a diagonal is seldom algebraic." * (count > 2)
    raise Refusal(Reason.NOT_APPLICABLE, message)


def _shifted(parts: list[fmpz_poly], change: fmpq_poly) -> list[fmpz_poly]:
    """The equation of G + change."""
    moved = [fmpq_poly(part) for part in parts]
    for low in range(len(moved) - 1):
        for k in reversed(range(low, len(moved) - 1)):
            moved[k] -= moved[k + 1] * change
    return normalised(moved)


def _of_the_diagonal(problem: Problem) -> tuple[list[fmpz_poly], list[fmpq]]:
    if problem.function.is_rational:
        direction, names = (*problem.direction, Fraction(0))[:2], (*problem.variables, "")[:2]
        return diagonal_equation(replace(problem, direction=direction, variables=names))
    relation = algebraic_relation(problem.question())
    return normalised(relation), first_terms(relation, partial(diagonal_coefficients, problem))


def algebraic_equation(problem: Problem) -> Equation:
    _require_applicable(problem)
    parts, terms = _of_the_diagonal(problem)
    if given := list(problem.initial):
        parts = _shifted(parts, fmpq_poly(given) - fmpq_poly(diagonal_coefficients(problem, len(given))))
        terms = given + terms[len(given) :]
    return Equation(
        problem.reading,
        problem.variables,
        problem.direction,
        problem.stride,
        tuple(tuple(map(int, part.coeffs())) for part in parts),
        tuple(terms),
        problem.warnings,
        problem.translation,
    )
