"""Exact coefficients as a list, and what the reports on exact results share."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq

from .notation import abridged, multiple_of


def coefficient_name(direction: Sequence[Fraction | int]) -> str:
    """As in f[3n, 2n]."""
    return f"f[{abridged([multiple_of(Fraction(entry), 'n') for entry in direction])}]"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]


def listing(direction: Sequence[Fraction], stride: int, values: Sequence[fmpq]) -> list[str]:
    width = len(str(stride * (len(values) - 1)))
    rows = [f"{stride * m:>{width}}  {value}" for m, value in enumerate(values)]
    return [f"{'n':>{width}}  {coefficient_name(direction)}", *rows]
