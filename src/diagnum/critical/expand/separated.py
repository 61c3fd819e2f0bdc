"""Higher terms at a cost linear in the number of variables, for functions of a few sums and products.

Let σ be the changes in those sums, and in the logarithms of those products. The Cauchy integral is written over σ, a
Fourier variable t for each, and one λ for each pole, through 1/K^m = ∫ λ^(m-1)·exp(-λ·K) dλ/(m-1)!. Then the variables
themselves separate, and `cumulants` integrates each. What is left is Laplace's method in (t, σ, λ).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import Any

from ...algebra.derivatives import add_multiple
from ...algebra.graph import Node
from ...algebra.separation import Gathered, Separation, separate
from ...algebra.tape import tape_of
from ...numbers.linear import largest_minor
from ...numbers.precision import NeedsPrecision
from ...runtime.budget import checkpoint
from .cumulants import Inseparable, cumulants, taylor_series
from .graded import Component, Grading, Series
from .jets import Gaussian, Jet, exponential
from .saddle import Saddle

_MOST_OUTER = 8  # variables of the outer functions
_MOST_PRODUCTS = 400_000_000


def _work(separation: Separation, saddle: Saddle, count: int) -> int:
    """About how many products the expansion takes."""
    weight, sums = 2 * (count - 1), len(separation.gathered)
    outer = sums + len(separation.kept) + len(saddle.factors)
    distinct = 1 if saddle.is_symmetric else len(saddle.point)
    inner = weight**2 * comb(3 * weight // 2 + sums, sums) * comb(weight + sums, sums)
    return distinct * inner + (outer + sums) * comb(3 * weight + outer + sums, outer + sums) * weight // 4


def separation_for(
    saddle: Saddle, amplitude: Node, count: int, share: float = 1.0, kept: Sequence[int] = ()
) -> Separation | None:
    """If it leaves fewer variables, and takes at most a share of the most work that anyone would wait for."""
    dimension = len(saddle.point)
    found = separate(saddle.factors, amplitude, kept, min(_MOST_OUTER, dimension))
    if found is None or len(found.kept) + 2 * len(found.gathered) + len(saddle.factors) > dimension:
        return None
    return found if _work(found, saddle, count) <= share * _MOST_PRODUCTS else None


class _Integral:
    """The variables of its series are t, then those of the outer functions, then λ, and last one for `cumulants`."""

    def __init__(self, saddle: Saddle, separation: Separation, orders: Sequence[int], count: int) -> None:
        self.saddle, self.separation, self.orders, self.weight = saddle, separation, orders, 2 * (count - 1)
        self.one = saddle.point[0] * 0 + 1
        self.sums = len(separation.gathered)
        self.first_pole = 2 * self.sums + len(separation.kept)
        self.grading = Grading([], self.first_pole + len(orders) + 1, 3 * self.weight + 3)
        self.inseparable: set[int] = set()
        self._series: dict[tuple[Node, int, bool], list[Any]] = {}

    def _taylor(self, group: Gathered) -> tuple[Any, dict[int, list[Any]]]:
        """Its value, and the series of each variable's part."""
        total, found = self.one * int(group.is_product), {}
        for index, part in group.parts:
            value = self.saddle.point[index]
            try:
                if (key := (part, id(value), group.is_product)) not in self._series:
                    checkpoint("expanding to higher orders")
                    self._series[key] = taylor_series(part, value, self.weight + 3, group.is_product)
            except Inseparable:
                self.inseparable.add(index)
                continue
            found[index] = series = self._series[key]
            total = total * series[0] if group.is_product else total + series[0]
        return total, found

    def _outer_series(self, values: Sequence[Any]) -> list[Series]:
        kept, length = [self.saddle.point[index] for index in self.separation.kept], self.weight + 3
        makers = [Jet.exponential] * len(kept)
        makers += [Jet.exponential if group.is_product else Jet.linear for group in self.separation.gathered]
        pairs = enumerate(zip(makers, [*kept, *values], strict=True), self.sums)
        point = [make(self.grading, value, number, length) for number, (make, value) in pairs]
        return [(point[0] * 0 + tape_of(function).value(point)).series for function in self.separation.outer]

    def _phase(self, factors: Sequence[Series]) -> Series:
        """-Σ μ·(1 + λ)·K, by degree."""
        phase: Series = [{} for _ in range(self.weight + 3)]
        for number, (series, multiplier) in enumerate(zip(factors, self.saddle.multipliers, strict=True)):
            pole = self.grading.z(self.first_pole + number)
            for degree in range(1, len(phase)):
                add_multiple(phase[degree], series[degree], -multiplier)
                if degree > 1:
                    add_multiple(phase[degree], {k + pole: c for k, c in series[degree - 1].items()}, -multiplier)
        return phase

    def _summed_cumulants(
        self, shares: Sequence[dict[int, list[Any]]], slopes: Sequence[Any], weights: dict[int, list[Any]]
    ) -> Series:
        alike: dict[tuple[int, ...], list[int]] = {}  # variables with the very same series
        for index in range(len(self.saddle.point)):
            if index not in self.separation.kept:
                alike.setdefault(tuple(id(found.get(index)) for found in (*shares, weights)), []).append(index)
        total: Series = [{} for _ in range(self.weight + 1)]
        for done, members in enumerate(alike.values()):
            checkpoint("expanding to higher orders", done / len(alike))
            own = {number: found[members[0]] for number, found in enumerate(shares) if members[0] in found}
            try:
                series = cumulants(self.grading, own, slopes, weights.get(members[0]), self.weight)
            except Inseparable:
                self.inseparable.update(members)
                continue
            for target, component in zip(total, series, strict=True):
                add_multiple(target, component, len(members))
        return total

    def _gaussian(self, quadratic: Component) -> Gaussian:
        size = self.first_pole + len(self.orders)
        units, zero = [self.grading.z(index) for index in range(size)], self.one * 0
        minor = largest_minor([[quadratic.get(i + j, zero) * -(1 + (i == j)) for j in units] for i in units])
        if minor is None:
            raise NeedsPrecision("invert the Hessian")
        rows = dict(zip(minor.columns, minor.inverse, strict=True))
        return Gaussian(self.grading, [[*rows[i], zero] for i in range(size)] + [[zero] * (size + 1)], self.one)

    def ratios(self) -> list[Any] | None:
        """None if some variables turn out to be `inseparable`."""
        grading, one = self.grading, self.one
        values, shares = zip(*map(self._taylor, self.separation.gathered), strict=True) if self.sums else ((), ())
        scale, weights = self._taylor(self.separation.weights)
        if self.inseparable:
            return None
        *factors, amplitude = self._outer_series(values)
        phase = self._phase(factors)
        sigmas = [grading.z(self.first_pole - self.sums + number) for number in range(self.sums)]
        inner = self._summed_cumulants(shares, [phase[1].get(sigma, one * 0) for sigma in sigmas], weights)
        if self.inseparable:
            return None
        couplings = {grading.z(number) + sigma: -one for number, sigma in enumerate(sigmas)}
        gaussian = self._gaussian(phase[2] | inner[0] | couplings)
        left, right = exponential(grading, inner, one), exponential(grading, phase[2:], one)
        right = grading.product(right, amplitude)
        for number, order in enumerate(self.orders, self.first_pole):
            powers = [{k * grading.z(number): one * comb(order - 1, k)} if k < order else {} for k in range(len(right))]
            right = grading.product(right, powers)
        return [
            scale * sum(gaussian.mean(left[k], right[order - k]) for k in range(order + 1))
            for order in range(0, self.weight + 1, 2)
        ]


def separated_ratios(saddle: Saddle, orders: Sequence[int], amplitude: Node, count: int) -> list[Any] | None:
    """The coefficient of each order over the saddle's constant. None if the function is not of this kind."""
    kept: list[int] = []
    while separation := separation_for(saddle, amplitude, count, kept=kept):
        integral = _Integral(saddle, separation, orders, count)
        if (found := integral.ratios()) is not None:
            return found
        kept += integral.inseparable
    return None
