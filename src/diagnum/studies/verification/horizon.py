"""How late a true formula may set in, guessed from the degrees and the constants of the function."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...algebra.graph import Kind, Node
from ...algebra.walks import monomials_in, ordered
from ...problem import Problem


class Horizon(NamedTuple):
    """`degree` is the n at which a diagonal index first passes the function's degrees, and n the shifts of its
    factorials and its given terms. Constants of `height` bits can put two singularities within 2^-height of each other.
    Fainter terms may have the `period`.
    """

    degree: int = 1
    height: int = 1
    period: int = 1

    @property
    def onset(self) -> int:
        """Before this n the coefficients cannot refute an answer: 1/((1 - xᵃ)(1 - xᵇ)) first grows at ab."""
        return max(3 * self.degree, min(2 * self.period, self.degree**2))


def horizon_of(problem: Problem) -> Horizon:
    degrees: dict[Node, dict[int, int]] = {}
    height = max(problem.steps).bit_length()
    for node in ordered(problem.function):
        own = degrees[node] = {}
        if node.kind is Kind.MONOMIAL:
            own.update({index: abs(exponent) for index, exponent in node.parts})
        elif node.kind is Kind.PRODUCT:
            for child, exponent in node.parts:
                for index, degree in degrees[child].items():
                    own[index] = own.get(index, 0) + abs(exponent) * degree
        else:
            for child in node.children:
                own.update({index: max(degree, own.get(index, 0)) for index, degree in degrees[child].items()})
        if node.kind is Kind.SUM:
            height = max(height, node.constant.height_bits(), *(weight.height_bits() for _, weight in node.parts))
    direction = problem.direction
    reaches = [math.ceil(degree / direction[i]) for i, degree in degrees[problem.function].items() if direction[i]]
    reaches += [math.ceil(abs(factorial.offset) / factorial.slope) for factorial in problem.factorials]
    reaches.append(problem.stride * len(problem.initial))
    exponents = {exponent for monomial in monomials_in(problem.function) for exponent in monomial.values()}
    return Horizon(max(1, *reaches), int(height), problem.stride * math.lcm(*exponents))
