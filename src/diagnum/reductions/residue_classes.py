"""Factors that cancel within each residue class of n. They make every order vanish at a point, and so hide the points
that really contribute.
"""

from __future__ import annotations

from ..algebra.diagonal import Diagonal
from ..algebra.periods import Periods
from ..algebra.polynomials import TooLargeToExpand, expand, in_lowest_terms, to_graph
from ..algebra.question import Question
from .outcomes import Reduced, Summands, split_into

NO_CLASS = "No term of the numerator is congruent to a multiple of the direction, so every coefficient is zero."


def by_residue_class(question: Question) -> Reduced | None:
    quotient = question.quotient
    if quotient is None or quotient.numerator.is_constant():
        return None
    try:
        # Rotations may permute the factors, so the lattice is that of their product.
        top, bottom = to_graph(quotient.numerator), to_graph(quotient.denominator())
        whole = Diagonal(top, (bottom,), (1,), question.direction, question.names)
        parts = [expand(part, whole.dimension).numerator for part in Periods(whole, []).numerators.values()]
        by_class = [in_lowest_terms(part, list(quotient.factors)) for part in parts]
    except TooLargeToExpand:
        return None
    if not parts:
        return Reduced(Summands(), NO_CLASS)
    if all(part.factors == quotient.factors for part in by_class):
        return None
    return split_into(question, by_class, "parts by residue class, in which factors cancel")
