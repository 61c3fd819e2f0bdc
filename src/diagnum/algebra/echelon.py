"""Gaussian elimination on exact matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_mat, fmpz_mat


def pivot_rows(matrix: fmpq_mat | fmpz_mat) -> dict[int, list[Any]]:
    """The non-zero rows of the reduced echelon form, by the column of their pivot. Whole matrices give multiples."""
    echelon, *_, rank = matrix.rref()
    return {next(column for column, entry in enumerate(row) if entry): row for row in echelon.tolist()[:rank]}


def independent(vectors: Sequence[Sequence[int]]) -> list[int]:
    """The places of the first vectors that form a basis of their span."""
    return list(pivot_rows(fmpz_mat([list(vector) for vector in vectors]).transpose())) if vectors else []
