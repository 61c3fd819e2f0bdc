"""Asymptotic expansions as values: sums of base^n·n^power·(log n)^logs, which can be added and multiplied.

Bases are told apart by labels. Equal labels prove equal bases; unequal labels prove nothing.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod

from flint import acb, arb

from ..numbers.roots import root_of_unity


def _sorted(labels: Iterable[Hashable]) -> tuple:
    return tuple(sorted(labels, key=hash))


def _by_label(phases: Iterable[tuple[Hashable, int]]) -> tuple:
    """The order must not depend on the signs, so that conjugates list their phases alike."""
    return tuple(sorted(phases, key=lambda phase: hash(phase[0])))


def modulus_labels(factors: Sequence[Hashable]) -> tuple:
    """The label of a product, with its rational factors multiplied out."""
    if len(factors) == 1 and type(factors[0]) is not Fraction:
        return tuple(factors)
    rational = prod(label for label in factors if isinstance(label, Fraction))
    return _sorted([label for label in factors if not isinstance(label, Fraction)] + [rational] * (rational != 1))


@dataclass(frozen=True)
class Base:
    """modulus · phase · exp(2πi·turn). `phases` labels the factors of the phase, each with 1, or -1 if conjugated."""

    moduli: tuple[Hashable, ...]
    phases: tuple[tuple[Hashable, int], ...]
    turn: Fraction
    modulus: arb = field(compare=False)
    phase: acb | int = field(compare=False, default=1)

    def __hash__(self) -> int:
        return hash((self.moduli, self.phases, self.turn.as_integer_ratio()))  # a fraction's own hash is slow

    def value(self) -> acb:
        return acb(self.modulus * root_of_unity(self.turn) * self.phase)

    def turned(self, turn: Fraction) -> Base:
        return Base(self.moduli, self.phases, (self.turn + turn) % 1, self.modulus, self.phase) if turn else self

    def conjugate(self) -> Base:
        if self.is_real:
            return self
        phases = _by_label((label, -sign) for label, sign in self.phases)
        return Base(self.moduli, phases, -self.turn % 1, self.modulus, self.phase.conjugate())

    @property
    def is_real(self) -> bool:
        return not self.phases and self.turn.denominator <= 2

    def __mul__(self, other: Base) -> Base:
        phases, phase = list(self.phases), self.phase * other.phase
        for label, sign in other.phases:
            if (label, -sign) in phases:
                phases.remove((label, -sign))
            else:
                phases.append((label, sign))
        moduli, turn = modulus_labels(self.moduli + other.moduli), (self.turn + other.turn) % 1
        return Base(moduli, _by_label(phases), turn, self.modulus * other.modulus, phase if phases else 1)


@dataclass
class Waves:
    """Σ coefficient·base^n·n^power·(log n)^logs + O(growth^n·n^error·(log n)^error_logs), with the coefficients under
    the keys (base, power, logs). No error means an exponentially smaller one.

    A coefficient that is proved zero is left out. `bases` holds those of all contributing points even so.
    """

    terms: dict[tuple[Base, Fraction, int], acb] = field(default_factory=dict)
    error: Fraction | None = None
    bases: set[Base] = field(default_factory=set)
    error_logs: int = 0

    def include(self, base: Base, power: Fraction, coefficient: acb, logs: int = 0) -> None:
        key = base, power, logs
        self.terms[key] = self.terms[key] + coefficient if key in self.terms else acb(coefficient)

    def admit_error(self, power: Fraction | None, logs: int = 0) -> None:
        if power is not None and (self.error is None or (power, logs) > (self.error, self.error_logs)):
            self.error, self.error_logs = power, logs

    def real_part(self) -> Waves:
        result = Waves({}, self.error, self.bases, self.error_logs)
        for (base, power, logs), coefficient in self.terms.items():
            if base.is_real:
                result.include(base, power, acb(coefficient.real), logs)
            else:
                result.include(base, power, coefficient / 2, logs)
                result.include(base.conjugate(), power, coefficient.conjugate() / 2, logs)
        return result

    def _top(self) -> tuple[Fraction, int] | None:
        sizes = [(power, logs) for _, power, logs in self.terms]
        return max(sizes + ([] if self.error is None else [(self.error, self.error_logs)]), default=None)

    def __add__(self, other: Waves) -> Waves:
        total = Waves(dict(self.terms), self.error, self.bases | other.bases, self.error_logs)
        total.admit_error(other.error, other.error_logs)
        for (base, power, logs), coefficient in other.terms.items():
            total.include(base, power, coefficient, logs)
        return total

    def __mul__(self, other: Waves) -> Waves:
        product = Waves(bases={left * right for left in self.bases for right in other.bases})
        for waves, top in ((self, other._top()), (other, self._top())):
            if waves.error is not None and top is not None:
                product.admit_error(waves.error + top[0], waves.error_logs + top[1])
        for (left, left_power, left_logs), left_coefficient in self.terms.items():
            for (right, right_power, right_logs), right_coefficient in other.terms.items():
                power, logs = left_power + right_power, left_logs + right_logs
                if product.error is None or power > product.error:
                    product.include(left * right, power, left_coefficient * right_coefficient, logs)
                else:
                    product.admit_error(power, logs)
        return product.real_part()
