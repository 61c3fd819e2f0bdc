"""Records one to a line, as JSON or as CSV."""

from __future__ import annotations

import csv
import io
import json
from typing import Any, NamedTuple

Record = dict[str, Any]


def csv_line(cells: list[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()[:-1]


class Sheet(NamedTuple):
    """Without `columns` it is JSON Lines. Every record has a `key` and a `status`, and no cell has a line break."""

    columns: tuple[str, ...] = ()

    def header(self) -> str:
        return "\ufeff" + csv_line(list(self.columns))  # without the mark, Excel assumes a legacy encoding

    def line(self, record: Record) -> str:
        return csv_line([record.get(column) for column in self.columns]) if self.columns else json.dumps(record)

    def record(self, line: bytes) -> Record | None:
        """None if the line is damaged, or is somebody else's."""
        try:
            text = line.decode().rstrip("\r\n")
            if self.columns:
                csv.field_size_limit(max(len(text), csv.field_size_limit()))
                record = dict(zip(self.columns, next(csv.reader([text], strict=True)), strict=True))
            else:
                record = json.loads(text)
            return record if isinstance(record["key"], str) and isinstance(record["status"], str) else None
        except (ValueError, LookupError, TypeError, RecursionError, csv.Error):
            return None

    def could_begin(self, line: bytes) -> bool:
        """Whether this may be a first line that was cut short. A few bytes could begin anybody's file."""
        starts = [self.header()] if self.columns else [f'{{"format": {number}, "key": "k' for number in (1, 2)]
        return len(line) >= 10 and any(line[: len(start)] == start[: len(line)] for start in map(str.encode, starts))
