"""The bases and the coefficients of a plan as algebraic numbers, for the whole-number direction."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import lcm, prod
from typing import NamedTuple

from flint import acb, arb

from ..critical.expand.contributions import Contributions
from ..numbers.algebraic import Algebraic, TooComplicated, sign_of
from ..runtime.budget import checkpoint
from ..series.factorials import Factorials
from ..series.parts import Part
from ..series.plans import Plan, Product, leaves
from .parts import AtPoints, ByStirling, ExactPart, Root, Scaled, Source

_MOST_WAVES = 20_000
_LONGEST_PERIOD = 120
_TELLING_BITS = 32  # enough to tell apart the roots of unity of any order that occurs


class Wave(NamedTuple):
    """The product of one term from each factor."""

    sources: tuple[Source, ...]
    power: Fraction

    @property
    def roots(self) -> tuple[Root, ...]:
        return tuple(source.root for source in self.sources)

    def coefficient(self) -> Scaled | None:
        factors = []
        for source in self.sources:
            if (factor := source.coefficient()) is None:
                return None
            factors.append(factor)
        return reduce(Scaled.times, factors)


def _exact_part(part: Part) -> ExactPart:
    """The other kinds are imported late, since each brings a whole method with it."""
    if isinstance(part, Contributions):
        return AtPoints(part) if part.point_count <= _MOST_WAVES * part.periods.group.size else ExactPart()
    if isinstance(part, Factorials):
        return ByStirling(part)
    if part.method == "recurrence":
        from .equations import FromEquation, RecurrencePart

        return FromEquation(part) if isinstance(part, RecurrencePart) else ExactPart()
    from .singularities import AtSingularities, Singularities

    return AtSingularities(part) if isinstance(part, Singularities) else ExactPart()


def _larger(left: Algebraic, right: Algebraic) -> Algebraic:
    return left if left == right or sign_of(lambda: (left.ball() - right.ball()).real) > 0 else right


def _total(summands: Iterable[Scaled]) -> Scaled:
    """Raises TooComplicated if more than one transcendental factor is left."""
    sums: dict[tuple, Algebraic] = {}
    for summand in summands:
        key = summand[1:]
        sums[key] = sums[key] + summand.number if key in sums else summand.number
    left = [Scaled(number, *key) for key, number in sums.items() if not number.is_zero()]
    if len(left) > 1:
        raise TooComplicated
    return left[0] if left else Scaled(Algebraic.of(0))


def _ball(roots: Sequence[Root]) -> acb:
    return prod((root.ball() for root in roots), start=acb(1))


def _phase(base: Algebraic) -> Algebraic:
    return Algebraic.of(sign_of(lambda: base.ball().real)) if base.is_real() else base * abs(base) ** -1


def nearest_turn(ball: acb, most_denominator: int) -> Fraction | None:
    """The fraction of a turn that the ball's argument may be, if it is tight and there is one. It proves nothing."""
    if ball.rel_accuracy_bits() < _TELLING_BITS:
        return None
    is_flipped = ball.real.mid() < 0
    turns = (-ball if is_flipped else ball).arg() / (2 * arb.pi()) + is_flipped / 2
    guess = Fraction(float(turns)).limit_denominator(most_denominator)
    return guess % 1 if (turns * guess.denominator).contains(guess.numerator) else None


def _limited(count: int) -> None:
    checkpoint("finding closed forms")
    if count > _MOST_WAVES:
        raise TooComplicated


