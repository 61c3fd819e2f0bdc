"""Splitting a fraction into simpler ones, where its factors meet in a way that the numerator or a relation undoes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb, prod

from flint import fmpq_mat, fmpq_mpoly

from ..algebra.polynomials import Quotient

_MOST_UNKNOWNS = 500


def _cofactors(target: fmpq_mpoly, generators: Sequence[fmpq_mpoly], degree: int) -> list[fmpq_mpoly] | None:
    """Polynomials A_j with Σ A_j·generator_j = target, each product of at most the given degree."""
    context = target.context()
    spare = [degree - int(generator.total_degree()) for generator in generators]
    if not 0 < sum(comb(room + context.nvars(), room) for room in spare if room >= 0) <= _MOST_UNKNOWNS:
        return None
    one = context.constant(1)
    unknowns = [
        (j, prod(choice, start=one))
        for size in range(max(spare) + 1)
        for j, room in enumerate(spare)
        if size <= room
        for choice in combinations_with_replacement(context.gens(), size)
    ]
    columns = [(generators[j] * term).to_dict() for j, term in unknowns] + [target.to_dict()]
    rows = sorted({exponents for column in columns for exponents in column})
    echelon, rank = fmpq_mat([[column.get(row, 0) for column in columns] for row in rows]).rref()
    cofactors = [one * 0 for _ in generators]
    for row in echelon.tolist()[:rank]:
        pivot = next(column for column, entry in enumerate(row) if entry)
        if pivot == len(unknowns):
            return None
        cofactors[unknowns[pivot][0]] += unknowns[pivot][1] * row[-1]
    return cofactors


def _without_one(quotient: Quotient, numerators: dict[int, fmpq_mpoly], raised: int | None = None) -> list[Quotient]:
    """A summand for each numerator j, with factor j lowered by one order and factor `raised` raised by one."""
    return [
        Quotient(top, tuple((f, m - (i == j) + (i == raised)) for i, (f, m) in enumerate(quotient.factors)))
        for j, top in numerators.items()
        if not top.is_zero()
    ]


def partial_fractions(quotient: Quotient, only_cancelling: bool = False) -> list[Quotient] | None:
    """Summands that each lack one order of some factor. Their factors may have order 0, and cancel.

    With `only_cancelling`, only a numerator in the ideal of the factors is split.
    """
    factors = [factor for factor, _ in quotient.factors]
    if len(factors) < 2:
        return None
    least = int(max(polynomial.total_degree() for polynomial in [quotient.numerator, *factors]))
    for degree in (least, least + 2):
        if cofactors := _cofactors(quotient.numerator, factors, degree):
            return _without_one(quotient, dict(enumerate(cofactors)))
    # If the last of some factors is a combination of the earlier ones, multiply above and below by it.
    for last in range(2, 0 if only_cancelling else len(factors)):
        if cofactors := _cofactors(factors[last], factors[:last], least + 1):
            return _without_one(quotient, {j: quotient.numerator * part for j, part in enumerate(cofactors)}, last)
    return None
