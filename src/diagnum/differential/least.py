"""The least operator of a series, from a larger one."""

from __future__ import annotations

from collections.abc import Sequence

from .equation import DifferentialEquation
from .find.guessing import guess_operator
from .operators import ONE, Operator, in_derivatives, normalised
from .prove.factors import is_annihilated_by_factor
from .recurrences import Recurrence, Terms

_SPARE = 8
_MOST_TERMS = 3000


def least_operator(operator: Operator, terms: Terms) -> Operator:
    """A right factor that is proved to annihilate the series too. It is the least found, not proved the least."""
    start = Recurrence.of(operator).start
    if not any(terms(start)):
        return ONE
    order, length = len(operator) - 1, max(map(len, operator))
    # A factor may have apparent singularities that the operator lacks, and so a higher degree.
    most = min(order * (length + length // 2 + 4) + start + _SPARE, _MOST_TERMS)
    for count in [most // 8, most // 3, most] if most > 200 else [most]:
        factor = guess_operator(terms(count), _SPARE, [order - 1]) if order > 1 else None
        if factor and is_annihilated_by_factor(factor, operator, terms):
            return factor
    return operator


def least_equation(
    operator: Operator, first_terms: Terms, proof: Sequence[str], assumptions: Sequence[str] = ()
) -> DifferentialEquation:
    """For an operator that annihilates the series, by the given proof or assumptions."""
    operator = normalised(operator)
    terms = Recurrence.of(operator).unrolled(first_terms)
    least = least_operator(operator, terms)
    if least == ONE:
        proof = [*proof, "The first terms are zero, and the equation then makes every term zero."]
    elif least != operator:
        smaller = f"An operator of order {len(least) - 1} divides that of order {len(operator) - 1} on the right"
        proof = [*proof, f"{smaller}, and exact first terms show that it annihilates the series too."]
        terms = Recurrence.of(least).unrolled(terms)
    return DifferentialEquation(in_derivatives(least), terms, tuple(proof), tuple(assumptions))
