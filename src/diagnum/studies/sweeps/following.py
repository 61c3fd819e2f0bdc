"""One row after another. Each starts from the contributing points of the last, and is then proved on its own."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...analysis.pipeline import Investigation, investigate
from ...closed_forms.doubts import settled_findings
from ...errors import Refusal
from ...findings import Findings
from ...numbers.precision import bits_for, working_precision
from ...numbers.rationals import as_fmpq
from ...problem import Problem
from ...reading import read_problem
from ...report.formula import real_form
from ...report.leading import leading_of, outranks_error
from ...report.oeis import as_oeis
from ...report.sweep_rows import Row
from .directions import Direction


class Subject(NamedTuple):
    """What the rows depend on, apart from their directions. The function is text: graphs stay in their process."""

    function: str
    variables: tuple[str, ...]
    is_ordered: bool  # whether the user listed them
    digits: int
    method: str
    solver: str
    seed: int

    def problem(self, direction: Direction) -> Problem:
        return read_problem(self.function, direction, self.variables if self.is_ordered else None)


class Follower:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._plain: Problem | None = None
        self._previous: Investigation | None = None

    def row(self, direction: Direction) -> Row:
        """Raises Refusal."""
        *_, digits, method, solver, seed = self._subject
        self._previous = investigate(self._problem(direction), solver, seed, near=self._previous, method=method)
        return row_of(direction, settled_findings(self._previous, digits, 1))

    def _problem(self, direction: Direction) -> Problem:
        if self._plain is not None and min(direction) >= 0:
            return replace(self._plain, direction=direction)
        problem = self._subject.problem(direction)
        if problem.translation is None:  # a translation holds for its own direction only
            self._plain = problem
        return problem


_follower_in_worker = lru_cache(maxsize=1)(Follower)


def row_in_worker(subject: Subject, direction: Direction) -> Row:
    return _follower_in_worker(subject).row(direction)


def row_for_failure(direction: Direction, error: Exception) -> Row:
    if not isinstance(error, Refusal):
        raise error
    return Row(direction, "refused", reason=error.reason.value, note=str(error))


def row_of(direction: Direction, findings: Findings) -> Row:
    growth, total = findings.growth, sum(map(abs, direction), Fraction(0))
    with working_precision(bits_for(findings.digits) + 64 + total.numerator.bit_length()):
        unit_growth = growth if growth.is_zero() else growth ** as_fmpq(1 / total)
    row = Row(direction, findings.status, growth, unit_growth, terms=findings.terms, assumptions=findings.assumptions)
    row = replace(row, factorial_power=findings.factorial_power)
    if leading := leading_of(findings):
        row = replace(row, power=leading.power, log_power=leading.log_power, constant=leading.constant)
        if leading.constant is not None and not findings.zero_classes:
            return row if row.format == 1 else replace(row, note=as_oeis(findings))
        # Where all residue classes but one are zero, that one's constant stands, and the note gives the class.
        case, *others = real_form(findings)
        if not others and case.is_equivalent_to_its_piece:
            piece, size = case.pieces[0], (leading.power, leading.log_power)
            if not piece.alternates and (piece.power, piece.log_power) == size and outranks_error(findings, *size):
                row = replace(row, constant=piece.amplitude)
    return replace(row, note=as_oeis(findings))
