"""Diagonals that are products or sums of others. A plan is a tree of these, with a `Part` at each of its leaves."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import lcm

from flint import arb

from ..algebra.periods import MOST_PERIOD
from ..numbers.growth import notes_on_a_rival
from ..numbers.precision import working_precision
from .parts import Part
from .waves import Waves

COMPARING_BITS = 512


@dataclass(frozen=True)
class Product:
    parts: tuple[Plan, ...]


@dataclass(frozen=True)
class Sum:
    """Of parts whose growth rates balls cannot tell apart. With no parts, the coefficients are zero for large n."""

    parts: tuple[Plan, ...]
    smaller: tuple[Plan, ...] = ()  # parts that are exponentially smaller, or on whose assumptions a zero rests
    bounds: tuple[str, ...] = ()  # on the growth of further parts, of which nothing else is known


Plan = Part | Product | Sum
ZERO = Sum(())
_COMPOUND = Product, Sum  # quicker to test for than the abstract `Part`


def is_zero(plan: Plan) -> bool:
    return not plan.parts if isinstance(plan, _COMPOUND) else plan.is_zero()


def product_of(parts: Sequence[Plan]) -> Plan:
    if vanishing := list(filter(is_zero, parts)):
        return ZERO if any(is_proved([part]) for part in vanishing) else Sum((), (vanishing[0],))
    period, zeros = zero_classes(product := Product(tuple(parts)))
    if len(zeros) < period:
        return product
    # The zero classes of an equation are only as certain as the equation.
    return Sum((), tuple(part for part in parts if uses_a_recurrence(part) and not is_proved([part])))


def sum_of(parts: Sequence[Plan]) -> Sum:
    assumed_zero = [part for part in parts if is_zero(part) and not is_proved([part])]
    parts = [part for part in parts if not is_zero(part)]
    with working_precision(COMPARING_BITS):
        rates = [growth_of(part) for part in parts]
        lower = [any(rate < other for other in rates) for rate in rates]
    largest = tuple(part for part, is_lower in zip(parts, lower, strict=True) if not is_lower)
    return Sum(largest, (*(part for part, is_lower in zip(parts, lower, strict=True) if is_lower), *assumed_zero))


def growth_of(plan: Plan) -> arb:
    if not isinstance(plan, _COMPOUND):
        return plan.growth()
    rates = [growth_of(part) for part in plan.parts]
    return reduce(operator.mul if isinstance(plan, Product) else arb.max, rates) if rates else arb(0)


def notes_on_summands(plan: Plan) -> tuple[str, ...]:
    """A warning if one that drops out grows almost as fast as the sum."""
    if not isinstance(plan, Sum) or not (plan.parts and plan.smaller):
        return ()
    with working_precision(COMPARING_BITS):
        return notes_on_a_rival(growth_of(plan), [growth_of(part) for part in plan.smaller if not is_zero(part)])


def waves_of(plan: Plan, count: int, has_rivals: bool = False) -> Waves:
    if not isinstance(plan, _COMPOUND):
        return plan.waves(count, has_rivals)
    has_rivals = has_rivals or (isinstance(plan, Sum) and len(plan.parts) > 1)
    parts = [waves_of(part, count, has_rivals) for part in plan.parts]
    return reduce(operator.mul if isinstance(plan, Product) else operator.add, parts)


def leaves(plan: Plan, with_smaller: bool = False) -> list[Part]:
    if not isinstance(plan, _COMPOUND):
        return [plan]
    parts = plan.parts + (plan.smaller if with_smaller and isinstance(plan, Sum) else ())
    return [leaf for part in parts for leaf in leaves(part, with_smaller)]


def is_proved(plans: Sequence[Plan]) -> bool:
    for plan in plans:
        for leaf in leaves(plan, with_smaller=True):
            if leaf.assumptions:
                return False
    return True


def uses_a_recurrence(plan: Plan) -> bool:
    return any(leaf.method == "recurrence" for leaf in leaves(plan, with_smaller=True))


def zero_classes(plan: Plan) -> tuple[int, set[int]]:
    """A period, and the residues of n at which the coefficients are exactly zero."""
    if not isinstance(plan, _COMPOUND):
        return plan.zero_classes()
    parts = [zero_classes(part) for part in plan.parts]
    period = lcm(*(own for own, _ in parts))
    if isinstance(plan, Sum) or period > MOST_PERIOD:
        return 1, set()
    return period, {n for n in range(period) if any(n % own in zeros for own, zeros in parts)}
