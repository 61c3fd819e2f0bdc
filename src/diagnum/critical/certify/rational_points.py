"""A certified point with small rational coordinates, recognised without a number field."""

from __future__ import annotations

from fractions import Fraction

from flint import arb, fmpq

from ...algebra.derivatives import gradient
from ...algebra.tape import tape_of
from .krawczyk import CertifiedPoint

_MOST_DENOMINATOR = 10_000


def rational_point(certificate: CertifiedPoint) -> list[fmpq] | None:
    """For a real point on one rational factor. A guess is proved: it solves the equations, and lies in the box."""
    system, guess = certificate.system, []
    if not system.is_real or len(system.factors) > 1 or not system.direction[0]:
        return None
    for ball in certificate.coordinates():
        if not abs(ball) < _MOST_DENOMINATOR:
            return None
        guess.append(fmpq(*Fraction(float(ball)).limit_denominator(_MOST_DENOMINATOR).as_integer_ratio()))
        if not ball.overlaps(arb(guess[-1])):
            return None
    try:
        value, slopes = gradient(tape_of(system.factors[0]), guess)
    except ZeroDivisionError:
        return None
    direction = system.direction
    if value or any(slope * direction[0] != slopes[0] * a for slope, a in zip(slopes, direction, strict=True)):
        return None
    return guess if certificate.isolates(list(map(arb, guess))) else None
