"""Newton's method for a small convex problem, in machine floats. It only proposes, and gives up on any difficulty."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import exp, isfinite, log

from flint import arb, fmpq

from ....algebra.derivatives import gradient, hessian
from ....algebra.graph import Node
from ....algebra.tape import SUM, Tape, tape_of
from ....runtime.budget import checkpoint

MOST_VARIABLES = 12
_MOST_STEPS = 16
_MOST_BITS = 64  # of a constant: one that is far larger or smaller could hide a term
_LAST_STEP = 2.0**-23  # what is left after it is about its square
_SHORT_STEP = 2.0**-6  # after a shorter one the domain is not asked, until the last
_BALANCED = 2.0**-44
_NUDGE = 2.0**-40  # an imaginary step, which gives a derivative with no cancellation
_LEAST_SERIES = 2.0**-20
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


def _is_balanced(tape: Tape, point: list[float], shares: list[float]) -> bool:
    """Whether the normal there has the given direction."""
    _, slopes = gradient(tape, list(map(exp, point)))
    total = sum(slopes)
    return all(abs(slope / (share * total) - 1) < _BALANCED for slope, share in zip(slopes, shares, strict=True))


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


class FloatProblem:
    """The arguments are those of `ConvexProblem`, and so are the equations. Each step may raise ArithmeticError."""

    def __init__(self, levels: Sequence[Node], domain: Callable[[list[arb]], bool], direction: Sequence[int]) -> None:
        self.levels, self.domain, self.direction = levels, domain, direction

    def solution(self, active: Sequence[int], start: Sequence[arb] | None) -> list[arb] | None:
        """The logarithms of the point at which the `active` constraints hold with equality."""
        try:
            tapes = [_float_tape(self.levels[index]) for index in active]
            total = sum(self.direction)
            shares = [entry / total for entry in self.direction]
            found = self._pulled_in(list(map(float, start)) if start else [log(share / 2) for share in shares])
            if len(tapes) == 1:
                found = self._scaled_to_level(tapes[0], found)
            if len(tapes) > 1 or not _is_balanced(tapes[0], found, shares):
                found = self._newton(tapes, shares, found)
        except (ArithmeticError, ValueError):
            return None
        return list(map(arb, found))

    def _is_inside(self, point: list[float]) -> bool:
        return self.domain(list(map(arb, map(exp, point))))

    def _pulled_in(self, point: list[float]) -> list[float]:
        for distance in (0.5, 1.0, 2.0, 4.0, 8.0):
            if self._is_inside(point):
                return point
            point = [entry - distance for entry in point]
        raise ArithmeticError

    def _moved(self, point: list[float], step: list[float], longest: float) -> list[float]:
        length = 1.0 if longest < 2 else 2 / longest
        while length > 1e-3:
            trial = [entry + change * length for entry, change in zip(point, step, strict=False)]
            if _LAST_STEP <= longest < _SHORT_STEP or self._is_inside(trial):
                return trial
            length /= 2
        raise ArithmeticError

    def _scaled_to_level(self, tape: Tape, point: list[float]) -> list[float]:
        """Scale all variables alike until P = 1. That needs no Hessian, and solves a symmetric or linear problem."""
        for _ in range(_MOST_STEPS):
            checkpoint("solving the convex problem")
            series = 1 - tape.value([exp(entry) * (1 + _NUDGE * 1j) for entry in point])
            if not series.real > _LEAST_SERIES:
                break
            step = -log(series.real) * series.real * _NUDGE / series.imag
            point = self._moved(point, [step] * len(point), abs(step))
            if abs(step) < _LAST_STEP:
                return point
        raise ArithmeticError

    def _newton(self, tapes: list[Tape], shares: list[float], point: list[float]) -> list[float]:
        dimension, size = len(point), len(point) + len(tapes)
        weights: list[float] = []
        for _ in range(_MOST_STEPS):
            checkpoint("solving the convex problem")
            radii = list(map(exp, point))
            matrix = [[0.0] * size + [share] for share in shares]
            for last, tape in enumerate(tapes, dimension):
                level, slopes, rows = hessian(tape, radii)
                if not (series := 1 - level) > _LEAST_SERIES:
                    raise ArithmeticError
                normal = [-slope / series for slope in slopes]
                weight = weights[last - dimension] if weights else 1 / (len(tapes) * sum(normal))
                factor = -abs(weight) / series
                for target, row, entry in zip(matrix, rows, normal, strict=False):
                    target[last] = entry
                    for j in row:
                        target[j] += row[j] * factor
                matrix.append([*normal, *[0.0] * len(tapes), -log(series)])
            step = _solved(matrix)
            weights = step[dimension:] if len(tapes) > 1 else []
            longest = max(map(abs, step[:dimension]))
            point = self._moved(point, step, longest)
            if longest < _LAST_STEP and isfinite(sum(point)):
                return point
        raise ArithmeticError
