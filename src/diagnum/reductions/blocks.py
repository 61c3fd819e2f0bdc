"""Products of functions of disjoint sets of variables, whose diagonals multiply."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq_mat

from ..algebra.echelon import pivot_rows
from ..algebra.graph import Kind, Node, add, constant, monomial, multiply, split_product
from ..algebra.polynomials import exponents_of, to_graph
from ..algebra.question import Question
from ..algebra.walks import rename, variables_of
from .outcomes import Factors, Reduced, Summands

_MOST_PRODUCTS = 12


def _connected(sets: Iterable[set[int]], dimension: int) -> list[tuple[int, ...]]:
    group_of = [{index} for index in range(dimension)]
    for members in sets:
        merged = set().union(*{id(group_of[index]): group_of[index] for index in members}.values())
        for index in merged:
            group_of[index] = merged
    return [tuple(sorted(group)) for group in {id(group): group for group in group_of}.values()]


def _block(question: Question, factors: list[tuple[Node, int]], kept: tuple[int, ...]) -> Question:
    return question.about(rename(multiply(factors), {old: new for new, old in enumerate(kept)}), kept)


def as_a_product(question: Question) -> Reduced | None:
    """The blocks of a function that is written as such a product."""
    scalar, written = split_product(question.function)
    factors = [(node, exponent) for node, exponent in written if node.kind is not Kind.MONOMIAL]
    factors += [(monomial([part]), 1) for node, _ in written if node.kind is Kind.MONOMIAL for part in node.parts]
    if len(factors) < 2:
        return None
    used = [variables_of(node) for node, _ in factors]
    groups = _connected(used, question.dimension)
    if len(groups) == 1:
        return None
    shares: dict[int, list[tuple[Node, int]]] = {group[0]: [] for group in groups}
    first_of = {index: group[0] for group in groups for index in group}
    shares[0].append((constant(scalar), 1))
    for factor, members in zip(factors, used, strict=True):
        shares[first_of[min(members, default=0)]].append(factor)
    return Reduced(Factors(tuple(_block(question, shares[group[0]], group) for group in groups)))


def as_a_sum_of_products(question: Question) -> Reduced | None:
    """Where only the denominator splits, the numerator is written as the shortest sum of products."""
    quotient, dimension = question.quotient, question.dimension
    if quotient is None:
        return None
    denominators = [(to_graph(factor), -order) for factor, order in quotient.factors]
    used = [variables_of(node) for node, _ in denominators]
    groups = _connected(used, dimension)
    if len(groups) == 1 or quotient.numerator.is_zero():
        return None
    sides = groups[0], tuple(index for index in range(dimension) if index not in groups[0])
    terms = [[monomial((i, e[i]) for i in side) for side in sides] for e in exponents_of(quotient.numerator)]
    rows, columns = ({node: n for n, node in enumerate(dict.fromkeys(half))} for half in zip(*terms, strict=True))
    table = fmpq_mat(len(rows), len(columns))
    for (left, right), coefficient in zip(terms, quotient.numerator.coeffs(), strict=True):
        table[rows[left], columns[right]] = coefficient
    echelon = pivot_rows(table)
    if len(echelon) > _MOST_PRODUCTS:
        return None
    below = [[part for part, members in zip(denominators, used, strict=True) if min(members) in side] for side in sides]
    products = []
    for pivot, row in echelon.items():
        above = add((node, table[n, pivot]) for node, n in rows.items()), add(zip(columns, row, strict=True))
        halves = zip(above, below, sides, strict=True)
        products.append(Factors(tuple(_block(question, [(top, 1), *rest], side) for top, rest, side in halves)))
    return Reduced(Summands(tuple(products)))
