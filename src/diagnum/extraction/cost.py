"""What a method is, and the estimates from which its cost is made. They choose a method and never affect a value."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from flint import arb, fmpq, fmpz

from ..algebra.graph import Kind, Node
from ..algebra.origin import values_at_origin
from ..algebra.tape import integer_power, monomial_value
from ..algebra.walks import ordered
from ..numbers.precision import working_precision

STAGE = "computing exact coefficients"
MOST_MEMORY = 2e9  # bytes


class Cost(NamedTuple):
    seconds: float  # on one core of a typical machine
    memory: float  # bytes

    def plus(self, other: Cost) -> Cost:
        return Cost(self.seconds + other.seconds, self.memory + other.memory)


class Method(Protocol):
    """A way to f[steps·m] for m < count, where count ≥ 2 and every step is positive."""

    def cost(self, count: int) -> Cost: ...

    def describe(self, count: int) -> str: ...

    def run(self, count: int) -> list[Any]:
        """Rational numbers, or polynomials in the irrational constants where the function has any."""


def corner(steps: Sequence[int], count: int) -> list[int]:
    """The last index wanted: the far corner of the box on which the coefficients depend."""
    return [step * (count - 1) for step in steps]


def cells_in(bounds: Sequence[int]) -> float:
    return min(1e100, math.prod(bound + 1.0 for bound in bounds))


def number_bytes(bits: float) -> float:
    return 48 + bits / 8


def product_seconds(bits: float, other_bits: float) -> float:
    """The time to multiply two whole numbers."""
    short, long = sorted((bits / 64 + 1, other_bits / 64 + 1))
    return 0.7e-9 * long * min(short, 6 * math.sqrt(short), 400)


def origin_values(function: Node) -> dict[Node, fmpq]:
    values = values_at_origin(function)
    if values is None:
        raise ValueError("every node of the graph must be a power series")
    return values


def _log2(value: arb) -> float:
    return float(value.log()) / math.log(2) if value > 1 else 0.0


class Sizes:
    """The bits in the coefficients, from Cauchy's inequality for a majorant of the function."""

    def __init__(self, function: Node, steps: Sequence[int]) -> None:
        self._nodes, self._origin = ordered(function), origin_values(function)
        self._lines: list[tuple[float, float]] = []  # bits at the origin, and bits for each step along the diagonal
        with working_precision(128):
            for shape in {(0.0,) * len(steps), tuple(math.log2(max(steps) / step) for step in steps)}:
                self._add_lines(steps, shape)
            self._denominator_bits = _log2(arb(self._common_denominator())) * sum(steps)

    def bits(self, count: int) -> float:
        whole = min((start + rate * (count - 1) for start, rate in self._lines), default=1e30)
        return 8 + whole + self._denominator_bits * (count - 1)

    def _common_denominator(self) -> fmpz:
        common = fmpz(1)
        for node in self._nodes:
            for child, number in node.parts:
                if node.kind is Kind.SUM:
                    common = common.lcm(number.q)
                elif node.kind is Kind.PRODUCT and number < 0:
                    common = common.lcm(self._origin[child].p)
        return common

    def _add_lines(self, steps: Sequence[int], shape: Sequence[float]) -> None:
        """Shrink the radii 2^-shape by 2^-depth, with about the least depth at which the majorant converges."""
        low, high = -16 - math.log2(max(steps)), 22.0
        while high - low > 0.1:
            middle = (low + high) / 2
            low, high = (middle, high) if self._majorant(shape, 2**middle) is None else (low, middle)
        for depth in (2**high + margin for margin in (0, 1 / 512, 1 / 32, 16)):
            if (value := self._majorant(shape, depth)) is not None:
                rate = sum(step * (depth + offset) for step, offset in zip(steps, shape, strict=True))
                self._lines.append((_log2(value), rate))

    def _majorant(self, shape: Sequence[float], depth: float) -> arb | None:
        radius = {offset: arb(2) ** -(depth + offset) for offset in set(shape)}
        point = [radius[offset] for offset in shape]
        values: dict[Node, arb] = {}
        for node in self._nodes:
            if node.kind is Kind.MONOMIAL:
                value = monomial_value(point, node.parts)
            elif node.kind is Kind.SUM:
                moving = ((values[child] - abs(self._origin[child])) * abs(weight) for child, weight in node.parts)
                value = sum(moving, arb(abs(self._origin[node])))
            else:
                value = arb(1)
                for child, exponent in node.parts:
                    base = values[child] if exponent > 0 else 2 * abs(self._origin[child]) - values[child]
                    if exponent < 0 and not base > 0:
                        return None
                    value *= integer_power(base, exponent)
            values[node] = value
        return value
