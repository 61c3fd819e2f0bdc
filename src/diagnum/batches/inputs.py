"""The entries of a batch, one at a time, from text, CSV, a workbook, JSON or a Python iterable."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import Any, TextIO

from ..errors import InputError
from ..limits import MAX_LENGTH
from ..quoting import printable, quoted
from ..reading.portable import as_text
from ..reading.sources import encoding_of
from .entries import Entry, entry_from, entry_from_pairs
from .json_entries import begins_document, document_entries, is_remark, line_entries
from .tables import Line, cells_of, find_header, is_comment, plain_cell, table_entries

_LONGEST_LINE = 2 * MAX_LENGTH
_LINES_SEARCHED = 50  # for the header
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "a spreadsheet in an old format, or with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; save the functions as text",
    b"{\\rtf": "rich text; save it as plain text",
}
# Read as mathematics, "2. (1+x)/(1-x)" is twice the function and "- 1/(1-x)" its negative.
_LIST_MARK = re.compile(
    r"(?:[-–—*•·◦▪]|[0-9]+\.|\([0-9a-z]\)|\([0-9]+\)|\[[0-9]+\])(?=\s+[^\s*/^])|[0-9]+\.(?=[^\s0-9.*/^+-])|\w+\)"
)
_ONLY_WORDS = re.compile(r"(?=.*[^\W\d_]{2})[\w\s.,:;'’]+")


@contextmanager
def open_entries(source: Any, encoding: str | None, ignored: set[str]) -> Iterator[Iterator[Entry]]:
    """`source` is a path, `-`, or an iterable. The columns and keys that are passed over are added to `ignored`."""
    if not isinstance(source, (str, os.PathLike)):
        if isinstance(source, (Mapping, bytes)) or not isinstance(source, Iterable):
            raise InputError("a batch comes from the path of a file, or from a list of functions")
        yield (_object_entry(number, item, ignored) for number, item in enumerate(source, 1))
        return
    path = os.fspath(source)
    name = "standard input" if path == "-" else f"'{printable(path)}'"
    with ExitStack() as stack:
        try:
            binary: Any = stack.enter_context(open(0 if path == "-" else path, "rb", closefd=path != "-"))
            start = binary.peek(200)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
        if start.startswith(b"PK\x03\x04"):
            yield _workbook_entries(binary.read(), name, ignored)
            return
        for magic, kind in _NOT_TEXT.items():
            if start.startswith(magic):
                raise InputError(f"{name} is {kind}")
        found = encoding_of(start)
        marked = found != "utf-8-sig" or start.startswith(b"\xef\xbb\xbf")
        try:
            chosen = found if marked else encoding or found
            text = io.TextIOWrapper(binary, chosen, errors="surrogateescape" if chosen == "utf-8-sig" else "replace")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"the encoding {quoted(str(encoding))} is not known") from None
        yield _file_entries(_lines(text, name), name, os.path.splitext(path)[1].lower(), ignored)


def _lines(file: TextIO, name: str) -> Iterator[Line]:
    number, begun = 0, False
    try:
        while text := file.readline(_LONGEST_LINE):
            number += 1
            if not begun and begins_document(text.lstrip("\ufeff").strip()) and not text.endswith("\n"):
                text += file.readline()  # a whole array may be one line
            begun = begun or not (text.isspace() or is_remark(text))
            if "\0" in text[:100] and number == 1:
                raise InputError(f"{name} is not a text file")
            if len(text) == _LONGEST_LINE and not text.endswith("\n"):
                while (rest := file.readline(_LONGEST_LINE)) and not rest.endswith("\n"):
                    pass  # what was kept is past the limit on a function, and is refused as such
            yield number, "" if text.startswith("```") else text.lstrip("\ufeff").rstrip("\n\x1a")
    except UnicodeError as error:
        raise InputError(f"cannot read {name}: {error}") from None


def _workbook_entries(data: bytes, name: str, ignored: set[str]) -> Iterator[Entry]:
    """From the first sheet that has a header; failing that, from the first that is not empty."""
    from .workbooks import sheets_of

    sheets = {title: lines for title, lines in sheets_of(data, name).items() if lines}
    headed = [title for title, lines in sheets.items() if find_header(lines[:_LINES_SEARCHED])]
    lines = sheets.pop(next(iter([*headed, *sheets]), ""), [])
    ignored.update(f"sheet {title}" for title in sheets)
    return _file_entries(iter(lines), name, ".csv", ignored)


def _file_entries(lines: Iterator[Line], name: str, suffix: str, ignored: set[str]) -> Iterator[Entry]:
    head: list[Line] = []
    filled: list[Line] = []
    for line in lines:
        if line[1].strip() or filled:
            head.append(line)
        if line[1].strip():
            filled.append(line)
        if len(filled) >= _LINES_SEARCHED or len(head) > 100 * _LINES_SEARCHED:
            break
    lines = chain(head, lines)
    data = [text.strip() for _, text in filled if not is_remark(text)]
    if data and begins_document(data[0]):
        return document_entries(lines, name, ignored)
    if suffix in (".jsonl", ".ndjson", ".json") or any(re.match(r'\{\s*"', text) for text in data[:3]):
        return line_entries(lines, ignored)
    if header := find_header(filled):
        # A lone word below some functions is no header, but a slip in a plain list.
        above = [text for at, text in filled if at < header.line and not is_comment(text)]
        if len(header.cells) > 1 or not any("/" in text and "(" in text for text in above):
            return table_entries(header, lines, ignored)
    if suffix in (".csv", ".tsv") and data and all(_has_columns(text) for text in data[-3:]):
        raise InputError(f"{name} has columns, but no header row that calls one of them 'function'")
    return _text_entries(lines)


def _has_columns(text: str) -> bool:
    outside_brackets, removed = text[:10_000], 1
    while removed:
        outside_brackets, removed = re.subn(r"\[[^\[\]]*\]|\{[^{}]*\}|\([^()]*\)", "", outside_brackets)
    return any(sum(bool(cell.strip()) for cell in cells_of(outside_brackets, mark)) > 1 for mark in ",;\t|")


def _text_entries(lines: Iterator[Line]) -> Iterator[Entry]:
    item = 1  # the next number, if the lines are numbered
    for number, text in lines:
        if len(text) > MAX_LENGTH:
            yield Entry(number, text)
        elif text.strip(" \t\xa0,;") and not is_comment(text):
            function = text.replace("\t#", " #").partition(" #")[0].strip()
            if len(function) > 1 and function[0] == function[-1] == '"':
                function = function[1:-1]
            entry = entry_from(number, {"function": (function := plain_cell(function))})
            if re.match(rf"{item}[.):]?\s+(?![*/^])\S", function) and (
                item > 1 or function[1:].lstrip()[0] not in "+-"
            ):
                warning = f"The {item} in front was read as part of the function, though the lines seem to be numbered."
                entry, item = entry._replace(warning=warning), item + 1
            yield entry._replace(fault=entry.fault or _why_prose(function))


def _why_prose(line: str) -> str | None:
    """What a list has besides its functions, where that could pass for mathematics."""
    if mark := _LIST_MARK.match(line):
        return (
            f"{quoted(mark[0])} looks like the mark of a list; remove it, or if it belongs to the function, "
            "write it as in -1/(1-x) or 2*(1+x)"
        )
    if _ONLY_WORDS.fullmatch(line):
        return f"{quoted(line)} looks like a title, not a function; put # in front of it"
    return None


def _object_entry(number: int, item: Any, ignored: set[str]) -> Entry:
    """Whatever is not text becomes text here, so that it can go to a worker and be recognised in a later run."""
    pairs = [(str(key), value) for key, value in item.items()] if isinstance(item, Mapping) else [("function", item)]
    entry = entry_from_pairs(number, pairs, ignored)
    if entry.fault or isinstance(entry.function, str):
        return entry
    try:
        text = as_text(entry.function, entry.variables)
    except InputError as error:
        return Entry(number, id=entry.id, fault=str(error))
    return entry._replace(function=text)
