"""From an entry to the one line that holds its result, in JSON or CSV."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from ..answer import Answer
from ..errors import InputError, Refusal
from ..quoting import printable
from ..report.leading import leading_of
from ..report.numbers import real_text
from ..runtime.journal import fingerprint
from ..runtime.sheets import Record, Sheet
from .entries import Entry
from .settings import Settings

_LONGEST_ECHO = 1000
_WARNING = "Warning: "


class Result(NamedTuple):
    status: str
    warned: bool
    text: str


def key_of(entry: Entry, settings: Settings) -> str:
    return fingerprint((*entry[1:], *settings))


def solve(asymptotics: Callable[..., Answer], settings: Settings, sheet: Sheet, entry: Entry) -> Result:
    if entry.fault:
        raise InputError(entry.fault)
    own = {field: value for field, value in entry._asdict().items() if field in settings._fields and value is not None}
    answer = asymptotics(entry.function, **settings._asdict() | own)
    if entry.warning:
        answer = replace(answer, warnings=(*answer.warnings, entry.warning))
    return _result(entry, settings, sheet, _cells(answer) if sheet.columns else answer.to_dict())


def failure(settings: Settings, sheet: Sheet, entry: Entry, error: Exception) -> Result:
    if isinstance(error, Refusal):
        fields = error.to_dict()
    elif isinstance(error, InputError):
        fields = {"status": "error", "reason": "bad-input", "message": str(error)}
    else:
        fields = {"status": "error", "reason": "internal-error", "message": f"{type(error).__name__}: {error}"}
    if sheet.columns:
        fields["message"] = f"{fields['reason']}: " + fields["message"].partition("\n")[0]
    return _result(entry, settings, sheet, fields)


def _cells(answer: Answer) -> Record:
    """Where there is a constant, the sequence is asymptotic to constant · growth^n · power."""
    remarks = [f"Assumed: {assumption}" for assumption in answer.assumptions]
    cells = {
        "status": answer.status,
        "variables": ", ".join(answer.variables),
        "direction": f"({', '.join(map(str, answer.direction))})",
        "growth": real_text(answer.growth, answer.digits),
        "formula": answer.to_oeis(),
        "message": " ".join([*remarks, *[_WARNING + warning for warning in answer.warnings]]),
    }
    if leading := leading_of(answer):
        # The other factors come first, so that nobody who expects n^(…) alone overlooks them. 1/2 would be a date.
        factors = [f"(n!)^({answer.factorial_power})"] * bool(answer.factorial_power)
        factors += [f"log(n)^{leading.log_power}"] * bool(leading.log_power)
        cells["power"] = " * ".join([*factors, f"n^({leading.power})"])
        if leading.constant is not None:
            cells["constant"] = real_text(leading.constant, answer.digits)
    return cells


def is_warned(record: Record) -> bool:
    """In a CSV of 0.1.0 a warning has no label, but it is all that a proved row's message can be."""
    if record["status"] == "proved" and record.get("message"):
        return True
    return bool(record.get("warnings")) or (record["status"] == "conditional" and _WARNING in record.get("message", ""))


def echo(function: Any) -> str | None:
    text = None if function is None else re.sub("[\ud800-\udfff]", "\ufffd", str(function))
    return text if text is None or len(text) <= _LONGEST_ECHO else text[: _LONGEST_ECHO - 3] + "..."


def cell(value: Any) -> str:
    """On one line, and never a formula to a spreadsheet."""
    text = "" if value is None else printable(str(value))
    return "'" + text if re.match(r"\s*[-+=@]", text) else text


def _result(entry: Entry, settings: Settings, sheet: Sheet, fields: Record) -> Result:
    record = {"format": 1, "key": key_of(entry, settings), "line": entry.line}
    record |= {"id": entry.id, "input": echo(entry.function)} | fields
    if sheet.columns:
        record = {column: value if column == "constant" else cell(value) for column, value in record.items()}
    return Result(fields["status"], is_warned(fields), sheet.line(record))
