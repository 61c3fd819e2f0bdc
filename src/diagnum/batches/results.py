"""From an entry to the one line that holds its result, in JSON or CSV."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..answer import Answer
from ..errors import InputError, Refusal
from ..quoting import printable
from ..report.numbers import real_text
from ..tasks.asymptotics import asymptotics
from .entries import Entry

STATUSES = ("proved", "conditional", "refused", "error")
COLUMNS = ("key", "line", "id", "input", "status", "variables", "direction", "growth", "power", "formula", "message")
CSV_HEADER = "\ufeff" + ",".join(COLUMNS)  # without the mark, Excel assumes a legacy encoding

_LONGEST_ECHO = 1000


class Settings(NamedTuple):
    """What the results depend on, apart from the entries. An entry's own fields come before these."""

    direction: Any
    variables: Any
    digits: int
    terms: int
    solver: str
    exact: bool
    seed: int
    as_csv: bool


class Result(NamedTuple):
    status: str
    text: str


def plain(value: Any) -> Any:
    """A direction or a list of variables as built-in values, which pickle and print the same in every run."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, (set, frozenset)):
        return frozenset()  # it has no order, which the reader will say
    if isinstance(value, Iterable):
        return [entry if isinstance(entry, (int, float)) else str(entry) for entry in value]
    return str(value)


def key_of(entry: Entry, settings: Settings) -> str:
    """A fingerprint of the question. It starts with a letter, so that no spreadsheet takes it for a number."""
    return "k" + hashlib.blake2b(ascii((*entry, *settings)).encode(), digest_size=8).hexdigest()


def opening(entry: Entry, settings: Settings) -> str:
    """How this entry's line begins, whatever its result."""
    key = key_of(entry, settings)
    return f"{key}," if settings.as_csv else f'{{"format": 1, "key": "{key}", '


def status_in(text: str, settings: Settings) -> str | None:
    """The status in a line that was written earlier, or None if the line is damaged."""
    try:
        status = next(csv.reader([text[:8000]]))[4] if settings.as_csv else json.loads(text)["status"]
    except (ValueError, LookupError, csv.Error):
        return None
    return status if status in STATUSES else None


def solve(settings: Settings, entry: Entry) -> Result:
    if entry.fault:
        raise InputError(entry.fault)
    answer = asymptotics(
        entry.function,
        settings.direction if entry.direction is None else entry.direction,
        settings.variables if entry.variables is None else entry.variables,
        digits=settings.digits if entry.digits is None else entry.digits,
        terms=settings.terms if entry.terms is None else entry.terms,
        solver=settings.solver,
        exact=settings.exact,
        seed=settings.seed,
    )
    return _result(entry, settings, _summary(answer) if settings.as_csv else answer.to_dict())


def failure(settings: Settings, entry: Entry, error: Exception) -> Result:
    if isinstance(error, Refusal):
        fields = error.to_dict()
    elif isinstance(error, InputError):
        fields = {"status": "error", "reason": "bad-input", "message": str(error)}
    else:
        fields = {"status": "error", "reason": "internal-error", "message": f"{type(error).__name__}: {error}"}
    if settings.as_csv:
        fields["message"] = f"{fields['reason']}: {fields['message'].splitlines()[0]}"
    return _result(entry, settings, fields)


def _summary(answer: Answer) -> dict[str, Any]:
    return {
        "status": answer.status,
        "variables": ", ".join(answer.variables),
        "direction": f"({', '.join(map(str, answer.direction))})",
        "growth": real_text(answer.growth, answer.digits),
        "power": f"n^({max(term.power for term in answer.terms)})" if answer.terms else None,  # 1/2 would be a date
        "formula": answer.to_oeis(),
        "message": " ".join([*[f"Assumed: {assumption}" for assumption in answer.assumptions], *answer.warnings]),
    }


def _echo(value: Any) -> Any:
    if value is None or (isinstance(value, int) and abs(value) < 2**53):
        return value
    text = str(value)
    return text if len(text) <= _LONGEST_ECHO else text[: _LONGEST_ECHO - 3] + "..."


def _cell(value: Any) -> str:
    """On one line, and never a formula to a spreadsheet."""
    text = "" if value is None else printable(str(value))
    return "'" + text if re.match(r"\s*[-+=@]", text) else text


def _result(entry: Entry, settings: Settings, fields: dict[str, Any]) -> Result:
    record = {"format": 1, "key": key_of(entry, settings), "line": entry.line}
    record |= {"id": _echo(entry.id), "input": _echo(entry.function)} | fields
    if not settings.as_csv:
        return Result(fields["status"], json.dumps(record))
    row = io.StringIO()
    csv.writer(row, lineterminator="").writerow([_cell(record.get(column)) for column in COLUMNS])
    return Result(fields["status"], row.getvalue())
