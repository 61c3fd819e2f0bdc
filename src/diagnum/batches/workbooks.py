"""An .xlsx workbook as lines of CSV. openpyxl is an extra."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..runtime.sheets import csv_line
from .tables import Line

_REFERENCE = re.compile(r'\$?\b[A-Z]{1,3}\$?[0-9]+\b|["&!]')


def sheets_of(data: bytes, name: str) -> dict[str, list[Line]]:
    """The rows that hold something, of each sheet that is shown, by its title."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise InputError(f"{name} is a workbook; pip install 'diagnum[xlsx]' to read it, or save it as CSV") from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            typed, shown = (load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (False, True))
            visible = [sheet.title for sheet in typed.worksheets if sheet.sheet_state == "visible"]
            return {title: list(_lines(typed[title], shown[title])) for title in visible}
    except Exception:  # the zip, XML and workbook readers each have errors of their own
        raise InputError(f"{name} is not an .xlsx workbook, or is damaged; save it as CSV") from None


def _lines(typed: Any, shown: Any) -> Iterator[Line]:
    for sheet in (typed, shown):
        sheet.reset_dimensions()  # some programs record them wrongly
    for number, rows in enumerate(zip(typed.values, shown.values, strict=True), 1):
        cells = [_text(*pair) for pair in zip(*rows, strict=True)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, csv_line(cells)


def _text(typed: Any, shown: Any) -> str:
    if isinstance(typed, str) and typed.startswith("=") and (shown is None or str(shown).startswith("#")):
        # The sheet could not compute it. That is a function typed with =, unless it is made from other cells.
        shown = "#REF!" if _REFERENCE.search(typed) else typed
    if isinstance(shown, datetime.time | datetime.timedelta):
        return f"the time {shown}"  # 3:2 became 03:02:00, which must not pass for a direction
    if isinstance(shown, float) and shown.is_integer():
        shown = int(shown)
    return "" if shown is None else re.sub(r"[\r\n]+", " ", str(shown))
