"""The growth rate and the constants of a plan as algebraic numbers."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import acb

from ..critical.expand.contributions import Contributions
from ..numbers.algebraic import Algebraic, TooComplicated, sign_of
from ..series.parts import Part
from ..series.plans import Plan, Product, leaves
from .sites import ExactSite

_MOST_SITES = 32


class Wave(NamedTuple):
    """coefficient · π^pi_power · base^m, for the whole-number direction."""

    base: Algebraic
    coefficient: Algebraic
    pi_power: Fraction

    def times(self, other: Wave) -> Wave:
        return Wave(self.base * other.base, self.coefficient * other.coefficient, self.pi_power + other.pi_power)


def _at_points(part: Part) -> Contributions:
    if not isinstance(part, Contributions):
        raise TooComplicated
    return part


def top_power(plan: Plan) -> Fraction:
    if isinstance(plan, Part):
        return max(site.power for site in _at_points(plan).sites)
    powers = [top_power(part) for part in plan.parts]
    return sum(powers, Fraction(0)) if isinstance(plan, Product) else max(powers)


def _larger(left: Algebraic, right: Algebraic) -> Algebraic:
    return left if left == right or sign_of(lambda: (left.ball() - right.ball()).real) > 0 else right


def total(waves: Iterable[Wave]) -> tuple[Algebraic, Fraction]:
    """The sum of the coefficients, and their common power of π."""
    waves = list(waves)
    powers = {wave.pi_power for wave in waves}
    if len(powers) > 1:
        raise TooComplicated
    return reduce(operator.add, (wave.coefficient for wave in waves), Algebraic.of(0)), max(powers, default=Fraction(0))


class ExactExpansion:
    """Each method raises TooComplicated where exact numbers are out of reach."""

    def __init__(self, plan: Plan, most_orders: int) -> None:
        self.plan, self.most_orders = plan, most_orders
        self.sites = {leaf: [ExactSite(site) for site in leaf.sites] for leaf in map(_at_points, leaves(plan))}

    def _sites(self, leaf: Contributions) -> list[ExactSite]:
        if len(leaf.sites) > _MOST_SITES:
            raise TooComplicated
        return self.sites[leaf]

    def growth(self, plan: Plan) -> Algebraic:
        if isinstance(plan, Part):
            # The points of one anchor differ by roots of unity, so the least turned one will do.
            by_turn = sorted(
                self.sites[_at_points(plan)], key=lambda exact: -sum(a.denominator for a in exact.site.angles)
            )
            return reduce(_larger, (abs(exact.base) for exact in {e.site.orbit.anchor: e for e in by_turn}.values()))
        return reduce(operator.mul if isinstance(plan, Product) else _larger, map(self.growth, plan.parts))

    def waves(self, plan: Plan, power: Fraction, residue: int) -> Iterator[Wave]:
        """Everything that multiplies m^power, for the m that are congruent to `residue` modulo all the periods."""
        if isinstance(plan, Part):
            yield from self._of_leaf(_at_points(plan), power, residue)
        elif not isinstance(plan, Product) or len(plan.parts) == 1:
            for part in plan.parts:
                yield from self.waves(part, power, residue)
        else:
            first, rest = plan.parts[0], Product(plan.parts[1:])
            for halves in range(int(2 * (top_power(plan) - power)) + 1):
                own = top_power(first) - Fraction(halves, 2)
                if left := list(self.waves(first, own, residue)):
                    yield from (a.times(b) for b in self.waves(rest, power - own, residue) for a in left)

    def _of_leaf(self, leaf: Contributions, power: Fraction, residue: int) -> Iterator[Wave]:
        numerator = leaf.periods.numerators.get(residue % leaf.periods.period)
        for exact in self._sites(leaf):
            order = exact.site.power - power
            if numerator is None or order < 0 or order.denominator > 1:
                continue
            if (value := exact.coefficient(numerator, int(order), self.most_orders)) is not None:
                value *= Algebraic.of(leaf.periods.group.size)
                yield Wave(exact.base, value, exact.pi_power)
                if exact.site.orbit.with_conjugates:
                    yield Wave(exact.base.conjugate(), value.conjugate(), exact.pi_power)

    def in_class(self, power: Fraction, residue: int) -> tuple[Algebraic, Fraction]:
        """The constant of growth^m·m^power at m = residue, where every base is the growth times a root of unity."""
        waves = self.waves(self.plan, power, residue)
        return total(wave._replace(coefficient=wave.coefficient * _phase(wave.base) ** residue) for wave in waves)

    def of_base(self, power: Fraction, near: acb) -> Wave:
        """The term whose base lies in the ball."""
        if any(leaf.periods.period > 1 for leaf in self.sites):
            raise TooComplicated
        waves = [wave for wave in self.waves(self.plan, power, 0) if wave.base.ball().overlaps(near)]
        if not waves or any(wave.base != waves[0].base for wave in waves[1:]):
            raise TooComplicated
        return Wave(waves[0].base, *total(waves))


def _phase(base: Algebraic) -> Algebraic:
    return Algebraic.of(sign_of(lambda: base.ball().real)) if base.is_real() else base * abs(base) ** -1
