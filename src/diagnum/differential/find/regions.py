"""Which relations to try: those of the fractions whose exponents lie in the Newton polytope of their denominator."""

from __future__ import annotations

from collections.abc import Iterator
from operator import add, le

from ...algebra.echelon import independent
from ...algebra.polynomials import TooLargeToExpand
from ..effort import Effort
from ..integrand import Vector
from ..prove.relations import Relation, Relations
from .polytopes import dot, outer_normals

_DOING = "list the fractions that a certificate would need"
_MOST_POINTS, _MOST_ON_A_LINE = 10_000, 600


def _compositions(total: int, length: int) -> Iterator[Vector]:
    if length == 0:
        yield from [()] * (total == 0)
        return
    for first in range(total + 1) if length > 1 else [total]:
        yield from ((first, *rest) for rest in _compositions(total - first, length - 1))


class Regions:
    """Exponents count modulo the direction, and each facet is moved out as far as the numerator needs."""

    def __init__(self, relations: Relations, effort: Effort) -> None:
        self.relations, self.effort = relations, effort
        support = sorted({exponents for factor in relations.factors for exponents in factor})
        forms = [relations.across(i) for i in range(len(relations.direction))]
        self.axes = independent([[dot(form, exponents) for exponents in support] for form in forms]) if support else []
        forms = [forms[i] for i in self.axes]
        points = {(0,) * len(forms)}
        for factor in relations.factors:
            effort.spend(len(points) * len(factor) * 2e-6, _DOING)
            shadows = {tuple(dot(form, exponents) for form in forms) for exponents in factor}
            points = {tuple(map(add, point, shadow)) for point in points for shadow in shadows}
        normals = outer_normals(list(points), effort) if forms else []
        self.normals = [[dot(normal, column) for column in zip(*forms, strict=True)] for normal in normals]
        self.heights = [
            [max(dot(normal, e) for e in factor) for factor in relations.factors] for normal in self.normals
        ]
        self.margins = [
            max(0, max(self._reach(normal, e) for e in relations.numerator) - dot(heights, relations.levels))
            for normal, heights in zip(self.normals, self.heights, strict=True)
        ]
        self.moves = [tuple(sign * entry for entry in step) for step in support if any(step) for sign in (1, -1)]
        # On a line, each two points are one more in the order of the operator.
        self._most_points = _MOST_ON_A_LINE if len(forms) == 1 and not any(self.margins) else _MOST_POINTS
        self._values: dict[Vector, list[int]] = {}
        self._inside: set[Vector] = set()
        self._outside = {relations.canonical(e)[0] for e in [(0,) * len(relations.direction), *relations.numerator]}

    def _reach(self, normal: list[int], exponents: Vector) -> int:
        """The most that the form takes on any image of the exponents under the symmetries."""
        total = dot(normal, exponents)
        for members in self.relations.classes:
            left, right = [normal[i] for i in members], [exponents[i] for i in members]
            total += dot(sorted(left), sorted(right)) - dot(left, right)
        return total

    def _explore(self, level: int) -> None:
        """Walks by the factors' exponents, which finds all the lattice points that matter."""
        bounds = [level * max(heights) + margin for heights, margin in zip(self.heights, self.margins, strict=True)]
        pending, self._outside = list(self._outside), set()
        while pending:
            point = pending.pop()
            if point not in self._values:
                self._values[point] = [dot(normal, point) for normal in self.normals]
            if not all(map(le, self._values[point], bounds)):
                self._outside.add(point)
            elif point not in self._inside:
                self._inside.add(point)
                if len(self._inside) > self._most_points:
                    raise TooLargeToExpand
                self.effort.spend(len(self.moves) * (6e-6 + 3e-7 * len(bounds)), _DOING)
                near = {self.relations.canonical(tuple(map(add, point, move)))[0] for move in self.moves}
                pending += near - self._inside - self._outside

    def relations_below(self, level: int) -> Iterator[Relation]:
        """Those in which the levels of the factors add up to `level` at most."""
        self._explore(max(level - 1, 2))
        count = len(self.relations.factors)
        rules, points = [*range(count), *(-1 - axis for axis in self.axes)], sorted(self._inside)
        for total in range(level):
            for levels in _compositions(total, count):
                self.effort.spend(len(points) * 2e-6, _DOING)
                bounds = [
                    dot(levels, heights) + margin for heights, margin in zip(self.heights, self.margins, strict=True)
                ]
                for point in points:
                    if all(map(le, self._values[point], bounds)):
                        yield from (Relation(levels, point, rule) for rule in rules)
