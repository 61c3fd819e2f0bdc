"""Methods made of others: the cheapest of several, and sums and products over the parts of a function."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq

from ..algebra import graph, walks
from ..algebra.graph import Kind, Node
from .cost import MOST_MEMORY, Cost, Method

Planner = Callable[[Node, Sequence[int]], list[Method]]

_MODEST_MEMORY = 2e8
MOST_SUMMANDS = 8


class Constant:
    """Where some variable with a positive step is absent, only f[0] can be non-zero."""

    def __init__(self, value: fmpq) -> None:
        self.value = value

    def describe(self, count: int) -> str:
        return "inspection"

    def cost(self, count: int) -> Cost:
        return Cost(count * 1e-6, count * 100.0)

    def run(self, count: int) -> list[Any]:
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

    def run(self, count: int) -> list[Any]:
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
        return Cost(sum(cost.seconds for cost in costs), repeats * sum(cost.memory for cost in costs))

    def run(self, count: int) -> list[Any]:
        total = [fmpq(0)] * count
        for weight, factors in self.terms:
            diagonals = [(method.run(count), repeats) for method, repeats in factors]
            for m in range(count):
                total[m] += math.prod((values[m] ** repeats for values, repeats in diagonals), start=weight)
        return total


def renumbered(function: Node, kept: Sequence[int], steps: Sequence[int]) -> tuple[Node, tuple[int, ...]]:
    return walks.rename(function, {old: new for new, old in enumerate(kept)}), tuple(steps[old] for old in kept)


def without_zero_steps(function: Node, steps: Sequence[int]) -> tuple[Node, tuple[int, ...]]:
    images = [graph.variable(index) if step else graph.constant(0) for index, step in enumerate(steps)]
    return renumbered(walks.substitute(function, images), [index for index, step in enumerate(steps) if step], steps)


def by_summands(function: Node, steps: Sequence[int], methods_for: Planner) -> Method:
    terms = [(weight, [(Cheapest(methods_for(part, steps)), 1)]) for part, weight in function.parts]
    return Combination("each summand", [*terms, (function.constant, [(Constant(fmpq(1)), 1)])])


def by_blocks(function: Node, steps: Sequence[int], methods_for: Planner) -> Method | None:
    """The product over the groups of factors that share no variable, if there are several."""
    scalar, parts = graph.split_product(function)
    factors = [(node, power) for node, power in parts if node.kind is not Kind.MONOMIAL]
    factors += [(graph.variable(i), e) for node, _ in parts if node.kind is Kind.MONOMIAL for i, e in node.parts]
    groups: list[tuple[set[int], list[tuple[Node, int]]]] = []
    for factor in factors:
        variables, members, apart = walks.variables_of(factor[0]), [factor], []
        for group in groups:
            if group[0] & variables:
                variables, members = variables | group[0], members + group[1]
            else:
                apart.append(group)
        groups = [*apart, (variables, members)]
    if len(groups) < 2 or sum(len(variables) for variables, _ in groups) < len(steps):
        return None
    blocks = Counter(renumbered(graph.multiply(members), sorted(variables), steps) for variables, members in groups)
    methods = [(Cheapest(methods_for(*block)), repeats) for block, repeats in blocks.items()]
    return Combination("independent blocks", [(scalar, methods)])
