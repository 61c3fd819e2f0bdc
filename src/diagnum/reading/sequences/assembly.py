"""The diagonals of a sequence's parts as one function, with named variables and one direction."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from ...algebra.functions import ONE, ZERO, minus, over, plus, times
from ...algebra.graph import Node, split_product, variable
from ...algebra.walks import rename, variables_of
from ..syntax import Misreading
from .diagonals import Diagonal
from .laurent import Shifted

_LETTERS = "xyzwuv"


def assembled(parts: list[Diagonal]) -> tuple[Node, tuple[str, ...], tuple[Fraction, ...]]:
    """The parts are power series."""
    own = tuple(dict.fromkeys([name for part in parts for name in part.names if name])) or ("t",)
    parts = [_trimmed(part) for part in parts if part.function.series is not ZERO]
    if not parts:
        return ZERO, own, (Fraction(1),) * len(own)
    whole = parts[0] if len(parts) == 1 else _added([_with_clock_last(part) for part in parts])
    direction = tuple([whole.direction.get(index, Fraction(0)) for index in range(len(whole.names))])
    return whole.function.series, _named(whole.names), direction


def _reordered(part: Diagonal, order: list[int]) -> Diagonal:
    places = {old: new for new, old in enumerate(order)}
    direction = {places[old]: entry for old, entry in part.direction.items() if old in places}
    function = Shifted({}, rename(part.function.series, places))
    return Diagonal(function, direction, tuple([part.names[old] for old in order]), part.start)


def _trimmed(part: Diagonal) -> Diagonal:
    """Without a factor 1/(1 - t) in a variable of its own, and with the user's variables first."""
    kept = [*range(1, len(part.names)), 0] if not part.names[0] else list(range(len(part.names)))
    for index in [index for index in kept if not part.names[index]]:
        divisor, series = minus(ONE, variable(index)), part.function.series
        is_alone = (divisor, -1) in split_product(series)[1] and index not in variables_of(times(series, divisor))
        if is_alone and any(part.direction.get(other) for other in kept if other != index):
            kept.remove(index)
            part = part._replace(function=Shifted({}, times(series, divisor)))
    return _reordered(part, sorted(kept, key=lambda index: not part.names[index]))


def _with_clock_last(part: Diagonal) -> Diagonal:
    """A clock is a variable whose entry in the direction is 1."""
    if any(entry.denominator != 1 for entry in part.direction.values()):
        raise Misreading("a sum of coefficients needs whole multiples of n in its exponents")
    size = len(part.names)
    clock = max((index for index, entry in part.direction.items() if entry == 1), default=size)
    if clock == size:
        series = over(part.function.series, minus(ONE, variable(size)))
        part = Diagonal(Shifted({}, series), part.direction | {size: Fraction(1)}, (*part.names, ""))
    return _reordered(part, [*[index for index in range(size) if index != clock], clock])


def _added(parts: list[Diagonal]) -> Diagonal:
    """t → t·x raises the direction's entry for x by 1, and changes no term of the diagonal."""
    clock = max(len(part.names) for part in parts) - 1
    entries = [{index: part.direction.get(index, 0) for index in range(len(part.names) - 1)} for part in parts]
    direction = {index: Fraction(max(own.get(index, 0) for own in entries)) for index in range(clock)}
    terms = []
    for part, own in zip(parts, entries, strict=True):
        image = {clock: 1} | {index: int(entry - own.get(index, 0)) for index, entry in direction.items()}
        terms.append(part.after({len(own): image}).function.series)
    names = max((part.names for part in parts), key=len)
    return Diagonal(Shifted({}, plus(*terms)), direction | {clock: Fraction(1)}, names)


def _named(wishes: tuple[str, ...]) -> tuple[str, ...]:
    names = [name if name not in wishes[:place] else "" for place, name in enumerate(wishes)]
    if not names[-1] and "t" not in names:
        names[-1] = "t"
    free = (name for name in _fresh(names.count("")) if name not in names)
    return tuple([name or next(free) for name in names])


def _fresh(wanted: int) -> Iterator[str]:
    yield from _LETTERS if wanted <= len(_LETTERS) else ""
    yield from (f"z{number}" for number in count(1))
