"""A differential equation of a diagonal: what the second method finds and proves, and then expands."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq, fmpz_poly


@dataclass(frozen=True)
class DifferentialEquation:
    """Σ coefficients[i](t)·G⁽ⁱ⁾(t) = 0 for G(t) = Σ f[direction·n]·tⁿ, proved unless there are `assumptions`.

    The coefficients have no common factor, and the last is not zero. The operator of G = 0 is the constant 1.
    `terms(count)` gives the first coefficients of G, exactly.
    """

    coefficients: tuple[fmpz_poly, ...]
    terms: Callable[[int], list[fmpq]]
    proof: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
