"""One direction of a sweep, to and from JSON and the cells of a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb

from ..findings import Term
from ..numbers import pickling as pickling
from ..numbers.precision import bits_for, working_precision
from ..quoting import printable
from .numbers import ball_from_json, ball_to_json, fraction_to_json, real_text
from .records import term_from_json, term_to_json

_BALLS = ("growth", "unit_growth", "constant")
_NUMBERS = (*_BALLS, "power")
# A reader who knows only the first columns would take these numbers for a formula without logarithms and factorials.
_SET_APART = (*[f"{key}_2" for key in _NUMBERS], "log_power", "factorial_power")
_ASSUMED = "Assumed: "


@dataclass(frozen=True)
class Row:
    """f[direction·n] ~ constant · (n!)^factorial_power · growth^n · n^power · (log n)^log_power, and
    unit_growth = growth^(1/Σ|direction|).

    Where that needs a condition on n, or has a logarithm or a factorial, or there is no single constant, `note` has
    the whole formula. A refused row has only `reason` and `note`.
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
    log_power: int = 0
    factorial_power: Fraction = Fraction(0)

    @property
    def format(self) -> int:
        return 2 if self.log_power or self.factorial_power or any(term.log_power for term in self.terms) else 1


def row_to_json(row: Row, digits: int) -> dict[str, Any]:
    data = {"direction": [fraction_to_json(entry) for entry in row.direction], "status": row.status}
    if row.status == "refused":
        return data | {"reason": row.reason, "message": row.note}
    balls = {key: getattr(row, key) for key in _BALLS}
    later = {"format": 2, "log_power": row.log_power, "factorial_power": str(row.factorial_power)}
    # A row that was read from a table has lost its terms, and an empty list would say that it is zero.
    terms = [term_to_json(term, digits) for term in row.terms] if row.terms or row.power is None else None
    return data | {
        "assumptions": list(row.assumptions),
        **{key: None if ball is None else ball_to_json(ball, digits) for key, ball in balls.items()},
        "power": None if row.power is None else str(row.power),
        **(later if row.format == 2 else {}),
        "terms": terms,
        "note": row.note,
    }


def row_from_json(direction: tuple[Fraction, ...], data: Mapping[str, Any]) -> Row:
    if data["status"] == "refused":
        return Row(direction, "refused", reason=data["reason"], note=data["message"])
    growth, unit_growth, constant = (data[key] and ball_from_json(data[key]).real for key in _BALLS)
    row = Row(direction, data["status"], growth, unit_growth, _fraction(data["power"]), constant, note=data["note"])
    row = replace(row, terms=tuple(map(term_from_json, data["terms"])), assumptions=tuple(data["assumptions"]))
    return _with_later_powers(row, data)


def columns(variables: Sequence[str], format: int) -> list[str]:
    first = [*(f"a_{name}" for name in variables), "status", *_NUMBERS, "reason", "note"]
    return first if format == 1 else [*first, *_SET_APART]


def row_to_cells(row: Row, variables: Sequence[str], digits: int) -> dict[str, Any]:
    """No cell begins with the user's text. Powers are in decimal, lest a spreadsheet take -1/2 for a date."""
    numbers = {key: real_text(ball, digits) for key in _BALLS if (ball := getattr(row, key)) is not None}
    numbers |= {} if row.power is None else {"power": f"{float(row.power):.17g}"}
    if row.format == 2:
        numbers = {f"{key}_2": text for key, text in numbers.items()}
        numbers |= {"log_power": str(row.log_power), "factorial_power": f"{float(row.factorial_power):.17g}"}
    note = printable(" ".join([row.note, *(_ASSUMED + assumption for assumption in row.assumptions)]).strip())
    entries = {f"a_{name}": entry for name, entry in zip(variables, row.direction, strict=True)}
    return {**entries, "status": row.status, **numbers, "reason": row.reason, "note": note}


def row_from_cells(direction: tuple[Fraction, ...], cells: Mapping[str, str]) -> Row:
    *balls, power = (cells[key] or cells[f"{key}_2"] for key in _NUMBERS)
    growth, unit_growth, constant = (_ball(text) if text else None for text in balls)
    note, *assumptions = (part.strip() for part in cells["note"].split(_ASSUMED))
    row = Row(direction, cells["status"], growth, unit_growth, _fraction(power), constant, note=note)
    return _with_later_powers(replace(row, assumptions=tuple(assumptions), reason=cells["reason"] or None), cells)


def _with_later_powers(row: Row, fields: Mapping[str, Any]) -> Row:
    factorial_power = _fraction(fields.get("factorial_power")) or Fraction(0)
    return replace(row, log_power=int(fields.get("log_power") or 0), factorial_power=factorial_power)


def _fraction(text: str | None) -> Fraction | None:
    if not text:
        return None
    return Fraction(text) if "/" in text else Fraction(float(text)).limit_denominator(10**6)


def _ball(text: str) -> arb:
    """What `real_text` promises: the number is off by less than one unit of its last digit."""
    middle, _, bound = text.partition(" ± ")
    if text == "0":
        return arb(0)
    with working_precision(bits_for(len(text)) + 64):
        return arb(middle) + arb(0, arb(bound or f"1e{Decimal(middle).as_tuple().exponent}").abs_upper())
