"""Which methods apply to a function that is not rational."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly

from ...algebra.functions import BIG, outside_ranges
from ...algebra.graph import Kind, Node
from ...algebra.origin import as_power_series
from ...algebra.polynomials import ring, terms_of
from ...algebra.walks import rename, variables_of
from ...errors import Reason, Refusal, attempted
from ...runtime.budget import checkpoint
from ..atoms import Atoms, NotSeparable
from ..combining import MOST_SUMMANDS, Cheapest, by_blocks, by_summands, without_zero_steps
from ..cost import Cost, Method, corner
from ..planning import plan
from ..separated import Separated
from ..values import Value
from ..whole import Index
from .constants import Constants, NoRoom, with_room
from .estimates import Growth, expansion_cost
from .expansion import Expander
from .powers import NotLinear, Powers

Result = TypeVar("Result")

_MOST_LINEAR_DIMENSION = 8


class Box:
    """Evaluates the graph on series. It holds the whole box, but needs no structure."""

    def __init__(self, function: Node, steps: Sequence[int], growth: Growth, origin: Expander) -> None:
        self.function, self.steps, self.growth, self.origin = function, steps, growth, origin

    def describe(self, count: int) -> str:
        return "arithmetic on truncated series"

    def cost(self, count: int) -> Cost:
        try:
            seconds, memory = expansion_cost(self.function, corner(self.steps, count), self.growth, self.origin)
        except Refusal as refusal:
            if refusal.reason is not Reason.TOO_LARGE:
                raise
            return Cost(1e100, 1e100)
        return self.growth.with_all_constants(Cost(seconds + count * 20e-6, memory), corner(self.steps, count))

    def run(self, count: int) -> list[Any]:
        constants = self.origin.constants
        series = Expander(constants, corner(self.steps, count), self.origin).series(self.function)
        indices = [tuple(step * m for step in self.steps) for m in range(count)]
        if not constants.room:
            return [series.polynomial[index] for index in indices]
        table = constants.table(series)
        return [table.get(index, fmpq(0)) for index in indices]


class OfAtoms(Separated):
    """Irrational constants may stand in the outer function, but not in the functions of one variable."""

    def __init__(self, function: Node, steps: Sequence[int], growth: Growth, origin: Expander) -> None:
        self.constants, self.growth = origin.constants, growth
        super().__init__(Atoms(function, self._start), steps, lambda count: growth.bits(corner(steps, count)))
        self.outer_origin = Expander(self.constants, [0] * len(self.reach))
        # A quotient that cancels need not do so when related atoms are taken as independent.
        divides = any(map(self.outer_origin.is_singular, outside_ranges(self.atoms.outer)))
        if divides and len(variables_of(self.atoms.outer)) > 1:
            raise NotSeparable

    def _start(self, node: Node) -> fmpq:
        line = Expander(Constants(0), [3])
        try:
            return line.constants.start(line.series(rename(node, dict.fromkeys(variables_of(node), 0)))).constant
        except NoRoom:
            raise NotSeparable from None

    def outer_cost(self, orders: Sequence[int], bits: float) -> Cost:
        return expansion_cost(self.atoms.outer, orders, self.growth, self.outer_origin)

    def cost(self, count: int) -> Cost:
        seconds, memory = super().cost(count)
        return Cost(seconds * self.growth.spread(corner(self.steps, count)), memory)

    def line(self, function: Node, length: int) -> fmpq_mpoly:
        series = Expander(self.constants, [length - 1]).series(function).polynomial
        if any(degree > 0 for degree in series.degrees()[1:]):
            raise Refusal(Reason.TOO_LARGE, "A function of one variable brings irrational constants into the sum.")
        return series

    def run(self, count: int) -> list[Any]:
        outer = Expander(self.constants, corner(self.reach, count), self.outer_origin).series(self.atoms.outer)
        groups: dict[Index, dict[Index, fmpq]] = defaultdict(dict)
        for exponents, value in terms_of(outer.polynomial).items():
            groups[exponents[len(self.reach) :]][exponents[: len(self.reach)]] = value
        diagonal: list[Any] = [fmpq(0)] * count
        for symbols, terms in groups.items():
            unit = ring(len(symbols)).from_dict({symbols: 1}) if symbols else 1
            diagonal = [
                total + value * unit for total, value in zip(diagonal, self.diagonal_of(terms, count), strict=True)
            ]
        return diagonal


def methods_for(function: Node, steps: Sequence[int], constants: Constants, split_sums: bool = True) -> list[Method]:
    """Every method that applies. Steps may be zero."""
    checkpoint("planning the exact coefficients")
    if function.is_rational and any(steps):
        return [plan(as_power_series(function, len(steps)), steps)]
    origin, planner = Expander(constants, [0] * len(steps)), partial(methods_for, constants=constants)
    nodes = outside_ranges(function)
    if not all(steps) and not any(node.kind in BIG or origin.is_singular(node) for node in nodes):
        return planner(*without_zero_steps(function, steps))
    if steps and (blocks := by_blocks(function, steps, planner)):
        return [blocks]
    growth = Growth(function, origin)
    methods: list[Method | Refusal] = [Box(function, steps, growth, origin)]
    if len(steps) > 1 and all(steps):
        with suppress(NotSeparable):
            methods.append(attempted(OfAtoms, function, steps, growth, origin))
    for variable in range(len(steps)) if 1 < len(steps) <= _MOST_LINEAR_DIMENSION else ():
        with suppress(NotLinear):
            methods.append(attempted(Powers, function, steps, variable, growth, origin))
    is_short_sum = any(steps) and function.kind is Kind.SUM and len(function.parts) <= MOST_SUMMANDS
    if (
        split_sums
        and is_short_sum
        and (len(function.parts) == 1 or not any(map(origin.is_singular, function.children)))
    ):
        methods.append(by_summands(function, steps, partial(planner, split_sums=False)))
    return [method for method in methods if not isinstance(method, Refusal)]


class General:
    """The cheapest method, in a ring that is widened until it has room for the constants."""

    def __init__(self, function: Node, steps: Sequence[int]) -> None:
        self.function, self.steps = function, steps
        self._method: Method | None = None

    def _with_room(self, work: Callable[[Method, Constants], Result]) -> Result:
        return with_room(lambda constants: work(Cheapest(methods_for(self.function, self.steps, constants)), constants))

    def _for_estimates(self) -> Method:
        def probed(method: Method, _: Constants) -> Method:
            method.cost(2)  # the first terms of a divisor may hold further constants
            return method

        if self._method is None:
            self._method = self._with_room(probed)
        return self._method

    def describe(self, count: int) -> str:
        return self._for_estimates().describe(count)

    def cost(self, count: int) -> Cost:
        return self._for_estimates().cost(count)

    def run(self, count: int) -> list[Value]:
        return self._with_room(lambda method, constants: list(map(constants.value, method.run(count))))
