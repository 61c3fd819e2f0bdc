"""In one variable, finitely many coefficients show that a whole residue class of n is zero."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import lcm

from ..algebra.dense import degree_of, dense_fraction, product_of_pieces
from ..algebra.polynomials import TooLargeToExpand
from ..extraction.diagonal import diagonal_coefficients, estimate
from ..findings import Findings
from ..problem import Problem

_MOST_SECONDS = 1.0  # as estimated
_PROOF = "In some residue classes more coefficients are zero than the denominator's degree allows, unless all are."


def vanishing_classes(problem: Problem, period: int) -> list[int] | None:
    """Those that are zero, for a rational function of one variable and a whole direction. None unless that is quick.

    Past the numerator's degree, the terms of a class obey a recurrence whose order is the denominator's degree.
    """
    try:
        above, below = dense_fraction(problem.function)
    except TooLargeToExpand:
        return None
    modulus = period * problem.steps[0]
    with suppress(TooLargeToExpand):
        # A denominator in x^modulus moves no term of the numerator to another class.
        if product_of_pieces(below).numer().deflation()[1] % modulus == 0:
            numerator = above.coeffs()
            return [residue for residue in range(period) if not any(numerator[residue * problem.steps[0] :: modulus])]
    enough = above.degree() // problem.steps[0] + 1 + period * degree_of(below)
    classes = list(range(period))
    for count in (min(enough, 4 * period), enough):
        if not classes:
            break
        if estimate(problem, count)[0].seconds > _MOST_SECONDS:
            return None
        terms = diagonal_coefficients(problem, count)
        classes = [residue for residue in classes if not any(terms[residue::period])]
    return classes


def with_zero_classes(findings: Findings, problem: Problem) -> Findings | None:
    """For terms that cancel in a class. None if the problem is of another kind or too long, or a term is in doubt."""
    is_plain = problem.stride == 1 and not problem.factorials and not problem.initial
    if len(problem.steps) > 1 or not is_plain or not problem.function.is_rational:
        return None
    if any(term.coefficient.contains(0) for term in findings.terms):
        return None
    period = lcm(findings.period, *(term.turn.denominator for term in findings.terms if term.turn))
    if (zeros := vanishing_classes(problem, period)) is None:
        return None
    if len(zeros) <= len(findings.zero_classes) * (period // findings.period):
        return findings
    shifts = range(findings.period, period + 1, findings.period)
    least = next(shift for shift in shifts if sorted((zero + shift) % period for zero in zeros) == zeros)
    zeros = [zero for zero in zeros if zero < least]
    return replace(findings, period=least, zero_classes=tuple(zeros), proof=(*findings.proof, _PROOF))
