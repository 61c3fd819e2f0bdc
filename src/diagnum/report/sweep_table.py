"""The result of a sweep: a row for each direction, as CSV and as JSON."""

from __future__ import annotations

import csv
import io
import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from ..errors import Refusal
from ..findings import Findings, Term
from ..numbers import pickling as pickling
from ..numbers.precision import bits_for, working_precision
from .formula import real_form
from .numbers import as_fmpq, ball_to_json, fraction_to_json, real_text
from .oeis import as_oeis
from .records import FORMAT, term_to_json

_NUMBERS = ("growth", "unit_growth", "constant")


@dataclass(frozen=True)
class Row:
    """f[direction·n] ~ constant · growth^n · n^power, and unit_growth = growth^(1/Σ direction).

    Where that needs a condition on n, or there is no single constant, `note` has the whole formula. A refused row
    has only `reason` and `note`.
    """

    direction: tuple[Fraction, ...]
    status: str
    growth: arb | None = None
    unit_growth: arb | None = None
    power: Fraction | None = None
    constant: arb | None = None
    terms: tuple[Term, ...] = ()
    assumptions: tuple[str, ...] = ()
    reason: str | None = None
    note: str = ""

    @classmethod
    def from_refusal(cls, direction: tuple[Fraction, ...], refusal: Refusal) -> Row:
        return cls(direction, "refused", reason=refusal.reason.value, note=str(refusal))

    @classmethod
    def from_findings(cls, findings: Findings) -> Row:
        case, *others = real_form(findings)
        piece = case.pieces[0] if case.is_equivalent_to_its_piece and not others else None
        constant = piece.amplitude if piece and not piece.alternates else None
        is_plain = constant is not None and case.period == findings.stride and not findings.zero_classes
        growth, total = findings.growth, sum(findings.direction, Fraction(0))
        with working_precision(bits_for(findings.digits) + 64 + total.numerator.bit_length()):
            unit_growth = growth if growth.is_zero() else growth ** as_fmpq(1 / total)
        return cls(
            findings.direction,
            findings.status,
            growth,
            unit_growth,
            max((term.power for term in findings.terms), default=None),
            constant,
            findings.terms,
            findings.assumptions,
            note="" if is_plain else as_oeis(findings),
        )


@dataclass(frozen=True)
class Sweep:
    """`str()` gives the CSV that the command prints."""

    function: str
    variables: tuple[str, ...]
    digits: int
    rows: tuple[Row, ...]
    warnings: tuple[str, ...] = ()

    def _row_to_json(self, row: Row) -> dict[str, Any]:
        start = {"direction": [fraction_to_json(entry) for entry in row.direction], "status": row.status}
        if row.status == "refused":
            return start | {"reason": row.reason, "message": row.note}
        balls = {key: getattr(row, key) for key in _NUMBERS}
        return start | {
            "assumptions": list(row.assumptions),
            **{key: None if ball is None else ball_to_json(ball, self.digits) for key, ball in balls.items()},
            "power": None if row.power is None else str(row.power),
            "terms": [term_to_json(term, self.digits) for term in row.terms],
            "note": row.note,
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "function": self.function,
            "variables": list(self.variables),
            "digits": self.digits,
            "rows": [self._row_to_json(row) for row in self.rows],
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        # No cell begins with the user's text. Powers are halves, in decimal lest a spreadsheet take -1/2 for a date.
        page = io.StringIO()
        table = csv.writer(page, lineterminator="\n")
        table.writerow([*(f"a_{name}" for name in self.variables), "status", *_NUMBERS, "power", "reason", "note"])
        for row in self.rows:
            balls = (getattr(row, key) for key in _NUMBERS)
            numbers = ["" if ball is None else real_text(ball, self.digits) for ball in balls]
            power = "" if row.power is None else f"{float(row.power):.17g}"
            note = " ".join([row.note, *(f"Assumed: {assumption}" for assumption in row.assumptions)]).strip()
            table.writerow([*row.direction, row.status, *numbers, power, row.reason, note])
        return page.getvalue().rstrip("\n")

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the unit growth and the constant in a .png, .svg or .pdf file. Needs matplotlib."""
        from .figures import check_plot_path, save_figure
        from .sweep_plot import sweep_figure

        check_plot_path(path)
        save_figure(sweep_figure(self.function, self.variables, self.rows), path)
