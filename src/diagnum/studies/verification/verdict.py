"""An expansion against exact coefficients, and the verdict."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import acb, arb, fmpq

from ...findings import Findings
from ...numbers.precision import bits_for, working_precision
from ...report.numbers import real_text
from ...report.verification.evidence import Comparison, Row, Verdict
from ...report.verification.result import Verification
from .constants import MARGIN, ConstantChecks, shared_digits
from .errors import envelope, has_several_bases, orders_of, rows_of, stretch
from .horizon import Horizon

_LEAST_DIGITS = 3  # of agreement, for a verdict in favour
_LEAST_COUNT = 8
_LEAST_ROWS = 30  # for an error that does not fall to count against the answer
_FITTING_BITS = 640  # beyond the digits: the systems of the fits are as ill-conditioned as Vandermonde's
_LATE = "The formula may set in late:"
_LOW_DEGREES = Horizon()


def fitting_bits(findings: Findings) -> int:
    return bits_for(findings.digits) + _FITTING_BITS


def _too_few(count: int) -> str:
    return f"The exact coefficients, {count:,} in all, are too few to settle it."


def _nonzero_places(findings: Findings, exact: Sequence[fmpq | arb]) -> list[int]:
    return [m * findings.stride for m, value in enumerate(exact) if not arb(value).contains(0)]


def _without_terms(findings: Findings, exact: Sequence[fmpq | arb], digits: int, horizon: Horizon) -> Verification:
    """To be zero for all large n names no threshold, so only the last quarter is held to it."""
    count, last = len(exact), findings.stride * (len(exact) - 1)
    late = [n for n in _nonzero_places(findings, exact) if n >= findings.stride * (count * 3 // 4)]
    verdict: Verdict = "agrees"
    reasons = [f"The coefficient at n = {n} is not zero." for n in late[-1:]]
    if count < _LEAST_COUNT or not findings.growth.is_zero() or (late and late[-1] <= horizon.onset):
        verdict, reasons = "inconclusive", [*reasons, _too_few(count)]
    elif late:
        verdict = "disagrees"
    elif last < horizon.degree:
        verdict, reasons = "inconclusive", [_too_few(count)]
    return Verification(verdict, tuple(reasons), None, count, findings, digits)


def _excess(findings: Findings, rows: Sequence[Row], low: float, high: float) -> arb:
    """How many times larger the coefficients of a stretch are than the leading terms."""
    ratios = [(abs(arb(row.exact)) / envelope(findings, row.n)).mid() for row in stretch(rows, low, high)[-50:]]
    return max(ratios, default=arb(0))


def _excuse(findings: Findings, rows: Sequence[Row], gap: arb | None, horizon: Horizon) -> str | None:
    """Why coefficients that speak against the answer may do so of a true one. Without a fit there is no `gap`."""
    last, has_fit = rows[-1].n, gap is not None
    if last < max(horizon.onset, 0 if has_fit else horizon.degree**2):
        return f"{_LATE} n = {last} is small for a function of this degree."
    early, late = _excess(findings, rows, 0.35, 0.5), _excess(findings, rows, 0.7, 1)
    if 2 < late < early * 0.95:
        return f"{_LATE} it is still smaller than the coefficients, and is gaining on them."
    # A rival singularity that is too near to be told apart would show as a slightly different growth rate.
    is_near = gap is None or (gap > arb(2) ** (-2 * horizon.height - 10) and gap * last < 20 + 2 * horizon.height)
    if is_near and last.bit_length() <= horizon.height:
        return f"{_LATE} constants of this size can put two singularities too close to tell apart by n = {last}."
    if len(rows) < 2 * _LEAST_COUNT:
        return f"{_LATE} {len(rows)} terms are too few to tell."
    corrections = [abs(row.approximations[-1] - row.approximations[0]) for row in rows[-3:]]
    if not has_fit and any(correction > envelope(findings, last) / 4 for correction in corrections):
        return f"{_LATE} its own later terms are still large at n = {last}."
    return None


def _steady_ratio(rows: Sequence[Row], digits: int) -> list[str]:
    """A true formula cannot stay one fixed multiple of the coefficients, other than 1."""
    late = [row for row in stretch(rows, 0.5, 1) if not row.approximations[-1].contains(0)]
    ratios = sorted((row.exact / row.approximations[-1]).mid() for row in late)
    if len(ratios) < _LEAST_COUNT or ratios[0].is_zero():
        return []
    spread = MARGIN * (ratios[-1] - ratios[0])
    if not (abs(ratios[0] - 1) > spread + arb(10) ** -digits and abs(ratios[0]) > spread):
        return []
    shown = 6 + shared_digits(abs(ratios[0] - 1), digits)
    return [f"From n = {late[0].n} on, the coefficients are {real_text(ratios[0], shown)} times the formula."]


def _by_the_last_rows(result: Verification) -> Verification:
    """Where no fit converges, the formula may still match the coefficients as they stand."""
    late = stretch(result.rows, 0.75, 1)
    if len(late) < _LEAST_COUNT:
        return result
    worst = max(late, key=lambda row: row.errors[-1].upper())
    digits = shared_digits(worst.errors[-1], result.digits)
    if digits <= (result.agreeing_digits or 0):
        return result
    name = f"worst value from n = {late[0].n} on, at n = {worst.n}"
    comparison = Comparison(name, acb(worst.approximations[-1]), acb(worst.exact).mid(), digits)
    return replace(result, agreeing_digits=digits, comparisons=(comparison,), is_independent=False)


def compare(
    findings: Findings, exact: Sequence[fmpq | arb], digits: int, horizon: Horizon = _LOW_DEGREES
) -> Verification:
    """Judge the findings by exact[m], the term at n = stride·m, on up to `digits` digits."""
    if not findings.terms:
        return _without_terms(findings, exact, digits, horizon)
    with working_precision(fitting_bits(findings)):
        rows = rows_of(findings, exact)
        orders = orders_of(findings, rows)
        worst = max(stretch(rows, 0.5, 1), key=lambda row: row.errors[-1].mid(), default=None)
        checks = ConstantChecks(findings, exact, digits, horizon.period, worst.n if worst else 0)
        reasons, slope = checks.contradictions or _steady_ratio(rows, digits), orders[0].observed
        has_fit = bool(reasons)
        agreeing = min(checks.leading_digits, default=0)
        is_large = len(rows) >= _LEAST_ROWS and any(min(row.errors) > 0.1 for row in stretch(rows, 0.75, 1))
        if is_large and not checks.is_settled and agreeing < _LEAST_DIGITS and slope is not None and slope > -0.05:
            reasons.append(f"The relative error is large, and has not begun to fall by n = {rows[-1].n}.")
        excuse = _excuse(findings, rows, checks.growth_gap if has_fit else None, horizon) if reasons else None
        result = Verification(
            "agrees",
            (),
            agreeing,
            len(exact),
            findings,
            digits,
            tuple(rows),
            tuple(orders),
            tuple(checks.comparisons),
            checks.is_independent,
            has_several_bases(findings),
        )
        if not reasons and agreeing < _LEAST_DIGITS:
            result = _by_the_last_rows(result)
    zeros = set(findings.zero_classes)
    if false_zeros := [n for n in _nonzero_places(findings, exact) if n % findings.period in zeros]:
        reasons, excuse = [f"The coefficient at n = {false_zeros[-1]} is not zero.", *reasons], None
    if excuse:
        return replace(result, verdict="inconclusive", reasons=(reasons[0], excuse))
    if reasons:
        return replace(result, verdict="disagrees", reasons=tuple(reasons))
    if (result.agreeing_digits or 0) < min(_LEAST_DIGITS, digits):
        return replace(result, verdict="inconclusive", reasons=(_too_few(len(exact)),))
    return result
