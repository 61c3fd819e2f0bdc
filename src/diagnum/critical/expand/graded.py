"""Truncated series in several variables, as lists of components of equal weight, over any field.

A monomial is one integer with a bit field for each exponent. The `poles` variables y come first, and have weight 2;
the `freedom` variables z have weight 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...algebra.derivatives import add_multiple
from ...runtime.budget import checkpoint

Component = dict[int, Any]
Series = list[Component]


def scaled(source: Component, factor: Any) -> Component:
    return {key: entry * factor for key, entry in source.items()}


def _add_product(target: Component, left: Component, right: Component) -> None:
    if len(left) > len(right):
        left, right = right, left
    if len(right) > 500:
        checkpoint("expanding to higher orders")
    pairs = list(right.items())
    for shift, factor in left.items():
        for key, entry in pairs:
            key += shift
            target[key] = entry * factor + target[key] if key in target else entry * factor


class Grading:
    """Series in which y_j is dropped above the power `most_powers[j]`."""

    def __init__(self, most_powers: Sequence[int], freedom: int, most_degree: int) -> None:
        self.most_powers, self.freedom = most_powers, freedom
        self.width = most_degree.bit_length() + 1
        self.mask = (1 << self.width) - 1
        # Adding the bias to a monomial sets the top bit of a field exactly when that power of y is too high.
        top = 1 << (self.width - 1)
        self._bias = sum((top - 1 - min(most, top - 1)) << (self.width * j) for j, most in enumerate(most_powers))
        self._overflow = sum(top << (self.width * j) for j in range(len(most_powers)))
        self.odd_bits = sum(self.z(index) for index in range(freedom))

    def y(self, index: int) -> int:
        return 1 << (self.width * index)

    def z(self, index: int) -> int:
        return self.y(len(self.most_powers) + index)

    def exponents(self, key: int) -> list[int]:
        return [(key >> (self.width * i)) & self.mask for i in range(len(self.most_powers) + self.freedom)]

    def truncated(self, component: Component) -> Component:
        bias, overflow = self._bias, self._overflow
        return {key: entry for key, entry in component.items() if not (key + bias) & overflow}

    def convolution(self, left: Series, right: Series, weight: int, first: int = 0) -> Component:
        """The part of that weight in the product, from the components of `left` numbered `first` and above."""
        total: Component = {}
        for index in range(max(first, weight - len(right) + 1), min(weight, len(left) - 1) + 1):
            if left[index]:
                _add_product(total, left[index], right[weight - index])
        return self.truncated(total)

    def product(self, left: Series, right: Series) -> Series:
        return [self.convolution(left, right, weight) for weight in range(min(len(left), len(right)))]

    def reciprocal(self, series: Series) -> Series:
        inverse = 1 / series[0][0]
        result: Series = [{0: inverse}]
        for weight in range(1, len(series)):
            result.append(scaled(self.convolution(series, result, weight, first=1), -inverse))
        return result

    def y_derivative(self, series: Series, index: int) -> Series:
        unit, shift = self.y(index), self.width * index
        return [
            {key - unit: entry * power for key, entry in component.items() if (power := (key >> shift) & self.mask)}
            for component in series[2:]
        ]

    def determinant(self, matrix: list[list[Series]]) -> Series:
        """Of a matrix of series that is the identity at the origin."""
        result = matrix[0][0]
        if len(matrix) == 1:
            return result
        inverse = self.reciprocal(result)
        rest = []
        for row in matrix[1:]:
            multiple = self.product(row[0], inverse)
            rest.append([[dict(component) for component in entry] for entry in row[1:]])
            for entry, above in zip(rest[-1], matrix[0][1:], strict=True):
                for component, excess in zip(entry, self.product(multiple, above), strict=True):
                    add_multiple(component, excess, -1)
        return self.product(result, self.determinant(rest))
