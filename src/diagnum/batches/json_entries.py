"""Entries from JSON: one value a line, or a document that holds an array of them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from .entries import DOUBLE_BACKSLASHES, Entry, entry_from_pairs, field_of
from .tables import Line


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, with any key that it repeats."""


class _Decimal(str):
    """It stays text, to be read exactly."""


_DECODER = json.JSONDecoder(parse_float=_Decimal, parse_constant=str, object_pairs_hook=_Pairs)
_STRING_OR_LAST_COMMA = re.compile(r'("(?:[^"\\]|\\.)*+"?)|,(?=\s*[\]}])')
_BETWEEN = re.compile(r"[\s,]*")


def begins_document(text: str) -> bool:
    """Of a file's first line. [x^n] begins a function."""
    return text == "{" or bool(re.match(r'\[\s*(?:$|"|\]$|\{\s*(?:"|$))|\{\s*"functions"\s*:\s*\[', text))


def is_remark(text: str) -> bool:
    return text.lstrip().startswith(("#", "//"))


def _without_last_commas(text: str) -> str:
    """People leave one before a closing bracket. A space takes its place, so that columns stay right."""
    return _STRING_OR_LAST_COMMA.sub(lambda found: found[1] or " ", text)


def _cause(error: Exception) -> str:
    if not isinstance(error, json.JSONDecodeError):
        return "too large"
    advice = f"; {DOUBLE_BACKSLASHES}" if "escape" in error.msg else ""
    return f"{error.msg}, column {error.colno}{advice}"


def line_entries(lines: Iterator[Line], ignored: set[str]) -> Iterator[Entry]:
    for number, text in lines:
        text = text.strip()
        if not text or is_remark(text):
            continue
        try:
            yield _entry(number, _DECODER.decode(_without_last_commas(text.removesuffix(","))), text, ignored)
        except (ValueError, RecursionError) as error:
            yield Entry(number, text, fault=f"this line is not valid JSON ({_cause(error)})")


def document_entries(lines: Iterator[Line], name: str, ignored: set[str]) -> Iterator[Entry]:
    """They are numbered by their place, since an array may be all on one line."""
    numbered = [(number, "" if is_remark(text) else text) for number, text in lines]
    document = _without_last_commas("\n".join(text for _, text in numbered))
    values: list[Any] = []
    at = 0
    try:
        while (gap := _BETWEEN.match(document, at)) and gap.end() < len(document):
            value, at = _DECODER.raw_decode(document, gap.end())
            values += _listed(value)
        return iter([_entry(number, value, None, ignored) for number, value in enumerate(values, 1)])
    except (ValueError, RecursionError) as error:
        place = f" on line {numbered[error.lineno - 1][0]}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{name} is not valid JSON{place} ({_cause(error)})") from None


def _listed(value: Any) -> list[Any]:
    if isinstance(value, _Pairs) and len(value) == 1 and field_of(value[0][0]) == "function":
        return value[0][1] if type(value[0][1]) is list else [value]
    return value if type(value) is list else [value]


def _entry(number: int, value: Any, text: str | None, ignored: set[str]) -> Entry:
    if type(value) is str:
        value = _Pairs([("function", value)])
    if not isinstance(value, _Pairs):
        return Entry(number, text, fault='this entry must be a JSON object, such as {"function": "1/(1-x-y)"}')
    pairs = [(key, _as_written(field) if field_of(key) == "id" else field) for key, field in value]
    entry = entry_from_pairs(number, pairs, ignored)
    if isinstance(entry.direction, _Pairs):
        entry = entry._replace(direction=",".join(f"{key}={entry}" for key, entry in entry.direction))
    if not entry.fault and not isinstance(entry.function, str):
        return Entry(number, text, id=entry.id, fault="the function must be a JSON string")
    return entry


def _as_written(value: Any) -> Any:
    """A decimal that a float would change, as it would 1.10, stays text."""
    if isinstance(value, _Pairs):
        return {key: _as_written(field) for key, field in value}
    if isinstance(value, list):
        return [_as_written(field) for field in value]
    if isinstance(value, _Decimal):
        return float(value) if repr(float(value)) == value else str(value)
    return value
