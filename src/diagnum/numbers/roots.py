"""Where the roots of a polynomial in one variable lie."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from flint import acb, arb, arb_poly, ctx, fmpq, fmpz_poly

from ..runtime.budget import checkpoint
from .isolation import complex_roots
from .precision import NeedsPrecision, working_precision

_NAMING_BITS = 256
_FEW_ROOTS = 8
_MOST_NAMED_BITS = 1 << 15  # in a polynomial with more roots: it may take minutes to isolate them
_SLOPE_BITS = 16


def has_no_root_in_unit_disc(coefficients: Sequence[arb]) -> bool:
    """The Schur–Cohn test on the closed disc, constant term first. Raises NeedsPrecision if balls cannot decide."""
    current = list(coefficients)
    while len(current) > 1:
        checkpoint("counting roots inside the torus")
        reflection = current[-1] / current[0]
        if abs(reflection) >= 1:
            return False
        if not abs(reflection) < 1:
            raise NeedsPrecision("count the roots inside the torus")
        # By Rouché's theorem the difference has as many roots in the disc, and its degree is one less.
        reduced = (arb_poly(current) - arb_poly(current[::-1]) * reflection).coeffs()
        current = reduced[: len(current) - 1]
    return current[0].abs_lower() > 0


def positive_root(ball: arb, order: int) -> arb:
    """FLINT's own takes only an order that fits a machine word."""
    return ball.root(order) if order < 1 << 31 else (ball.log() / order).exp()


def is_alone_in(polynomial: fmpz_poly, ball: acb) -> bool:
    """True proves that the ball holds at most one root. The slope is so nearly constant that it can be sharpened."""
    slope = polynomial.derivative()(ball)
    return not slope.contains(0) and slope.rel_accuracy_bits() > _SLOPE_BITS


def sharpened(polynomial: fmpz_poly, isolating: acb, lost: int = 0) -> acb | None:
    """The only root in a ball, to the working precision, by interval Newton steps. None if the ball is too wide.

    `lost` is the number of bits that may cancel in the polynomial's values there.
    """
    is_real, slope, wanted = isolating.imag.is_zero(), polynomial.derivative(), ctx.prec
    ball = isolating.real if is_real else isolating
    while (known := ball.rel_accuracy_bits()) < wanted:
        with working_precision(max(known, 0) + 64 + lost):
            slopes = slope(ball)
        with working_precision(min(2 * max(known, 0), wanted) + 128 + lost):
            ball = ball.mid() - polynomial(ball.mid()) / slopes
        if not ball.is_finite() or ball.rel_accuracy_bits() <= known:
            return None
    return acb(ball)


def root_of_unity(turn: Fraction) -> Any:
    """exp(2πi·turn): a real ball if it is real."""
    if turn.denominator <= 2:
        return arb(-1 if turn.denominator == 2 else 1)
    sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * turn.numerator, turn.denominator))
    return acb(cosine, sine)


def name_of_root(polynomial: fmpz_poly, ball: acb) -> Hashable | None:
    """The irreducible factor and the number of the root that the ball holds. A rational number is its own name."""
    if polynomial.degree() > _FEW_ROOTS and polynomial.degree() * polynomial.height_bits() > _MOST_NAMED_BITS:
        return None
    factors = [factor for factor, _ in polynomial.factor()[1] if factor(ball).contains(0)]
    with working_precision(_NAMING_BITS):  # FLINT orders roots by their balls, so another precision could renumber them
        isolated = [(factor, complex_roots(factor)) for factor in factors]
    roots = [
        (tuple(map(int, factor.coeffs())), number) if factor.degree() > 1 else Fraction(-int(factor[0]), int(factor[1]))
        for factor, balls in isolated
        for number, (root, _) in enumerate(balls)
        if root.overlaps(ball)
    ]
    return roots[0] if len(roots) == 1 else None
