"""What one singularity adds to the coefficients: terms in n and log n, and the size of the rest."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from flint import acb, acb_poly, fmpq, fmpq_poly

from .connection import Branch, Connection
from .deflation import Series
from .frobenius import Family, Frobenius
from .transfer import Transfer

Size = tuple[Fraction, int]  # a power of n, and one of log n

_MOST_EXACT_WORK = 4000  # rows squared, times the degree of the field


def _power(family: Family, row: int) -> Fraction:
    return -Fraction(int(family.exponent.p), int(family.exponent.q)) - 1 - row


def _first_row(branch: Branch, least_logs: int = 0) -> int | None:
    """With a coefficient that is not proved zero. If there is none through the last exponent, none comes later."""
    return next(
        (n for n, row in enumerate(branch.rows) if not all(entry.is_zero() for entry in row[least_logs:])), None
    )


def highest_power(connection: Connection) -> Fraction:
    firsts = [(branch.family, _first_row(branch)) for branch in connection.branches()]
    return max(_power(family, first) for family, first in firsts if first is not None)


def _exact_sums(frobenius: Frobenius, family: Family, rows: range, depth: int, transfer: Transfer) -> Iterator[list]:
    """The rational parts of every solution, for each coordinate in the number field."""
    for solution in family.solutions:
        exact = frobenius.extended(solution, family.exponent, rows.stop)[rows.start : rows.stop]
        for e in range(frobenius.polynomial.degree()):
            yield transfer.rational_part([[entry[e] for entry in row.numerators[:depth]] for row in exact], fmpq_poly)


def _coefficients(connection: Connection, branch: Branch, rows: range, depth: int, series: Series) -> list[list[acb]]:
    family, frobenius = branch.family, connection.frobenius
    transfer = Transfer(family.exponent + rows.start, len(rows), depth, series.shift, series.period)
    sums = transfer.rational_part([branch.rows[n][:depth] for n in rows], acb_poly)
    doubtful = {(d, j) for d in range(depth) for j in range(len(rows)) if sums[d][j].contains(0)}
    doubtful = {(d, j) for d, j in doubtful if not sums[d][j].is_zero()}
    if doubtful and frobenius.is_small and rows.stop**2 * frobenius.polynomial.degree() <= _MOST_EXACT_WORK:
        for exact in _exact_sums(frobenius, family, rows, depth, transfer):
            doubtful = {(d, j) for d, j in doubtful if exact[d][j] == fmpq()}
        sums = [acb_poly([0 if (d, j) in doubtful else sums[d][j] for j in range(len(rows))]) for d in range(depth)]
    return transfer.coefficients(sums)


def _rest(branch: Branch, row: int, depth: int) -> Size | None:
    """A bound on the terms from that row on."""
    power = _power(branch.family, row)
    if branch.family.exponent.q > 1 or power >= 0:
        return power, depth - 1
    # Poles add only a polynomial in n, and 1/Γ vanishes, which takes one logarithm from the others.
    first = _first_row(branch, 1)
    return None if first is None else (_power(branch.family, max(row, first)), depth - 2)


def contribution(connection: Connection, cut: Fraction, series: Series) -> tuple[dict[Size, acb], list[Size]]:
    """The coefficients of ρ^-m·n^power·(log n)^logs for the powers above `cut`, and bounds on the others."""
    terms: dict[Size, acb] = {}
    errors: list[Size] = []
    lasts = [ceil(_power(family, 0) - cut) for family in connection.frobenius.families]
    for branch, last in zip(connection.branches(max(lasts) + 1), lasts, strict=True):
        if (first := _first_row(branch)) is None:
            continue
        depth = 1 + max(k for row in branch.rows for k, entry in enumerate(row) if not entry.is_zero())
        rows = range(first, max(first, last) + 1)
        for n, coefficients in zip(rows, _coefficients(connection, branch, rows, depth, series), strict=True):
            for logs, coefficient in enumerate(coefficients):
                if not coefficient.is_zero():
                    terms[_power(branch.family, n), logs] = coefficient
        if rest := _rest(branch, rows.stop, depth):
            errors.append(rest)
    return {size: value for size, value in terms.items() if size[0] > cut}, errors + [s for s in terms if s[0] <= cut]
