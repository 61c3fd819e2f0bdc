"""The terms of the critical equations, for many points at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy import ndarray

Exponents = Sequence[tuple[int, ...]]


def critical_weights(exponents: Exponents, direction: Sequence[int]) -> list[list[int]]:
    """Row j holds the whole numbers by which equation j multiplies the terms of J.

    With a_p the largest entry of the direction, the equations are a_p·J and a_p·x_i·∂J/∂x_i − a_i·x_p·∂J/∂x_p.
    """
    largest = max(direction)
    pivot = list(direction).index(largest)
    others = [(i, entry) for i, entry in enumerate(direction) if i != pivot]
    return [[largest] * len(exponents)] + [
        [largest * e[i] - entry * e[pivot] for e in exponents] for i, entry in others
    ]


def numbered(exponents: Exponents) -> tuple[Exponents, list[int]]:
    """The distinct ones, and the place of each among them."""
    places: dict[tuple[int, ...], int] = {}
    order = [places.setdefault(exponent, len(places)) for exponent in exponents]
    return list(places), order


class MonomialTable:
    """Monomials by multiplication alone, in floats or balls: one of degree D is a product of D coordinates and ones."""

    def __init__(self, exponents: Exponents) -> None:
        self.exponents = exponents
        self._plan: tuple[int, MonomialTable, ndarray, MonomialTable, ndarray] | None = None

    def __call__(self, coordinates: ndarray) -> ndarray:
        """From [variable, point] to [monomial, point]."""
        if len(coordinates) == 0:
            return np.ones((len(self.exponents), coordinates.shape[1]), dtype=coordinates.dtype)
        if len(coordinates) == 1:
            return _powers(coordinates[0], [exponent for (exponent,) in self.exponents])
        if self._plan is None:
            half = len(coordinates) // 2
            left, left_order = numbered([exponent[:half] for exponent in self.exponents])
            right, right_order = numbered([exponent[half:] for exponent in self.exponents])
            self._plan = half, MonomialTable(left), np.array(left_order), MonomialTable(right), np.array(right_order)
        half, left_table, left_rows, right_table, right_rows = self._plan
        table = left_table(coordinates[:half]).take(left_rows, axis=0)
        table *= right_table(coordinates[half:]).take(right_rows, axis=0)
        return table


def _powers(base: ndarray, exponents: list[int]) -> ndarray:
    top = max(exponents)
    dense = top <= 4 * len(exponents)
    table = np.ones((top + 1 if dense else len(exponents), len(base)), dtype=base.dtype)
    for bit in range(top.bit_length()):
        base, known = base * base if bit else base, 1 << bit
        if dense:
            table[known : 2 * known] = table[: min(known, top + 1 - known)] * base
        else:
            table[[row for row, exponent in enumerate(exponents) if exponent & known]] *= base
    return table.take(exponents, axis=0) if dense else table
