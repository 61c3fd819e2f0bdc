"""A graph laid out as a list of steps, and evaluated over any ring: floats, balls, arrays or exact numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from operator import itemgetter, mul
from typing import Any

from flint import fmpq

from .graph import Exponents, Kind, Node, require_rational
from .walks import ordered

# Each step is (operation, first, second), and refers to earlier steps by position.
MONOMIAL = 0  # ((variable, exponent), …), its `_picker`
SUM = 1  # ((step, coefficient), …), constant
TIMES = 2  # step, step
POWER = 3  # step, negative exponent

Step = tuple[int, Any, Any]

_MOST_REPEATED = 3  # the exponent up to which squaring saves no product


def integer_power(value: Any, exponent: int) -> Any:
    """By squaring, for a non-zero exponent: FLINT's own power of a ball that contains zero is nan."""
    if exponent < 0:
        return 1 / (value if exponent == -1 else integer_power(value, -exponent))
    if exponent <= 2:
        return value * value if exponent == 2 else value
    result = value
    for bit in bin(exponent)[3:]:
        result = result * result * value if bit == "1" else result * result
    return result


def monomial_value(point: Sequence[Any], exponents: Sequence[tuple[int, int]]) -> Any:
    value = None
    for index, exponent in exponents:
        factor = point[index] if exponent == 1 else integer_power(point[index], exponent)
        value = factor if value is None else value * factor
    return value


def _picker(exponents: Exponents) -> itemgetter[Any] | bool:
    """What takes a monomial's factors from a point. True for a bare variable, and False where squaring is better."""
    indices: list[int] = []
    for index, exponent in exponents:
        if not 0 < exponent <= _MOST_REPEATED:
            return False
        indices += [index] * exponent
    return len(indices) == 1 or itemgetter(*indices)


class Tape:
    """The steps that compute one node; the last step is its value.

    `lift` turns each constant into something that the ring can multiply by. Balls and exact numbers need none.

    A reverse sweep starts from the adjoints `seeds`, passes the steps in `backwards`, and ends at the `monomials`.
    Both list their steps by position. A last step that is a sum is in the seeds already. The steps
    in `divisors` have negative powers taken of them.
    """

    def __init__(self, root: Node, lift: Callable[[fmpq], Any] | None = None) -> None:
        require_rational(root)
        self.steps: list[Step] = []
        self.monomials: list[tuple[int, Exponents]] = []
        self.backwards: list[tuple[int, int, Any, Any]] = []
        self.divisors: list[int] = []
        position: dict[Node, int] = {}
        for node in ordered(root):
            if node.kind is Kind.MONOMIAL:
                position[node] = place = len(self.steps)
                self.monomials.append((place, node.parts))
                self.steps.append((MONOMIAL, node.parts, _picker(node.parts)))
            elif node.kind is not Kind.SUM:
                position[node] = self._product(node, position)
            elif lift:
                terms = [(position[child], lift(coefficient)) for child, coefficient in node.parts]
                position[node] = self._append(SUM, terms, lift(node.constant))
            else:
                pairs = zip(node.parts, node.ratios, strict=True)
                terms = [(position[child], p if q == 1 else coefficient) for (child, coefficient), (p, q) in pairs]
                start = node.constant
                position[node] = self._append(SUM, terms, int(start.p) if start.q == 1 else start)
        self.seeds: list[Any] = [0] * (len(self.steps) - 1) + [1]
        if root.kind is Kind.SUM:
            for step, coefficient in self.backwards.pop()[2]:
                self.seeds[step] = coefficient
        self.backwards.reverse()

    def _append(self, operation: int, first: Any, second: Any) -> int:
        self.backwards.append((len(self.steps), operation, first, second))
        self.steps.append((operation, first, second))
        return len(self.steps) - 1

    def _power(self, base: int, exponent: int) -> int:
        if exponent < 0:
            self.divisors.append(base)
            return self._append(POWER, base, exponent)
        result = base
        for bit in bin(exponent)[3:]:
            result = self._append(TIMES, result, result)
            if bit == "1":
                result = self._append(TIMES, result, base)
        return result

    def _product(self, node: Node, position: dict[Node, int]) -> int:
        # A balanced tree keeps the gradients of partial products sparse.
        level = [position[child] if e == 1 else self._power(position[child], e) for child, e in node.parts]
        while len(level) > 2:
            paired = [self._append(TIMES, level[i], level[i + 1]) for i in range(0, len(level) - 1, 2)]
            level = paired + level[len(paired) * 2 :]
        return self._append(TIMES, level[0], level[1]) if len(level) == 2 else level[0]

    def values(self, point: Sequence[Any]) -> list[Any]:
        """The value of every step."""
        values: list[Any] = []
        for operation, first, second in self.steps:
            if operation == MONOMIAL:
                if second is True:
                    value = point[first[0][0]]
                else:
                    value = reduce(mul, second(point)) if second else monomial_value(point, first)
            elif operation == SUM:
                value = second
                for step, coefficient in first:
                    value = values[step] * coefficient + value
            elif operation == TIMES:
                value = values[first] * values[second]
            else:
                value = 1 / values[first] if second == -1 else integer_power(values[first], second)
            values.append(value)
        return values

    def value(self, point: Sequence[Any]) -> Any:
        """The value of the node. That of a constant stays an exact number, whatever the ring."""
        return self.values(point)[-1]


def tape_of(node: Node) -> Tape:
    """The node's tape for balls and exact numbers. It is kept for as long as the node lives."""
    if node.tape is None:
        node.tape = Tape(node)
    return node.tape
