"""Proposes the positive critical point: the u that maximises a·u subject to P_j(exp u) ≤ 1, a convex problem.

The arithmetic is that of ball midpoints, which are floats with no limit on the exponent. A small problem is
tried in machine floats first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice
from typing import Any

from flint import arb, arb_mat, ctx

from ....algebra.curvature import has_sparse_hessian, sparse_hessian
from ....algebra.derivatives import hessian
from ....algebra.graph import Node
from ....algebra.tape import tape_of
from ....algebra.walks import constant_bits, variables_of
from ....numbers.linear import dot
from ....numbers.precision import working_precision
from ....numbers.sparse import Elimination, Outer, SparseMatrix
from ....runtime.budget import checkpoint
from .floats import MOST_VARIABLES, solution_in_floats

Vector = list[arb]
Domain = Callable[[Vector], bool]

_MOST_NEWTON_STEPS = 30
_MOST_BARRIER_STEPS = 400
_MOST_ACTIVE_SETS = 64
_MOST_CONSTANT_BITS = 1 << 16
_MOST_PAIRED = 2
_MOST_ADDED = 8
_CLEARLY_BROKEN = 2.0**-10
_NEARLY_ONE = 1 - 2.0**-20
_MOST_FLOAT_SPREAD = 1000  # between the entries of the direction
_MANY = 5  # variables, from which only a constraint that has them all is tried alone
_MOST_BARRIER_SIZE = 50_000  # constraints times variables


def _exp(logarithms: Vector) -> Vector:
    return [entry.exp().mid() for entry in logarithms]


def _moved(start: Vector, step: Vector, length: arb | float) -> Vector:
    return [(entry + change * length).mid() for entry, change in zip(start, step, strict=False)]


class _Matrix:
    """A linear system as it is put together. If it is sparse, its outer products are kept apart."""

    def __init__(self, size: int, is_sparse: bool) -> None:
        self.rows: list[Any] = [defaultdict(arb) if is_sparse else [0] * size for _ in range(size)]
        self.outer: list[Outer] | None = [] if is_sparse else None

    def second_derivatives(self, level: Node, radii: Vector) -> tuple[Any, ...]:
        return (*hessian(tape_of(level), radii), []) if self.outer is None else sparse_hessian(level, radii)

    def add(self, rows: Sequence[dict[int, arb]], outer: Sequence[Outer], factor: arb) -> None:
        for target, row in zip(self.rows, rows, strict=False):
            for j, entry in row.items():
                target[j] = entry * factor + target[j]
        for left, right in outer:
            if self.outer is None:
                for i, entry in left.items():
                    for j, other in right.items():
                        self.rows[i][j] += entry * factor * other
            else:
                self.outer.append(({i: entry * factor for i, entry in left.items()}, right))

    def solve(self, right: Sequence[arb | int]) -> Vector | None:
        if self.outer is None:
            column = arb_mat(len(right), 1, right)
            solution = arb_mat(self.rows).solve(column, nonstop=True, algorithm="approx").mid().entries()
        else:
            elimination = Elimination(SparseMatrix(self.rows, self.outer, arb_mat).mid())
            solution = [entry.mid() for entry in elimination.solve(right, roughly=True)]
        return solution if all(entry.is_finite() for entry in solution) else None


class ConvexProblem:
    """`levels` are the 1 - P_j, and `domain` says whether their series converge at given radii."""

    def __init__(self, levels: Sequence[Node], domain: Domain, direction: Sequence[int]) -> None:
        self.levels, self.domain, self.direction = levels, domain, direction
        self.bits = 80 + 4 * ((max(direction) // min(direction)).bit_length() - 1)
        self.is_sparse = has_sparse_hessian(levels, len(direction))

    def _slacks(self, radii: Vector) -> Vector:
        return [tape_of(level).value(radii).mid() for level in self.levels]

    def _solution(self, active: tuple[int, ...], start: Vector | None) -> Vector | None:
        direction = self.direction
        fits = len(direction) <= MOST_VARIABLES and max(direction) <= _MOST_FLOAT_SPREAD * min(direction)
        if fits and (found := solution_in_floats([self.levels[index] for index in active], direction, start)):
            return found
        with working_precision(self.bits):
            return self._newton(active, start or self._first_point())

    def _breaks_another(self, active: tuple[int, ...], found: Vector) -> bool:
        """Such a point is not worth certifying."""
        with working_precision(self.bits):
            radii = _exp(found)
            others = (level for index, level in enumerate(self.levels) if index not in active)
            return any(tape_of(level).value(radii) < -_CLEARLY_BROKEN for level in others)

    def _growing_sets(self, first: int, found: Vector | None) -> Iterator[tuple[tuple[int, ...], Vector]]:
        """One constraint, and then also each that the last solution breaks most."""
        active: tuple[int, ...] = (first,)
        while len(active) <= min(_MOST_ADDED, len(self.direction)):
            found = self._solution(active, found)
            with working_precision(self.bits):
                slacks = self._slacks(_exp(found)) if found else []
            if not found:
                return
            yield active, found
            if not (broken := [j for j, slack in enumerate(slacks) if slack < 0 and j not in active]):
                return
            active = tuple(sorted([*active, min(broken, key=lambda j: slacks[j])]))

    def guesses(self, start: Vector | None = None) -> Iterator[tuple[tuple[int, ...], Vector]]:
        """A few small sets of constraints, by plain Newton steps: quick, and enough for most functions."""
        numbers = range(len(self.levels))
        if len(numbers) > 1 and len(self.direction) >= _MANY:
            sizes = [len(variables_of(level)) for level in self.levels]
            for first in [index for index in numbers if sizes[index] == len(self.direction)][:_MOST_ADDED]:
                yield from self._growing_sets(first, start)
            return
        pairs = combinations(numbers, 2) if len(numbers) <= _MOST_PAIRED and len(self.direction) > 1 else ()
        for active in (*zip(numbers), *pairs):
            found = self._solution(active, start)
            if found and not (len(active) < len(numbers) and self._breaks_another(active, found)):
                yield active, found

    def careful_guesses(self) -> Iterator[tuple[tuple[int, ...], Vector]]:
        """Sets of constraints that may be active, each with its solution, after following the central path."""
        if len(self.levels) * len(self.direction) > _MOST_BARRIER_SIZE:
            return
        length = min(constant_bits(*self.levels), _MOST_CONSTANT_BITS)
        # The second survives heavy cancellation, and a valley so flat that only a slight term leads along it.
        for bits, more_steps in ((self.bits + 48, 0), (4 * self.bits + 1024 + 2 * length, length // 2)):
            with working_precision(bits):
                near = self._central_path()
                slack = self._slacks(_exp(near)) if near else []
            tight = sorted((j for j, value in enumerate(slack) if value < 1e-2), key=lambda j: slack[j])
            sizes = range(min(len(tight), len(self.direction)), 0, -1)
            for active in islice((s for size in sizes for s in combinations(tight, size)), _MOST_ACTIVE_SETS):
                with working_precision(bits):
                    found = self._newton(tuple(sorted(active)), near or [], more_steps)
                if found:
                    yield tuple(sorted(active)), found

    def _first_point(self) -> Vector:
        total = sum(self.direction)
        point = [(arb(entry) / (2 * total)).log().mid() for entry in self.direction]
        point = self._pulled_in(point, self.domain)
        # Where the lowest terms have a high degree, P is lost in the rounding of 1 - P.
        for _ in range(24):
            if min(self._slacks(_exp(point))) < _NEARLY_ONE:
                break
            if not self.domain(_exp(further := [(entry / 2).mid() for entry in point])):
                break
            point = further
        return point

    def _pulled_in(self, point: Vector, is_inside: Domain) -> Vector:
        distance = 0.5
        while not is_inside(_exp(point)) and distance < 1e9:
            point, distance = [(entry - distance).mid() for entry in point], 2 * distance
        return point

    def _newton(self, active: tuple[int, ...], point: Vector, more_steps: int = 0) -> Vector | None:
        """On log P_j = 0 and Σ λ_j·∇log P_j = a. The logarithm is nearly linear far from the solution."""
        dimension = len(point)
        weights: Vector | None = None
        radii = _exp(point)
        for _ in range(_MOST_NEWTON_STEPS + more_steps):
            checkpoint("solving the convex problem")
            matrix = _Matrix(dimension + len(active), self.is_sparse)
            right: list[arb | int] = list(self.direction)
            for last, index in enumerate(active, dimension):
                level, slopes, rows, outer = matrix.second_derivatives(self.levels[index], radii)
                series = 1 - level
                if not series.mid() > 0:
                    return None
                normal = [-slope / series for slope in slopes]
                weight = weights[last - dimension] if weights else sum(self.direction) / (len(active) * sum(normal))
                # The term -∇log P·∇log Pᵀ of the Hessian only shifts the multiplier, so it is left out.
                matrix.add(rows, outer, -abs(weight) / series)
                for i, entry in enumerate(normal):
                    matrix.rows[i][last] = matrix.rows[last][i] = entry
                right.append(-series.log())
            step = matrix.solve(right)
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
            if longest < arb(2) ** -(ctx.prec // 3):
                return point
        return None

    def _barrier(self, point: Vector, weight: arb) -> arb | None:
        radii = _exp(point)
        if not self.domain(radii):
            return None
        values = self._slacks(radii)
        if not all(value > 0 for value in values):
            return None
        gain = sum(entry * share for entry, share in zip(point, self.direction, strict=True))
        return (-gain - weight * sum(value.log() for value in values)).mid()

    def _central_path(self) -> Vector | None:
        """Minimise -a·u - τ·Σ log(1 - P_j) for falling τ. Descent on a convex function converges from any start."""
        weight = arb(sum(self.direction))
        point = self._pulled_in(
            self._first_point(), lambda r: self.domain(r) and all(2 * slack > 1 for slack in self._slacks(r))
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
        matrix, radii = _Matrix(len(point), self.is_sparse), _exp(point)
        for node in self.levels:
            level, slopes, rows, outer = matrix.second_derivatives(node, radii)
            normal = {i: slope / level for i, slope in enumerate(slopes) if not slope.is_zero()}
            matrix.add(rows, outer, -weight / level)
            matrix.add((), [(normal, normal)], weight)
            for i, entry in normal.items():
                downhill[i] += weight * entry
        # This damping keeps a variable that is still far too small from moving by more than the reach.
        for i, entry in enumerate(downhill):
            matrix.rows[i][i] += abs(entry) / reach
        step = matrix.solve(downhill)
        return (step, dot(step, downhill).mid()) if step else None
