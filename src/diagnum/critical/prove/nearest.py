"""The nearest roots of a polynomial in one variable, with a proof that their disc holds no others.

Each of some disjoint balls holds a root, and they are as many as the roots in a disc round them all.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from math import isqrt, sin

from flint import acb, arb, ctx, fmpz_poly

from ...numbers.graeffe import first_gap
from ...numbers.inner_roots import inner_roots
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.roots import is_alone_in
from ...numbers.winding import roots_inside

_MOST_STEPS = 300_000  # round one circle
_MOST_ENCLOSED = 12  # roots, not counting conjugates
_MOST_CIRCLES = 3
_CLOSE, _TIED = 0.01, 1e-12  # between the logarithms of two moduli
_NEWTON_STEPS = 6
_FIRST_BITS = 128
_MOST_SQUARED_BITS = 1 << 23  # in a polynomial whose roots are squared
_MOST_BITS = 1 << 16  # to tell the roots of a cluster apart


def _balls_near(polynomial: fmpz_poly, guesses: Sequence[acb], radius: arb) -> list[acb] | None:
    """Disjoint balls inside the circle, each with a root, for the guesses on and above the axis and their conjugates.

    P′/P is the sum of the 1/(z - root), so some root is within degree·|P/P′| of z. A real guess gets a real ball: that
    is right once the roots have been counted, since a root that is alone in a disc round a real point is real.
    """
    slope, balls, discs = polynomial.derivative(), [], []
    for guess in (guess for guess in guesses if guess.imag >= 0):
        reach = arb(0, (polynomial.degree() * polynomial(guess) / slope(guess)).abs_upper())
        disc, is_real = guess + acb(reach, reach), guess.imag.is_zero()
        if not (0 < abs(disc) < radius and is_alone_in(polynomial, disc)):
            return None
        balls += [acb(disc.real)] if is_real else [disc, disc.conjugate()]
        discs += [disc] if is_real else balls[-2:]
    return None if any(left.overlaps(right) for left, right in combinations(discs, 2)) else balls


def _polished(polynomial: fmpz_poly, logarithm: complex) -> acb:
    slope, root = polynomial.derivative(), acb(logarithm).exp().mid()
    root = acb(root.real) if abs(sin(logarithm.imag)) < 1e-7 else root
    for _ in range(_NEWTON_STEPS):
        root = (root - polynomial(root).mid() / slope(root).mid()).mid()
    return root


def roots_in_a_disc(polynomial: fmpz_poly, guesses: Sequence[complex]) -> tuple[list[acb], arb] | None:
    """Disjoint balls, each with one simple root, and the radius of a disc that holds them and no other root.

    `guesses` are logarithms of roots by rising modulus, one of each conjugate pair. A real root's ball is real.
    """
    moduli = [guess.real for guess in guesses[: _MOST_ENCLOSED + 1]]
    if 0 < len(moduli) <= _MOST_ENCLOSED:
        moduli.append(moduli[-1] + 0.25 / polynomial.degree())

    def merit(count: int) -> tuple[bool, float]:
        """A close rival is wanted inside, to warn of it. A wide gap allows long steps, but roots that were missed are
        likelier to lie further out.
        """
        gap = moduli[count] - moduli[count - 1]
        return gap > _CLOSE or min(gap, moduli[count - 1] - moduli[0]) > _TIED, gap / count**4

    for count in sorted(range(1, len(moduli)), key=merit, reverse=True)[:_MOST_CIRCLES]:
        radius = arb(moduli[count - 1] + min(moduli[count] - moduli[count - 1], 0.1) / 2).exp().mid()
        with working_precision(ctx.prec + 2 * isqrt(polynomial.degree())):  # complex balls widen in each product
            balls = _balls_near(polynomial, [_polished(polynomial, guess) for guess in guesses[:count]], radius)
        if balls and roots_inside(polynomial, radius, _MOST_STEPS) == len(balls):
            return balls, radius
    return None


def _in_the_first_gap(polynomial: fmpz_poly) -> tuple[list[acb], arb] | None:
    if (gap := first_gap(polynomial)) is None:
        return None
    for bits, guesses in inner_roots(polynomial, gap, _MOST_BITS):
        with working_precision(bits):
            balls = _balls_near(polynomial, guesses, gap.radius)
        if balls and len(balls) == gap.inside:
            return balls, gap.radius
    return None


def roots_in_a_gap(polynomial: fmpz_poly) -> tuple[list[acb], arb] | None:
    """The same without guesses, even for roots in a tight cluster or terms that cancel. The radius is a ball."""
    bits = _FIRST_BITS
    while bits * polynomial.degree() <= _MOST_SQUARED_BITS and bits < _MOST_BITS:
        with working_precision(bits), suppress(NeedsPrecision):
            return _in_the_first_gap(polynomial)
        bits *= 2
    return None
