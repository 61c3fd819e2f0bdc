"""One function of a batch, with the settings that its line gives."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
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
    "method": ("method",),
    "id": ("id", "name", "label"),
}
# Beside a column of functions, one of formulas holds something else.
_FALLBACKS = ("formula", "formulas", "formulae")
_FIELDS = {alias: field for field, aliases in _ALIASES.items() for alias in aliases}
_FIELDS |= dict.fromkeys(_FALLBACKS, "function")

_UNDECODED = re.compile("[\udc80-\udcff]")  # bytes that were not UTF-8
_GARBLED = re.compile("[\udc80-\udcff\ufffd]")

DOUBLE_BACKSLASHES = r"in JSON and in Python, LaTeX needs each backslash doubled, as in \\frac"
# What is left of \frac, \beta, \times, \nu or \right when its backslash is taken for an escape.
_SWALLOWED = re.compile(
    r"[\a\b\f\v]|\t(?:imes|heta|frac|binom|ext|ilde|(?:au|anh?|o)(?![a-z]))|\n(?:u|eq?)(?![a-z])"
    r"|\r(?:ho|ight|floor|ceil|brace|brack|angle|m(?![a-z]))"
)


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
    method: Any = None
    warning: str | None = None


def _folded(heading: str) -> str:
    return re.sub(r"\([^()]*\)$|[\W_]", "", heading[:80].strip().lower())


def field_of(heading: str) -> str | None:
    """The field that a column or a key stands for, whatever its case and punctuation."""
    return _FIELDS.get(_folded(heading))


def match_fields(headings: Sequence[str], ignored: set[str]) -> dict[str, int]:
    """The position of each field. The headings that stand for none are added to `ignored`.

    A near miss is an error: to pass over `directon` would answer another question.
    """
    from difflib import get_close_matches

    positions: dict[str, int] = {}
    unknown = []
    has_function = any(_folded(heading) in _ALIASES["function"] for heading in headings)
    for position, heading in enumerate(headings):
        field = field_of(heading)
        if field is None or (has_function and _folded(heading) in _FALLBACKS):
            unknown.append(heading)
        elif field not in positions or (field == "id" and _folded(heading) == "id"):
            positions[field] = position
        elif field != "id":
            raise InputError(f"{quoted(heading)} gives the {field} a second time")
    absent = [field for field in _ALIASES if field not in positions and field != "id"]
    for heading in unknown[:100]:
        if close := get_close_matches(_folded(heading), absent, n=1, cutoff=0.8):
            raise InputError(f"{quoted(heading)} is not known; call it {close[0]}, or something less like that")
    if len(ignored) < 20:
        ignored.update(filter(None, unknown[:20]))
    return positions


def _whole(text: str) -> int | str:
    """30 for 30.0, 30,00 or 3E+01. Anything else stays text, which is refused where it is used."""
    with suppress(InputError):
        number = read_fraction(re.sub(r",0{1,2}$", "", text))
        if number.denominator == 1 and abs(number) < 2**63 and not re.search(r"\.[0-9]{3}$", text):  # 1.000 is unclear
            return int(number)
    return text


def entry_from(line: int, fields: dict[str, Any]) -> Entry:
    """An empty field counts as absent, and the id is left as it is."""
    given = {
        field: str(value).strip() if isinstance(value, str) else value
        for field, value in fields.items()
        if value is not None and not (isinstance(value, str) and not value.strip())
    }
    for field in ("digits", "terms"):
        if isinstance(given.get(field), (str, float)):
            given[field] = _whole(str(given[field]))
    given["id"] = _storable(fields.get("id"))
    if isinstance(given.get("method"), str):
        given["method"] = given["method"].lower()
    fault = None if "function" in given else "this line has no function"
    if isinstance(given["id"], str) and _UNDECODED.search(given["id"]):  # a guess here cannot change the answer
        given["id"] = _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), given["id"])
        given["warning"] = "The id is not UTF-8, and was read as cp1252. If that is wrong, name the file's encoding."
    if any(isinstance(value, str) and _GARBLED.search(value) for field, value in given.items() if field != "id"):
        fault = "this line is not in the file's encoding; save it as UTF-8, or name the encoding, as in cp1252"
    return Entry(line, **given, fault=fault)


def _storable(value: Any) -> Any:
    """As built-in values that JSON can hold."""
    if value is None or type(value) is str:
        return value
    try:
        return json.loads(json.dumps(value, allow_nan=False))
    except (TypeError, ValueError, RecursionError):
        return str(value)


def entry_from_pairs(line: int, pairs: list[tuple[str, Any]], ignored: set[str]) -> Entry:
    """From a JSON object or a dict. The keys that stand for no field are added to `ignored`."""
    try:
        positions = match_fields([key for key, _ in pairs], ignored)
    except InputError as error:
        return Entry(line, fault=str(error))
    fields = {field: pairs[position][1] for field, position in positions.items()}
    entry = entry_from(line, fields)
    for field in ("function", "variables", "direction"):
        value = fields.get(field)
        for text in value if isinstance(value, list | tuple) else [value]:
            if isinstance(text, str) and (found := _SWALLOWED.search(text)):
                word = repr(re.split("(?<=.)[^A-Za-z]", text[found.start() :][:20], flags=re.DOTALL)[0])
                fault = f"the {field} has a control character in {word}; {DOUBLE_BACKSLASHES}"
                return entry._replace(function=fields.get("function"), fault=fault)
    return entry
