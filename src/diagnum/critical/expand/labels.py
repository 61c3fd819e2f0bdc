"""The base c^(-a) of a point, with a label that says what is proved about its modulus and its phase."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb

from ...algebra.tape import integer_power
from ...numbers.growth import inverse_power
from ...numbers.precision import working_precision
from ...numbers.roots import name_of_root
from ...series.waves import Base, modulus_labels
from ..certify.anchors import Anchor
from ..certify.roots_of_unity import RootOfUnity

_MOST_DENOMINATOR = 2000
_MOST_EXACT_POWER = 20_000
_BITS = 256
_REAL_TURNS = Fraction(0), Fraction(1, 2)


@dataclass(frozen=True)
class BaseLabel:
    anchor: Anchor
    direction: Sequence[int]
    modulus: Hashable
    turn: Fraction | None  # None if the phase is not known to be a root of unity
    sign: int = 1  # -1 if the label is that of the conjugate

    def base(self) -> Base:
        if self.turn is not None:
            return Base(
                modulus_labels([self.modulus]), (), self.turn, inverse_power(self.anchor.radii(), self.direction)
            )
        value = inverse_power(self.anchor.coordinates(), self.direction)
        return Base((self.modulus,), ((self.modulus, self.sign),), Fraction(0), abs(value), value / abs(value))


def _suspected_turn(value: acb) -> Fraction | None:
    """A guess, which the caller proves. It is then exact, since fractions of that denominator lie far apart."""
    flipped = not value.real.mid() > 0
    turns = (-value if flipped else value).arg() / (2 * arb.pi()) + flipped / 2
    guess = Fraction(float(turns)).limit_denominator(_MOST_DENOMINATOR)
    return guess % 1 if abs(turns * guess.denominator - guess.numerator) < 1e-40 else None


def _exact_base(anchor: Anchor, direction: Sequence[int], power: int) -> Any:
    """base^power in a number field, if the point is recognised and the power is not huge."""
    point = anchor.exact_coordinates() if sum(direction) * power <= _MOST_EXACT_POWER else None
    return point and integer_power(inverse_power(point, direction), power)


def label_base(anchor: Anchor, direction: Sequence[int], has_rivals: bool, may_be_exact: bool = True) -> BaseLabel:
    """With `has_rivals`, other points may have the same base, so the label names the number and not the point."""
    if isinstance(anchor, RootOfUnity):
        return BaseLabel(anchor, direction, Fraction(1), -anchor.turn * direction[0] % 1)
    if anchor.is_real and not has_rivals:
        negative = sum(direction[index] for index in anchor.negative_variables())
        return BaseLabel(anchor, direction, anchor, _REAL_TURNS[negative % 2])
    with working_precision(_BITS + sum(direction).bit_length()):
        value = acb(inverse_power(anchor.coordinates(), direction))
        turn, name = _suspected_turn(value), None
        power = 1 if turn is None else (2 * turn).denominator
        exact = _exact_base(anchor, direction, power) if may_be_exact and (has_rivals or turn is not None) else None
        if turn is not None and (anchor.is_real or (exact is not None and exact.is_real())):
            if has_rivals and exact is not None:
                positive = exact if exact.ball().real > 0 else -exact
                name = name_of_root(positive.minimal_polynomial().inflate(power), acb(abs(value)))
            return BaseLabel(anchor, direction, name or anchor, turn)
        sign = -1 if value.imag < 0 else 1
        if has_rivals and exact is not None and power == 1 and not value.imag.contains(0):
            name = name_of_root(exact.minimal_polynomial(), value if sign > 0 else value.conjugate())
        return BaseLabel(anchor, direction, name or anchor, None, sign)
