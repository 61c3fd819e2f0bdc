"""The errors of the partial sums of an expansion, and the orders at which they fall."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import acb, arb, fmpq

from ...findings import Findings, Term
from ...numbers.rationals import as_fmpq
from ...report.verification.evidence import Order, Row
from ...runtime.budget import checkpoint

_MOST_EVALUATIONS = 60_000  # of one term at one n
_LEAST_ROWS = 120


def has_several_bases(findings: Findings) -> bool:
    return not all(term.base.overlaps(findings.terms[0].base) for term in findings.terms)


def factorial_scale(findings: Findings, n: int) -> arb:
    return arb.fac_ui(n) ** as_fmpq(findings.factorial_power) if findings.factorial_power else arb(1)


def _value(term: Term, n: int) -> acb:
    value = term.coefficient * term.base**n * arb(n) ** as_fmpq(term.power)
    return value * arb(n).log() ** term.log_power if term.log_power else value


def _parts(findings: Findings, n: int) -> list[tuple[Fraction, acb]]:
    scale = factorial_scale(findings, n)
    return [(term.power, _value(term, n) * scale) for term in findings.terms]


def envelope(findings: Findings, n: int) -> arb:
    """The sum of the moduli of the terms of the first order."""
    top = max(term.power for term in findings.terms)
    return sum((abs(part) for power, part in _parts(findings, n) if power == top), arb(0))


def _places(findings: Findings, count: int) -> list[int]:
    """Every n ≥ 1 at which the answer does not say that the coefficient is zero, or a sample if those are too many."""
    zeros, first = set(findings.zero_classes), 2 if any(term.log_power for term in findings.terms) else 1
    indices = range(0, count * findings.stride, findings.stride)
    places = [n for n in indices if n >= first and n % findings.period not in zeros]
    most = max(_LEAST_ROWS, _MOST_EVALUATIONS // len(findings.terms))
    if len(places) <= most:
        return places
    scattered = {int(k * math.sqrt(2) % 1 * len(places)) for k in range(most)}  # in step with no period
    return [places[index] for index in sorted({*range(10), *scattered, len(places) - 1})]


def rows_of(findings: Findings, exact: Sequence[fmpq | arb]) -> list[Row]:
    powers, oscillates = sorted({term.power for term in findings.terms}, reverse=True), has_several_bases(findings)
    rows = []
    for n in _places(findings, len(exact)):
        checkpoint("comparing with exact coefficients", n / findings.stride / len(exact))
        value, parts = exact[n // findings.stride], _parts(findings, n)
        size = abs(arb(value))
        if oscillates or not size > 0:
            size = sum((abs(part) for power, part in parts if power == powers[0]), arb(0))
        sums = tuple(sum((part for power, part in parts if power >= lowest), acb(0)).real for lowest in powers)
        rows.append(Row(n, value, sums, tuple(abs(total - value) / size for total in sums)))
    return rows


def stretch(rows: Sequence[Row], low: float, high: float) -> list[Row]:
    """The rows between two shares of the last n."""
    return [row for row in rows if low * rows[-1].n <= row.n <= high * rows[-1].n]


def _observed(rows: Sequence[Row], order: int, logs: int) -> float | None:
    """The slope between the largest errors of two stretches, so that zeros of an oscillating error do no harm."""
    peaks = []
    for low, high in ((0.35, 0.5), (0.7, 1.0)):
        visible = [row for row in stretch(rows, low, high) if row.n > 1 and row.errors[order] > 0]
        sizes = [(float(row.errors[order].mid().log()) - logs * math.log(math.log(row.n)), row.n) for row in visible]
        if not sizes:
            return None
        peaks.append(max(sizes))
    (early, first), (late, second) = peaks
    return (late - early) / math.log(second / first)


def orders_of(findings: Findings, rows: Sequence[Row]) -> list[Order]:
    logs = dict(sorted((term.power, term.log_power) for term in findings.terms))  # the highest at each power
    (top, top_logs), *later = reversed(logs.items())
    claims = [
        (None, 0) if power is None else (power - top, own - top_logs)
        for power, own in (*later, (findings.error_power, findings.error_log_power))
    ]
    return [Order(power, _observed(rows, order, own), own) for order, (power, own) in enumerate(claims)]
