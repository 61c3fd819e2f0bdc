"""Truncated power series as a ring for a tape, and the means of polynomials under a Gaussian. Over any field."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...algebra.derivatives import add_multiple
from .graded import Component, Grading, Series, scaled


class Jet:
    """A series in the grading's variables, by total degree."""

    def __init__(self, grading: Grading, series: Series) -> None:
        self.grading, self.series = grading, series

    @classmethod
    def linear(cls, grading: Grading, value: Any, variable: int, length: int) -> Jet:
        """value + z."""
        return cls(grading, [{0: value}, {grading.z(variable): value * 0 + 1}, *({} for _ in range(length - 2))])

    @classmethod
    def exponential(cls, grading: Grading, value: Any, variable: int, length: int) -> Jet:
        """value·exp z."""
        series = [{0: value}]
        for power in range(1, length):
            value = value / power
            series.append({power * grading.z(variable): value})
        return cls(grading, series)

    def __add__(self, other: Any) -> Jet:
        total = [dict(component) for component in self.series]
        for target, component in zip(total, other.series if isinstance(other, Jet) else [{0: other}], strict=False):
            for key, entry in component.items():
                target[key] = target[key] + entry if key in target else entry
        return Jet(self.grading, total)

    def __mul__(self, other: Any) -> Jet:
        if isinstance(other, Jet):
            return Jet(self.grading, self.grading.product(self.series, other.series))
        return Jet(self.grading, [scaled(component, other) for component in self.series])

    def __rtruediv__(self, other: Any) -> Jet:
        return Jet(self.grading, self.grading.reciprocal(self.series)) * other


def exponential(grading: Grading, series: Series, one: Any) -> Series:
    """exp of the series without its first component."""
    weighted = [scaled(component, weight) for weight, component in enumerate(series)]
    result: Series = [{0: one}]
    for weight in range(1, len(series)):
        result.append(scaled(grading.convolution(weighted, result, weight, first=1), one / weight))
    return result


def logarithm(grading: Grading, series: Series, one: Any) -> Series:
    """Of a series whose first component is 1."""
    weighted: Series = [{}]
    for weight in range(1, len(series)):
        component = scaled(series[weight], weight)
        add_multiple(component, grading.convolution(weighted, series, weight, first=1), -1)
        weighted.append(component)
    return [{}, *(scaled(weighted[weight], one / weight) for weight in range(1, len(series)))]


class Gaussian:
    """Centred, with any symmetric matrix for its covariance."""

    def __init__(self, grading: Grading, covariance: Sequence[Sequence[Any]], one: Any) -> None:
        self.grading, self.covariance, self._zero = grading, covariance, one * 0
        self._units = [grading.z(index) for index in range(len(covariance))]
        self._moments: dict[int, Any] = {0: one}

    def moment(self, key: int) -> Any:
        """By Wick's theorem: the first variable is paired with each of the others in turn."""
        if key not in self._moments:
            powers = self.grading.exponents(key)
            first = next(index for index, power in enumerate(powers) if power)
            powers[first] -= 1
            rest, total = key - self._units[first], self._zero
            for power, unit, entry in zip(powers, self._units, self.covariance[first], strict=True):
                if power:
                    total = total + self.moment(rest - unit) * entry * power
            self._moments[key] = total
        return self._moments[key]

    def mean(self, left: Component, right: Component) -> Any:
        """Of the product."""
        total = self._zero
        for key, entry in left.items():
            total = total + entry * sum((self.moment(key + other) * c for other, c in right.items()), self._zero)
        return total
