"""An expansion against exact coefficients, and the verdict."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from flint import fmpq

from ...findings import Findings
from ...numbers import pickling as pickling
from ...numbers.precision import bits_for, working_precision
from .constants import Comparison, ConstantChecks
from .errors import Order, Row, has_several_bases, orders_of, rows_of

_LEAST_DIGITS = 3  # of agreement, for a verdict in favour
_LEAST_ROWS = 30  # for an error that does not fall to count against the answer
_FITTING_BITS = 640  # beyond the digits: the systems of the fits are as ill-conditioned as Vandermonde's

Verdict = Literal["agrees", "disagrees", "inconclusive"]


@dataclass(frozen=True, eq=False)
class Verification:
    """Evidence, not proof. `reasons` says why the verdict is not "agrees", and `count` coefficients were used.

    `agreeing_digits` is the least among the leading constants. With `is_independent`, they were extrapolated from the
    coefficients alone; without, the bases and the power were taken from the answer.
    """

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

    def to_dict(self) -> dict[str, Any]:
        from .pages import verification_to_json

        return verification_to_json(self)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the errors on log-log axes, in a .png, .svg or .pdf file. Needs matplotlib."""
        from .plot import plot_errors

        plot_errors(self, path)

    def __str__(self) -> str:
        from .pages import verification_text

        return verification_text(self)

    def __repr__(self) -> str:
        return f"<Verification: {self.verdict}, {self.agreeing_digits} digits>"


def _false_zeros(findings: Findings, exact: Sequence[fmpq]) -> list[str]:
    zeros, stride = set(findings.zero_classes), findings.stride
    # "Zero for all large n" names no threshold, so only the last quarter is held to it.
    tail = len(exact) * 3 // 4 if findings.growth.is_zero() and len(exact) >= 8 else len(exact)
    wrong = [
        m * stride for m, value in enumerate(exact) if value and (m >= tail or m * stride % findings.period in zeros)
    ]
    return [f"The coefficient at n = {wrong[-1]} is not zero."] if wrong else []


def compare(findings: Findings, exact: Sequence[fmpq], digits: int) -> Verification:
    """Judge the findings by exact[m] = f[direction·stride·m], on up to `digits` digits."""
    reasons, count = _false_zeros(findings, exact), len(exact)
    too_few = f"The exact coefficients, {count:,} in all, are too few to settle it."
    verdict: Verdict
    if not findings.terms:
        verdict = "disagrees" if reasons else "agrees" if findings.growth.is_zero() and count >= 8 else "inconclusive"
        reasons += [too_few] * (verdict == "inconclusive")
        return Verification(verdict, tuple(reasons), None, count, findings, digits)
    with working_precision(bits_for(findings.digits) + _FITTING_BITS):
        rows = rows_of(findings, exact)
        orders = orders_of(findings, rows)
        checks = ConstantChecks(findings, exact, digits)
    reasons += checks.contradictions
    slope = orders[0].observed
    is_large = len(rows) >= _LEAST_ROWS and any(row.errors[0] > 0.1 for row in rows[-len(rows) // 4 :])
    if is_large and not checks.is_settled and slope is not None and slope > -0.05:
        reasons.append(f"The relative error is large, and has not begun to fall by n = {rows[-1].n}.")
    agreeing = min(checks.leading_digits, default=0)
    verdict = "disagrees" if reasons else "agrees" if agreeing >= min(_LEAST_DIGITS, digits) else "inconclusive"
    return Verification(
        verdict,
        (too_few,) if verdict == "inconclusive" else tuple(reasons),
        agreeing,
        count,
        findings,
        digits,
        tuple(rows),
        tuple(orders),
        tuple(checks.comparisons),
        checks.is_independent,
        has_several_bases(findings),
    )
