"""The leading term: one definition, for `repr`, sweeps, batches and verification."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..findings import Findings, Term


class Leading(NamedTuple):
    """The `terms` of the highest size n^power·(log n)^log_power at which a coefficient is proved not to be zero.

    `constant` is set only where f[direction·n] ~ constant · (n!)^factorial_power · growth^n · n^power ·
    (log n)^log_power follows, over all the multiples of the stride.
    """

    power: Fraction
    log_power: int
    terms: tuple[Term, ...]
    constant: arb | None


def size_of(term: Term) -> tuple[Fraction, int]:
    return term.power, term.log_power


def outranks_error(findings: Findings, power: Fraction, log_power: int) -> bool:
    return findings.error_power is None or (findings.error_power, findings.error_log_power) < (power, log_power)


def leading_of(findings: Findings) -> Leading | None:
    """None if the coefficients are zero for all large n."""
    size = max((size_of(term) for term in findings.terms if not term.coefficient.contains(0)), default=None)
    if size is None:
        return None
    # These include any term whose ball holds zero without being zero, since it may lead after all.
    rivals = [term for term in findings.terms if size_of(term) >= size and not term.coefficient.is_zero()]
    is_alone = len(rivals) == 1 and all(term.modulus_class == 0 for term in findings.terms)
    has_constant = is_alone and rivals[0].turn == 0 and outranks_error(findings, *size)
    terms = tuple(term for term in rivals if size_of(term) == size)
    return Leading(*size, terms, rivals[0].coefficient.real if has_constant else None)
