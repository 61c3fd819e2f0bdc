"""A verification as text and as JSON."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import arb, fmpq

from ...numbers.precision import working_precision
from ..coefficients import aligned, coefficient_name
from ..numbers import ball_text, ball_to_json, real_text, upper_bound
from ..records import findings_to_json
from ..text import heading, section
from .evidence import Evidence, Order, Row

_DIGITS = 15
_MOST_COLUMNS = 6  # of errors, side by side


def _sample(result: Evidence) -> list[Row]:
    """Rows number 1, 2, 5, 10, 20, 50, …, and the last ones."""
    count = len(result.rows)
    places = {lead * 10**power for power in range(6) for lead in (1, 2, 5)}
    places |= set(range(count - (3 if result.oscillates else 0), count + 1))
    return [result.rows[place - 1] for place in sorted(places) if 1 <= place <= count]


def _exact_text(value: fmpq | arb) -> str:
    if isinstance(value, fmpq) and value.height_bits() <= 64 and len(text := str(value)) <= _DIGITS + 5:
        return text
    with working_precision(128):
        return real_text(arb(value), _DIGITS)


def _error_text(error: arb) -> str:
    if not error > 0:
        return f"< {upper_bound(error, 1)}" if error.is_finite() and not error.is_zero() else real_text(error, 1)
    return f"{float(error):.2e}" if 1e-300 < error < 1e300 else real_text(error, 3)


def terms_label(count: int) -> str:
    return f"{count} term{'s' * (count > 1)}"


def claim_text(order: Order) -> str:
    if order.claimed is None:
        return "exponential"
    return str(order.claimed) + (f", log^{order.claimed_logs}" if order.claimed_logs else "")


def _tables(result: Evidence) -> list[str]:
    total, rows = len(result.orders), _sample(result)
    size = "the leading terms' envelope" if result.oscillates else "the exact value"
    name = "a(n)" if result.findings.translation else coefficient_name(result.findings.direction)
    lines = ["", f"Errors relative to {size}"]
    for first in range(0, total, _MOST_COLUMNS):
        shown = range(first, min(first + _MOST_COLUMNS, total))
        titles = ["n", name, f"with {terms_label(shown[-1] + 1)}"]
        table = [titles + [terms_label(k + 1) for k in shown]]
        for row in rows:
            values = [str(row.n), _exact_text(row.exact), real_text(row.approximations[shown[-1]], _DIGITS)]
            table.append(values + [_error_text(row.errors[k]) for k in shown])
        orders = [result.orders[k] for k in shown]
        table.append(["", "", "order observed", *("-" if o.observed is None else f"{o.observed:.2f}" for o in orders)])
        table.append(["", "", "order claimed", *map(claim_text, orders)])
        lines += [""] * (first > 0) + [f"  {line}" for line in aligned(table)]
    return lines


def _comparisons(result: Evidence) -> list[str]:
    source = "alone" if result.is_independent else "with the answer's bases and power"
    if result.is_independent and result.findings.factorial_power:
        source = "and the answer's power of n!"
    lines = ["", f"Extrapolated from {result.count:,} exact coefficients {source}"] if result.comparisons else []
    for comparison in result.comparisons:
        digits = min(result.digits, comparison.agreeing_digits + 4)
        lines += [
            f"  {comparison.name}: {comparison.agreeing_digits} digits agree",
            f"    answer        {ball_text(comparison.claimed, digits)}",
            f"    extrapolated  {ball_text(comparison.extrapolated, digits)}",
        ]
    return lines


def verdict_text(result: Evidence) -> str:
    if result.verdict != "agrees":
        return " ".join([f"{result.verdict.capitalize()}.", *result.reasons])
    if result.agreeing_digits is None:
        return f"Agrees: of {result.count:,} exact coefficients, the last quarter at least are zero, as claimed."
    return f"Agrees, to {result.agreeing_digits} digits of the leading constant."


def verification_text(result: Evidence) -> str:
    findings = result.findings
    lines = heading(findings.function, findings.variables, result.warnings, findings.translation, findings.direction)
    lines += (_tables(result) if result.rows else []) + _comparisons(result)
    lines += section("The answer assumes", findings.assumptions) + section("Notes", findings.notes)
    return "\n".join([*lines, "", verdict_text(result)])


def verification_to_json(result: Evidence) -> dict[str, Any]:
    return findings_to_json(replace(result.findings, digits=result.digits)) | {
        "warnings": list(result.warnings),
        "verdict": result.verdict,
        "reasons": list(result.reasons),
        "agreeing_digits": result.agreeing_digits,
        "from_coefficients_alone": result.is_independent,
        "count": result.count,
        "comparisons": [
            {
                "name": comparison.name,
                "claimed": ball_to_json(comparison.claimed, result.digits),
                "extrapolated": {
                    key: ball_to_json(comparison.extrapolated, result.digits)[key] for key in ("re", "im")
                },
                "agreeing_digits": comparison.agreeing_digits,
            }
            for comparison in result.comparisons
        ],
        "error_orders": [
            {"terms": k, "claimed": None if order.claimed is None else str(order.claimed), "observed": order.observed}
            | ({"claimed_log_power": order.claimed_logs} if order.claimed_logs else {})
            for k, order in enumerate(result.orders, 1)
        ],
        "table": [
            {
                "n": row.n,
                "exact": str(row.exact) if isinstance(row.exact, fmpq) else ball_to_json(row.exact, result.digits),
                "approximations": [ball_to_json(value, result.digits) for value in row.approximations],
                "relative_errors": [ball_to_json(error, 3) for error in row.errors],
            }
            for row in _sample(result)
        ],
    }
