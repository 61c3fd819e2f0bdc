"""From Python's exact numbers to FLINT's."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq


def as_fmpq(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)
