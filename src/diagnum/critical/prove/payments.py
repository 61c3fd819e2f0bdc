"""Dominance for a polynomial, where falling terms of any degree pay for the rising ones.

If e = Σ k_f·f with whole k_f, then on the torus Re(1 - z^e) ≤ (Σ |k_f|·λ_f)·Σ |k_f|·Re(1 - z^f)/λ_f for any λ > 0. An
average of such bounds is one too. Floats choose the ways and the weights, and balls add up the charges.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import arb, fmpq_mat

from ...algebra.diagonal import inner_denominators
from ...algebra.echelon import pivot_rows
from ...algebra.graph import Exponents, Kind, Node
from ...algebra.lattices import combine
from ...algebra.polynomials import TooLargeToExpand, expand, to_graph
from ...algebra.tape import monomial_value
from ...runtime.budget import checkpoint

_MOST_TERMS = 1000
_MOST_VARIABLES = 200
_MOST_ROUNDS = 60

Way = list[tuple[int, int]]  # the number of each falling term f, with |k_f|


def _in_a_basis(falling: Sequence[Exponents], rising: Sequence[Exponents], dimension: int) -> list[list[Way]] | None:
    """Each rising term in the first independent falling ones, if its coordinates are whole. None outside their span."""
    matrix = fmpq_mat(dimension, len(falling) + len(rising))
    for column, exponents in enumerate([*falling, *rising]):
        for index, exponent in exponents:
            matrix[index, column] = exponent
    rows = pivot_rows(matrix)
    if max(rows) >= len(falling):
        return None
    columns = (
        {f: row[column] for f, row in rows.items() if row[column]} for column in range(len(falling), matrix.ncols())
    )
    return [[[(f, abs(int(k.p))) for f, k in way.items()]] * all(k.q == 1 for k in way.values()) for way in columns]


def _short_ways(term: Exponents, numbers: dict[Exponents, int]) -> list[Way]:
    """As a sum or a difference of two falling terms, and as a sum of linear ones."""
    ways = []
    if all(((index, 1),) in numbers for index, _ in term):
        ways.append([(numbers[((index, 1),)], exponent) for index, exponent in term])
    own = dict(term)
    for first, number in numbers.items():
        if any(index in own for index, _ in first):
            rest = sorted(combine(own, dict(first), -1).items())
            for second in (tuple(rest), tuple((index, -exponent) for index, exponent in rest)):
                if second in numbers:
                    ways.append([(number, 1), (numbers[second], 1)])
    return ways


def _can_pay(funds: Sequence[arb], debts: Sequence[arb], ways: Sequence[list[Way]]) -> bool:
    """Multiplicative weights: a term that is overcharged gets dearer, and each debt takes its cheapest way."""
    prices = [-float(fund.log()) / 2 for fund in funds]  # the logarithms of the weights λ
    totals = [arb(0)] * len(funds)
    for rounds in range(1, _MOST_ROUNDS + 1):
        checkpoint("weighing the terms of the denominator")
        highest = max(prices)
        weights = [math.exp(max(price - highest, -600)) for price in prices]
        charges = [arb(0)] * len(funds)
        for debt, options in zip(debts, ways, strict=True):
            way = min(options, key=lambda option: sum(k * weights[f] for f, k in option))
            cost = debt * sum(arb(weights[f]) * k for f, k in way)
            for f, k in way:
                charges[f] += cost * k / weights[f]
        totals = [total + charge for total, charge in zip(totals, charges, strict=True)]
        loads = [charge / fund for charge, fund in zip(charges, funds, strict=True)]
        if all(load < 1 for load in loads) or all(t < rounds * fund for t, fund in zip(totals, funds, strict=True)):
            return True
        if sum((c - fund) * weight * weight for c, fund, weight in zip(charges, funds, weights, strict=True)) > 0:
            return False  # at these prices even the cheapest ways cost more than there is
        prices = [
            price + min(float(load), 4.0) / (2 + rounds) ** 0.5 for price, load in zip(prices, loads, strict=True)
        ]
    return False


def paying_terms(function: Node, radii: Sequence[arb]) -> list[Exponents] | None:
    """The terms with negative coefficients, if each has a surplus after paying for those with positive ones."""
    if len(radii) > _MOST_VARIABLES or inner_denominators(function):
        return None
    if any(child.kind is not Kind.MONOMIAL for child in function.children):
        try:
            function = to_graph(expand(function, len(radii), _MOST_TERMS).numerator)
        except TooLargeToExpand:
            return None
    if function.kind is not Kind.SUM or len(function.parts) > _MOST_TERMS:
        return None
    sizes = {term.parts: monomial_value(radii, term.parts) * abs(coefficient) for term, coefficient in function.parts}
    falling = sorted((term.parts for term, c in function.parts if c < 0), key=lambda term: -sizes[term].mid())
    rising = [term.parts for term, c in function.parts if c > 0]
    if not falling or not all(size > 0 for size in sizes.values()):
        return None
    if (in_a_basis := _in_a_basis(falling, rising, len(radii))) is None:
        return None
    numbers = {term: number for number, term in enumerate(falling)}
    ways = [found + _short_ways(term, numbers) for term, found in zip(rising, in_a_basis, strict=True)]
    funds, debts = [sizes[term] for term in falling], [sizes[term] for term in rising]
    return falling if all(ways) and _can_pay(funds, debts, ways) else None
