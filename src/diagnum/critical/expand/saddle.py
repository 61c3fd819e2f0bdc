"""The geometry at one contributing point, over balls or exact numbers: normals, Hessian, and the leading constant.

With s vanishing factors G_j(u) = H_j(c·exp u), the multipliers satisfy Σ μ_j·∇G_j = -a, and M = -Σ μ_j·G_j″. The
normals ν_j = -μ_j·∇G_j are real. s pivot variables are solved for; the others are coordinates on the tangent space.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod
from operator import neg
from typing import Any

from flint import acb, arb, arb_mat

from ...algebra.curvature import has_sparse_hessian
from ...algebra.derivatives import gradient, hessian
from ...algebra.graph import Node
from ...algebra.tape import integer_power, tape_of
from ...numbers.linear import Matrix, as_ball, dot, largest_minor, ldl
from ...numbers.precision import NeedsPrecision
from ...numbers.sparse import MOST_DENSE, Elimination
from ..certify.equations import bordered_hessian, sparse_jacobian
from ..certify.symmetric import Symmetry

_MOST_LOST = 8  # bits, in the bordered determinant; the basis of the tangent space may do better
_LARGE = 12  # variables, from which FLINT's preconditioned determinant is faster and tighter than elimination


class Saddle:
    def __init__(
        self, point: Sequence[Any], factors: Sequence[Node], direction: Sequence[int], symmetry: Symmetry | None = None
    ) -> None:
        """`symmetry` is for a point with equal coordinates. It is used only if it is about the one factor."""
        is_symmetric = symmetry is not None and [symmetry.function] == list(factors)
        self.point, self.direction, self.is_symmetric = point, direction, is_symmetric
        self.factors, self.tapes = factors, list(map(tape_of, factors))
        self.freedom = len(point) - len(factors)
        self._is_sparse = not is_symmetric and isinstance(point[0], arb) and has_sparse_hessian(factors, len(point))
        self._determinant: Any = None
        if self._is_sparse:
            self.gradients = [gradient(tape, point)[1] for tape in self.tapes]
        else:
            self._jets = self._second_derivatives()
            self.gradients = [slopes for _, slopes, _ in self._jets]
        minor = largest_minor([self.gradients[0][:1]] if is_symmetric else self.gradients)
        if minor is None:
            raise NeedsPrecision("see that the factors are transverse")
        self.minor = minor
        self.multipliers = minor.combination(list(map(neg, direction)))

    def _second_derivatives(self) -> list[tuple[Any, list[Any], list[dict[int, Any]]]]:
        return [hessian(tape, self.point, {0} if self.is_symmetric else None) for tape in self.tapes]

    _jets = cached_property(_second_derivatives)

    @cached_property
    def _curvature(self) -> Matrix:
        """M."""
        jets = [hessian(self.tapes[0], self.point)] if self.is_symmetric else self._jets
        matrix = [[self.point[0] * 0] * len(self.point) for _ in self.point]
        for (_, _, rows), multiplier in zip(jets, self.multipliers, strict=True):
            for target, row in zip(matrix, rows, strict=True):
                for j, entry in row.items():
                    target[j] = target[j] - entry * multiplier
        return matrix

    @cached_property
    def _tangents(self) -> list[dict[int, Any]]:
        """A real basis of the tangent space: one free variable moves by 1, and the pivots follow."""
        pivots = self.minor.columns
        basis = []
        for free in (index for index in range(len(self.point)) if index not in pivots):
            column = [slopes[free] for slopes in self.gradients]
            basis.append({free: 1} | {p: -dot(row, column) for p, row in zip(pivots, self.minor.inverse, strict=True)})
        return basis

    @cached_property
    def _restricted(self) -> Matrix:
        """M on the tangent space."""
        images = [[_sparse_dot(row, tangent) for row in self._curvature] for tangent in self._tangents]
        return [[_sparse_dot(image, tangent) for tangent in self._tangents] for image in images]

    @cached_property
    def _factored(self) -> tuple[list[Any], Matrix]:
        return ldl(self._restricted)

    def diagonalised(self) -> tuple[list[Any], list[dict[int, Any]]]:
        """The values of M on a basis of the tangent space in which it is diagonal, and that basis."""
        pivots, lower = self._factored
        basis: list[dict[int, Any]] = []
        for tangent, row in zip(self._tangents, lower, strict=True):
            vector = dict(tangent)
            for multiple, earlier in zip(row, basis, strict=True):
                for index, entry in earlier.items():
                    vector[index] = vector.get(index, 0) - multiple * entry
            basis.append(vector)
        return pivots, basis

    @cached_property
    def _normal_volume(self) -> Any:
        """The determinant of the normals on the pivot variables, up to sign."""
        return prod(self.multipliers, start=self.minor.determinant)

    def symmetric_eigenvalue(self) -> Any:
        """M is α + β·11ᵀ, so α on the tangent space: Raichev and Wilson's proposition on symmetric functions."""
        rows = self._jets[0][2]
        return (rows[1].get(0, 0) - rows[0][0]) * self.multipliers[0]

    def _bordered_determinant(self) -> arb:
        if len(self.factors) == 1:  # -μ is then a factor of every entry
            ((_, slopes, rows),) = self._jets
            return (arb_mat(bordered_hessian(slopes, rows, 0)) * -self.multipliers[0]).det()
        normals = [[-m * slope for slope in slopes] for m, slopes in zip(self.multipliers, self.gradients, strict=True)]
        entries = [[*row, *column] for row, *column in zip(self._curvature, *normals, strict=True)]
        return arb_mat(entries + [normal + [0] * len(normals) for normal in normals]).det()

    @property
    def determinant(self) -> Any:
        """D = (-1)^s·det [[M, νᵀ], [ν, 0]]."""
        if self._determinant is None:
            self._determinant = self._find_determinant()
        return self._determinant

    def _find_determinant(self) -> Any:
        if self._is_sparse:
            # The Jacobian of the critical equations is minus that matrix.
            found = Elimination(sparse_jacobian(self.factors, self.point, self.multipliers)).determinant()
            if found.is_finite() or len(self.point) > MOST_DENSE:
                return found * (-1) ** len(self.point)
        elif 0 < self.freedom < _LARGE and not self.is_symmetric and isinstance(self.point[0], arb):
            found = self._bordered_determinant()
            if found.rel_accuracy_bits() > max(0, self.multipliers[0].rel_accuracy_bits() - _MOST_LOST):
                return found * (-1) ** len(self.factors)
        if self.is_symmetric:
            restricted = integer_power(self.symmetric_eigenvalue(), self.freedom) * len(self.point)
        elif self.freedom >= _LARGE and isinstance(self.point[0], arb):
            restricted = arb_mat(self._restricted).det()
        else:
            restricted = prod(self._factored[0]) if self.freedom else 1
        return self._normal_volume * self._normal_volume * restricted

    def root_determinant(self) -> Any:
        """The root of D that the Gaussian integral has. For a complex point it need not be the principal one."""
        if set(map(type, self.point)) == {arb}:
            return self.determinant.sqrt()
        if all(map(_is_real, self.point[:1] if self.is_symmetric else self.point)):
            return as_ball(self.determinant).real.sqrt()
        if self.is_symmetric:
            root = as_ball(self.symmetric_eigenvalue()).sqrt()
            roots = [integer_power(root, self.freedom) * arb(len(self.point)).sqrt()]
        else:
            # At a minimal point Re M ≥ 0 on the real basis, so each pivot lies in the closed right half-plane.
            roots = [as_ball(pivot).sqrt() for pivot in self._factored[0]]
        return prod(roots, start=acb(abs(as_ball(self._normal_volume))))

    def constant(self, orders: Sequence[int]) -> Any:
        """The ball of the leading coefficient, for a numerator that is 1 at the point."""
        constant = 1 / self.root_determinant()
        for multiplier, order in zip(map(as_ball, self.multipliers), orders, strict=True):
            constant *= multiplier if order == 1 else integer_power(multiplier, order) / arb.fac_ui(order - 1)
        return constant / integer_power((2 * arb.pi()).sqrt(), self.freedom) if self.freedom else constant


def _is_real(number: Any) -> bool:
    return isinstance(number, arb) or (not isinstance(number, acb) and number.is_real())


def _sparse_dot(dense: Sequence[Any], vector: dict[int, Any]) -> Any:
    return dot([dense[index] for index in vector], list(vector.values()))
