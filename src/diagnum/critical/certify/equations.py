"""The critical equations and their Jacobian, as a dense matrix or as a sparse one.

With G_j(u) = H_j(exp u), the unknowns are u and the logarithms of one multiplier μ_j for each factor. The equations
say that Σ μ_j·G_j + a·u is stationary: G_j = 0 and Σ μ_j·∇G_j = -a. Their Jacobian is invertible exactly where the
factors are smooth and transverse and the saddle is nondegenerate, so a certificate proves those hypotheses too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import repeat
from operator import methodcaller, neg
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat

from ...algebra.curvature import sparse_hessian
from ...algebra.derivatives import Tangent, add_multiple, gradient, hessian
from ...algebra.graph import Node
from ...algebra.tape import Tape, tape_of
from ...numbers.linear import largest_minor
from ...numbers.sparse import Elimination, SparseMatrix

Gradients = list[tuple[Any, list[Any]]]  # the value and the slopes of each factor

_upper, _is_finite = methodcaller("abs_upper"), methodcaller("is_finite")
_UNIT_INTERVAL = arb(0, 1)
_MOST_KEPT = 16  # rows


def largest(entries: Sequence[Any]) -> arb:
    """An exact upper bound on the moduli; infinite if one is undefined."""
    return max(map(_upper, entries)) if all(map(_is_finite, entries)) else arb.pos_inf()


def bordered_hessian(slopes: Sequence[Any], rows: Sequence[Tangent], corner: Any) -> list[list[Any]]:
    """[[G″, ∇G], [∇Gᵀ, corner]] for one factor."""
    columns = range(len(slopes))
    return [[*map(row.get, columns, repeat(0)), slope] for row, slope in zip(rows, slopes, strict=True)] + [
        [*slopes, corner]
    ]


def _matrices(size: int, is_real: bool) -> tuple[Any, Any]:
    """The identity, and a column that holds every number of modulus 1. A row times that holds the sum of its moduli."""
    matrix, unit = (arb_mat, _UNIT_INTERVAL) if is_real else (acb_mat, acb(_UNIT_INTERVAL, _UNIT_INTERVAL))
    return matrix(size, size, 1), matrix(size, 1, [unit] * size)


_kept_matrices = cache(_matrices)


class Preconditioner(NamedTuple):
    """One exact matrix Y: its product with a vector, and a bound on the row sums of |1 - Y·Jacobian| over a box."""

    times: Callable[[Sequence[Any]], list[Any]]
    defect: Callable[[], arb]


class CriticalSystem:
    """The equations over real or complex balls. A list of unknowns holds the coordinates, then the multipliers."""

    def __init__(self, factors: Sequence[Node], direction: Sequence[int], is_real: bool) -> None:
        self.factors = tuple(factors)
        self.direction = tuple(direction)
        self.is_real = is_real
        self.matrix = arb_mat if is_real else acb_mat

    @cached_property
    def tapes(self) -> list[Tape]:
        return [tape_of(factor) for factor in self.factors]

    def gradients(self, point: Sequence[Any]) -> Gradients:
        return [gradient(tape_of(factor), point) for factor in self.factors]

    def hessians(self, point: Sequence[Any]) -> list[tuple[Any, list[Any], list[Tangent]]]:
        return [hessian(tape_of(factor), point) for factor in self.factors]

    def multipliers(self, point: Sequence[Any], gradients: Gradients | None = None) -> list[Any] | None:
        """The only multipliers that can complete the coordinates to a solution. The gradients there may be known."""
        minor = largest_minor([slopes for _, slopes in gradients or self.gradients(point)])
        return minor.combination(list(map(neg, self.direction))) if minor else None

    def residual(self, unknowns: Sequence[Any], gradients: Gradients | None = None) -> list[Any]:
        point = unknowns[: len(self.direction)]
        balance: Sequence[Any] = self.direction
        levels = []
        for (value, slopes), multiplier in zip(gradients or self.gradients(point), unknowns[len(point) :], strict=True):
            balance = [slope * multiplier + entry for slope, entry in zip(slopes, balance, strict=True)]
            levels.append(multiplier * value)
        return [*balance, *levels]

    def jacobian(self, unknowns: Sequence[Any]) -> Any:
        point = unknowns[: len(self.direction)]
        hessians = self.hessians(point)
        if len(hessians) == 1:
            ((value, slopes, rows),) = hessians
            return self.matrix(bordered_hessian(slopes, rows, value)) * unknowns[-1]
        entries: list[list[Any]] = [[0] * len(unknowns) for _ in unknowns]
        for last, (value, slopes, rows) in enumerate(hessians, len(point)):
            multiplier = unknowns[last]
            entries[last][last] = multiplier * value
            for i, row in enumerate(rows):
                target = entries[i]
                target[last] = entries[last][i] = multiplier * slopes[i]
                for j, entry in row.items():
                    target[j] = multiplier * entry + target[j]
        return self.matrix(entries)

    def column(self, entries: Sequence[Any]) -> Any:
        return self.matrix(len(entries), 1, entries)

    def around_zero(self, radius: arb) -> Any:
        spread = arb(0, radius)
        return spread if self.is_real else acb(spread, spread)

    def widened(self, unknowns: Sequence[Any], radius: arb) -> list[Any]:
        """Encloses each unknown times exp(z) for |z| ≤ radius ≤ 1."""
        factor = 1 + self.around_zero(2 * radius)
        return [unknown * factor for unknown in unknowns]

    def solve_roughly(self, unknowns: Sequence[Any], right: Sequence[Any]) -> list[Any]:
        return self.jacobian(unknowns).solve(self.column(right), nonstop=True, algorithm="approx").entries()

    def preconditioner(self, box: Sequence[Any]) -> Preconditioner:
        jacobian = self.jacobian(box)
        identity, any_signs = (_kept_matrices if len(box) <= _MOST_KEPT else _matrices)(len(box), self.is_real)
        inverse = jacobian.mid().solve(identity, nonstop=True, algorithm="approx").mid()
        return Preconditioner(
            lambda vector: (inverse * self.column(vector)).entries(),
            lambda: largest(((identity - inverse * jacobian) * any_signs).entries()),
        )


def sparse_jacobian(factors: Sequence[Node], point: Sequence[Any], multipliers: Sequence[Any]) -> SparseMatrix:
    matrix = SparseMatrix([{} for _ in point], [], arb_mat if isinstance(point[0], arb) else acb_mat)
    for last, (factor, multiplier) in enumerate(zip(factors, multipliers, strict=True), len(point)):
        value, slopes, rows, outer = sparse_hessian(factor, point)
        border = {last: multiplier * value}
        for index, row in enumerate(rows):
            add_multiple(matrix.rows[index], row, multiplier)
            if not slopes[index].is_zero():
                matrix.rows[index][last] = border[index] = multiplier * slopes[index]
        matrix.rows.append(border)
        matrix.outer += [({i: entry * multiplier for i, entry in left.items()}, right) for left, right in outer]
    return matrix


class SparseSystem(CriticalSystem):
    """For factors whose variables meet only a few at a time, or through a few long sums and products."""

    def jacobian(self, unknowns: Sequence[Any]) -> SparseMatrix:
        return sparse_jacobian(self.factors, unknowns[: len(self.direction)], unknowns[len(self.direction) :])

    def solve_roughly(self, unknowns: Sequence[Any], right: Sequence[Any]) -> list[Any]:
        return Elimination(self.jacobian(unknowns)).solve(right, roughly=True)

    def preconditioner(self, box: Sequence[Any]) -> Preconditioner:
        """Y is the true inverse of the midpoint A, so 1 - Y·Jacobian is Y·(A - Jacobian). Y is never formed."""
        jacobian = self.jacobian(box)
        inverse, spreads = Elimination(jacobian.mid()), jacobian.spreads()
        return Preconditioner(inverse.solve, lambda: largest(inverse.solve(list(map(self.around_zero, spreads)))))
