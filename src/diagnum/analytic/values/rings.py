"""Truncated series in several variables, with balls for coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_series

from ...algebra.derivatives import Tangent, add_multiple
from ...algebra.tape import integer_power
from ...critical.expand.graded import Grading, Series, scaled


@dataclass(slots=True)
class Jet:
    """A value, a sparse gradient and, unless `curves` is None, the entries (i, j) of the Hessian with i ≤ j."""

    value: acb
    slopes: Tangent
    curves: dict[Any, Any] | None

    def __add__(self, other: Any) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.slopes, self.curves)
        return self._joined(self.value + other.value, 1, other, 1)

    def __mul__(self, other: Any) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value * other, scaled(self.slopes, other), self.curves and scaled(self.curves, other))
        return self._joined(self.value * other.value, other.value, other, self.value)._bent(self.slopes, other.slopes)

    __radd__, __rmul__ = __add__, __mul__

    def _joined(self, value: acb, weight: Any, other: Jet, other_weight: Any) -> Jet:
        result = Jet(value, scaled(self.slopes, weight), None if self.curves is None else scaled(self.curves, weight))
        add_multiple(result.slopes, other.slopes, other_weight)
        if result.curves is not None and other.curves:
            add_multiple(result.curves, other.curves, other_weight)
        return result

    def _bent(self, left: Tangent, right: Tangent) -> Jet:
        """Adds left·rightᵀ and its transpose to a Hessian that no other jet shares."""
        if (curves := self.curves) is not None:
            for i, first in left.items():
                for j, second in right.items():
                    key, entry = ((i, j) if i < j else (j, i)), first * second * (1 + (i == j))
                    curves[key] = curves[key] + entry if key in curves else entry
        return self

    def composed(self, taylor: Sequence[acb]) -> Jet:
        result = Jet(taylor[0], scaled(self.slopes, taylor[1]), None)
        if self.curves is not None:
            result.curves = scaled(self.curves, taylor[1])
            result._bent(self.slopes, scaled(self.slopes, taylor[2]))
        return result


@dataclass(slots=True)
class Graded:
    grading: Grading
    series: Series  # a component for each weight

    def __add__(self, other: Any) -> Graded:
        if not isinstance(other, Graded):
            return Graded(self.grading, [{0: self.series[0].get(0, acb(0)) + other}, *self.series[1:]])
        total = [dict(component) for component in self.series]
        for component, more in zip(total, other.series, strict=True):
            add_multiple(component, more, 1)
        return Graded(self.grading, total)

    def __mul__(self, other: Any) -> Graded:
        if isinstance(other, Graded):
            return Graded(self.grading, self.grading.product(self.series, other.series))
        return Graded(self.grading, [scaled(component, other) for component in self.series])

    __radd__, __rmul__ = __add__, __mul__

    def _solved(self, starts: Sequence[acb], signs: Sequence[int]) -> Graded:
        """The first of some functions of this series, each of whose derivatives is the next times its sign."""
        weighted = [scaled(component, weight) for weight, component in enumerate(self.series)]
        found: list[Series] = [[{0: start}] for start in starts]
        for weight in range(1, len(weighted)):
            for place, sign in enumerate(signs):
                step = self.grading.convolution(weighted, found[(place + 1) % len(found)], weight, first=1)
                found[place].append(scaled(step, acb(sign) / weight))
        return Graded(self.grading, found[0])

    def through(self, function: Any, value: acb, slope: acb) -> Graded | None:
        """By the function's differential equation, which costs one product. None if it has no such rule here."""
        if function == "exp":
            return self._solved([value], [1])
        if function in ("sin", "cos", "sinh", "cosh"):
            return self._solved([value, slope], [1, 1 if function.endswith("h") else -1])
        if isinstance(function, str) and function != "log":
            return None
        # With f for the function and v for this series, v·f′ is v′ for the logarithm, and α·f·v′ for a power.
        exponent, found = 0 if function == "log" else function, [{0: value}]
        for weight in range(1, len(self.series)):
            mixed = [
                scaled(part, (exponent + 1) * index - weight) for index, part in enumerate(self.series[: weight + 1])
            ]
            step = self.grading.convolution(mixed, found, weight, first=1)
            add_multiple(step, self.series[weight] if function == "log" else {}, weight)
            found.append(scaled(step, 1 / (self.series[0][0] * weight)))
        return Graded(self.grading, found)


def centre_of(value: Any) -> acb:
    if isinstance(value, Jet):
        return value.value
    if isinstance(value, Graded):
        return value.series[0].get(0, acb(0))
    return value[0] if isinstance(value, acb_series) else acb(value)


def order_of(value: Any) -> int:
    """The highest power of a series without constant term that is not cut off."""
    if isinstance(value, Jet):
        return 1 if value.curves is None else 2
    if isinstance(value, Graded):
        return len(value.series) - 1
    return value.prec - 1 if isinstance(value, acb_series) else 0


def with_centre(value: Any, centre: acb) -> Any:
    if isinstance(value, Jet):
        return Jet(centre, value.slopes, value.curves)
    if isinstance(value, Graded):
        return Graded(value.grading, [{} if centre.is_zero() else {0: centre}, *value.series[1:]])
    return acb_series([centre, *value.coeffs()[1:]], prec=value.prec) if isinstance(value, acb_series) else centre


def composed(taylor: Sequence[acb], value: Any) -> Any:
    """The function with these Taylor coefficients at the value's centre, of the value."""
    if isinstance(value, Jet):
        return value.composed(taylor)
    if not (order := order_of(value)):
        return taylor[0]
    if isinstance(value, acb_series) and value.length() <= 2:
        slope = value[1]
        scaled_terms = (
            taylor
            if slope == 1
            else [entry * integer_power(slope, n) if n else entry for n, entry in enumerate(taylor)]
        )
        return acb_series(list(scaled_terms), prec=value.prec)
    rest = with_centre(value, acb(0))
    total = rest * taylor[order]
    for n in range(order - 1, 0, -1):
        total = (total + taylor[n]) * rest
    return total + taylor[0]
