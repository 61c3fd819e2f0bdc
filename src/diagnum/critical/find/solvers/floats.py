"""Newton's method for a small convex problem, in machine floats. It only proposes, and gives up on any difficulty."""

from __future__ import annotations

from collections.abc import Sequence
from math import exp, isfinite, log
from operator import add, sub
from typing import Any

from flint import arb, fmpq

from ....algebra.derivatives import gradient, hessian
from ....algebra.graph import Node
from ....algebra.tape import SUM, Tape, tape_of
from ....runtime.budget import checkpoint

MOST_VARIABLES = 12
_MOST_STEPS = 16
_MOST_BITS = 64  # of a constant: one that is far larger or smaller could hide a term
_LAST_STEP = 2.0**-25  # what is left after it is about its square
_BALANCED = 2.0**-49
_NUDGE = 2.0**-40  # an imaginary step, which gives a derivative with no cancellation
_LEAST_SERIES = 2.0**-20
_LEAST_DIVISOR = 2.0**-20  # at a pole every step is short, which would pass for convergence
_LEAST_PIVOT = 1e-9  # relative to its row as it was given


def _as_float(number: fmpq) -> float:
    if number.height_bits() > _MOST_BITS:
        raise OverflowError
    return int(number.p) / int(number.q)


def _float_tape(node: Node) -> Tape:
    """Small whole numbers mix with floats as they are."""
    tape = tape_of(node)
    for operation, terms, constant in tape.steps:
        if operation == SUM:
            for _, number in (*terms, (0, constant)):
                if type(number) is not int or number.bit_length() > _MOST_BITS:
                    return Tape(node, _as_float)
    return tape


def _imbalance(tape: Tape, point: list[float], shares: list[float]) -> list[float]:
    """At P = 1, a step towards the given normal that would be exact for a sum of equal powers of the variables."""
    slopes = gradient(tape, list(map(exp, point)))[1]
    degree = -sum(slopes)
    return [log(-share * degree / slope) / degree for share, slope in zip(shares, slopes, strict=True)]


def _values_inside(tape: Tape, radii: list[Any]) -> list[Any] | None:
    """None outside the series' domain, which ends where a divisor changes its sign."""
    values = tape.values(radii)
    for step in tape.divisors:
        if not values[step].real > _LEAST_DIVISOR:
            return None
    return values


def _solved(rows: list[list[float]]) -> list[float]:
    """Gaussian elimination on rows that end with the right-hand side."""
    upper = []
    least = _LEAST_PIVOT * min([max(map(abs, row[:-1])) for row in rows])
    while rows:
        sizes = [abs(row[0]) for row in rows]
        pivot, *tail = rows.pop(sizes.index(max(sizes)))
        if not abs(pivot) > least:
            raise ZeroDivisionError
        upper.append((pivot, tail))
        for row in rows:
            if multiple := row.pop(0) / pivot:
                for j, entry in enumerate(tail):
                    row[j] -= multiple * entry
    solution: list[float] = []
    for pivot, tail in reversed(upper):
        total = tail.pop()
        for known in solution:
            total -= tail.pop() * known
        solution.append(total / pivot)
    return solution[::-1]


def solution_in_floats(
    levels: Sequence[Node], direction: Sequence[int], start: Sequence[arb] | None
) -> list[arb] | None:
    """The logarithms of the point at which all these levels vanish, by the equations of `ConvexProblem`."""
    checkpoint("solving the convex problem")
    try:
        tapes, total = list(map(_float_tape, levels)), sum(direction)
        shares = [entry / total for entry in direction]
        point = list(map(float, start)) if start else [log(share / 2) for share in shares]
        if len(tapes) > 1:
            return list(map(arb, _newton(tapes, shares, point)))
        point = _scaled_to_level(tapes[0], point)
        step = _imbalance(tapes[0], point, shares)
        if max(map(abs, step)) > _BALANCED:
            point = _newton(tapes, shares, list(map(add, point, step)))
        return list(map(arb, point))
    except (ArithmeticError, ValueError):
        return None


def _scaled_to_level(tape: Tape, point: list[float]) -> list[float]:
    """Scale all variables alike until P = 1. That needs no Hessian, and solves a symmetric or linear problem."""
    radii = list(map(exp, point))
    shift = step = before = 0.0
    for _ in range(2 * _MOST_STEPS):
        scale = exp(shift) * (1 + _NUDGE * 1j)
        values = _values_inside(tape, list(map(scale.__mul__, radii)))
        if values is None:
            step = step / 2 if before else -1.0
            shift += -step if before else step
            continue
        if not (series := 1 - values[-1]).real > _LEAST_SERIES:
            break
        height, slope = log(series.real), series.imag / (series.real * _NUDGE)
        bend = height * (slope - before) / (2 * step * slope) if before else 0.0  # Halley's, from the last slope
        step, before = max(-2.0, min(2.0, -height / (slope - bend if bend < slope / 2 else slope))), slope
        shift += step
        if abs(step) < _LAST_STEP:
            return [entry + shift for entry in point]
    raise ArithmeticError


def _newton(tapes: list[Tape], shares: list[float], point: list[float]) -> list[float]:
    dimension, size = len(point), len(point) + len(tapes)
    weights: list[float] = []
    step = [1.0] * dimension  # so that a start outside the domain is pulled in
    for _ in range(_MOST_STEPS):
        radii = list(map(exp, point))
        found = [_values_inside(tape, radii) for tape in tapes]
        if None in found:
            step = [change / 2 for change in step] if weights else step
            point = list(map(sub, point, step))
            continue
        matrix = [[0.0] * size + [share] for share in shares]
        for last, (tape, values) in enumerate(zip(tapes, found, strict=True), dimension):
            level, slopes, rows = hessian(tape, radii, None, values)
            if not (series := 1 - level) > _LEAST_SERIES:
                raise ArithmeticError
            normal = [-slope / series for slope in slopes]
            weight = weights[last - dimension] if weights and len(tapes) > 1 else 1 / (len(tapes) * sum(normal))
            factor = -abs(weight) / series
            for target, row, entry in zip(matrix, rows, normal, strict=False):
                target[last] = entry
                for j in row:
                    target[j] += row[j] * factor
            matrix.append([*normal, *[0.0] * len(tapes), -log(series)])
        solution = _solved(matrix)
        step, weights = solution[:dimension], solution[dimension:]
        if (longest := max(map(abs, step))) > 2:
            step = [change * 2 / longest for change in step]
        point = list(map(add, point, step))
        if longest < _LAST_STEP and isfinite(sum(point)):
            return point
    raise ArithmeticError
