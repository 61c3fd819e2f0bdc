"""A question as the user put it, once it has been read."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from .algebra.graph import Node


class Factorial(NamedTuple):
    """((slope·n + offset)!)^exponent, with slope > 0. A fraction's factorial is Γ(1 + that fraction)."""

    slope: Fraction
    offset: Fraction
    exponent: int


@dataclass(frozen=True)
class Problem:
    """The coefficients f[direction·n] of `function`, a power series whose variable i is named `variables[i]`."""

    function: Node
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]  # non-negative, and not all zero
    reading: str = ""  # the function as it was understood, in explicit spelling
    warnings: tuple[str, ...] = ()
    factorials: tuple[Factorial, ...] = ()  # the sequence asked about is the coefficients times these

    @property
    def stride(self) -> int:
        """The indices direction·n are whole exactly when n is a multiple of this."""
        return lcm(*(entry.denominator for entry in self.direction))

    @property
    def steps(self) -> tuple[int, ...]:
        """The whole direction, stride·direction."""
        stride = self.stride
        return tuple(entry.numerator * (stride // entry.denominator) for entry in self.direction)
