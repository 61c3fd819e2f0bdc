"""The settings of a whole batch. One that no line could use is an error at once."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..quoting import quoted
from ..reading.directions import read_direction
from ..reading.names import declared_names, split_list, standard_name
from ..runtime.files import is_special
from ..runtime.sheets import Sheet

_FIRST_COLUMNS = ("key", "line", "id", "input", "status", "variables", "direction", "growth", "power", "formula")
_TABLES = (Sheet((*_FIRST_COLUMNS, "message", "constant")), Sheet((*_FIRST_COLUMNS, "message")))  # and that of 0.1.0
_JSON_LINES = ("", ".jsonl", ".ndjson", ".jsonlines", ".json", ".txt", ".out", ".log")


class Settings(NamedTuple):
    """What the results depend on, apart from the entries. An entry's own fields come before these."""

    direction: Any
    variables: Any
    digits: int
    terms: int
    solver: str
    exact: bool
    seed: int
    method: str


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


def check_usable(settings: Settings, is_local: bool) -> None:
    names = [] if settings.variables is None else list(declared_names(settings.variables))
    if settings.direction is not None:
        read_direction(settings.direction, names or _names_for(settings.direction))
    if settings.solver == "phcpy" and is_local:
        from ..critical.find.solvers import phcpy

        if not phcpy.is_available():
            raise InputError(phcpy.how_to_get_it())


def _names_for(direction: Any) -> list[str]:
    """Variables that the direction would fit, if any do."""
    if isinstance(direction, str):
        text = re.sub(r"\s*([=/])\s*", r"\1", direction.strip())
        text = text[1:-1] if text[:1] + text[-1:] in ("()", "[]", "{}") else text
        entries = split_list(text.replace(":", ","))
        direction = dict.fromkeys(entry.partition("=")[0] for entry in entries) if "=" in text else entries
    if isinstance(direction, dict):
        return [standard_name(name) for name in direction]
    return [f"variable {number + 1}" for number in range(len(direction) if isinstance(direction, list) else 1)]


def sheets_for(path: str) -> tuple[Sheet, ...]:
    """By the file's name. Whatever its name, a file that is already begun may go on as JSON Lines."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix == ".csv":
        return _TABLES
    if suffix in _JSON_LINES or not suffix[1:2].isalpha() or is_special(path) or _holds_json(path):
        return (Sheet(),)
    raise InputError(f"results cannot be written as {quoted(suffix)}; end the output's name in .jsonl or .csv")


def _holds_json(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return Sheet().could_begin(file.read(100))
    except (OSError, ValueError):
        return False
