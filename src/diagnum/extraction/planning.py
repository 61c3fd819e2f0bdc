"""Which methods apply to a function, and their combination over its independent parts."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from flint import fmpq, fmpq_mpoly

from ..algebra import graph, walks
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
from .atoms import Atoms, NotSeparable
from .binomials import by_binomials
from .cells import Cells
from .combining import MOST_SUMMANDS, Cheapest, Constant, by_blocks, by_summands, without_zero_steps
from .cost import Method, Sizes, origin_values
from .limbs import Limbs, fits_limbs
from .rows import Rows
from .separated import Separated
from .series import GraphSeries, LinearVariable
from .whole import WholeRecurrence

_MOST_FACTORED_DEGREE = 200


def plan(function: Node, steps: Sequence[int]) -> Method:
    """The best way to the diagonal of a graph in which every node is a power series."""
    if not all(steps):
        function, steps = without_zero_steps(function, steps)
    return Cheapest(methods_for(function, steps))


def methods_for(function: Node, steps: Sequence[int], split_sums: bool = True) -> list[Method]:
    """Every method that applies. The steps are positive."""
    checkpoint("planning the exact coefficients")
    if len(walks.variables_of(function)) < len(steps):
        return [Constant(origin_values(function)[function])]
    if blocks := by_blocks(function, steps, methods_for):
        return [blocks]
    sizes = Sizes(function, steps)
    methods: list[Method] = [GraphSeries(function, steps, sizes)]
    with suppress(NotSeparable):
        methods.append(Separated(Atoms(function), steps, sizes.bits))
    with suppress(TooLargeToExpand):
        methods += filter(None, [by_binomials(function, steps)])
        quotient = expand(function, len(steps), MOST_TERMS if len(steps) <= 10 else 1000)
        if quotient.numerator.is_zero():
            return [Constant(fmpq(0))]
        if blocks := by_blocks(_factored(quotient), steps, methods_for):
            methods.append(blocks)
        methods += _recurrences(quotient, steps, sizes)
    if split_sums and function.kind is Kind.SUM and len(function.parts) <= MOST_SUMMANDS:
        methods.append(by_summands(function, steps, partial(methods_for, split_sums=False)))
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
