"""Small linear algebra that runs on balls and on exact algebraic numbers alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb, arb

from .precision import NeedsPrecision

Matrix = list[list[Any]]
_BALLS = arb, acb


def as_ball(number: Any) -> Any:
    return number if isinstance(number, _BALLS) else number.ball()


def is_nonzero(number: Any) -> bool:
    """Proved non-zero. For an exact number, False proves that it is zero."""
    return number.abs_lower() > 0 if isinstance(number, _BALLS) else not number.is_zero()


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    total = left[0] * right[0]
    for index in range(1, len(left)):
        total = total + left[index] * right[index]
    return total


class Minor(NamedTuple):
    """An invertible square part of a wide matrix: its columns, its inverse, and its determinant up to sign."""

    columns: list[int]
    inverse: Matrix
    determinant: Any

    def combination(self, vector: Sequence[Any]) -> list[Any]:
        """The coefficients of the rows in a vector that is known to lie in their span."""
        if len(self.columns) == 1:
            return [self.inverse[0][0] * vector[self.columns[0]]]
        entries = [vector[column] for column in self.columns]
        return [dot(column, entries) for column in zip(*self.inverse, strict=True)]


def largest_minor(rows: Matrix) -> Minor | None:
    """By Gauss–Jordan elimination. None if the rows are not proved independent."""
    width, count = len(rows[0]), len(rows)
    if count == 1 and type(rows[0][0]) in _BALLS:
        sizes = [entry.abs_lower() for entry in rows[0]]
        pivot = rows[0][column := sizes.index(max(sizes))]
        if sizes[column] > 0:
            return Minor([column], [[1 / pivot]], pivot)
    zero = rows[0][0] * 0
    work = [[*row, *(zero + int(i == j) for j in range(count))] for i, row in enumerate(rows)]
    columns: list[int] = []
    determinant = zero + 1
    for i in range(count):
        usable = [j for j in range(width) if j not in columns and is_nonzero(work[i][j])]
        if not usable:
            return None
        column = max(usable, key=lambda j: as_ball(work[i][j]).abs_lower())
        columns.append(column)
        determinant = determinant * work[i][column]
        scale = 1 / work[i][column]
        work[i] = [entry * scale for entry in work[i]]
        for k in range(count):
            if k != i:
                multiple = work[k][column]
                work[k] = [entry - multiple * above for entry, above in zip(work[k], work[i], strict=True)]
    return Minor(columns, [row[width:] for row in work], determinant)


def ldl(matrix: Matrix) -> tuple[list[Any], Matrix]:
    """The pivots D and the rows of L below its unit diagonal, where the symmetric matrix is L·D·Lᵀ."""
    pivots: list[Any] = []
    lower: Matrix = []
    for i, row in enumerate(matrix):
        scaled: list[Any] = []
        for j in range(i):
            scaled.append(row[j] - dot(scaled, lower[j]) if j else row[0])
        lower.append([entry / pivot for entry, pivot in zip(scaled, pivots, strict=True)])
        pivots.append(row[i] - dot(scaled, lower[i]) if i else row[0])
        if not is_nonzero(pivots[i]):
            raise NeedsPrecision("separate a pivot of the Hessian from zero")
    return pivots, lower


def is_positive_definite(matrix: Matrix) -> bool:
    try:
        return all(pivot > 0 for pivot in ldl(matrix)[0])
    except NeedsPrecision:
        return False
