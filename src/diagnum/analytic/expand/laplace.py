"""What A·∏ H^β·(log H)^k contributes at a point: Hankel's integral in y_j = μ_j·H_j, and Laplace's method.

With tangent coordinates z the phase is Σ y_j + ½ Σ p_l·z_l² + terms of weight 3 and more, where y has weight 2. The
means over z leave, at each order in 1/n, a polynomial in y. And y^γ gives n^(-γ-1)/Γ(-γ).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import comb, prod
from typing import Any

from flint import acb, arb, arb_mat

from ...algebra.derivatives import add_multiple
from ...algebra.graph import Node
from ...algebra.tape import integer_power
from ...critical.expand.graded import Component, Grading, Series, scaled
from ...numbers.linear import dot, largest_minor, ldl
from ...numbers.precision import NeedsPrecision
from ...runtime.budget import checkpoint
from ..values.at_point import AtPoint, gradient_of, hessian_of, jets_at
from ..values.rings import Graded

_LARGE = 12  # variables, from which FLINT's determinant is faster than elimination
Means = list[dict[tuple[int, ...], acb]]  # at each order, the coefficient of each power of y


def work_for(dimension: int, size: int, count: int, most_powers: Sequence[int]) -> int:
    """About how many products one step of the graph costs."""
    weight, freedom = 2 * count, dimension - size
    powers = min(prod(most + 2 for most in most_powers), comb(count + size, size))
    return weight * powers**2 * comb(2 * freedom + weight, 2 * freedom) // 8 if count > 1 else dimension**2


class Geometry:
    """The normals and the Hessian of the guards at a critical point, where Σ μ_j·∇H_j = -direction."""

    def __init__(
        self, point: Sequence[acb], guards: Sequence[Node], direction: Sequence[int], sheets: Mapping[Node, float]
    ) -> None:
        self.point, self.guards, self.direction, self.sheets = point, guards, direction, sheets
        size = len(point)
        jets = jets_at(guards, point, 2 if size > len(guards) else 1, sheets)
        self.gradients = [gradient_of(jet, size) for jet in jets]
        if (minor := largest_minor(self.gradients)) is None:
            raise NeedsPrecision("see that the factors are transverse")
        self.minor, self.multipliers = minor, minor.combination([-entry for entry in direction])
        self.volume = abs(prod(self.multipliers, start=minor.determinant))
        tangents = []
        for free in (index for index in range(size) if index not in minor.columns):
            column = [slopes[free] for slopes in self.gradients]
            tangents.append(
                {free: acb(1)} | {p: -dot(r, column) for p, r in zip(minor.columns, minor.inverse, strict=True)}
            )
        hessians = [hessian_of(jet, size) for jet in jets]
        matrix = [[-dot([h[i][j] for h in hessians], self.multipliers) for j in range(size)] for i in range(size)]
        images = [[sum(row[j] * entry for j, entry in tangent.items()) for row in matrix] for tangent in tangents]
        self._restricted = [[sum(v[i] * entry for i, entry in t.items()) for t in tangents] for v in images]
        self._tangents = tangents

    @cached_property
    def _factored(self) -> tuple[list[acb], list[list[acb]]]:
        return ldl(self._restricted)

    @property
    def pivots(self) -> list[acb]:
        return self._factored[0]

    @cached_property
    def _is_large_and_real(self) -> bool:
        return len(self._tangents) > _LARGE and all(entry.imag.is_zero() for entry in self.point)

    @cached_property
    def determinant(self) -> acb:
        """Of the Hessian on the tangent space."""
        if self._is_large_and_real:
            return acb(arb_mat([[entry.real for entry in row] for row in self._restricted]).det())
        return prod(self.pivots, start=acb(1))

    def basis(self) -> list[dict[int, Any]]:
        """Of the tangent space, in which the Hessian is the diagonal of `pivots`."""
        basis: list[dict[int, Any]] = []
        for tangent, row in zip(self._tangents, self._factored[1], strict=True):
            basis.append(vector := dict(tangent))
            for multiple, earlier in zip(row, basis, strict=False):
                add_multiple(vector, earlier, -multiple)
        return basis

    def constant(self) -> acb:
        """Every prover shows that the Gaussian integral takes the principal root of each pivot."""
        roots = [entry.sqrt() for entry in ([self.determinant] if self._is_large_and_real else self.pivots)]
        return 1 / prod(roots, start=acb(self.volume) * (2 * arb.pi()).sqrt() ** len(self._tangents))


class Laplace:
    """`count` orders, in which y_j matters up to the power most_powers[j]."""

    def __init__(self, geometry: Geometry, count: int, most_powers: Sequence[int]) -> None:
        self.geometry, self.weight, self._size = geometry, 2 * (count - 1), len(most_powers)
        self._memory: dict[Node, list[acb]] = {}
        freedom, degree = len(geometry.pivots), 3 * self.weight + 3
        self._grading = Grading(most_powers, freedom, degree)
        # The Jacobian takes a derivative in y, so the solve keeps one power more.
        solving = Grading([most + 1 for most in most_powers], freedom, degree)
        shifts = self._solve(solving)
        columns = geometry.minor.columns
        linear = [
            sum((Graded(solving, shifts[p]) * (slopes[p] * multiplier) for p in columns), acb(0)).series
            for multiplier, slopes in zip(geometry.multipliers, geometry.gradients, strict=True)
        ]
        matrix = [[self._cut(solving.y_derivative(row, j)) for j in range(self._size)] for row in linear]
        self._jacobian = self._grading.determinant(matrix)
        shifts = [self._cut(shift) for shift in shifts]
        self._exponential = self._exponentiate(shifts)
        self._at = self._evaluation(self._grading, [shift[: self.weight + 1] for shift in shifts])

    def _cut(self, series: Series) -> Series:
        return [self._grading.truncated(component) for component in series]

    def _evaluation(self, grading: Grading, shifts: list[Series]) -> AtPoint:
        point = [Graded(grading, u).through("exp", x, x) for u, x in zip(shifts, self.geometry.point, strict=True)]
        return AtPoint(point, self.geometry.sheets, memory=self._memory)

    def _solve(self, grading: Grading) -> list[Series]:
        """The series u(y, z) on which μ_j·H_j = y_j."""
        geometry = self.geometry
        shifts: list[Series] = [[{}, {}] for _ in geometry.point]
        for number, vector in enumerate(geometry.basis()):
            for index, entry in vector.items():
                shifts[index][1][grading.z(number)] = entry
        # One evaluation to the full order leaves the Taylor series of infinite sums in the memory.
        padded: list[Series] = [[{}] * (self.weight + 3)] * len(shifts)
        for guard in geometry.guards:
            self._evaluation(grading, padded).value(guard)
        for weight in range(2, self.weight + 3):
            checkpoint("expanding to higher orders", weight / (self.weight + 3))
            for shift in shifts:
                shift.append({})
            if weight % 2 and not geometry.pivots:
                continue
            at = self._evaluation(grading, shifts)
            excesses = [dict(at.value(guard).series[weight]) for guard in geometry.guards]
            for j, excess in enumerate(excesses):
                if weight == 2:
                    add_multiple(excess, {grading.y(j): acb(-1)}, 1 / geometry.multipliers[j])
                for pivot, row in zip(geometry.minor.columns, geometry.minor.inverse, strict=True):
                    add_multiple(shifts[pivot][weight], excess, -row[j])
        return shifts

    def _exponentiate(self, shifts: list[Series]) -> Series:
        """exp of n times the phase's higher terms, by powers of 1/√n."""
        weighted: Series = [{} for _ in range(self.weight + 1)]
        for pivot in self.geometry.minor.columns:
            for order in range(1, self.weight + 1):
                add_multiple(weighted[order], shifts[pivot][order + 2], -self.geometry.direction[pivot] * order)
        series: Series = [{0: acb(1)}]
        for order in range(1, self.weight + 1):
            checkpoint("expanding to higher orders", order / self.weight)
            series.append(scaled(self._grading.convolution(weighted, series, order, first=1), acb(1) / order))
        return series

    def _mean(self, component: Component) -> dict[tuple[int, ...], acb]:
        means: dict[tuple[int, ...], acb] = {}
        for key, entry in component.items():
            if not key & self._grading.odd_bits:
                exponents = self._grading.exponents(key)
                for pivot, power in zip(self.geometry.pivots, exponents[self._size :], strict=True):
                    if power:  # z is imaginary on the torus
                        entry = entry * integer_power(-1 / pivot, power // 2) * prod(range(1, power, 2))
                powers = tuple(exponents[: self._size])
                means[powers] = means.get(powers, 0) + entry
        return means

    def means(self, amplitude: Node, count: int) -> Means:
        value, weight = self._at.value(amplitude), 2 * (count - 1)
        series = value.series if isinstance(value, Graded) else [{0: acb(value)}, *[{}] * weight]
        integrand = self._grading.product(series[: weight + 1], self._jacobian)
        orders = range(0, weight + 1, 2)
        return [self._mean(self._grading.convolution(integrand, self._exponential, order)) for order in orders]
