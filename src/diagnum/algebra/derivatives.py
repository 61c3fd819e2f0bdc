"""Automatic differentiation of G(u) = J(x·exp(u)) at u = 0, over any ring.

The gradient is one reverse sweep. The Hessian is a forward sweep over that one, with sparse tangents, so it costs at
most d gradients.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from .tape import MONOMIAL, SUM, TIMES, Tape, integer_power

Tangent = dict[int, Any]


def _power_slope(value: Any, exponent: int) -> Any:
    """The derivative of value^exponent, for a negative exponent."""
    return integer_power(value, exponent - 1) * exponent


def _adjoints(tape: Tape, values: list[Any]) -> list[Any]:
    adjoints: list[Any] = [0] * len(values)
    adjoints[-1] = 1
    for position in range(len(values) - 1, -1, -1):
        operation, first, second = tape.steps[position]
        adjoint = adjoints[position]
        if operation == SUM:
            for step, coefficient in first:
                adjoints[step] = adjoint * coefficient + adjoints[step]
        elif operation == TIMES:
            adjoints[first] = values[second] * adjoint + adjoints[first]
            adjoints[second] = values[first] * adjoint + adjoints[second]
        elif operation != MONOMIAL:
            adjoints[first] = _power_slope(values[first], second) * adjoint + adjoints[first]
    return adjoints


def _collect_gradient(tape: Tape, values: list[Any], adjoints: list[Any], point: Sequence[Any]) -> list[Any]:
    slopes = [point[0] * 0] * len(point)
    for (operation, exponents, _), value, adjoint in zip(tape.steps, values, adjoints, strict=True):
        if operation == MONOMIAL:
            weight = value * adjoint
            for index, exponent in exponents:
                slopes[index] = slopes[index] + (weight if exponent == 1 else weight * exponent)
    return slopes


def gradient(tape: Tape, point: Sequence[Any]) -> tuple[Any, list[Any]]:
    """J and the vector of x_i·∂J/∂x_i."""
    values = tape.values(point)
    return values[-1], _collect_gradient(tape, values, _adjoints(tape, values), point)


def monomial_weights(tape: Tape, point: Sequence[Any]) -> list[tuple[Any, Any]]:
    """The exponents of each monomial m of the graph, with m·∂J/∂m."""
    values = tape.values(point)
    steps = zip(tape.steps, values, _adjoints(tape, values), strict=True)
    return [(step[1], value * adjoint) for step, value, adjoint in steps if step[0] == MONOMIAL]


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
            tangent = {i: value if e == 1 else value * e for i, e in first if columns is None or i in columns}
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


def hessian(
    tape: Tape, point: Sequence[Any], columns: Collection[int] | None = None
) -> tuple[Any, list[Any], list[Tangent]]:
    """J, its gradient, and the rows of G″ as sparse vectors: all their entries, or those in `columns`."""
    values = tape.values(point)
    adjoints = _adjoints(tape, values)
    tangents = inner_tangents(tape, values, columns)
    adjoint_tangents: list[Tangent] = [{} for _ in values]
    rows: list[Tangent] = [{} for _ in point]
    for position in range(len(values) - 1, -1, -1):
        operation, first, second = tape.steps[position]
        adjoint, moved = adjoints[position], adjoint_tangents.pop()
        if operation == MONOMIAL:
            for index, exponent in first:
                add_multiple(rows[index], tangents[position], adjoint * exponent)
                if moved:
                    add_multiple(rows[index], moved, values[position] * exponent)
        elif operation == SUM:
            if moved:
                for step, coefficient in first:
                    add_multiple(adjoint_tangents[step], moved, coefficient)
        elif operation == TIMES:
            for step, other in ((first, second), (second, first)):
                add_multiple(adjoint_tangents[step], moved, values[other])
                add_multiple(adjoint_tangents[step], tangents[other], adjoint)
        else:
            add_multiple(adjoint_tangents[first], moved, _power_slope(values[first], second))
            curvature = _power_slope(values[first], second - 1) * second
            add_multiple(adjoint_tangents[first], tangents[first], curvature * adjoint)
    return values[-1], _collect_gradient(tape, values, adjoints, point), rows
