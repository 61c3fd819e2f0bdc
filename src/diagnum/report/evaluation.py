"""The terms of an answer at one n."""

from __future__ import annotations

from math import prod

from flint import acb, arb

from ..findings import Findings
from ..numbers.precision import bits_for, working_precision
from ..numbers.rationals import as_fmpq


def sum_of_terms(findings: Findings, n: int) -> arb:
    with working_precision(bits_for(findings.digits) + 2 * n.bit_length() + 64):
        log = arb(n).log()
        sizes = (arb(n) ** as_fmpq(t.power) * prod([log] * t.log_power) for t in findings.terms)
        total = sum((t.coefficient * t.base**n * size for t, size in zip(findings.terms, sizes, strict=True)), acb(0))
        if findings.factorial_power:
            total *= (arb(n + 1).lgamma() * as_fmpq(findings.factorial_power)).exp()
        return total.real
