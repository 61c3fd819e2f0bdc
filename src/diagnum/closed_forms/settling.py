"""Where balls cannot tell two bases apart, or a coefficient from zero, exact arithmetic decides."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from flint import acb, ctx

from ..numbers.algebraic import TooComplicated
from ..numbers.precision import NeedsPrecision, with_enough_precision
from ..runtime.budget import work_done
from ..series.plans import Plan
from ..series.waves import Base, Waves
from .effort import attempt, share_of_time
from .expansion import ExactExpansion, nearest_turn
from .parts import Scaled

_SECONDS = 3.0  # in all, however often the precision rises
_LEAST_BITS = 72
_MOST_BASES = 300
_MOST_TURN_DENOMINATOR = 120


def _rebased(waves: Waves, new: dict[Base, Base]) -> Waves:
    result = replace(waves, terms={}, bases={new[base] for base in waves.bases})
    for (base, power, logs), coefficient in waves.terms.items():
        result.include(new[base], power, coefficient, logs)
    return result.real_part()


def _bases_of(waves: Waves) -> list[Base]:
    return list(dict.fromkeys([*(base for base, _, _ in waves.terms), *waves.bases]))


def _tight(value: Scaled) -> acb:
    def ball() -> acb:
        if (found := value.ball()).rel_accuracy_bits() < bits:
            raise NeedsPrecision("evaluate a small coefficient")
        return found

    bits = ctx.prec
    return with_enough_precision(ball, bits)


class Settler:
    """What cannot be decided in time is left as it is, which is true as well."""

    def __init__(self, plan: Plan, orders: int) -> None:
        self.exact, self.orders = ExactExpansion(plan), orders
        self._seconds = _SECONDS

    def settled(self, waves: Waves) -> Waves:
        if ctx.prec < _LEAST_BITS:
            raise NeedsPrecision("compare two bases")
        start = work_done()
        with share_of_time(self._seconds):
            if (level := self._on_one_circle(waves)) is not None:
                waves = attempt(self._merged, level) or level
            waves = self._without_zeros(waves)
        self._seconds = max(0.0, self._seconds - (work_done() - start))
        return waves

    @cached_property
    def _is_level(self) -> bool:
        return bool(attempt(self.exact.is_level))

    def _on_one_circle(self, waves: Waves) -> Waves | None:
        first, *_ = bases = _bases_of(waves)
        if all(base.moduli == first.moduli for base in bases):
            return waves
        if not self._is_level:
            return None
        return _rebased(waves, {base: replace(base, moduli=first.moduli, modulus=first.modulus) for base in bases})

    def _merged(self, waves: Waves) -> Waves:
        """With one name for each base, and a turn wherever a phase is a root of unity."""
        bases = _bases_of(waves)
        new = {base: base for base in bases if not base.phases}
        if len(bases) - len(new) > _MOST_BASES:
            raise TooComplicated
        names: dict[Base, acb] = {}
        for base in (base for base in bases if base.phases):
            value = base.value()
            turn = nearest_turn(value, _MOST_TURN_DENOMINATOR)
            twin = next((name for name, other in names.items() if other.overlaps(value)), None)
            if turn is not None and self.exact.has_turn(value, turn):
                new[base] = Base(base.moduli, (), turn, base.modulus)
            elif twin is None:
                new[base] = base
                names |= {base: value, base.conjugate(): value.conjugate()}
            else:
                if twin != base:
                    self.exact.prove_alone(value.union(names[twin]))
                new[base] = twin
        return waves if all(old == base for old, base in new.items()) else _rebased(waves, new)

    def _without_zeros(self, waves: Waves) -> Waves:
        terms = {key: value for key, value in waves.terms.items() if not value.is_zero()}
        top = max((power for (_, power, _), value in terms.items() if not value.contains(0)), default=None)
        for key in [key for key, value in terms.items() if value.contains(0)]:
            base, power, logs = key
            # At or below the error, a coefficient lacks what some summand would add.
            if (
                not logs
                and top is not None
                and power >= top - self.orders
                and (waves.error is None or power > waves.error)
            ):
                value = attempt(self._coefficient, waves, base, power)
                terms[key] = terms[key] if value is None else value
        return replace(waves, terms={key: value for key, value in terms.items() if not value.is_zero()})

    def _coefficient(self, waves: Waves, base: Base, power: Fraction) -> acb:
        value = base.value()
        if any(own == power and other != base and other.value().overlaps(value) for other, own, _ in waves.terms):
            raise TooComplicated
        exact = self.exact.coefficient_of(value, power)
        if exact.number.is_zero():
            return acb(0)
        return acb(_tight(exact).real) if base.is_real else _tight(exact)
