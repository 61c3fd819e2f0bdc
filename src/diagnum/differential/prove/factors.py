"""A smaller operator, proved from a larger one."""

from __future__ import annotations

from ..operators import Operator, annihilates, free_indices, normalised, remainder
from ..recurrences import Terms


def is_annihilated_by_factor(factor: Operator, operator: Operator, terms: Terms) -> bool:
    """Whether factor·G = 0 follows, for a power series G with these terms and operator·G = 0.

    If operator = Q·factor, then Q annihilates u = factor·G. Indicial polynomials multiply, so unless u = 0 its first
    term stands at a root of the operator's.
    """
    if remainder(operator, factor):
        return False
    return annihilates(normalised(factor), terms(max(free_indices(operator), default=-1) + 1))
