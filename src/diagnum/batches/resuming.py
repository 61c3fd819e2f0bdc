"""Which earlier result belongs to which entry. A key names the question and not its place, so lines may move."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from ..runtime.journal import Matching, fingerprint
from ..runtime.sheets import Record
from .entries import Entry
from .results import cell, echo, key_of
from .settings import Settings

_OLD_KEY_BYTES = 8
_WORD = re.compile(r"[^\W\d_]{3}|[A-Z][0-9]{6}")


class EntryMatching(Matching[Entry]):
    """Version 0.1.0 put the line's number into its key, so its results are sought under each number they may have."""

    def __init__(self, settings: Settings, as_csv: bool) -> None:
        self._settings, self._as_csv = settings, as_csv
        self._old_lines: dict[str, list[int]] = defaultdict(list)  # by the function
        self._shift = 0  # how far the last result had moved

    def notice(self, record: Record) -> None:
        if _is_old(record) and str(record.get("line")).isdecimal():
            self._old_lines[str(record.get("input") or "")].append(int(record["line"]))

    def keys(self, entry: Entry) -> Iterator[str]:
        yield key_of(entry, self._settings)
        if not self._old_lines or entry.method is not None or self._settings.method != "auto":
            return
        shown = cell(echo(entry.function)) if self._as_csv else str(echo(entry.function) or "")
        asked = entry.function, entry.direction, entry.variables, entry.digits, entry.terms, entry.id, entry.fault
        for line in (entry.line - self._shift, entry.line, *self._old_lines.get(shown, ())):
            yield fingerprint((line, *asked, *self._settings[:-1], self._as_csv), _OLD_KEY_BYTES)

    def reason(self, record: Record) -> object:
        return record["message"].partition(":")[0] if self._as_csv else record.get("reason")

    def renewed(self, entry: Entry, record: Record) -> Record | None:
        if _is_old(record) and _WORD.search(str(entry.function)):  # 0.1.0 took words for products of variables
            return None
        if not str(record.get("line")).isdecimal():
            return None
        self._shift = entry.line - int(record["line"])
        if not self._shift:
            return record
        return record | {"key": key_of(entry, self._settings), "line": str(entry.line) if self._as_csv else entry.line}


def _is_old(record: Record) -> bool:
    return len(record["key"]) == 1 + 2 * _OLD_KEY_BYTES
