"""An answer as a page of text: what was asked, the formula, the contributing points, and why it holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby, takewhile
from math import lcm

from flint import acb

from ..findings import Findings, Point
from ..problem import Translation
from .constants import LETTERS, NOTHING, Form, Known, Named, pretty
from .lines import Formula
from .notation import Notation, abridged, index_of, is_eventually_zero
from .numbers import ball_text, real_text

TEXT = Notation(
    letters=LETTERS,
    subscript="{}",
    times=" · ",
    brackets="({})",
    exponent="^({})",
    logarithm="log(n)",
    cosine="cos({})",
    pi="π",
    congruence="n ≡ {} (mod {})",
)
_WIDTH = 100
_BETWEEN_TERMS = r" (?=[+-] (?!O\(|φ|[\d·]*π[/)]))"
_LONGEST_READING = 600
MOST_POINTS = 6
_MOST_COORDINATES = 10


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_READING:
        return text
    return f"{text[:150]} … {text[-100:]}   ({len(text):,} characters; --json has them all)"


def _translated(translation: Translation, variables: Sequence[str], direction: Sequence[Fraction]) -> list[str]:
    terms = list(takewhile(lambda term: len(term) <= _WIDTH // 2, translation.first_terms))
    stride = lcm(*(entry.denominator for entry in direction))
    listed = f"     = {', '.join(terms)}, …" + (f"   for n = 0, {stride}, …" if stride > 1 else "")
    factor = f"{translation.factor} · " if translation.factor else ""
    since = f" for n ≥ {translation.valid_from}" if translation.valid_from else ""
    function = f"F({abridged(list(variables))}) = {_shortened(translation.function)}"
    return [listed] * bool(terms) + [f"     = {factor}f[{index_of(direction)}]{since}, where {function}"]


def heading(
    function: str,
    variables: Sequence[str],
    warnings: Iterable[str] = (),
    translation: Translation | None = None,
    direction: Sequence[Fraction] = (),
) -> list[str]:
    """How the input was read. A sequence is followed by its first terms, and the diagonal in `direction` that it is."""
    if translation:
        lines = [_shortened(function), *_translated(translation, variables, direction)]
    elif " = " in function:  # an equation that defines it
        lines = [_shortened(function)]
    else:
        lines = [f"F({abridged(list(variables))}) = {_shortened(function)}"]
    return [*lines, *(f"Warning: {warning}" for warning in warnings)]


def folded(line: str, breaks: str, indent: str) -> list[str]:
    """Break a long line at spaces that match `breaks`."""
    first, *rest = re.split(breaks, line)
    lines = [first]
    for part in rest:
        if len(lines[-1]) + 1 + len(part) > _WIDTH:
            lines.append(indent + part)
        else:
            lines[-1] += " " + part
    return lines


def section(title: str, sentences: Sequence[str]) -> list[str]:
    """A titled list after a blank line, or nothing if the list is empty."""
    return ["", title, *(line for one in sentences for line in folded(f"  - {one}", " ", "    "))] if sentences else []


def verdict(assumptions: Sequence[str], proof: Sequence[str]) -> list[str]:
    if not assumptions:
        return section("Proved", proof) or ["", "Proved"]
    title = "Conditional: the digits are certified, but the formula assumes"
    return section(title, assumptions) + section("What is proved", proof)


def equations(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = max((len(name) for name, _ in rows), default=0)
    return [f"  {name:{width}} = {value}" for name, value in rows]


def coordinate_rows(variables: Sequence[str], coordinates: Sequence[acb], digits: int) -> list[tuple[str, str]]:
    """Names and values. In many variables, neighbours with the same digits share a row and the middle is left out."""
    rows = [(name, ball_text(value, digits)) for name, value in zip(variables, coordinates, strict=True)]
    if len(rows) <= 4:
        return rows
    runs = [([name for name, _ in run], value) for value, run in groupby(rows, key=lambda row: row[1])]
    rows = [(", ".join(names if len(names) <= 3 else [names[0], "…", names[-1]]), value) for names, value in runs]
    if len(rows) <= _MOST_COORDINATES:
        return rows
    return [*rows[:4], ("…", f"…   (--json has all {len(variables):,})"), *rows[-2:]]


def _point(point: Point, title: str, digits: int) -> list[str]:
    if 0 in point.pole_orders:
        title += " (a branch point)"
    elif len(point.pole_orders) > 1:
        orders = abridged([str(order) for order in point.pole_orders])
        title += f" (where {len(point.pole_orders)} factors cross, of orders {orders})"
    elif point.pole_orders and point.pole_orders[0] > 1:
        title += f" (a pole of order {point.pole_orders[0]})"
    rows = coordinate_rows(point.variables, point.coordinates, digits)
    for name, value in (("b0", point.b0), ("h", point.hessian_determinant)):
        if value is not None:
            rows.append((name, ball_text(value, digits)))
    return ["", title, *equations(rows)]


def _points(points: Sequence[Point], digits: int) -> list[str]:
    lines = []
    for number, point in enumerate(points[:MOST_POINTS], 1):
        lines += _point(
            point, "Contributing point" + (f" {number} of {len(points)}" if len(points) > 1 else ""), digits
        )
    if len(points) > MOST_POINTS:
        lines += ["", f"… and {len(points) - MOST_POINTS:,} more, which --json lists."]
    return lines


def _row(constant: Named, form: Form | None, digits: int, remark: str) -> tuple[str, str]:
    is_quadratic = form is not None and len(form.minpoly) <= 3 and not (form.pi_power or form.gammas)
    value = real_text(constant.value, digits)
    if form and form.radicals and is_quadratic:
        radicals = pretty(form.radicals)
        value = radicals if value == radicals or constant.value.contains(0) else f"{value} = {radicals}"
    return constant.label, value + (f"   ({remark})" if remark else "")


def _formula(findings: Findings, known: Known) -> list[str]:
    left = "a(n)" if findings.translation else f"f[{index_of(findings.direction)}]"
    if is_eventually_zero(findings):
        return [f"{left} = 0 for all large n"]
    formula = Formula(findings, TEXT, known)
    lines = []
    for line in formula.lines:
        lines += folded(f"{left} = {line.expansion}", _BETWEEN_TERMS, " " * (len(left) + 3))
        lines[-1] += f"   for {line.condition}" if line.condition else ""
    if formula.zeros:
        lines.append(f"{left} = 0   {formula.zeros}")
    is_simple = [constant.label for constant, _ in formula.constants] in (["ρ", "C"], ["C"])
    remarks = {"growth": "growth rate", "amplitude": "constant" if is_simple else ""}
    rows = [_row(named, form, findings.digits, remarks.get(named.kind, "")) for named, form in formula.constants]
    limit = "for all large n" if formula.is_whole else "as n → ∞"
    if findings.error_power is None and not formula.is_whole:
        if known.decay:
            rows.append(("δ", known.decay))
        else:
            limit += ", for some δ < 1"
    return [*lines, limit + (", where" if rows else ""), *equations(rows)]


def as_text(
    findings: Findings, warnings: Sequence[str] = (), known: Known = NOTHING, closed_forms: Sequence[str] = ()
) -> str:
    lines = heading(findings.function, findings.variables, warnings, findings.translation, findings.direction)
    lines += ["", *_formula(findings, known)]
    if closed_forms:
        lines += ["", "Closed forms", *(f"  {line}" for line in closed_forms)]
    lines += section("Reductions", findings.reductions)
    lines += _points(findings.points, findings.digits)
    lines += verdict(findings.assumptions, findings.proof)
    return "\n".join(lines + section("Notes", findings.notes))
