"""Which directions to sweep: a list, a line or a grid."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import comb, gcd
from typing import Any

from ...errors import InputError
from ...reading.directions import read_direction
from ...reading.names import standard_name
from ...reading.settings import whole

Direction = tuple[Fraction, ...]

MOST_ROWS = 100_000
_USUAL_COUNT = 21
_USUAL_TOTALS = {2: 20, 3: 12}


def _grid(dimension: int, total: int) -> Iterator[tuple[int, ...]]:
    """The positive whole directions with this sum, to and fro, so that each is near the one before."""
    partial: list[tuple[tuple[int, ...], int]] = [((), total)]
    for later in range(dimension - 1, 0, -1):
        partial = [
            ((*start, entry), left - entry)
            for number, (start, left) in enumerate(partial)
            for entry in range(1, left - later + 1)[:: -1 if number % 2 else 1]
        ]
    return ((*start, left) for start, left in partial)


def _whole_grid(dimension: int, total: object) -> list[Direction]:
    if total is None and dimension not in range(2, 9):
        raise InputError("say which directions to sweep: a list of them, a line between two, or the total of a grid")
    total = whole(
        "the total", _USUAL_TOTALS.get(dimension, dimension + 3) if total is None else total, dimension, 10**6
    )
    if dimension > 100 or comb(total - 1, dimension - 1) > MOST_ROWS:
        raise InputError(f"that grid is too large: the limits are {MOST_ROWS:,} directions and 100 variables")
    return [tuple(map(Fraction, entries)) for entries in _grid(dimension, total)]


def _line(start: Direction, stop: Direction, count: object) -> list[Direction]:
    if count is None:
        # Whole steps where that makes a fair number of them.
        moves = [last - first for first, last in zip(start, stop, strict=True)]
        steps = gcd(*map(int, moves)) if all(move.denominator == 1 for move in moves) else 0
        count = steps + 1 if 4 <= steps <= 100 else _USUAL_COUNT
    steps = whole("the count", count, 2, MOST_ROWS) - 1
    pairs = list(zip(start, stop, strict=True))
    return [tuple(first + (last - first) * step / steps for first, last in pairs) for step in range(steps + 1)]


def _listed(directions: Any, names: Sequence[str]) -> list[Direction]:
    if isinstance(directions, str):
        directions = [part for part in directions.split(";") if part.strip()]
    if not isinstance(directions, Iterable) or isinstance(directions, Mapping):
        raise InputError("the directions must be a list, such as [(1, 1), (2, 1)]")
    listed = []
    for number, direction in enumerate(directions, 1):
        if number > MOST_ROWS:
            raise InputError(f"there are more than {MOST_ROWS:,} directions, which is the limit")
        try:
            listed.append(read_direction(direction, names))
        except InputError as error:
            raise InputError(f"in direction {number}: {error}") from None
    if not listed:
        raise InputError("the list of directions is empty")
    return listed


def chosen_directions(
    variables: Sequence[str], listed: Any, start: Any, stop: Any, count: Any, total: Any
) -> list[Direction]:
    names = [standard_name(name) for name in variables]
    is_a_line = any(given is not None for given in (start, stop, count))
    if (listed is not None) + is_a_line + (total is not None) > 1:
        raise InputError("give the directions in one way: as a list, as a line between two, or as the total of a grid")
    if listed is not None:
        return _listed(listed, names)
    if not is_a_line:
        return _whole_grid(len(names), total)
    if start is None or stop is None:
        raise InputError("a line of directions needs both of its ends")
    return _line(read_direction(start, names), read_direction(stop, names), count)
