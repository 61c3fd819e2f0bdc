"""Amplitudes that the critical equations make zero, as in Furstenberg's formula. No number field is needed for them."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mat, fmpq_mpoly

from ...algebra.factoring import factored
from ...algebra.graph import Node
from ...algebra.polynomials import TooLargeToExpand, expand, terms_of

_MOST_VARIABLES = 8
_MOST_TERMS = 1000


def _rank(polynomials: Sequence[fmpq_mpoly]) -> int:
    rows = list(map(terms_of, polynomials))
    return fmpq_mat([[row.get(exponents, 0) for row in rows] for exponents in set().union(*rows)]).rank()


def vanishes_where_critical(amplitude: Node, factor: Node, direction: Sequence[int]) -> bool:
    """True proves it, at each critical point of the factor where the amplitude is finite: a divisor of the amplitude is
    a combination of the critical equations with constant weights.
    """
    if not 1 < len(direction) <= _MOST_VARIABLES:
        return False
    try:
        above, below = (expand(node, len(direction), _MOST_TERMS) for node in (amplitude, factor))
    except TooLargeToExpand:
        return False
    if below.factors or above.numerator.is_constant():
        return False
    surface = below.numerator
    first, *slopes = (surface.derivative(index) * name for index, name in enumerate(surface.context().gens()))
    equations = [surface, *(slope * direction[0] - first * a for slope, a in zip(slopes, direction[1:], strict=True))]
    rank = _rank(equations)
    return any(_rank([*equations, part]) == rank for part, _ in factored(above.numerator)[1])
