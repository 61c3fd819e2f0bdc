"""What a comparison with exact coefficients found, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import acb, arb, fmpq

from ...findings import Findings

Verdict = Literal["agrees", "disagrees", "inconclusive"]


@dataclass(frozen=True)
class Row:
    """Entry k of `approximations` and of `errors` belongs to the first k + 1 orders. `exact` is a ball if irrational.

    An error is relative to the exact value, or, if there are several bases, to the sum of the leading terms' moduli.
    """

    n: int
    exact: fmpq | arb
    approximations: tuple[arb, ...]
    errors: tuple[arb, ...]


@dataclass(frozen=True)
class Order:
    """The relative error falls like n^claimed·(log n)^claimed_logs, or exponentially for None.

    `observed` is the power of n that is left once those logarithms are divided out, or None if no error is seen.
    """

    claimed: Fraction | None
    observed: float | None
    claimed_logs: int = 0


@dataclass(frozen=True)
class Comparison:
    """A number of the answer, its extrapolation, and the digits that they share."""

    name: str
    claimed: acb
    extrapolated: acb
    agreeing_digits: int


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    verdict: Verdict
    reasons: tuple[str, ...]
    agreeing_digits: int | None
    count: int
    findings: Findings
    digits: int
    rows: tuple[Row, ...] = ()
    orders: tuple[Order, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    is_independent: bool = True
    oscillates: bool = False
    warnings: tuple[str, ...] = ()
