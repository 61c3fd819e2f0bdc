"""The diagonal as t^shift·g(t^period), and the exact test of whether it is a polynomial."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import gcd

from flint import fmpq, fmpz_poly

from ...errors import Reason, Refusal
from ..equation import DifferentialEquation
from ..operators import (
    Operator,
    annihilates,
    free_indices,
    from_derivatives,
    in_derivatives,
    normalised,
    transposed,
    whole_roots,
)
from ..recurrences import Recurrence, Terms

_MOST_DEGREE = 200_000


@dataclass(frozen=True)
class Series:
    """g, with its operator in θ. Its first `start` terms fix the others."""

    operator: Operator
    terms: Terms
    start: int
    shift: int = 0
    period: int = 1

    @cached_property
    def coefficients(self) -> tuple[fmpz_poly, ...]:
        """Of g, g', g'', … in the equation."""
        return in_derivatives(self.operator)

    def is_polynomial(self) -> bool:
        """The degree of a polynomial solution is a root of the operator's part with the highest power of t."""
        parts = transposed(self.operator)
        past = max([self.start, *(root + 1 for root in whole_roots(parts[-1]))])
        if past > _MOST_DEGREE:
            raise Refusal(Reason.TOO_LARGE, f"The diagonal may be a polynomial of degree {past - 1:,}.")
        return not any(self.terms(past + len(parts) - 1)[past:])


def _series(operator: Operator, first: list[fmpq], shift: int = 0, period: int = 1) -> Series:
    terms = Recurrence.of(operator).unrolled(lambda count: first[:count])
    return Series(operator, terms, max(free_indices(operator), default=-1) + 1, shift, period)


def series_of(equation: DifferentialEquation) -> Series:
    operator = from_derivatives(equation.coefficients)
    first = equation.terms(max(free_indices(operator), default=-1) + 2)
    if not annihilates(operator, first):
        raise Refusal(Reason.COEFFICIENTS_DISAGREE, "The differential equation fails on the first exact terms.")
    parts, support = transposed(operator), [n for n, term in enumerate(first) if term]
    # The recurrence links only terms that are a multiple of the period apart, so the first terms show the classes.
    period = gcd(*(j for j, part in enumerate(parts) if part), *(n - support[0] for n in support))
    if period < 2 or not support:
        return _series(operator, first)
    shift = support[0] % period
    deflated = normalised(transposed([part(fmpz_poly([shift, period])) for part in parts[::period]]))
    return _series(deflated, first[shift::period], shift, period)
