"""Higher terms at a point: residues in y_j = μ_j·G_j, and Laplace's method along the factors' common zeros.

In the coordinates (y, z) the phase is -a·u = Σ y_j + ½ Σ p_l·z_l² + terms of weight 3 and more. Scaling y by 1/n and
z by 1/√n turns each order in n into a polynomial, whose monomials have known residues and Gaussian moments.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, perm, prod
from typing import Any

from ...algebra.derivatives import add_multiple
from ...algebra.graph import Node
from ...algebra.tape import integer_power, tape_of
from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint
from .composition import Composition
from .graded import Component, Grading, Series, scaled
from .saddle import Saddle

_MOST_STORED = 8_000_000  # coefficients
_MOST_PRODUCTS = 400_000_000


def is_affordable(saddle: Saddle, orders: Sequence[int], count: int, share: float = 1.0) -> bool:
    """Whether that many orders fit in memory, and in a share of the most work that anyone would wait for."""
    if count == 1:
        return True
    weight, size = 2 * (count - 1), saddle.freedom
    steps = sum(len(tape.steps) for tape in saddle.tapes)
    poles = min(prod(order + 1 for order in orders), comb(count + len(orders), count))
    exponential = comb(size + 3 * (weight - 1), size)
    stored = steps * comb(size + weight + 2, size) + weight * exponential // 2
    products = steps * comb(2 * size + weight + 2, 2 * size)
    products += (1 + weight // 3) * sum(
        comb(size + k + 1, k + 2) * comb(size + 3 * (weight - 1 - k), size) for k in range(1, weight)
    )
    return stored * poles // 2 <= _MOST_STORED and products * poles // 2 <= share * _MOST_PRODUCTS


class Laplace:
    """The first `count` orders at a saddle, for poles of the given orders."""

    def __init__(self, saddle: Saddle, orders: Sequence[int], count: int) -> None:
        if not is_affordable(saddle, orders, count):
            message = f"{count} orders in {len(saddle.point)} variables would take too long. Ask for fewer terms."
            raise Refusal(Reason.TOO_LARGE, message)
        self.saddle, self.orders, self.weight = saddle, orders, 2 * (count - 1)
        self._one = saddle.point[0] * 0 + 1
        # The Jacobian takes a derivative in y, so the solve keeps one power more than the residue reads.
        self._solving = Grading(orders, saddle.freedom, 3 * self.weight + 3)
        self._grading = Grading([order - 1 for order in orders], saddle.freedom, 3 * self.weight + 3)
        curvatures, basis = saddle.diagonalised()
        self._variances = [-1 / curvature for curvature in curvatures]  # z is imaginary on the torus
        self._moments: dict[int, Any] = {}
        shifts = self._solve(basis)
        self._jacobian = self._grading.determinant(self._jacobian_matrix(shifts))
        self._shifts = [[self._grading.truncated(component) for component in shift] for shift in shifts]
        self._exponential = self._exponentiate()

    def _solve(self, basis: list[dict[int, Any]]) -> list[Series]:
        """The series u(y, z) on which μ_j·G_j = y_j."""
        saddle, grading = self.saddle, self._solving
        pivots = saddle.minor.columns
        factors = [Composition(tape, saddle.point, grading, pivots) for tape in saddle.tapes]
        shifts: list[Series] = [[{}, {}] for _ in saddle.point]
        for number, vector in enumerate(basis):
            for index, entry in vector.items():
                shifts[index][1][grading.z(number)] = entry * self._one
        for factor in factors:
            factor.extend([shift[1] for shift in shifts])
        for weight in range(2, self.weight + 3):
            checkpoint("expanding to higher orders", weight / (self.weight + 3))
            changes: dict[int, Component] = {pivot: {} for pivot in pivots}
            for j, factor in enumerate(factors):
                factor.extend([{}] * len(shifts))
                for pivot, row in zip(pivots, saddle.minor.inverse, strict=True):
                    add_multiple(changes[pivot], factor.root[weight], -row[j])
                    if weight == 2:
                        add_multiple(changes[pivot], {grading.y(j): row[j]}, 1 / saddle.multipliers[j])
            for index, shift in enumerate(shifts):
                shift.append(changes.get(index, {}))
            if weight < self.weight + 2:
                for factor in factors:
                    factor.correct(changes)
        return shifts

    def _jacobian_matrix(self, shifts: list[Series]) -> list[list[Series]]:
        """∂(linear part of μ_i·G_i)/∂y_j, which is ∂u/∂y scaled to the identity at the origin."""
        matrix = []
        for multiplier, slopes in zip(self.saddle.multipliers, self.saddle.gradients, strict=True):
            linear: Series = [{} for _ in range(self.weight + 3)]
            for pivot in self.saddle.minor.columns:
                for total, component in zip(linear, shifts[pivot], strict=True):
                    add_multiple(total, component, slopes[pivot] * multiplier)
            columns = (self._solving.y_derivative(linear, j) for j in range(len(self.orders)))
            matrix.append([[self._grading.truncated(component) for component in entry] for entry in columns])
        return matrix

    def _exponentiate(self) -> Series:
        """exp of the phase's higher terms, by powers of 1/√n. The last is only ever needed as its mean."""
        weighted: Series = [{} for _ in range(self.weight + 1)]
        for pivot in self.saddle.minor.columns:
            for order in range(1, self.weight + 1):
                add_multiple(weighted[order], self._shifts[pivot][order + 2], -self.saddle.direction[pivot] * order)
        series: Series = [{0: self._one}]
        for order in range(1, self.weight):
            checkpoint("expanding to higher orders", order / self.weight)
            series.append(scaled(self._grading.convolution(weighted, series, order, first=1), self._one / order))
        means = (self._mean(weighted[k], series[self.weight - k]) for k in range(1, self.weight + 1))
        return [*series, {0: sum(means) / self.weight}]

    def _moment(self, key: int) -> Any:
        if key not in self._moments:
            powers = self._grading.exponents(key)
            moment = self._one * prod(perm(order - 1, power) for order, power in zip(self.orders, powers, strict=False))
            for variance, power in zip(self._variances, powers[len(self.orders) :], strict=True):
                if power:
                    moment = moment * integer_power(variance, power // 2) * prod(range(1, power, 2))
            self._moments[key] = moment
        return self._moments[key]

    def _mean(self, left: Component, right: Component) -> Any:
        """Of the product. Odd moments vanish, so only monomials of the same parities are paired."""
        odd_bits = self._grading.odd_bits
        by_parity: dict[int, list[tuple[int, Any]]] = {}
        for key, entry in left.items():
            by_parity.setdefault(key & odd_bits, []).append((key, entry))
        total = self._one * 0
        for key, entry in right.items():
            for other, factor in by_parity.get(key & odd_bits, ()):
                total = total + entry * factor * self._moment(key + other)
        return total

    def ratios(self, amplitude: Node) -> list[Any]:
        """The coefficient of each order over the saddle's constant. The first is the amplitude's value."""
        composed = Composition(tape_of(amplitude), self.saddle.point, self._grading)
        for weight in range(1, self.weight + 1):
            composed.extend([shift[weight] for shift in self._shifts])
        integrand = self._grading.product(composed.root, self._jacobian)
        return [
            sum(self._mean(integrand[k], self._exponential[order - k]) for k in range(order + 1))
            for order in range(0, self.weight + 1, 2)
        ]
