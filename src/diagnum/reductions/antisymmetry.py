"""Diagonals that vanish because the function changes sign under a symmetry of the direction."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ..algebra.polynomials import Quotient, bounded_product

_MOST_VARIABLES = 30


def without_antisymmetric_part(quotient: Quotient, direction: Sequence[int]) -> tuple[Quotient, int, int] | None:
    """A swap of two variables that fixes the denominator and the direction but not the numerator, and the function
    with its numerator averaged over that swap. It has the same diagonal. Only a swap that shortens it is returned.
    """
    if len(direction) > _MOST_VARIABLES:
        return None
    context = quotient.numerator.context()
    denominator = context.constant(1)
    for factor, order in quotient.factors:
        for _ in range(order):
            denominator = bounded_product(denominator, factor)
    for i, j in combinations(range(len(direction)), 2):
        swapped = list(context.gens())
        swapped[i], swapped[j] = swapped[j], swapped[i]
        if direction[i] == direction[j] and denominator.compose(*swapped) == denominator:
            average = (quotient.numerator + quotient.numerator.compose(*swapped)) / 2
            if len(average) < len(quotient.numerator):
                return Quotient(average, quotient.factors), i, j
    return None
