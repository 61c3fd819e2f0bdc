"""Making a frozen dataclass quickly."""

from __future__ import annotations

from typing import Any, TypeVar

Record = TypeVar("Record")


def filled(kind: type[Record], **fields: Any) -> Record:
    """As unpickling does, since its own constructor sets each field by a slow call. Plain defaults may be left out."""
    record = object.__new__(kind)
    record.__dict__.update(fields)
    return record
