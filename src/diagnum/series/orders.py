"""Choosing the orders to report: from the first that does not vanish, to the digits asked for, in bounded time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import comb
from typing import NamedTuple

from flint import acb, arb, ctx

from ..errors import Reason, Refusal
from ..findings import Point, Term
from ..numbers.growth import decimal_above
from ..numbers.linear import is_nonzero
from ..numbers.precision import NeedsPrecision, bits_for, with_enough_precision, working_precision
from ..numbers.roots import positive_root, root_of_unity
from .parts import Part
from .plans import Plan, leaves, waves_of
from .waves import Base, Waves

Settle = Callable[[Waves, Plan], Waves]  # an exact step, for where balls leave a doubt

_MOST_VANISHING = 12  # orders
_MOST_STORED_BITS = 1 << 35
_SPARE_BITS = 12
_MOST_SOLE_BITS = 4096  # beyond which a try that fails would cost more than those that succeed can save
_NO_TURN, _HALF_TURN = Fraction(0), Fraction(1, 2)
_DOUBTING_BITS = 192  # beyond the digits asked for, before a ball round zero is believed to be small


class Expansion(NamedTuple):
    growth: arb
    terms: tuple[Term, ...]
    error_power: Fraction | None
    points: tuple[Point, ...]
    has_unproved_ties: bool
    error_log_power: int = 0


def _first_powers(waves: Waves) -> dict[tuple, Fraction]:
    """For each labelled modulus, the highest power at which the sum is proved not to vanish."""
    found: dict[tuple, Fraction] = {}
    by_order: dict[tuple[Fraction, int], list[tuple[Base, acb, acb]]] = {}
    if len(waves.bases) > 1 or any(base.phases for base, _, _ in waves.terms):
        for (base, power, logs), coefficient in waves.terms.items():
            by_order.setdefault((power, logs), []).append((base, base.value(), coefficient))
    for (base, power, logs), coefficient in waves.terms.items():
        if (waves.error is not None and power <= waves.error) or (base.moduli in found and found[base.moduli] >= power):
            continue
        # Bases under different labels may still be equal, and their terms cancel.
        value, rivals = (base.value(), by_order[power, logs]) if by_order else (None, [])
        twins = [
            other
            for rival, own, other in rivals
            if own.overlaps(value) and rival != base and (rival.moduli != base.moduli or rival.phases or base.phases)
        ]
        if is_nonzero(sum(twins, coefficient)):
            found[base.moduli] = power
    return found


def _vanishing(waves: Waves, growth: arb) -> Refusal:
    if waves.error is None:
        cause = "Every order at the minimal critical points vanishes, or cannot be told from zero"
    else:
        cause = f"No order above n^({waves.error}) at the minimal critical points can be told from zero"
    message = f"{cause}. The diagonal may be zero, or exponentially smaller than those points suggest."
    return Refusal(Reason.ALL_ORDERS_VANISH, message, decimal_above(growth))


def _lowest_power(plan: Plan, waves: Waves, first: Fraction, orders: int) -> Fraction:
    """Orders are whole steps apart, but at a singularity of the differential equation there may be more between."""
    if orders == 1:
        return first
    lowest = first - (orders - 1)
    if all(leaf.method == "points" and leaf.question.function.is_rational for leaf in leaves(plan)):
        return lowest
    present = sorted({power for _, power, _ in waves.terms if lowest <= power <= first}, reverse=True)
    return present[orders - 1] if len(present) >= orders else lowest


def _enough_waves(plan: Plan, orders: int, bits: int, settle: Settle | None) -> tuple[Waves, arb, Fraction]:
    """The waves, the growth, and the lowest power to report."""

    def may_look(count: int) -> bool:
        return count < orders + _MOST_VANISHING and all(leaf.is_cheap(count) for leaf in leaves(plan))

    count = orders
    while True:
        waves = settle(waves_of(plan, count), plan) if settle else waves_of(plan, count)
        growth = reduce(arb.max, (base.modulus for base in waves.bases))
        if not all(map(is_nonzero, waves.terms.values())) and ctx.prec < bits + _DOUBTING_BITS:
            raise NeedsPrecision("tell a coefficient from zero")
        firsts = _first_powers(waves)
        is_open = len(firsts) < len({base.moduli for base in waves.bases})
        further = next(filter(may_look, range(count + 1 + count // 2, count, -1)), None) if is_open else None
        if not firsts:
            if waves.error is None or further is None:
                raise _vanishing(waves, growth)
            count = further
            continue
        # Of moduli that are not proved equal any one may be the largest, so each keeps its leading term.
        lowest = min(_lowest_power(plan, waves, max(firsts.values()), orders), *firsts.values())
        if waves.error is not None and waves.error >= lowest:
            count += int(waves.error - lowest) + 1
        elif waves.error is not None and further:
            count = further
        else:
            return waves, growth, lowest


def _holds_digits(ball: acb | arb, bits: int, scale: arb) -> bool:
    if is_nonzero(ball):
        return ball.rel_accuracy_bits() >= bits
    return ball.is_finite() and ball.rad() * arb(2) ** bits < scale


def _with_powers_of_n(waves: Waves, stride: int) -> Waves:
    """Powers and logarithms of m = n/stride, as those of n."""
    result, shift = Waves({}, waves.error, waves.bases, waves.error_logs), -arb(stride).log()
    for (base, power, logs), coefficient in waves.terms.items():
        scaled = coefficient * (shift * power.numerator / power.denominator).exp()
        for kept in range(logs + 1):
            result.include(
                base, power, scaled * comb(logs, kept) * shift ** (logs - kept) if kept < logs else scaled, kept
            )
    return result


def _in_single_steps(term: Term, stride: int, base: Base) -> list[Term]:
    """A term with base^(n/stride), as terms with n-th powers. Any root will do; conjugates get conjugate roots."""
    modulus = positive_root(base.modulus, stride)
    if base.phases:
        flipped = term.base.real < 0 and term.base.imag.contains(0)
        angle = (-term.base).arg() + arb.pi() * base.phases[0][1] if flipped else term.base.arg()
        return [replace(term, base=modulus * acb(0, angle / stride).exp())]
    # A negative base has no real root, so half of its term goes to each of two conjugate ones.
    turns = [turn / stride % 1 for turn in (base.turn, base.turn - 1) if abs(2 * turn) <= 1]
    return [
        replace(
            term,
            base=acb(modulus * root_of_unity(turn)),
            coefficient=term.coefficient / len(turns),
            turn=None if term.turn is None else turn,
        )
        for turn in turns
    ]


def _terms(waves: Waves, lowest: Fraction, stride: int, one_modulus: bool) -> list[Term]:
    terms = []
    bases: dict[frozenset[Base], int] = {}
    moduli: dict[tuple, int] = {}
    for (base, power, logs), coefficient in waves.terms.items():
        if power >= lowest:
            base_class = bases.setdefault(frozenset((base, base.conjugate())), len(bases))
            modulus_class = 0 if one_modulus else moduli.setdefault(base.moduli, len(moduli) + 1)
            turn = base.turn if one_modulus and not base.phases else None
            term = Term(base.value(), power, coefficient, turn, base_class, modulus_class, logs)
            terms += _in_single_steps(term, stride, base) if stride > 1 else [term]
    if len(terms) == 1:
        return terms
    return sorted(
        terms, key=lambda t: (-t.power, -t.log_power, t.turn or 0, t.base_class, -float(t.base.imag.mid().sgn()))
    )


def _of_one_term(part: Part, bits: int) -> Expansion | None:
    """The commonest answer, with no labels to compare. A ball that leaves any doubt sends it the general way."""
    try:
        if (sole := part.sole_term()) is None:
            return None
    except NeedsPrecision:
        return None
    base, power, coefficient, error, point = sole
    for ball in (base, coefficient, *point.coordinates, point.b0, point.hessian_determinant):
        if ball is not None and (ball.is_zero() or ball.rel_accuracy_bits() < bits):
            return None
    term = Term(acb(base), power, acb(coefficient), _NO_TURN if base > 0 else _HALF_TURN)
    return Expansion(abs(base), (term,), error, (point,), False)


def expand_plan(plan: Plan, digits: int, orders: int, stride: int, settle: Settle | None = None) -> Expansion:
    bits = bits_for(digits) + _SPARE_BITS
    if digits > 100 and bits * sum(leaf.stored_numbers(orders) for leaf in leaves(plan)) > _MOST_STORED_BITS:
        raise Refusal(Reason.TOO_LARGE, f"{digits:,} digits of this expansion would not fit in memory. Ask for fewer.")
    guard = 16 + 2 * max([sum(leaf.question.direction) for leaf in leaves(plan)]).bit_length() + 10 * (orders - 1)
    if orders == stride == 1 and bits <= _MOST_SOLE_BITS and isinstance(plan, Part):
        with working_precision(bits + guard):
            if found := _of_one_term(plan, bits):
                return found

    def attempt() -> Expansion:
        waves, growth, lowest = _enough_waves(plan, orders, bits, settle)
        for _, power, logs in waves.terms:
            if power < lowest:
                waves.admit_error(power, logs)
        one_modulus = len({base.moduli for base in waves.bases}) == 1
        terms = _terms(_with_powers_of_n(waves, stride) if stride > 1 else waves, lowest, stride, one_modulus)
        points = [point for leaf in leaves(plan) for point in leaf.points()]
        growth = positive_root(growth, stride) if stride > 1 else growth
        scale = max(term.coefficient.abs_lower() for term in terms)
        balls = [growth, *(term.base for term in terms), *(term.coefficient for term in terms)]
        for point in points:
            balls += [*point.coordinates, *(ball for ball in (point.b0, point.hessian_determinant) if ball is not None)]
        if not all(_holds_digits(ball, bits, scale) for ball in balls):
            raise NeedsPrecision(f"deliver {digits} digits")
        return Expansion(growth, tuple(terms), waves.error, tuple(points), not one_modulus, waves.error_logs)

    return with_enough_precision(attempt, bits, guard + max([leaf.lost_bits() for leaf in leaves(plan)]))
