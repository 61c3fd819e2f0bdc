"""Automatic differentiation of G(u) = J(x·exp(u)) at u = 0, over any ring.

The gradient is one reverse sweep. The Hessian is a forward sweep over that one, with sparse tangents, so it costs at
most d gradients. In a few variables it is a sum of outer products instead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from .tape import MONOMIAL, SUM, TIMES, Tape, integer_power

Tangent = dict[int, Any]

_MOST_PAIRED = 4  # variables, up to which outer products are cheaper than the second sweep


def _power_slope(value: Any, exponent: int) -> Any:
    """The derivative of value^exponent, for a negative exponent."""
    return -1 / (value * value) if exponent == -1 else integer_power(value, exponent - 1) * exponent


def _adjoints(tape: Tape, values: list[Any]) -> list[Any]:
    adjoints = list(tape.seeds)
    for position, operation, first, second in tape.backwards:
        adjoint = adjoints[position]
        if operation == SUM:
            for step, coefficient in first:
                adjoints[step] = adjoint * coefficient + adjoints[step]
        elif operation == TIMES:
            adjoints[first] = values[second] * adjoint + adjoints[first]
            adjoints[second] = values[first] * adjoint + adjoints[second]
        else:
            adjoints[first] = _power_slope(values[first], second) * adjoint + adjoints[first]
    return adjoints


def gradient(tape: Tape, point: Sequence[Any]) -> tuple[Any, list[Any]]:
    """J and the vector of x_i·∂J/∂x_i."""
    values = tape.values(point)
    adjoints = _adjoints(tape, values)
    slopes = [point[0] * 0] * len(point)
    for position, exponents in tape.monomials:
        weight = values[position] * adjoints[position]
        for index, exponent in exponents:
            slopes[index] = slopes[index] + (weight if exponent == 1 else weight * exponent)
    return values[-1], slopes


def monomial_weights(tape: Tape, point: Sequence[Any]) -> list[tuple[Any, Any]]:
    """The exponents of each monomial m of the graph, with m·∂J/∂m."""
    values = tape.values(point)
    adjoints = _adjoints(tape, values)
    return [(exponents, values[position] * adjoints[position]) for position, exponents in tape.monomials]


def add_multiple(target: Tangent, source: Tangent, factor: Any) -> None:
    for index, entry in source.items():
        target[index] = entry * factor + target[index] if index in target else entry * factor


def inner_tangents(tape: Tape, values: list[Any], columns: Collection[int] | None) -> list[Tangent]:
    """The sparse gradient of each step below the last: all its entries, or those in `columns`."""
    tangents: list[Tangent] = []
    last = len(values) - 1
    for position, (operation, first, second) in enumerate(tape.steps):
        tangent: Tangent = {}
        if operation == MONOMIAL:
            value = values[position]
            for index, exponent in first:
                if columns is None or index in columns:
                    tangent[index] = value if exponent == 1 else value * exponent
        elif position == last:
            pass  # nothing reads the tangent of the root
        elif operation == SUM:
            for step, coefficient in first:
                add_multiple(tangent, tangents[step], coefficient)
        elif operation == TIMES:
            add_multiple(tangent, tangents[first], values[second])
            add_multiple(tangent, tangents[second], values[first])
        else:
            add_multiple(tangent, tangents[first], _power_slope(values[first], second))
        tangents.append(tangent)
    return tangents


def _adjoint_tangents(
    tape: Tape, values: list[Any], adjoints: list[Any], columns: Collection[int] | None
) -> dict[int, Tangent]:
    """The sparse gradient of the adjoint of each monomial for which that is not constant."""
    found: dict[int, Tangent] = defaultdict(dict)
    tangents = inner_tangents(tape, values, columns)
    for position, operation, first, second in tape.backwards:
        adjoint, moved = adjoints[position], found.pop(position, None)
        if operation == SUM:
            if moved:
                for step, coefficient in first:
                    add_multiple(found[step], moved, coefficient)
        elif operation == TIMES:
            add_multiple(found[first], tangents[second], adjoint)
            add_multiple(found[second], tangents[first], adjoint)
            if moved:
                add_multiple(found[first], moved, values[second])
                add_multiple(found[second], moved, values[first])
        else:
            add_multiple(found[first], tangents[first], _power_slope(values[first], second - 1) * second * adjoint)
            if moved:
                add_multiple(found[first], moved, _power_slope(values[first], second))
    return found


def _add_cross_terms(rows: list[Tangent], tape: Tape, values: list[Any], adjoints: list[Any]) -> None:
    """What each product or power adds to G″: its adjoint times the outer products of its operands' slopes."""
    tangents = inner_tangents(tape, values, None)
    for position, operation, first, second in tape.backwards:
        if operation == SUM:
            continue
        weight, right = adjoints[position], tangents[second if operation == TIMES else first]
        if operation != TIMES:
            weight = integer_power(values[first], second - 2) * (second * (second - 1) // 2) * weight
        for i, slope in tangents[first].items():
            row, slope = rows[i], slope * weight
            for j, other in right.items():
                entry, mirror = slope * other, rows[j]
                row[j] = row[j] + entry if j in row else entry
                mirror[i] = mirror[i] + entry if i in mirror else entry


def hessian(
    tape: Tape, point: Sequence[Any], columns: Collection[int] | None = None, values: list[Any] | None = None
) -> tuple[Any, list[Any], list[Tangent]]:
    """J, its gradient, and the rows of G″ as sparse vectors: all their entries, or those in `columns`."""
    values = values or tape.values(point)
    adjoints = _adjoints(tape, values)
    is_small = columns is None and len(point) <= _MOST_PAIRED
    moved = _adjoint_tangents(tape, values, adjoints, columns) if tape.backwards and not is_small else {}
    slopes = [point[0] * 0] * len(point)
    rows: list[Tangent] = [{} for _ in point]
    for position, exponents in tape.monomials:
        value = values[position]
        weight = value * adjoints[position]
        wanted = exponents if columns is None else [pair for pair in exponents if pair[0] in columns]
        for index, exponent in exponents:
            row, slope = rows[index], weight if exponent == 1 else weight * exponent
            slopes[index] = slopes[index] + slope
            for other, power in wanted:
                entry = slope if power == 1 else slope * power
                row[other] = row[other] + entry if other in row else entry
            if position in moved:
                add_multiple(row, moved[position], value if exponent == 1 else value * exponent)
    if is_small and tape.backwards:
        _add_cross_terms(rows, tape, values, adjoints)
    return values[-1], slopes, rows
