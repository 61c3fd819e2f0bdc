"""Proposes the positive critical point: the u that maximises a·u subject to P_j(exp u) ≤ 1, a convex problem.

The arithmetic is that of ball midpoints, which are floats with no limit on the exponent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice

from flint import arb, arb_mat, ctx

from ....algebra.derivatives import hessian
from ....algebra.tape import Tape
from ....numbers.linear import dot
from ....numbers.precision import working_precision
from ....runtime.budget import checkpoint

Vector = list[arb]
Domain = Callable[[Vector], bool]

_MOST_NEWTON_STEPS = 30
_MOST_BARRIER_STEPS = 400
_MOST_ACTIVE_SETS = 64
_MOST_PAIRED = 2


def _exp(logarithms: Vector) -> Vector:
    return [entry.exp().mid() for entry in logarithms]


def _moved(start: Vector, step: Vector, length: arb | float) -> Vector:
    return [(entry + change * length).mid() for entry, change in zip(start, step, strict=False)]


def _solve(matrix: list[list[arb]], right: Sequence[arb | int]) -> Vector | None:
    solution = arb_mat(matrix).solve(arb_mat(len(right), 1, right), nonstop=True, algorithm="approx").mid().entries()
    return solution if all(entry.is_finite() for entry in solution) else None


class ConvexProblem:
    """`levels` compute 1 - P_j, and `domain` says whether their series converge at given radii."""

    def __init__(self, levels: Sequence[Tape], domain: Domain, direction: Sequence[int]) -> None:
        self.levels, self.domain, self.direction = levels, domain, direction
        self.bits = 80 + 4 * ((max(direction) // min(direction)).bit_length() - 1)

    def guesses(self, start: Vector | None = None) -> Iterator[tuple[tuple[int, ...], Vector]]:
        """A few small sets of constraints, by plain Newton steps: quick, and enough for most functions."""
        numbers = range(len(self.levels))
        pairs = combinations(numbers, 2) if len(numbers) <= _MOST_PAIRED and len(self.direction) > 1 else ()
        for active in (*((index,) for index in numbers), *pairs):
            with working_precision(self.bits):
                found = self._newton(active, start or self._first_point())
            if found:
                yield active, found

    def careful_guesses(self) -> Iterator[tuple[tuple[int, ...], Vector]]:
        """Sets of constraints that may be active, each with its solution, after following the central path."""
        for bits in (self.bits + 48, 4 * self.bits + 1024):  # the second survives heavy cancellation
            with working_precision(bits):
                near = self._central_path()
                slack = [level.value(_exp(near)).mid() for level in self.levels] if near else []
            tight = sorted((j for j, value in enumerate(slack) if value < 1e-2), key=lambda j: slack[j])
            sizes = range(min(len(tight), len(self.direction)), 0, -1)
            for active in islice((s for size in sizes for s in combinations(tight, size)), _MOST_ACTIVE_SETS):
                with working_precision(bits):
                    found = self._newton(tuple(sorted(active)), near or [])
                if found:
                    yield tuple(sorted(active)), found

    def _first_point(self) -> Vector:
        total = sum(self.direction)
        point = [(arb(entry) / (2 * total)).log().mid() for entry in self.direction]
        return self._pulled_in(point, self.domain)

    def _pulled_in(self, point: Vector, is_inside: Domain) -> Vector:
        distance = 0.5
        while not is_inside(_exp(point)) and distance < 1e9:
            point, distance = [(entry - distance).mid() for entry in point], 2 * distance
        return point

    def _newton(self, active: tuple[int, ...], point: Vector) -> Vector | None:
        """On log P_j = 0 and Σ λ_j·∇log P_j = a. The logarithm is nearly linear far from the solution."""
        dimension = len(point)
        weights: Vector | None = None
        radii = _exp(point)
        for _ in range(_MOST_NEWTON_STEPS):
            checkpoint("solving the convex problem")
            size = dimension + len(active)
            matrix: list[list[arb]] = [[0] * size for _ in range(size)]
            right: list[arb | int] = list(self.direction)
            for last, index in enumerate(active, dimension):
                level, slopes, rows = hessian(self.levels[index], radii)
                series = 1 - level
                if not series.mid() > 0:
                    return None
                normal = [-slope / series for slope in slopes]
                weight = weights[last - dimension] if weights else sum(self.direction) / (len(active) * sum(normal))
                # The term -∇log P·∇log Pᵀ of the Hessian only shifts the multiplier, so it is left out.
                curving = -abs(weight) / series
                for i, row in enumerate(rows):
                    target = matrix[i]
                    target[last] = matrix[last][i] = normal[i]
                    for j, entry in row.items():
                        target[j] = entry * curving + target[j]
                right.append(-series.log())
            step = _solve(matrix, right)
            if step is None:
                return None
            longest = max(abs(change) for change in step[:dimension])
            # Where the step is long, so is the shift; the plain estimate is then the better multiplier.
            weights = step[dimension:] if len(active) > 1 else None
            length = 1.0 if longest < 2 else 2 / float(longest)
            while not self.domain(radii := _exp(trial := _moved(point, step, length))):
                if (length := length / 2) < 1e-6:
                    return None
            point = trial
            if longest < 2.0 ** -(ctx.prec // 3):
                return point
        return None

    def _barrier(self, point: Vector, weight: arb) -> arb | None:
        radii = _exp(point)
        if not self.domain(radii):
            return None
        values = [level.value(radii).mid() for level in self.levels]
        if not all(value > 0 for value in values):
            return None
        gain = sum(entry * share for entry, share in zip(point, self.direction, strict=True))
        return (-gain - weight * sum(value.log() for value in values)).mid()

    def _central_path(self) -> Vector | None:
        """Minimise -a·u - τ·Σ log(1 - P_j) for falling τ. Descent on a convex function converges from any start."""
        weight = arb(sum(self.direction))
        point = self._pulled_in(
            self._first_point(), lambda r: self.domain(r) and all(2 * level.value(r) > 1 for level in self.levels)
        )
        reach = 4.0
        for _ in range(_MOST_BARRIER_STEPS):
            checkpoint("solving the convex problem")
            before, found = self._barrier(point, weight), self._barrier_step(point, weight, reach)
            if before is None or found is None:
                return None
            step, decrease = found
            if decrease < min(weight, arb(min(self.direction))) / 64:
                if weight * 1e7 < min(self.direction):
                    return point
                weight = (weight / 16).mid()
                continue
            length = 1.0
            while not (
                (after := self._barrier(trial := _moved(point, step, length), weight)) is not None
                and after < (before - decrease * length / 8).mid()
            ):
                if (length := length / 2) < 1e-12:
                    return None
            point, reach = trial, max(1.0, reach * length) if length < 1 else min(2 * reach, 1e6)
        return None

    def _barrier_step(self, point: Vector, weight: arb, reach: float) -> tuple[Vector, arb] | None:
        downhill = [arb(entry) for entry in self.direction]
        matrix = [[arb(0)] * len(point) for _ in point]
        for tape in self.levels:
            level, slopes, rows = hessian(tape, _exp(point))
            scale = weight / level
            for i, row in enumerate(rows):
                downhill[i] += scale * slopes[i]
                outer = scale * slopes[i] / level
                matrix[i] = [entry + outer * slope for entry, slope in zip(matrix[i], slopes, strict=True)]
                for j, entry in row.items():
                    matrix[i][j] -= scale * entry
        # This damping keeps a variable that is still far too small from moving by more than the reach.
        for i, entry in enumerate(downhill):
            matrix[i][i] += abs(entry) / reach
        step = _solve(matrix, downhill)
        return (step, dot(step, downhill).mid()) if step else None
