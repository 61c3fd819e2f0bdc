"""Operators that fit the first terms of a series, by Hermite–Padé approximation modulo primes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq, nmod_poly

from ...runtime.budget import checkpoint
from ..operators import STAGE, Operator, normalised, remainder, series_of, theta, trimmed, without_content
from .modular import lifted, primes

_MOST_PRIMES = 400


def approximants(series: nmod_poly, count: int, order: int, degree: int) -> list[list[nmod_poly]]:
    """A basis of the operators of at most this order and degree that annihilate `count` terms, lowest degree first.

    This is Beckermann and Labahn's iteration. A row packs an operator's coefficients and its residual into one
    polynomial, so that a row operation is one call to FLINT.
    """
    block = degree + 1
    start = (order + 1) * block
    rows = []
    for i in range(order + 1):
        row = series.truncate(count).left_shift(start)
        row[i * block] = 1
        rows.append((0, row))
        series = theta(series)
    for place in range(start, start + count):
        if place % 32 == 0:
            checkpoint(STAGE)
        first = next((i for i, (_, row) in enumerate(rows) if row[place]), None)
        if first is None:
            continue
        height, pivot = rows.pop(first)
        unit = -1 / pivot[place]
        rows[first:] = [(own, row + pivot * (row[place] * unit)) for own, row in rows[first:]]
        if height < degree:
            after = sum(own <= height for own, _ in rows)
            rows.insert(after, (height + 1, pivot.truncate(start + count - 1).left_shift(1)))
        if not rows:
            break
    return [[row.right_shift(i * block).truncate(block) for i in range(order + 1)] for _, row in rows]


def _common_right_factor(operators: Sequence[list[nmod_poly]]) -> list[nmod_poly]:
    common = without_content(trimmed(operators[0]))
    for other in operators[1:3]:
        while rest := remainder(other, common):
            other, common = common, rest
    return common


def _orders(most: int) -> Iterator[int]:
    order = 1
    while order < most:
        yield order
        order += 1 + order // 2
    if most > 0:
        yield most


def guess_operator(terms: Sequence[fmpq], spare: int, orders: Sequence[int] | None = None) -> Operator | None:
    """The operator of least order that the terms suggest, with `spare` more equations than unknowns.

    Operators of a higher order need fewer terms, so the least is sought as their greatest common right factor.
    """
    series, usable = series_of(terms).numer(), len(terms) - spare
    prime = next(primes())
    for order in _orders(min(usable // 3, int(1.5 * max(usable, 0) ** 0.5))) if orders is None else orders:
        degree = usable // (order + 1) - 1
        if degree >= 0 and (found := approximants(nmod_poly(series, prime), len(terms), order, degree)):
            break
    else:
        return None
    least = _common_right_factor(found)
    count = len(terms)
    if len(least) == 1:
        return None
    if (size := len(least) * max(map(len, least))) <= usable:
        order, degree, count = len(least) - 1, max(map(len, least)) - 1, size + spare

    def image(prime: int) -> list[nmod_poly] | None:
        found = approximants(nmod_poly(series, prime), count, order, degree)
        return _common_right_factor(found) if found else None

    whole = lifted(image, least, _MOST_PRIMES)
    return normalised(whole) if whole else None
