"""One function of a batch, with the settings that its line gives."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from ..errors import InputError
from ..quoting import quoted
from ..reading.numbers import read_fraction

_ALIASES = {
    "function": ("function", "functions", "gf", "f", "expression", "generatingfunction", "rationalfunction"),
    "direction": ("direction", "directions", "dir"),
    "variables": ("variables", "variable", "vars"),
    "digits": ("digits",),
    "terms": ("terms",),
    "id": ("id", "name", "label"),
}
_FIELDS = {alias: field for field, aliases in _ALIASES.items() for alias in aliases}


class Entry(NamedTuple):
    """`fault` says why the line cannot be read. That is its result, and the batch goes on."""

    line: int
    function: Any = None
    direction: Any = None
    variables: Any = None
    digits: Any = None
    terms: Any = None
    id: Any = None
    fault: str | None = None


def _folded(heading: str) -> str:
    return re.sub(r"\(.*\)$|[\W_]", "", heading[:80].strip().lower())


def field_of(heading: str) -> str | None:
    """The field that a column or a key stands for, whatever its case and punctuation."""
    return _FIELDS.get(_folded(heading))


def match_fields(headings: Iterable[str]) -> dict[str, int]:
    """The position of each field. A near miss is an error: to pass over `directon` would answer another question."""
    from difflib import get_close_matches

    positions: dict[str, int] = {}
    unknown = []
    for position, heading in enumerate(headings):
        field = field_of(heading)
        if field is None:
            unknown.append(heading)
        elif field not in positions or (field == "id" and _folded(heading) == "id"):
            positions[field] = position
        elif field != "id":
            raise InputError(f"{quoted(heading)} gives the {field} a second time")
    absent = [field for field in _ALIASES if field not in positions and field != "id"]
    for heading in unknown[:100]:
        if close := get_close_matches(_folded(heading), absent, n=1, cutoff=0.8):
            raise InputError(f"{quoted(heading)} is not known; call it {close[0]}, or something less like that")
    return positions


def _whole(text: str) -> int | str:
    """30 for 30.0, 30,00 or 3E+01. Anything else stays text, which is refused where it is used."""
    with suppress(InputError):
        number = read_fraction(re.sub(r",0{1,2}$", "", text))
        if number.denominator == 1 and abs(number) < 2**63 and not re.search(r"\.[0-9]{3}$", text):  # 1.000 is unclear
            return int(number)
    return text


def entry_from(line: int, fields: dict[str, Any]) -> Entry:
    """An empty field counts as absent."""
    given = {
        field: value.strip() if isinstance(value, str) else value
        for field, value in fields.items()
        if value is not None and not (isinstance(value, str) and not value.strip())
    }
    for field in ("digits", "terms"):
        if isinstance(given.get(field), (str, float)):
            given[field] = _whole(str(given[field]))
    fault = None if "function" in given else "this line has no function"
    if any(isinstance(value, str) and "\ufffd" in value for value in given.values()):
        fault = "this line is not in the file's encoding; save it as UTF-8, or name the encoding, as in cp1252"
    return Entry(line, **given, fault=fault)


def entry_from_pairs(line: int, pairs: list[tuple[str, Any]], ignored: set[str]) -> Entry:
    """The keys that stand for no field are added to `ignored`."""
    try:
        positions = match_fields([key for key, _ in pairs])
    except InputError as error:
        return Entry(line, fault=str(error))
    if len(ignored) < 20:
        ignored.update(key for key, _ in pairs[:20] if not field_of(key))
    return entry_from(line, {field: pairs[position][1] for field, position in positions.items()})
