"""Critical points as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_mpoly

from ..algebra.polynomials import exponents_of
from .numbers import real_text
from .text import coordinate_rows, equations

_ROLES = {True: ["contributes"], False: [], None: ["not known whether it contributes"]}


def polynomial_text(polynomial: fmpq_mpoly, names: Sequence[str]) -> str:
    """In order of rising degree, as denominators are written."""
    terms = sorted(zip(exponents_of(polynomial), polynomial.coeffs(), strict=True), key=lambda term: sum(term[0]))
    text = ""
    for exponent, coefficient in terms:
        parts = [
            name if power == 1 else f"{name}^{power}" for name, power in zip(names, exponent, strict=True) if power
        ]
        if abs(coefficient) != 1 or not parts:
            parts.insert(0, str(abs(coefficient)))
        text += (" - " if coefficient < 0 else " + ") + "*".join(parts)
    return text.removeprefix(" + ").strip()


def stratum_name(factors: Sequence[int]) -> str:
    return " = ".join(f"H{index + 1}" for index in factors) + " = 0"


def point_lines(number: int, point: Any, variables: Sequence[str], digits: int, name_factors: bool) -> list[str]:
    """One of the `points` of a list of critical points, after a blank line."""
    remarks = [f"on {stratum_name(point.factors)}"] * name_factors + ["singular"] * (not point.regular)
    remarks += _ROLES[point.contributes]
    rows = [*coordinate_rows(variables, point.coordinates, digits), ("|c^-a|", real_text(point.growth, digits))]
    return ["", f"Point {number}" + (f" ({', '.join(remarks)})" if remarks else ""), *equations(rows)]
