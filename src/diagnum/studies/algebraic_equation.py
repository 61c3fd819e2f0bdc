"""The algebraic equation of the sequence that the user asked about."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from flint import fmpq_poly, fmpz, fmpz_poly

from ..differential.algebraic.residues import diagonal_equation
from ..errors import Reason, Refusal
from ..extraction.diagonal import diagonal_coefficients
from ..problem import Problem
from ..report.equation import Equation


def _require_applicable(problem: Problem) -> None:
    count = len(problem.variables)
    if not problem.function.is_rational:
        message = "An equation is derived only for the diagonal of a rational function, and this one is not rational."
    elif problem.factorials:
        message = "This sequence is a diagonal times factorials, and an equation is derived only for a diagonal."
    elif count == 2 or (count == 1 and problem.translation):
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
    common, content = fmpz(1), fmpz(0)
    for part in moved:
        common = common.lcm(part.denom())
    whole = [(part * common).numer() for part in moved]
    for own in whole:
        content = content.gcd(own.content())
    return [own / content for own in whole]


def algebraic_equation(problem: Problem) -> Equation:
    _require_applicable(problem)
    plane = replace(problem, direction=(*problem.direction, Fraction(0))[:2], variables=(*problem.variables, "")[:2])
    parts, terms = diagonal_equation(plane)
    if given := list(problem.initial):
        parts = _shifted(parts, fmpq_poly(given) - fmpq_poly(diagonal_coefficients(plane, len(given))))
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
