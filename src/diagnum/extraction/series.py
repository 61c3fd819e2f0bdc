"""Power series cut off at a box, and the two methods that multiply whole series."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..algebra.graph import Node
from ..algebra.polynomials import constant_term, ring
from ..algebra.tape import MONOMIAL, SUM, TIMES, Tape, integer_power
from ..runtime.budget import checkpoint
from .cost import STAGE, Cost, Sizes, cells_in, corner, number_bytes, product_seconds


class Series:
    """A polynomial without the terms in which some variable's exponent passes its bound.

    Variables beyond the bounds stand for irrational constants, and are reduced by the `relations`.
    """

    def __init__(self, polynomial: fmpq_mpoly, bounds: Sequence[int], relations: Sequence[fmpq_mpoly] = ()) -> None:
        for index, (degree, bound) in enumerate(zip(polynomial.degrees(), bounds, strict=False)):
            if degree > bound:
                polynomial %= polynomial.context().gen(index) ** (bound + 1)
        for relation in relations:
            polynomial %= relation
        self.polynomial, self.bounds, self.relations = polynomial, bounds, relations

    def like(self, polynomial: fmpq_mpoly) -> Series:
        return Series(polynomial, self.bounds, self.relations)

    def within(self, bounds: Sequence[int]) -> Series:
        return Series(self.polynomial, bounds, self.relations)

    def __add__(self, other: Any) -> Series:
        return self.like(self.polynomial + (other.polynomial if isinstance(other, Series) else other))

    def __sub__(self, other: Any) -> Series:
        return self.like(self.polynomial - (other.polynomial if isinstance(other, Series) else other))

    def __mul__(self, other: Any) -> Series:
        checkpoint(STAGE)
        return self.like(self.polynomial * (other.polynomial if isinstance(other, Series) else other))

    def __rtruediv__(self, number: int) -> Series:
        """Newton's iteration. The constant term must be rational."""
        rough = self.like(self.polynomial.context().constant(1 / constant_term(self.polynomial)))
        for bounds, _ in doublings(self):
            rough = rough.within(bounds)
            rough -= rough * (self.within(bounds) * rough - 1)
        return rough.within(self.bounds) * number

    def axes(self) -> list[int]:
        """The variables that occur."""
        return [index for index, degree in enumerate(self.polynomial.degrees()[: len(self.bounds)]) if degree > 0]

    def power(self, exponent: int) -> Series:
        return integer_power(self, exponent) if exponent else self * 0 + 1


def doublings(*inputs: Series) -> list[tuple[list[int], int]]:
    """The boxes of Newton's iteration, from the origin outwards, each with the one side that it doubles."""
    axes, bounds, boxes = sorted({axis for series in inputs for axis in series.axes()}), list(inputs[0].bounds), []
    while axes and bounds[longest := max(axes, key=bounds.__getitem__)]:
        boxes.append((list(bounds), longest))
        bounds[longest] //= 2
    return boxes[::-1]


def series_of(function: Node, bounds: Sequence[int]) -> Series:
    variables = [Series(generator, bounds) for generator in ring(len(bounds)).gens()]
    return variables[0] * 0 + Tape(function).value(variables)


def product_cost(bounds: Sequence[int], bits: float, other_terms: float = math.inf) -> Cost:
    """For a full series times another: FLINT goes term by term, or packs both into whole numbers."""
    cells = cells_in(bounds)
    padded = cells_in([2 * bound for bound in bounds])
    other_bits = bits if other_terms >= cells else min(bits, other_terms)
    by_terms = cells * min(cells, other_terms) * (120e-9 + 2 * product_seconds(bits / 2, other_bits / 2))
    packed = padded * (0.1e-6 + bits * 4e-9)
    memory = min(padded, cells * other_terms) * number_bytes(2 * bits) * (6 if packed < by_terms else 2)
    return Cost(min(by_terms, packed) + cells * len(bounds) * 0.3e-6 + 10e-6, memory)


def series_cost(function: Node, bounds: Sequence[int], bits: float) -> Cost:
    products = 0.0
    steps = Tape(function).steps
    for operation, _, second in steps:
        if operation == TIMES:
            products += 1
        elif operation not in (MONOMIAL, SUM):
            products += 1.5 * math.log2(abs(second)) + (3 if second < 0 else 0)
    each = product_cost(bounds, bits)
    held = (products + 1) * cells_in(bounds) * number_bytes(bits)
    return Cost(products * each.seconds + len(steps) * 20e-6, each.memory + held)


class GraphSeries:
    """Evaluates the graph on series. It holds the whole box, but needs no structure and expands nothing beyond it."""

    def __init__(self, function: Node, steps: Sequence[int], sizes: Sizes) -> None:
        self.function, self.steps, self.sizes = function, steps, sizes

    def describe(self, count: int) -> str:
        return "arithmetic on truncated series"

    def cost(self, count: int) -> Cost:
        return series_cost(self.function, corner(self.steps, count), self.sizes.bits(count))

    def run(self, count: int) -> list[fmpq]:
        series = series_of(self.function, corner(self.steps, count)).polynomial
        return [series[tuple(step * m for step in self.steps)] for m in range(count)]


class LinearVariable:
    """For a denominator A - B·w. Past the numerator's degree in w, each slice is the one before times B/A.

    So the slices between two diagonal indices are skipped by one power of B/A, however large the step in w is.
    """

    def __init__(
        self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, steps: Sequence[int], sizes: Sizes, variable: int
    ) -> None:
        self.numerator, self.sizes, self.variable = numerator, sizes, variable
        self.jump = steps[variable]
        self.steps = [0 if index == variable else step for index, step in enumerate(steps)]
        self.below, self.above = denominator.subs({variable: 0}), -denominator.derivative(variable)
        self.degree = int(numerator.degrees()[variable])

    def describe(self, count: int) -> str:
        return "powers of a series, as the denominator is linear in a variable"

    def cost(self, count: int) -> Cost:
        bounds, bits = corner(self.steps, count), self.sizes.bits(count)
        terms = math.inf
        if self.below.is_constant():
            terms = len(self.above) if self.jump == 1 else cells_in([int(d) * self.jump for d in self.above.degrees()])
        each = product_cost(bounds, bits, terms)
        products = 0.6 * count + self.degree + 2 * math.log2(self.jump) + 3
        return Cost(each.seconds * products, each.memory + count * number_bytes(bits / 2))

    def run(self, count: int) -> list[fmpq]:
        bounds = corner(self.steps, count)
        reciprocal = 1 / Series(self.below, bounds)
        ratio = reciprocal * Series(self.above, bounds)
        leap = ratio.power(self.jump)
        current, level, rest = reciprocal * 0, -1, self.numerator
        diagonal = []
        for m in range(count):
            checkpoint(STAGE, m / count)
            while level < min(self.degree, m * self.jump):
                rest, part = divmod(rest, rest.context().gen(self.variable))
                current, level = current * ratio + reciprocal * Series(part, bounds), level + 1
            if gap := m * self.jump - level:
                current, level = current * (leap if gap == self.jump else ratio.power(gap)), level + gap
            diagonal.append(current.polynomial[tuple(step * m for step in self.steps)])
        return diagonal
