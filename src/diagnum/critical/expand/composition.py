"""A graph composed with x = c·exp(u), for series u that are still being found: one weight at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...algebra.derivatives import add_multiple, inner_tangents
from ...algebra.tape import MONOMIAL, SUM, TIMES, Tape
from .graded import Component, Grading, Series, scaled


class Composition:
    """The series of every step of a tape. No component is computed twice, even in an implicit solve."""

    def __init__(self, tape: Tape, point: Sequence[Any], grading: Grading, unknowns: Sequence[int] = ()) -> None:
        self.tape, self.grading = tape, grading
        values = tape.values(point)
        self._one = point[0] * 0 + 1
        self._series: list[Series] = [[{0: value * self._one}] for value in values]
        self._slopes = inner_tangents(tape, values, set(unknowns))
        # For a monomial exp(ℓ), the components of ℓ times their weights.
        self._weighted: list[Series] = [[{}] for _ in values]

    @property
    def root(self) -> Series:
        return self._series[-1]

    def extend(self, shifts: Sequence[Component]) -> None:
        """Append the next component, given that of each u_i."""
        weight, grading = len(self.root), self.grading
        share = self._one / weight
        for (operation, first, second), own, weighted in zip(
            self.tape.steps, self._series, self._weighted, strict=True
        ):
            component: Component = {}
            if operation == MONOMIAL:
                weighted.append({})
                for index, exponent in first:
                    add_multiple(weighted[weight], shifts[index], exponent * weight)
                component = scaled(grading.convolution(weighted, own, weight, first=1), share)
            elif operation == SUM:
                for step, coefficient in first:
                    add_multiple(component, self._series[step][weight], coefficient)
            elif operation == TIMES:
                component = grading.convolution(self._series[first], self._series[second], weight)
            else:
                base = self._series[first]
                mixed = [scaled(part, (second + 1) * index - weight) for index, part in enumerate(base)]
                component = scaled(grading.convolution(mixed, own, weight, first=1), share / base[0][0])
            own.append(component)

    def correct(self, changes: dict[int, Component]) -> None:
        """Add to the last component of the unknown u_i. At that weight every step depends on them linearly."""
        weight = len(self.root) - 1
        for (operation, first, _), own, weighted, slopes in zip(
            self.tape.steps, self._series, self._weighted, self._slopes, strict=True
        ):
            for index, slope in slopes.items():
                add_multiple(own[weight], changes[index], slope)
            if operation == MONOMIAL:
                for index, exponent in first:
                    if index in changes:
                        add_multiple(weighted[weight], changes[index], exponent * weight)
