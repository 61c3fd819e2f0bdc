"""Functions such as g(x)/(1 - y·f(x)) and exp(y·f(x)), whose coefficient of y^i is a power of one series."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpz

from ...algebra.functions import ONE, ZERO, apply, over, plus, power, scaled, times
from ...algebra.graph import Kind, Node, constant, monomial, multiply, split_product
from ...algebra.walks import variables_of
from ...runtime.budget import checkpoint
from ..cost import STAGE, Cost, cells_in, corner, number_bytes, product_seconds
from ..series import Series, product_cost
from .estimates import Growth, expansion_cost
from .expansion import Expander

_MOST_TERMS = 12  # in the variable


class NotLinear(Exception):
    """The function is not of this form in this variable."""


def _by_degree(node: Node, variable: int) -> dict[int, Node]:
    """The node as a polynomial in one variable."""
    if variable not in variables_of(node):
        return {0: node}
    if node.kind is Kind.MONOMIAL:
        return {dict(node.parts)[variable]: monomial(part for part in node.parts if part[0] != variable)}
    if node.kind is Kind.SUM:
        terms = [(d, scaled(c, weight)) for child, weight in node.parts for d, c in _by_degree(child, variable).items()]
        return _collected([(0, constant(node.constant)), *terms])
    if node.kind is not Kind.PRODUCT:
        raise NotLinear
    result = {0: multiply(part for part in node.parts if variable not in variables_of(part[0]))}
    for child, exponent in node.parts:
        if variable in variables_of(child):
            if not 0 < exponent <= _MOST_TERMS:
                raise NotLinear
            for factor in [_by_degree(child, variable)] * exponent:
                result = _collected((d + e, times(a, b)) for d, a in result.items() for e, b in factor.items())
    return result


def _collected(terms: Iterable[tuple[int, Node]]) -> dict[int, Node]:
    parts = defaultdict(list)
    for degree, node in terms:
        parts[degree].append(node)
    result = {degree: total for degree, nodes in parts.items() if (total := plus(*nodes)) is not ZERO}
    if len(result) > _MOST_TERMS or min(result, default=0) < 0:
        raise NotLinear
    return result


class Powers:
    """For N·(A + B·y^k)^α or N·exp(A + B·y^k), where A and B are free of y, and N is a polynomial in it.

    Of the powers of B/A only about 2√count are multiplied out. A coefficient is a scalar product of two of them.
    """

    def __init__(self, function: Node, steps: Sequence[int], variable: int, growth: Growth, origin: Expander) -> None:
        self.growth, self.origin, self.jump = growth, origin, steps[variable]
        self.steps = [0 if index == variable else step for index, step in enumerate(steps)]
        scalar, factors = split_product(function)
        kernels = [(f, e) for f, e in factors if variable in variables_of(f) and (e < 0 or f.kind > Kind.PRODUCT)]
        if len(kernels) != 1 or not self.jump:
            raise NotLinear
        ((kernel, order),) = kernels
        self.exponent: fmpq | None  # None for the exponential
        if kernel.kind is Kind.SUM:
            inner, self.exponent = kernel, fmpq(order)
        elif kernel.kind is Kind.POWER:
            inner, self.exponent = kernel.children[0], kernel.constant * order
        elif kernel.label == "exp":
            inner, self.exponent = scaled(kernel.children[0], order), None
        else:
            raise NotLinear
        linear = _by_degree(inner, variable)
        start = linear.pop(0, ZERO)
        if len(linear) != 1 or origin.is_singular(start) or (self.exponent is not None and origin.vanishes(start)):
            raise NotLinear
        ((self.degree, slope),) = linear.items()
        self.ratio = slope if self.exponent is None else over(slope, start)
        origin.series(self.ratio)  # refuses one that has a pole
        first = apply("exp", start) if self.exponent is None else power(start, self.exponent)
        rest = multiply([(constant(scalar), 1), *(part for part in factors if part[0] is not kernel)])
        self.amplitudes = {degree: times(part, first) for degree, part in _by_degree(rest, variable).items()}

    def describe(self, count: int) -> str:
        return "powers of one series"

    def cost(self, count: int) -> Cost:
        bounds = corner(self.steps, count)
        nodes = [self.ratio, *self.amplitudes.values()]
        parts = [expansion_cost(node, bounds, self.growth, self.origin) for node in nodes]
        bits = self.growth.bits(bounds) + self.jump * count * (2 + math.log2(self.jump * count) * (self.exponent != -1))
        spread, each = self.growth.spread(bounds), product_cost(bounds, bits)
        tables = math.sqrt(count) * (self.degree + len(self.amplitudes))
        cells = cells_in(bounds) * spread
        seconds = (tables + 2 * math.log2(self.jump)) * each.seconds * spread
        seconds += tables * cells * (2e-6 + 6 * product_seconds(bits, bits))
        seconds += count * len(self.amplitudes) * cells / 2 * (0.3e-6 + spread * product_seconds(bits, bits) / 2)
        memory = each.memory * spread + (tables * cells + count) * number_bytes(bits)
        return self.growth.with_all_constants(reduce(Cost.plus, parts, Cost(seconds, memory)), bounds)

    def _weights(self, orders: Sequence[int]) -> dict[int, fmpq]:
        """The Taylor coefficients of (1 + u)^α or of exp(u)."""
        if self.exponent is None:
            return {i: fmpq(1, fmpz.fac_ui(i)) for i in orders}
        if self.exponent.q == 1 and (pole := -int(self.exponent.p)) > 0:
            return {i: fmpq((-1) ** (i % 2) * math.comb(i + pole - 1, pole - 1)) for i in orders}
        weights, value, wanted = {}, fmpq(1), set(orders)
        for i in range(max(orders, default=-1) + 1):
            if i in wanted:
                checkpoint(STAGE)
                weights[i] = value
            value *= (self.exponent - i) / (i + 1)
        return weights

    def run(self, count: int) -> list[Any]:
        bounds = corner(self.steps, count)
        expander = Expander(self.origin.constants, bounds, self.origin)
        ratio, leap = expander.series(self.ratio), self.jump * (math.isqrt(count) + 1)
        places = [math.prod(2 * bound + 1 for bound in bounds[:axis]) for axis in range(len(bounds))]
        advance = sum(place * step for place, step in zip(places, self.steps, strict=True))

        def table(series: Series) -> tuple[dict[int, Any], fmpz]:
            """Packed indices, and whole numbers over one denominator, which spares a gcd for each product."""
            entries, common = expander.constants.table(series), fmpz(1)
            if not expander.constants.room:
                for value in entries.values():
                    common = common.lcm(value.q)
                entries = {index: value.p * (common // value.q) for index, value in entries.items()}
            return {sum(map(int.__mul__, index, places)): value for index, value in entries.items()}, common

        orders = {
            degree: {
                m: (m * self.jump - degree) // self.degree
                for m in range(count)
                if m * self.jump >= degree and (m * self.jump - degree) % self.degree == 0
            }
            for degree in self.amplitudes
        }
        every = [i for own in orders.values() for i in own.values()]
        weights = self._weights(every)
        small = {i: table(series) for i, series in _powers(expander.series(ONE), ratio, {i % leap for i in every})}
        diagonal: list[Any] = [fmpq(0)] * count
        for degree, amplitude in self.amplitudes.items():
            groups = defaultdict(list)
            for m, i in orders[degree].items():
                groups[i - i % leap].append((m, i))
            for start, series in _powers(expander.series(amplitude), ratio, groups):
                large, denominator = table(series)
                for m, i in groups[start]:
                    checkpoint(STAGE, m / count)
                    (other, other_denominator), target = small[i % leap], m * advance
                    total = sum([value * other[target - at] for at, value in large.items() if target - at in other])
                    diagonal[m] += total * (weights[i] / (denominator * other_denominator))
        return diagonal


def _powers(series: Series, ratio: Series, exponents: Iterable[int]) -> Iterator[tuple[int, Series]]:
    """series·ratio^i for each exponent i, in order."""
    reached, gaps = 0, {}
    for exponent in sorted(exponents):
        if (gap := exponent - reached) not in gaps:
            gaps[gap] = ratio.power(gap)
        series, reached = series * gaps[gap], exponent
        yield exponent, series
