"""Exact Gaussian elimination on sparse rows of polynomials. What comes out is a combination of the rows put in."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import nsmallest

from flint import fmpz_poly

from ..effort import Effort, products_seconds, words
from ..operators import Operator, normalised, without_content
from .relations import Row

_DOING = "carry out the exact elimination"
_CANDIDATES = 12


def primitive(row: Row) -> Row:
    """Divided by the greatest common divisor of its entries."""
    return dict(zip(row, without_content(list(row.values())), strict=True))


def cleared(row: Row, pivot: Row, symbol: int, effort: Effort) -> Row:
    """The combination of the two rows that lacks the symbol."""
    common = row[symbol].gcd(pivot[symbol])
    mine, other = pivot[symbol] // common, -row[symbol] // common
    effort.spend(1e-5 + products_seconds(mine, row.values()) + products_seconds(other, pivot.values()), _DOING)
    result = dict(row) if mine.is_one() else {key: entry * mine for key, entry in row.items() if key != symbol}
    result.pop(symbol, None)
    for key, entry in pivot.items():
        if key == symbol:
            continue
        if key not in result:
            result[key] = entry * other
        elif total := result[key] + entry * other:
            result[key] = total
        else:
            del result[key]
    return primitive(result)


def eliminated(targets: Sequence[Row], relations: Sequence[Row], kept: Collection[int], effort: Effort) -> list[Row]:
    """The targets, rid by the relations of as many symbols as can be, apart from those kept.

    The order of the pivots follows Markowitz's rule, weighted by the sizes of the entries. It affects only the time.
    """
    rows, count = [*relations, *targets], len(relations)
    sizes = [_size(row) for row in rows]
    holders: dict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for symbol in row.keys() - kept:
            holders[symbol].add(index)

    def cost(symbol: int, index: int) -> float:
        others = [other for other in holders[symbol] if other != index]
        own = words(rows[index][symbol])
        return sum((own - 1) * sizes[other] + words(rows[other][symbol]) * sizes[index] for other in others)

    while holders:
        effort.spend(1e-4 + 2e-7 * len(holders), _DOING)
        choices = []
        for symbol in nsmallest(_CANDIDATES, holders, key=lambda symbol: len(holders[symbol])):
            usable = [index for index in holders[symbol] if index < count]
            if not usable:
                del holders[symbol]
                continue
            index = min(usable, key=lambda index: sizes[index] * words(rows[index][symbol]))
            choices.append((cost(symbol, index), symbol, index))
        if not choices:
            continue
        _, symbol, index = min(choices)
        pivot, changed = rows[index], holders.pop(symbol) - {index}
        touched = [(key, holders[key]) for key in pivot if key in holders]
        for _, members in touched:
            members.discard(index)
        for other in changed:
            row = rows[other] = cleared(rows[other], pivot, symbol, effort)
            sizes[other] = _size(row)
            for key, members in touched:
                (members.add if key in row else members.discard)(other)
        rows[index] = {}
    return rows[count:]


def first_dependence(rows: Iterator[Row], effort: Effort) -> Operator:
    """Row k relates the symbols below 0, down to -1 - k, to finitely many others. This eliminates those others."""
    pivots: list[tuple[int, Row]] = []
    while True:
        row = next(rows)
        for symbol, pivot in pivots:
            if symbol in row:
                row = cleared(row, pivot, symbol, effort)
        if max(row) < 0:
            return normalised([row.get(-1 - k, fmpz_poly()) for k in range(-min(row))])
        pivots.append((min((words(entry), symbol) for symbol, entry in row.items() if symbol >= 0)[1], row))


def _size(row: Row) -> int:
    return sum(map(words, row.values())) + 4 * len(row)
