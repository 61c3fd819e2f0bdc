"""The entries of a batch, one at a time, from text, CSV, JSON Lines or a Python iterable."""

from __future__ import annotations

import io
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import Any, TextIO

from ..errors import InputError
from ..limits import MAX_LENGTH
from ..quoting import printable, quoted
from ..reading import read_problem
from ..reading.sources import encoding_of
from .entries import Entry, entry_from, entry_from_pairs
from .tables import Line, cells_of, find_header, is_comment, plain_cell, table_entries

_LONGEST_LINE = 2 * MAX_LENGTH
_LINES_SEARCHED = 50  # for the header
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save it as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save it as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; save the functions as text",
    b"{\\rtf": "rich text; save it as plain text",
}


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
        for magic, kind in _NOT_TEXT.items():
            if start.startswith(magic):
                raise InputError(f"{name} is {kind}")
        found = encoding_of(start)
        marked = found != "utf-8-sig" or start.startswith(b"\xef\xbb\xbf")
        try:
            text = io.TextIOWrapper(binary, found if marked else encoding or found, errors="replace")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"the encoding {quoted(str(encoding))} is not known") from None
        yield _file_entries(_lines(text, name), name, os.path.splitext(path)[1].lower(), ignored)


def _lines(file: TextIO, name: str) -> Iterator[Line]:
    number = 0
    try:
        while text := file.readline(_LONGEST_LINE):
            number += 1
            if "\0" in text[:100] and number == 1:
                raise InputError(f"{name} is not a text file")
            if len(text) == _LONGEST_LINE and not text.endswith("\n"):
                while (rest := file.readline(_LONGEST_LINE)) and not rest.endswith("\n"):
                    pass  # what was kept is past the limit on a function, and is refused as such
            yield number, "" if text.startswith("```") else text.lstrip("\ufeff").rstrip("\n\x1a")
    except UnicodeError as error:
        raise InputError(f"cannot read {name}: {error}") from None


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
    data = [text.strip() for _, text in filled if not is_comment(text)]
    if data and (data[0] == "{" or re.match(r'\[\s*(?:$|"|\{\s*")', data[0])):
        raise InputError(f"{name} is one JSON document; write JSON Lines, with one object on each line")
    if suffix in (".jsonl", ".ndjson", ".json") or any(re.match(r'\{\s*"', text) for text in data[:3]):
        return _json_entries(lines, ignored)
    if header := find_header(filled):
        # A lone word below some functions is no header, but a slip in a plain list.
        above = [text for at, text in filled if at < header.line and not is_comment(text)]
        if len(header.cells) > 1 or not any("/" in text and "(" in text for text in above):
            return table_entries(header, lines, ignored)
    if suffix in (".csv", ".tsv") and data and all(_has_columns(text) for text in data[-3:]):
        raise InputError(f"{name} has columns, but no header row that calls one of them 'function'")
    return _text_entries(lines)


def _has_columns(text: str) -> bool:
    outside_brackets = re.sub(r"\[[^\[\]]*\]|\{[^{}]*\}|\([^()]*\)", "", text[:10_000])
    return any(sum(bool(cell.strip()) for cell in cells_of(outside_brackets, mark)) > 1 for mark in ",;\t|")


def _text_entries(lines: Iterator[Line]) -> Iterator[Entry]:
    for number, text in lines:
        if len(text) > MAX_LENGTH:
            yield Entry(number, text)
        elif text.strip(" \t\xa0,;") and not is_comment(text):
            function = text.replace("\t#", " #").partition(" #")[0].strip()
            if len(function) > 1 and function[0] == function[-1] == '"':
                function = function[1:-1]
            yield entry_from(number, {"function": plain_cell(function)})


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, with any key that it repeats."""


def _json_entries(lines: Iterator[Line], ignored: set[str]) -> Iterator[Entry]:
    for number, text in lines:
        text = text.strip()
        if not text or text.startswith(("#", "//")):
            continue
        try:
            # Decimals stay text, to be read exactly.
            value = json.loads(text.removesuffix(","), parse_float=str, parse_constant=str, object_pairs_hook=_Pairs)
        except (ValueError, RecursionError) as error:
            cause = f"{error.msg}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else "too large"
            yield Entry(number, text, fault=f"this line is not valid JSON ({cause})")
            continue
        if isinstance(value, str):
            yield entry_from(number, {"function": value})
        elif isinstance(value, _Pairs):
            entry = entry_from_pairs(number, value, ignored)
            if isinstance(entry.direction, _Pairs):
                entry = entry._replace(direction=",".join(f"{key}={entry}" for key, entry in entry.direction))
            if not entry.fault and not isinstance(entry.function, str):
                entry = Entry(number, text, fault="the function must be a JSON string")
            yield entry
        else:
            yield Entry(number, text, fault='this line must be a JSON object, such as {"function": "1/(1-x-y)"}')


def _object_entry(number: int, item: Any, ignored: set[str]) -> Entry:
    """Whatever is not text becomes text here, so that it can go to a worker and be recognised in a later run."""
    pairs = [(str(key), value) for key, value in item.items()] if isinstance(item, Mapping) else [("function", item)]
    entry = entry_from_pairs(number, pairs, ignored)
    if entry.fault or isinstance(entry.function, str):
        return entry
    try:
        problem = read_problem(entry.function, None, entry.variables)
    except InputError as error:
        return Entry(number, id=entry.id, fault=str(error))
    # A heading keeps long names whole, and leaves their order to the batch's settings.
    return entry._replace(function=f"F({', '.join(problem.variables)}) = {problem.reading}")
