"""Matrices of balls that are sparse but for a few outer products, and Gaussian elimination that keeps them so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

from flint import acb, arb

from ..errors import Reason, Refusal
from ..runtime.budget import checkpoint

Vector = dict[int, Any]
Outer = tuple[Vector, Vector]

MOST_DENSE = 1500  # rows
_ROW_LENGTHS = (3, 4, 5, 6, 8, 10, 13, 16, 20, 26)  # the shortest rows are eliminated first, since they fill in least
_SMALL_PIVOT = 2.0**-24


def _radius(ball: arb | acb) -> arb:
    return ball.rad() if isinstance(ball, arb) else ball.real.rad() + ball.imag.rad()


def _midpoints(vector: Vector) -> Vector:
    return {index: entry.mid() for index, entry in vector.items()}


@dataclass
class SparseMatrix:
    """The rows, plus left·rightᵀ for each pair in `outer`. `dense` is FLINT's type of matrix for its balls."""

    rows: list[Vector]
    outer: list[Outer]
    dense: Any

    def mid(self) -> SparseMatrix:
        """An exact matrix."""
        outer = [(_midpoints(left), _midpoints(right)) for left, right in self.outer]
        return SparseMatrix(list(map(_midpoints, self.rows)), outer, self.dense)

    def spreads(self) -> list[arb]:
        """For each row, a bound on the sum of the moduli of its difference from `mid`."""
        totals = [sum(map(_radius, row.values()), arb(0)) for row in self.rows]
        for left, right in self.outer:
            size, spread = sum(entry.abs_upper() for entry in right.values()), sum(map(_radius, right.values()))
            for index, entry in left.items():
                totals[index] += _radius(entry) * size + entry.abs_upper() * spread
        return totals


class Elimination:
    """Each outer product gets an unknown of its own, right·x. Rows that are long or lack a pivot go to FLINT.

    The results enclose those of every matrix whose parts lie in the balls. They are not finite if one may be singular.
    """

    def __init__(self, matrix: SparseMatrix) -> None:
        self._size, self._extra, self._dense = len(matrix.rows), len(matrix.outer), matrix.dense
        rows = dict(enumerate(map(dict, matrix.rows)))
        for extra, (left, right) in enumerate(matrix.outer, self._size):
            rows[extra] = {**right, extra: arb(-1)}
            for index, entry in left.items():
                rows[index][extra] = entry
        zero = arb(0)
        for index, row in rows.items():  # so that a row lists the entries of its column too
            for other in row:
                rows[other].setdefault(index, zero)
        self._steps: list[tuple[int, Any, Vector, Vector]] = []
        for length in _ROW_LENGTHS:
            checkpoint("solving a sparse system")
            for index in list(rows):
                if len(rows[index]) <= length:
                    self._eliminate(rows, index)
        if len(rows) > MOST_DENSE:
            raise Refusal(Reason.TOO_LARGE, f"More than {MOST_DENSE:,} variables are coupled in the Hessian.")
        self._kept = list(rows)
        self._core = self._dense(len(rows), len(rows), [row.get(j, 0) for row in rows.values() for j in self._kept])

    def _eliminate(self, rows: dict[int, Vector], index: int) -> None:
        row = rows[index]
        if index not in row:
            return
        least = row[index].abs_lower() / _SMALL_PIVOT
        if not all(entry.abs_upper() < least for entry in row.values()):
            return
        pivot = rows.pop(index).pop(index)
        column = {other: rows[other].pop(index) / pivot for other in row}
        for other, multiple in column.items():
            target = rows[other]
            for j, entry in row.items():
                target[j] = target[j] - multiple * entry if j in target else -multiple * entry
        self._steps.append((index, pivot, row, column))

    @cached_property
    def _core_inverse(self) -> Any:
        size = len(self._kept)
        identity = self._dense(size, size)
        for index in range(size):
            identity[index, index] = 1
        return self._core.solve(identity, nonstop=True)

    def determinant(self) -> Any:
        return prod((pivot for _, pivot, _, _ in self._steps), start=self._core.det()) * (-1) ** self._extra

    def solve(self, right: Sequence[Any], roughly: bool = False) -> list[Any]:
        """With `roughly`, only the midpoints mean anything."""
        values = [*right, *[0] * self._extra]
        for index, _, _, column in self._steps:
            known = values[index]
            for other, multiple in column.items():
                values[other] = values[other] - multiple * known
        if self._kept:
            part = self._dense(len(self._kept), 1, [values[index] for index in self._kept])
            part = self._core.solve(part, nonstop=True, algorithm="approx") if roughly else self._core_inverse * part
            for index, entry in zip(self._kept, part.entries(), strict=True):
                values[index] = entry
        for index, pivot, row, _ in reversed(self._steps):
            total = values[index]
            for other, entry in row.items():
                total = total - entry * values[other]
            values[index] = total / pivot
        return values[: self._size]