class ExactExpansion:
    """Each method raises TooComplicated where exact numbers are out of reach."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.parts = {leaf: _exact_part(leaf) for leaf in leaves(plan)}
        self.period = lcm(*(part.period for part in self.parts.values()))
        self._base = cache(lambda roots: reduce(operator.mul, (root.exact() for root in roots)))
        self._over_a_period = cache(lambda roots: self._base(roots) ** self.period)

    def growth(self, is_level: bool, plan: Plan | None = None) -> Algebraic:
        """With `is_level`, all moduli are known to be equal, so that the simplest will do."""
        plan = plan or self.plan
        if isinstance(plan, Part):
            rates: Iterable[Algebraic] = self.parts[plan].moduli()
        else:
            rates = (self.growth(is_level, part) for part in plan.parts)
        if isinstance(plan, Product):
            return reduce(operator.mul, rates)
        return next(iter(rates)) if is_level else reduce(_larger, rates)

    def is_level(self, plan: Plan | None = None) -> bool:
        """Whether all bases have one modulus."""
        plan = plan or self.plan
        if isinstance(plan, Part):
            first, *others = self.parts[plan].moduli()
        elif not all(map(self.is_level, plan.parts)):
            return False
        elif isinstance(plan, Product):
            return True
        else:
            first, *others = (self.growth(True, part) for part in plan.parts)
        return all(other == first for other in others)

    def is_free_of_pi(self) -> bool:
        """Whether no part brings in a power of π."""
        return all(part.is_free_of_pi() for part in self.parts.values())

    def _top_power(self, plan: Plan) -> Fraction:
        if isinstance(plan, Part):
            return self.parts[plan].top_power()
        powers = map(self._top_power, plan.parts)
        return sum(powers, Fraction(0)) if isinstance(plan, Product) else max(powers)

    def _waves(self, plan: Plan, depth: Fraction, residue: int) -> list[Wave]:
        """Down to `depth` below the plan's top power, for m ≡ residue modulo the period."""
        if isinstance(plan, Part):
            sources = self.parts[plan].sources(depth, residue) if depth >= 0 else ()
            return [Wave((source,), source.power) for source in sources]
        if not isinstance(plan, Product):
            lowest = self._top_power(plan) - depth
            return [wave for part in plan.parts for wave in self._waves(part, self._top_power(part) - lowest, residue)]
        waves, lowest = [Wave((), Fraction(0))], -depth
        for part in plan.parts:
            own, lowest = self._waves(part, depth, residue), lowest + self._top_power(part)
            _limited(len(waves) * len(own))
            waves = [Wave(a.sources + b.sources, a.power + b.power) for a in waves for b in own]
            waves = [wave for wave in waves if wave.power >= lowest]
        return waves

    def _at(self, power: Fraction, residue: int) -> list[Wave]:
        waves = self._waves(self.plan, self._top_power(self.plan) - power, residue)
        return [wave for wave in waves if wave.power == power]

    def _roots(self, plan: Plan) -> list[tuple[Root, ...]]:
        if isinstance(plan, Part):
            return [(root,) for root in self.parts[plan].roots()]
        if not isinstance(plan, Product):
            return [roots for part in plan.parts for roots in self._roots(part)]
        products: list[tuple[Root, ...]] = [()]
        for own in map(self._roots, plan.parts):
            _limited(len(products) * len(own))
            products = [left + right for left in products for right in own]
        return products

    def _like(self, base: acb) -> list[tuple[Root, ...]]:
        """For a ball that holds a base: the products of roots that differ from it by a root of unity of the period's
        order. The base is such a multiple of one of those that balls allow, so they are proved to be all alike.
        """
        power = base**self.period
        found = [roots for roots in self._roots(self.plan) if (_ball(roots) ** self.period).overlaps(power)]
        if not found or power.rel_accuracy_bits() < _TELLING_BITS:
            raise TooComplicated
        if any(self._over_a_period(roots) != self._over_a_period(found[0]) for roots in found[1:]):
            raise TooComplicated
        return found

    def prove_alone(self, base: acb) -> None:
        """That the ball holds no two different bases."""
        self._like(base)

    def has_turn(self, base: acb, turn: Fraction) -> bool:
        """For a turn from `nearest_turn`: a real power leaves few arguments, and the ball allows only this one."""
        order = (2 * turn * self.period).denominator
        return (self._over_a_period(self._like(base)[0]) ** order).is_real()

    def _turn_between(self, roots: tuple[Root, ...], base: acb) -> Fraction:
        if (turn := nearest_turn(_ball(roots) / base, self.period)) is None:
            raise TooComplicated
        return turn

    def base_in(self, base: acb) -> Algebraic:
        roots = self._like(base)[0]
        return self._base(roots) * Algebraic.of_turn(-self._turn_between(roots, base) % 1)

    def coefficient_of(self, base: acb, power: Fraction) -> Scaled:
        """That of base^m·m^power: a finite Fourier coefficient of those of the residue classes."""
        if self.period > _LONGEST_PERIOD:
            raise TooComplicated
        turns = {roots: self._turn_between(roots, base) for roots in self._like(base)}
        total = _total(
            coefficient.times(Scaled(Algebraic.of_turn(turns[wave.roots] * residue % 1)))
            for residue in range(self.period)
            for wave in self._at(power, residue)
            if wave.roots in turns and (coefficient := wave.coefficient())
        )
        return total.times(Scaled(Algebraic.of(self.period) ** -1))

    def in_class(self, power: Fraction, residue: int) -> Scaled:
        """The constant of growth^m·m^power at m = residue, where all bases have one modulus."""
        return _total(
            coefficient.times(Scaled(_phase(self._base(wave.roots)) ** residue)) if residue else coefficient
            for wave in self._at(power, residue)
            if (coefficient := wave.coefficient())
        )
