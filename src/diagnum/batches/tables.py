"""CSV as spreadsheets save it: any usual separator, a title above the header, blank rows, cells of several lines."""

from __future__ import annotations

import csv
import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ..errors import InputError
from .entries import Entry, entry_from, field_of, match_fields

Line = tuple[int, str]  # its number, and its text without the line end

_SEPARATORS = ",;\t|"
_MOST_LINES_IN_CELL = 100
_SHEET_ERROR = re.compile(r"#(?:NAME\?|VALUE!|REF!|DIV/0!|N/A|ERROR!)")
_MATHEMATICS = re.compile(r"[0-9]\s*[-+/]|[-+/]\s*[0-9(]|\)\s*=|=.*\(|:\s*\(")


class Header(NamedTuple):
    line: int
    separator: str
    cells: list[str]


def is_comment(text: str) -> bool:
    return text.lstrip().startswith("#") and not _SHEET_ERROR.match(text.lstrip())


def cells_of(text: str, separator: str, strict: bool = False) -> list[str]:
    if '"' not in text:
        return text.split(separator)
    if len(text) > csv.field_size_limit():
        csv.field_size_limit(len(text))
    return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=strict))


def plain_cell(cell: str) -> str:
    """A cell without the marks that keep a spreadsheet from computing it: '-1/(x-1) or ="-1/(x-1)"."""
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'") if cell.startswith("'") else cell.removeprefix("=")


def find_header(lines: Sequence[Line]) -> Header | None:
    """The row that names a column of functions. A title may do so too, so the row that names most fields wins."""
    best, most = None, 0.0
    for number, text in lines:
        if len(text) > 10_000 or (text.lstrip().startswith("#") and not re.search("[,;\t|]", text)):
            continue
        for separator in _SEPARATORS:
            cells = [cell.strip() for cell in cells_of(text, separator)]
            fields = {field_of(cell) for cell in cells} - {None}
            score = 1000 * len(fields) + sum(map(bool, cells)) + min(len(cells), 2) / 4
            if "function" in fields and score > most and not _MATHEMATICS.search(text):
                best, most = Header(number, separator, cells), score
    return best


def table_entries(header: Header, lines: Iterator[Line], ignored: set[str]) -> Iterator[Entry]:
    """The entries below the header. Raises InputError at once if the header is at fault."""
    try:
        positions = match_fields(header.cells, ignored)
    except InputError as error:
        raise InputError(f"in the header on line {header.line}, {error}") from None
    return _entries(header, positions, lines)


def _entries(header: Header, positions: dict[str, int], lines: Iterator[Line]) -> Iterator[Entry]:
    width = max(position for position, cell in enumerate(header.cells) if cell) + 1
    ahead: deque[Line] = deque()
    while line := (ahead.popleft() if ahead else next(lines, None)):
        number, text = line
        if number <= header.line:
            continue
        cells: list[str] | None
        if len(header.cells) == 1 and not text.lstrip().startswith('"'):
            cells = [text]  # its commas are the function's own
        elif text.count('"') % 2:
            ahead.extend(islice(lines, _MOST_LINES_IN_CELL - len(ahead)))
            cells = _spanning_cells(text, ahead, header)
        else:
            cells = cells_of(text, header.separator)
        # An id may start with #, so a comment is a row that does and has no function beside it.
        column = positions["function"]
        if is_comment(text) and (not column or cells is None or "/" not in "".join(cells[column : column + 1])):
            continue
        if cells is None:
            yield Entry(number, text, fault="a quotation mark on this line is never closed")
            continue
        cells = [cell.strip() for cell in _rejoined(cells, positions, header.separator)]
        if not any(cells) or cells == header.cells or all(re.fullmatch(":?---+:?|", cell) for cell in cells):
            continue
        fields = {field: cells[at] for field, at in positions.items() if at < len(cells)}
        entry = entry_from(number, {f: (cell or None) if f == "id" else plain_cell(cell) for f, cell in fields.items()})
        if any(cells[width:]):
            fault = f"this row has more cells than the header; put quotes round a cell with '{header.separator}' in it"
            entry = entry._replace(fault=fault)
        elif entry.function and _SHEET_ERROR.match(entry.function):
            entry = entry._replace(fault="the spreadsheet tried to compute this function; format its column as text")
        yield entry


def _rejoined(cells: list[str], positions: dict[str, int], separator: str) -> list[str]:
    """A separator within brackets, as in C(n,k) or (3,2), belongs to its cell even without quotes."""
    if separator not in ",;":  # a tab would be read as a product with the next cell
        return cells
    for at in sorted(positions[field] for field in ("function", "direction", "variables") if field in positions):
        depth = 0
        for end, cell in enumerate(cells[at:], at + 1):
            depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
            if depth <= 0:
                cells = cells if depth else [*cells[:at], separator.join(cells[at:end]), *cells[end:]]
                break
    return cells


def _spanning_cells(text: str, ahead: deque[Line], header: Header) -> list[str] | None:
    """The cells of a row that may go on in the next lines, which are used up only if they complete it properly."""
    for count in range(len(ahead) + 1):
        if count:
            text += "\n" + ahead[count - 1][1]
            if '"' not in ahead[count - 1][1]:
                continue
        try:
            cells = cells_of(text, header.separator, strict=True)
        except csv.Error:
            continue
        if count and any(cells[len(header.cells) :]):
            return None
        for _ in range(count):
            ahead.popleft()
        return cells
    return None
