"""Parts of a function whose diagonal vanishes, because they change sign under a symmetry of the direction."""

from __future__ import annotations

from itertools import combinations

from ..algebra.polynomials import Quotient, TooLargeToExpand
from ..algebra.question import Question
from .outcomes import Reduced

_MOST_VARIABLES = 30


def without_antisymmetric_part(question: Question) -> Reduced | None:
    """Where a_i = a_j, the swap x_i, x_j ↦ λ·x_j, x_i/λ keeps the diagonal. If it fixes the denominator, the numerator
    may be averaged over it. That is done where it shortens the numerator.
    """
    quotient, direction, names = question.quotient, question.direction, question.names
    if quotient is None or len(direction) > _MOST_VARIABLES or quotient.numerator.is_constant():
        return None
    context = quotient.numerator.context()
    try:
        denominator = quotient.denominator()
    except TooLargeToExpand:
        return None
    slopes = [denominator[variable.monomial(0)] for variable in context.gens()]
    for i, j in combinations(range(len(direction)), 2):
        scale = slopes[j] / slopes[i] if slopes[i] and slopes[j] else 1
        swapped = list(context.gens())
        swapped[i], swapped[j] = swapped[j] * scale, swapped[i] / scale
        if direction[i] == direction[j] and denominator.compose(*swapped) == denominator:
            average = (quotient.numerator + quotient.numerator.compose(*swapped)) / 2
            if len(average) < len(quotient.numerator):
                description = (
                    f"The part that changes sign when {names[i]} and {names[j]} are swapped has diagonal zero."
                )
                return Reduced(question.about(Quotient(average, quotient.factors).to_graph()), description)
    return None
