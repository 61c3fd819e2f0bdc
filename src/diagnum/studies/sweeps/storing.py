"""A sweep's rows in a file, each written as it is found, so that a stopped sweep can be resumed."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing

from ...errors import InputError
from ...quoting import quoted
from ...report.sweep_rows import Row, columns, row_from_cells, row_from_json, row_to_cells, row_to_json
from ...runtime.files import is_special
from ...runtime.journal import Journal, Matching, fingerprint
from ...runtime.sheets import Record, Sheet
from .directions import Direction
from .following import Subject


class _ByDirection(Matching[Direction]):
    def __init__(self, subject: Subject) -> None:
        self._subject = fingerprint(tuple(subject))

    def key(self, direction: Direction) -> str:
        return fingerprint((self._subject, *map(str, direction)))

    def keys(self, direction: Direction) -> Iterable[str]:
        return [self.key(direction)]


def _sheet_for(path: str, variables: Sequence[str]) -> Sheet:
    suffix = os.path.splitext(path)[1].lower()
    if suffix in (".jsonl", ".ndjson"):
        return Sheet()
    if suffix in (".csv", "") or is_special(path):
        return Sheet((*columns(variables, 2), "key"))
    raise InputError(f"a sweep cannot be written as {quoted(suffix)}; end the output's name in .csv or .jsonl")


def rows_through_file(
    path: str,
    subject: Subject,
    directions: Sequence[Direction],
    find: Callable[[Sequence[Direction]], Generator[Row, None, None]],
    retry: bool,
) -> list[Row]:
    sheet, matching = _sheet_for(path, subject.variables), _ByDirection(subject)
    rows: dict[Direction, Row] = {}

    def keep(direction: Direction, record: Record) -> None:
        try:
            rows[direction] = (row_from_cells if sheet.columns else row_from_json)(direction, record)
        except (ValueError, LookupError, TypeError, ArithmeticError):
            raise InputError(f"the row {record['key']} in {quoted(path)} is damaged; delete that line") from None

    with closing(Journal(path, [sheet], retry)) as journal:
        with closing(find(list(journal.resume(directions, matching, keep)))) as found:
            for row in found:
                record = {"format": row.format, "key": matching.key(row.direction)}
                if sheet.columns:
                    record |= row_to_cells(row, subject.variables, subject.digits)
                else:
                    record |= row_to_json(row, subject.digits)
                journal.write(sheet.line(record))
                rows[row.direction] = row
        journal.finish()
    return [rows[direction] for direction in directions]
