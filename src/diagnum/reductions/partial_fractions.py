"""Splitting a fraction into simpler ones, where its factors meet in a way that the numerator or a relation undoes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb, prod

from flint import fmpq_mat, fmpq_mpoly, nmod_mat

from ..algebra.diagonal import inner_denominators
from ..algebra.echelon import pivot_rows
from ..algebra.graph import Kind
from ..algebra.polynomials import Quotient, ring, to_graph
from ..algebra.question import Question
from .outcomes import Reduced, split_into
from .written_sums import as_a_sum

_MOST_UNKNOWNS = 500
_FEW_VARIABLES, _SUBSPACE = 12, 6
_FEW_FRACTIONS = 4
_PRIME = 2**61 - 1
_KIND = "partial fractions"


def _looks_solvable(columns: Sequence[dict], rows: Sequence[tuple]) -> bool:
    """Whether the last column is a combination of the others modulo a prime. Mostly it is not, and this is quick."""
    place, table = {row: index for index, row in enumerate(rows)}, nmod_mat(len(rows), len(columns), _PRIME)
    for index, column in enumerate(columns):
        for row, value in column.items():
            table[place[row], index] = int(value.p) * pow(int(value.q), _PRIME - 2, _PRIME) if value.q != 1 else value.p
    echelon, rank = table.rref()
    return not rank or any(echelon[rank - 1, index] for index in range(len(columns) - 1))


def _on_a_subspace(polynomials: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly] | None:
    """In many variables: the same in a few, if their degrees stay. Any relation among them holds there too."""
    if (dimension := polynomials[0].context().nvars()) <= _FEW_VARIABLES:
        return None
    small = ring(_SUBSPACE)
    images = [small.gen(i % _SUBSPACE) * (1 + i * i) for i in range(dimension)]
    parts = [polynomial.compose(*images, ctx=small) for polynomial in polynomials]
    return parts if all(a.total_degree() == b.total_degree() for a, b in zip(parts, polynomials, strict=True)) else None


def _cofactors(target: fmpq_mpoly, generators: Sequence[fmpq_mpoly], degree: int) -> list[fmpq_mpoly] | None:
    """Polynomials A_j with Σ A_j·generator_j = target, each product of at most the given degree."""
    context = target.context()
    spare = [degree - int(generator.total_degree()) for generator in generators]
    if not 0 < sum(comb(room + context.nvars(), room) for room in spare if room >= 0) <= _MOST_UNKNOWNS:
        return None
    if small := _on_a_subspace([target, *generators]):
        if not (rough := _cofactors(small[0], small[1:], degree)):
            return None
        least = max(int((part * generator).total_degree()) for part, generator in zip(rough, small[1:], strict=True))
        if least < degree and (found := _cofactors(target, generators, least)):
            return found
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
    if not _looks_solvable(columns, rows):
        return None
    echelon = pivot_rows(fmpq_mat([[column.get(row, 0) for column in columns] for row in rows]))
    cofactors = [one * 0 for _ in generators]
    for pivot, row in echelon.items():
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


def _least_degree(quotient: Quotient) -> int:
    return int(max(quotient.numerator.total_degree(), *(factor.total_degree() for factor, _ in quotient.factors)))


def _by_the_numerator(quotient: Quotient) -> list[Quotient] | None:
    """Where the numerator is a combination of the factors, as in a sum of fractions. One variable needs no help."""
    factors = [factor for factor, _ in quotient.factors]
    if len(factors) > 1 and quotient.numerator.context().nvars() > 1:
        for spare in (0, 2):
            if cofactors := _cofactors(quotient.numerator, factors, _least_degree(quotient) + spare):
                return _without_one(quotient, dict(enumerate(cofactors)))
    return None


def _by_a_relation(quotient: Quotient) -> list[Quotient] | None:
    """Where the factors have no common zero, or one is a combination of others and so meets them non-transversally."""
    factors = [factor for factor, _ in quotient.factors]
    if len(factors) < 2:
        return None
    degree = int(max(factor.total_degree() for factor in factors)) + 1
    if cofactors := _cofactors(factors[0] ** 0, factors, degree):
        return _without_one(quotient, {j: quotient.numerator * part for j, part in enumerate(cofactors)})
    # The choice depends on the set of factors alone, so repeating it ends with one of the others gone.
    numbers = sorted(range(len(factors)), key=lambda j: (-factors[j].total_degree(), str(factors[j])))
    for raised in numbers:
        others = [j for j in numbers if j != raised]
        if cofactors := _cofactors(factors[raised], [factors[j] for j in others], degree):
            tops = {j: quotient.numerator * part for j, part in zip(others, cofactors, strict=True)}
            return _without_one(quotient, tops, raised)
    return None


def by_the_numerator(question: Question) -> Reduced | None:
    return split_into(question, _by_the_numerator(question.quotient), _KIND) if question.quotient else None


def as_a_sum_of_strangers(question: Question) -> Reduced | None:
    """Where there are too many fractions for `by_the_numerator`, but each factor is written in one of them alone.

    Their crossings contribute nothing, and would hide the points that do.
    """
    function, quotient = question.function, question.quotient
    if quotient is None or question.dimension == 1 or function.kind is not Kind.SUM:
        return None
    written = Counter(node for child in function.children for node in inner_denominators(child))
    is_plain = set(written.values()) == {1} and set(written) == {to_graph(factor) for factor, _ in quotient.factors}
    return as_a_sum(question) if is_plain and len(written) > _FEW_FRACTIONS else None


def by_a_relation(question: Question) -> Reduced | None:
    return split_into(question, _by_a_relation(question.quotient), _KIND) if question.quotient else None
