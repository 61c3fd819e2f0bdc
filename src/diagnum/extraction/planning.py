"""Which methods apply to a function, and their combination over its independent parts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq, fmpq_mpoly

from ..algebra import graph
from ..algebra.graph import Kind, Node
from ..algebra.polynomials import (
    MOST_TERMS,
    Quotient,
    TooLargeToExpand,
    bounded_power,
    bounded_product,
    expand,
    to_graph,
)
from ..runtime.budget import checkpoint
from .atoms import NotSeparable
from .cells import Cells
from .cost import Cost, Method, Sizes, origin_values
from .limbs import Limbs, fits_limbs
from .rows import Rows
from .separated import Separated
from .series import GraphSeries, LinearVariable
from .whole import WholeRecurrence

MOST_MEMORY = 2e9  # bytes
_MODEST_MEMORY = 2e8
_MOST_SUMMANDS = 8
_MOST_FACTORED_DEGREE = 200


class Constant:
    """Where some variable with a positive step is absent, only f[0] can be non-zero."""

    def __init__(self, value: fmpq) -> None:
        self.value = value

    def describe(self, count: int) -> str:
        return "inspection"

    def cost(self, count: int) -> Cost:
        return Cost(count * 1e-6, count * 100.0)

    def run(self, count: int) -> list[fmpq]:
        return [self.value] + [fmpq(0)] * (count - 1)


class Cheapest:
    def __init__(self, methods: Sequence[Method]) -> None:
        self.methods = methods

    def _choose(self, count: int) -> Method:
        def price(method: Method) -> tuple[bool, float]:
            seconds, memory = method.cost(count)
            return memory > MOST_MEMORY, seconds * (1 + memory / _MODEST_MEMORY)

        return min(self.methods, key=price)

    def describe(self, count: int) -> str:
        return self._choose(count).describe(count)

    def cost(self, count: int) -> Cost:
        return self._choose(count).cost(count)

    def run(self, count: int) -> list[fmpq]:
        return self._choose(count).run(count)


class Combination:
    """Σ weight · ∏ diagonal^repeats. Diagonals add, and those of functions of disjoint variables multiply."""

    def __init__(self, name: str, terms: Sequence[tuple[fmpq, Sequence[tuple[Method, int]]]]) -> None:
        self.name, self.terms = name, terms
        self.methods = [method for _, factors in terms for method, _ in factors]

    def describe(self, count: int) -> str:
        return f"{self.name}, by " + "; ".join(dict.fromkeys(method.describe(count) for method in self.methods))

    def cost(self, count: int) -> Cost:
        costs = [method.cost(count) for method in self.methods]
        repeats = max(repeats for _, factors in self.terms for _, repeats in factors)
        return Cost(sum(cost.seconds for cost in costs), repeats * max(cost.memory for cost in costs))

    def run(self, count: int) -> list[fmpq]:
        total = [fmpq(0)] * count
        for weight, factors in self.terms:
            diagonals = [(method.run(count), repeats) for method, repeats in factors]
            for m in range(count):
                total[m] += math.prod((values[m] ** repeats for values, repeats in diagonals), start=weight)
        return total


def _renumbered(function: Node, kept: Sequence[int], steps: Sequence[int]) -> tuple[Node, tuple[int, ...]]:
    return graph.rename(function, {old: new for new, old in enumerate(kept)}), tuple(steps[old] for old in kept)


def plan(function: Node, steps: Sequence[int]) -> Method:
    """The best way to the diagonal of a graph in which every node is a power series."""
    if not all(steps):
        images = [graph.variable(index) if step else graph.constant(0) for index, step in enumerate(steps)]
        kept = [index for index, step in enumerate(steps) if step]
        function, steps = _renumbered(graph.substitute(function, images), kept, steps)
    return Cheapest(methods_for(function, steps))


def methods_for(function: Node, steps: Sequence[int], split_sums: bool = True) -> list[Method]:
    """Every method that applies. The steps are positive."""
    checkpoint("planning the exact coefficients")
    if len(graph.variables_of(function)) < len(steps):
        return [Constant(origin_values(function)[function])]
    if blocks := _blocks(function, steps):
        return [blocks]
    sizes = Sizes(function, steps)
    methods: list[Method] = [GraphSeries(function, steps, sizes)]
    with suppress(NotSeparable):
        methods.append(Separated(function, steps, sizes))
    with suppress(TooLargeToExpand):
        quotient = expand(function, len(steps), MOST_TERMS if len(steps) <= 10 else 1000)
        if quotient.numerator.is_zero():
            return [Constant(fmpq(0))]
        if blocks := _blocks(_factored(quotient), steps):
            methods.append(blocks)
        methods += _recurrences(quotient, steps, sizes)
    if split_sums and function.kind is Kind.SUM and len(function.parts) <= _MOST_SUMMANDS:
        terms = [(weight, [(Cheapest(methods_for(part, steps, False)), 1)]) for part, weight in function.parts]
        methods.append(Combination("each summand", [*terms, (function.constant, [(Constant(fmpq(1)), 1)])]))
    return methods


def _recurrences(quotient: Quotient, steps: Sequence[int], sizes: Sizes) -> list[Method]:
    numerator = quotient.numerator
    denominator: fmpq_mpoly = numerator.context().constant(1)
    for factor, order in quotient.factors:
        denominator = bounded_product(denominator, bounded_power(factor, order))
    methods: list[Method] = [Cells(numerator, denominator, steps, sizes)]
    if len(steps) > 1:
        recurrence = WholeRecurrence(numerator, denominator)
        methods.append(Rows(recurrence, steps, sizes))
        if fits_limbs(recurrence):
            methods.append(Limbs(recurrence, steps, sizes))
    linear = [index for index, degree in enumerate(denominator.degrees()) if degree == 1]
    linear.sort(key=lambda index: (-steps[index], len(denominator.subs({index: 0}))))
    return methods + [LinearVariable(numerator, denominator, steps, sizes, index) for index in linear[:2]]


def _factored(quotient: Quotient) -> Node:
    """The graph with its numerator factored too, where that might reveal independent blocks."""
    if len(quotient.factors) < 2 or quotient.numerator.total_degree() > _MOST_FACTORED_DEGREE:
        return graph.constant(1)
    unit, factors = quotient.numerator.factor()
    above = [(to_graph(factor), int(order)) for factor, order in factors]
    below = [(to_graph(factor), -order) for factor, order in quotient.factors]
    return graph.multiply([(graph.constant(unit), 1), *above, *below])


def _blocks(function: Node, steps: Sequence[int]) -> Method | None:
    """The product over the groups of factors that share no variable, if there are several."""
    scalar, parts = graph.split_product(function)
    factors = [(node, power) for node, power in parts if node.kind is not Kind.MONOMIAL]
    factors += [(graph.variable(i), e) for node, _ in parts if node.kind is Kind.MONOMIAL for i, e in node.parts]
    groups: list[tuple[set[int], list[tuple[Node, int]]]] = []
    for factor in factors:
        variables, members, apart = graph.variables_of(factor[0]), [factor], []
        for group in groups:
            if group[0] & variables:
                variables, members = variables | group[0], members + group[1]
            else:
                apart.append(group)
        groups = [*apart, (variables, members)]
    if len(groups) < 2 or sum(len(variables) for variables, _ in groups) < len(steps):
        return None
    blocks = Counter(_renumbered(graph.multiply(members), sorted(variables), steps) for variables, members in groups)
    methods = [(Cheapest(methods_for(*block)), repeats) for block, repeats in blocks.items()]
    return Combination("independent blocks", [(scalar, methods)])
