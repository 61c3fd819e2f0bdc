"""The number of a polynomial's nearest roots, by squaring its roots until one term outweighs the rest on a circle.

Unlike a walk round the circle, this works at any precision, so it copes with terms that cancel.
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpz_poly

from ..runtime.budget import checkpoint
from .precision import NeedsPrecision, working_precision

_MOST_SQUARINGS = 44
_LEAST_GAP = 48.0  # between the logarithms of two moduli, once they are squared often enough
_NARROW = 12  # squarings, which widen a gap of 1% to that
_LEAST_BITS = 64
_SPARE_BITS = 128


class Gap(NamedTuple):
    """Exactly `inside` roots lie inside a circle whose radius is in the ball, and none on it.

    `squares` starts with the polynomial. The roots of each other entry are the squares of those of the one before.
    """

    inside: int
    radius: arb
    squares: list[arb_poly]


def _squared(polynomial: arb_poly) -> arb_poly:
    """P(x)·P(-x), as a polynomial in x²."""
    coefficients = polynomial.coeffs()
    even, odd = arb_poly(coefficients[::2]), arb_poly(coefficients[1::2])
    return even * even - (odd * odd).left_shift(1)


def _wide_corner(polynomial: arb_poly, counts: range) -> tuple[int, float] | None:
    """A guess from Newton's polygon: a term, and the logarithm of a radius at which it is by far the largest."""
    with working_precision(_LEAST_BITS):
        logs = [(k, float(c.abs_upper().log())) for k, c in enumerate(polynomial.coeffs()) if not c.is_zero()]
    corner, height, before = 0, logs[0][1], inf
    while corner <= counts[-1]:
        if corner == polynomial.degree():
            return corner, before + _LEAST_GAP / 2
        slope, following, reached = min(((height - log) / (k - corner), k, log) for k, log in logs if k > corner)
        if slope - before > _LEAST_GAP and corner in counts:
            return corner, before + _LEAST_GAP / 2
        if polynomial[following].rel_accuracy_bits() < _LEAST_BITS:
            raise NeedsPrecision("count the nearest roots")
        corner, height, before = following, reached, slope
    return None


def outweighs(polynomial: arb_poly, power: int, radius: arb) -> bool:
    """Whether that term exceeds the sum of the others on the circle. By Rouché's theorem so many roots are inside."""
    moduli = [coefficient.abs_upper() for coefficient in polynomial.coeffs()]
    moduli[power] = -polynomial[power].abs_lower()
    return arb_poly(moduli)(radius) < 0


def bits_at(squarings: int) -> int:
    """The roots move apart as they are squared, so less and less of the working precision cancels."""
    return _SPARE_BITS + (ctx.prec >> squarings // 2)


def first_gap(polynomial: fmpz_poly) -> Gap | None:
    """For a polynomial with a constant term. None if too many roots are nearest. May raise NeedsPrecision."""
    squares = [arb_poly(polynomial)]
    for done in range(_MOST_SQUARINGS):
        checkpoint("counting the nearest roots")
        # Few roots are worth more squarings. Beyond a narrow gap one more is wanted, to warn of it.
        if corner := _wide_corner(squares[-1], range(1 if done <= _NARROW else 3, 3 + done // 2)):
            count, radius = corner[0], arb(corner[1]).exp().mid()
            if outweighs(squares[-1], count, radius):
                return Gap(count, (radius.log() / 2**done).exp(), squares)
        with working_precision(bits_at(done)):
            squares.append(_squared(squares[-1]))
    return None
