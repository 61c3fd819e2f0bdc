"""The user's own sequence: the diagonal times the problem's factorials, after any first terms that are given."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq, fmpz

from ..problem import Factorial, Problem
from ..runtime.budget import checkpoint
from .cost import STAGE, Cost, number_bytes, product_seconds
from .diagonal import check_fit, diagonal_values, estimate, term_bits
from .values import Value


def _argument(factorial: Factorial, n: int) -> int:
    argument = factorial.slope * n + factorial.offset
    if argument.denominator != 1:
        raise ValueError("the factorials of a sequence must have whole arguments")
    return int(argument)


def factor_at(problem: Problem, m: int) -> fmpq:
    """The product of the factorials at n = stride·m."""
    above, below = fmpz(1), fmpz(1)
    for factorial in problem.factorials:
        checkpoint(STAGE)
        value = fmpz.fac_ui(_argument(factorial, problem.stride * m)) ** abs(factorial.exponent)
        above, below = (above * value, below) if factorial.exponent > 0 else (above, below * value)
    return fmpq(above, below)


def _ratio(problem: Problem, m: int) -> fmpq:
    """factor_at(m + 1) / factor_at(m)."""
    ratio = fmpq(1)
    for factorial in problem.factorials:
        low, high = (_argument(factorial, problem.stride * place) for place in (m, m + 1))
        ratio *= fmpq(fmpz(low + 1).rising(high - low)) ** factorial.exponent
    return ratio


def factorial_bits(problem: Problem, count: int) -> float:
    """Of the last factor, if nothing cancels in it."""
    sizes = [(max(0.0, float(f.slope * problem.stride * count + f.offset)), f.exponent) for f in problem.factorials]
    return sum(math.lgamma(size + 1) * abs(exponent) for size, exponent in sizes) / math.log(2)


def listing_cost(problem: Problem, count: int) -> Cost:
    """What it takes to hold the terms and to apply the factorials, however the diagonal is found."""
    # Factorials of one slope cancel but for a few factors.
    slopes = {factorial.slope for factorial in problem.factorials}
    orders = {slope: sum(f.exponent for f in problem.factorials if f.slope == slope) for slope in slopes}
    net = sum(order * math.lgamma(float(slope * problem.stride * count) + 1) for slope, order in orders.items())
    own, factor = term_bits(problem, count), abs(net) / math.log(2)
    seconds = count * (5e-6 + 4 * product_seconds(own / 2, factor / 2)) if slopes else 0.0
    return Cost(seconds, count * number_bytes((own + factor) / 2))


def with_factorials(problem: Problem, diagonal: Sequence[Value]) -> list[Value]:
    given = len(problem.initial)
    if not problem.factorials or len(diagonal) <= given:
        return [*problem.initial[: len(diagonal)], *diagonal[given:]]
    terms: list[Value] = list(problem.initial)
    factor = factor_at(problem, given)
    for m in range(given, len(diagonal)):
        checkpoint("multiplying by the factorials", m / len(diagonal))
        terms.append(diagonal[m] * factor)
        factor *= _ratio(problem, m)
    return terms


def sequence_terms(problem: Problem, count: int) -> list[Value]:
    """a(stride·m) for m < count, by the methods of this package alone."""
    if problem.factorials:
        check_fit(count, lambda size: estimate(problem, size)[0].plus(listing_cost(problem, size)))
    return with_factorials(problem, diagonal_values(problem, count))
