"""A smaller operator or recurrence, proved from a larger one."""

from __future__ import annotations

from flint import fmpq_poly, fmpz_poly

from ..operators import Operator, annihilates, free_indices, normalised, of_fraction, remainder, series_of, whole_roots
from ..recurrences import Recurrence, Terms, after_shift

_FARTHEST = 5000


def is_annihilated_by_factor(factor: Operator, operator: Operator, terms: Terms) -> bool:
    """Whether factor·G = 0 follows, for a power series G with these terms and operator·G = 0.

    If operator = Q·factor, then Q annihilates u = factor·G. Indicial polynomials multiply, so unless u = 0 its first
    term stands at a root of the operator's.
    """
    if remainder(operator, factor):
        return False
    return annihilates(normalised(factor), terms(max(free_indices(operator), default=-1) + 1))


def constant_recurrence(denominator: fmpz_poly, operator: Operator, terms: Terms) -> Recurrence | None:
    """That of a rational function, if operator·G = 0 makes G a polynomial over this denominator.

    The solutions of an operator of order 1 are multiples of one another, and the first terms show that the factor is 1.
    """
    if len(operator) != 2 or not denominator[0]:
        return None
    top = operator[1].degree()
    length = max(0, denominator.degree() + int(-operator[0][top] // operator[1][top]) + 1)
    numerator = series_of(terms(length)).mul_low(fmpq_poly(denominator), length)
    if of_fraction(numerator, fmpq_poly(denominator)) != operator:
        return None
    coefficients = normalised([fmpz_poly([value]) for value in reversed(denominator.coeffs())])
    return Recurrence(coefficients, length - denominator.degree()).from_earliest(terms)


def shorter_recurrence(factor: Operator, recurrence: Recurrence, terms: Terms) -> Recurrence | None:
    """The recurrence with the coefficients `factor`, if it follows for a sequence that satisfies the other.

    If recurrence = Q·factor, then Q annihilates u = factor·a. Past the roots of both leading coefficients Q has no
    poles and fixes each term of u by those before it, so a run of zeros as long as its order goes on for ever.
    """
    if remainder(recurrence.coefficients, factor, after_shift):
        return None
    first = max([0, recurrence.start - recurrence.order, *(root + 1 for root in whole_roots(factor[-1]))])
    # A root of the other end may let u die out later. Starting past it is not needed for the proof, but for success.
    first = max([first, *(root + 1 for root in whole_roots(recurrence.coefficients[0]) if root < _FARTHEST)])
    shorter, known = Recurrence(factor, first), terms(first + recurrence.order)
    is_true = all(shorter.holds_at(first + k, known) for k in range(recurrence.order - shorter.order))
    return shorter.from_earliest(terms) if is_true else None
