"""An answer as a page of text: what was asked, the formula, the contributing points, and why it holds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from flint import acb

from ..findings import Findings, Point
from .notation import Formula, Notation, abridged, index_of, is_eventually_zero
from .numbers import ball_text, real_text

TEXT = Notation(
    letters={"growth": "ρ", "modulus": "ρ", "amplitude": "C", "angle": "θ", "phase": "φ", "decay": "δ"},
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
_LONGEST_READING = 600
_MOST_POINTS = 6
_MOST_COORDINATES = 10


def heading(function: str, variables: Sequence[str], warnings: Iterable[str] = ()) -> list[str]:
    """How the input was read."""
    if len(function) > _LONGEST_READING:
        function = f"{function[:150]} … {function[-100:]}   ({len(function):,} characters; --json has them all)"
    return [f"F({abridged(list(variables))}) = {function}", *(f"Warning: {warning}" for warning in warnings)]


def _fold(line: str, separator: str, indent: str) -> list[str]:
    """Break a long line before a separator, never inside a word or a number."""
    first, *rest = line.split(separator)
    lines = [first]
    for part in rest:
        if len(lines[-1]) + len(separator) + len(part) > _WIDTH:
            lines.append(indent + separator.lstrip() + part)
        else:
            lines[-1] += separator + part
    return lines


def section(title: str, sentences: Sequence[str]) -> list[str]:
    """A titled list after a blank line, or nothing if the list is empty."""
    return ["", title, *(line for one in sentences for line in _fold(f"  - {one}", " ", "    "))] if sentences else []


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
    if len(point.pole_orders) > 1:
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
    for number, point in enumerate(points[:_MOST_POINTS], 1):
        lines += _point(
            point, "Contributing point" + (f" {number} of {len(points)}" if len(points) > 1 else ""), digits
        )
    if len(points) > _MOST_POINTS:
        lines += ["", f"… and {len(points) - _MOST_POINTS:,} more, which --json lists."]
    return lines


def _formula(findings: Findings) -> list[str]:
    left = f"f[{index_of(findings)}]"
    if is_eventually_zero(findings):
        return [f"{left} = 0 for all large n"]
    formula = Formula(findings, TEXT)
    lines = []
    for line in formula.lines:
        lines += _fold(f"{left} = {line.expansion}", " + C", " " * (len(left) + 3))
        lines[-1] += f"   for {line.condition}" if line.condition else ""
    if formula.zeros:
        lines.append(f"{left} = 0   {formula.zeros}")
    lines.append("as n → ∞" + (", for some δ < 1" if findings.error_power is None else "") + ", where")
    labels = {"growth": "   (growth rate)", "amplitude": "   (constant)" if len(formula.constants) == 2 else ""}
    rows = [(name, real_text(value, findings.digits) + labels.get(kind, "")) for kind, name, value in formula.constants]
    return lines + equations(rows)


def as_text(findings: Findings, warnings: Sequence[str] = (), closed_forms: Sequence[str] = ()) -> str:
    lines = [*heading(findings.function, findings.variables, warnings), "", *_formula(findings)]
    if closed_forms:
        lines += ["", "Closed forms", *(f"  {line}" for line in closed_forms)]
    lines += section("Reductions", findings.reductions)
    lines += _points(findings.points, findings.digits)
    lines += verdict(findings.assumptions, findings.proof)
    return "\n".join(lines + section("Notes", findings.notes))
