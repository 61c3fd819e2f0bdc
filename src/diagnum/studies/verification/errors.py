"""The errors of the partial sums of an expansion, and the orders at which they fall."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, fmpq

from ...findings import Findings
from ...report.numbers import as_fmpq
from ...runtime.budget import checkpoint


@dataclass(frozen=True)
class Row:
    """Entry k of `approximations` and of `errors` belongs to the first k + 1 orders.

    An error is relative to the exact value, or, if there are several bases, to the sum of the leading terms' moduli.
    """

    n: int
    exact: fmpq
    approximations: tuple[arb, ...]
    errors: tuple[arb, ...]


@dataclass(frozen=True)
class Order:
    """The relative error falls like n^claimed, or exponentially for None. `observed` is None if none is seen."""

    claimed: Fraction | None
    observed: float | None


def has_several_bases(findings: Findings) -> bool:
    return not all(term.base.overlaps(findings.terms[0].base) for term in findings.terms)


def rows_of(findings: Findings, exact: Sequence[fmpq]) -> list[Row]:
    """For every n ≥ 1 at which the answer does not say that the coefficient is exactly zero."""
    powers = sorted({term.power for term in findings.terms}, reverse=True)
    zeros, oscillates = set(findings.zero_classes), has_several_bases(findings)
    rows = []
    for m, value in enumerate(exact):
        n = m * findings.stride
        if not n or n % findings.period in zeros:
            continue
        checkpoint("comparing with exact coefficients", m / len(exact))
        parts = [(t.power, t.coefficient * t.base**n * arb(n) ** as_fmpq(t.power)) for t in findings.terms]
        size = arb(abs(value))
        if oscillates or not value:
            size = sum((abs(part) for power, part in parts if power == powers[0]), arb(0))
        sums = tuple(sum((part for power, part in parts if power >= lowest), acb(0)).real for lowest in powers)
        rows.append(Row(n, value, sums, tuple(abs(total - value) / size for total in sums)))
    return rows


def log_error(error: arb) -> float | None:
    """The natural logarithm, or None for an error that the balls cannot tell from zero."""
    return float(error.mid().log()) if error > 0 else None


def _observed(rows: Sequence[Row], order: int) -> float | None:
    """The slope between the largest errors of two stretches, so that zeros of an oscillating error do no harm."""
    peaks = []
    for low, high in ((0.35, 0.5), (0.7, 1.0)):
        stretch = [row for row in rows if low * rows[-1].n <= row.n <= high * rows[-1].n]
        sizes = [(size, row.n) for row in stretch if (size := log_error(row.errors[order])) is not None]
        if not sizes:
            return None
        peaks.append(max(sizes))
    (early, first), (late, second) = peaks
    return (late - early) / math.log(second / first)


def orders_of(findings: Findings, rows: Sequence[Row]) -> list[Order]:
    top, *later = sorted({term.power for term in findings.terms}, reverse=True)
    claims = [None if power is None else power - top for power in (*later, findings.error_power)]
    return [Order(claim, _observed(rows, order)) for order, claim in enumerate(claims)]
