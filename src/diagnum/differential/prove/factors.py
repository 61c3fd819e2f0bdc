"""A smaller operator or recurrence, proved from a larger one."""

from __future__ import annotations

from ..operators import Operator, annihilates, free_indices, normalised, remainder, whole_roots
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
