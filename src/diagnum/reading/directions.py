"""The direction: one number for each variable, by position or by name."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ..errors import InputError
from ..limits import MAX_DIRECTION, MAX_LENGTH, MAX_VARIABLES
from ..quoting import quoted
from .names import split_list, standard_name
from .numbers import read_fraction

_ONE = (Fraction(1),)


def listing(names: Sequence[str]) -> str:
    return ", ".join(names if len(names) <= 8 else [*names[:4], "…", names[-1]])


def read_direction(direction: object, names: Sequence[str]) -> tuple[Fraction, ...]:
    """The entries in the order of `names`, which are standard names. The default is all ones."""
    if direction is None:
        return _ONE * len(names)
    values = _values(direction, names)
    if len(values) != len(names):
        raise InputError(
            f"the direction needs one entry for each variable ({listing(names)}): {len(names)}, not {len(values)}"
        )
    entries = tuple([_entry(value, name) for value, name in zip(values, names, strict=True)])
    if not any(entries):
        raise InputError("the direction is all zeros; at least one entry must not be 0")
    return entries


def _values(direction: object, names: Sequence[str]) -> list[object]:
    if type(direction) is tuple or type(direction) is list:
        return list(direction[: 10 * MAX_VARIABLES])
    if isinstance(direction, str):
        return _values_in_text(direction, names)
    if isinstance(direction, Mapping):
        return _by_name([(str(name), value) for name, value in direction.items()], names)
    if isinstance(direction, (set, frozenset, bytes)):
        raise InputError("the direction must be in order, such as (3, 2), or by name, such as {'x': 3, 'y': 2}")
    if isinstance(direction, Iterable):
        return [value for value, _ in zip(direction, range(10 * MAX_VARIABLES), strict=False)]
    return [direction]


def _values_in_text(text: str, names: Sequence[str]) -> list[object]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the direction is longer than {MAX_LENGTH:,} characters, which is the limit")
    text = re.sub(r" ?([=/]) ?", r"\1", " ".join(text.split()))
    if text[:1] + text[-1:] in ("()", "[]", "{}"):
        text = text[1:-1]
    if re.search(r"(?:^|[,;]) ?[,;]", text):
        raise InputError(f"the direction {quoted(text)} has an empty entry")
    if "=" not in text:
        return list(split_list(text.replace(":", ",")))
    entries = split_list(text)
    if not all("=" in entry for entry in entries):
        raise InputError(f"the direction {quoted(text)} must name every entry, as in x=3,y=2, or none, as in 3,2")
    return _by_name([(entry.partition("=")[0], entry.partition("=")[2]) for entry in entries], names)


def _by_name(entries: Sequence[tuple[str, object]], names: Sequence[str]) -> list[object]:
    known = set(names)
    values: dict[str, object] = {}
    for spelling, value in entries:
        name = standard_name(spelling)
        if name not in known:
            raise InputError(f"the direction names {quoted(spelling)}, but the variables are {listing(names)}")
        if name in values:
            raise InputError(f"the direction names {quoted(spelling)} twice")
        values[name] = value
    if missing := [name for name in names if name not in values]:
        raise InputError(f"the direction has no entry for {listing(missing)}")
    return [values[name] for name in names]


def _entry(value: object, name: str) -> Fraction:
    if type(value) is int and abs(value) <= MAX_DIRECTION:
        return Fraction(value)
    try:
        entry = read_fraction(value)
    except InputError as error:
        raise InputError(f"in the direction's entry for {name}, {error}") from None
    if max(abs(entry.numerator), entry.denominator) > MAX_DIRECTION:
        raise InputError(
            f"the direction's entry for {name} has a numerator or denominator above {MAX_DIRECTION:.0e}, the limit"
        )
    return entry
