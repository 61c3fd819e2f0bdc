"""A diagonal in two variables as one contour integral.

For coprime a and b with u·a + v·b = 1, put x = t^u·s^b and y = t^v·s^(-a). Then Σ f[a·n, b·n]·tⁿ is the constant term
in s: the sum of the residues of F/s inside a circle on which x and y are small.
"""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

from flint import fmpq_mpoly

from ...algebra.polynomials import Quotient, TooLargeToExpand, exponents_of, ring
from .relations import RING, S, T

MOST_EXPONENT = 2000  # after the substitution, and of a pole


class Pole(NamedTuple):
    factor: fmpq_mpoly
    order: int
    inside: int  # how many of its roots lie inside the circle


class Integrand(NamedTuple):
    """above / ∏ factor^order, in t and s. Where |x| = |y| = r, |t| = r^(a + b) and |s| = r^circle."""

    above: fmpq_mpoly
    poles: list[Pole]
    circle: int


def _cofactors(a: int, b: int) -> tuple[int, int]:
    u = pow(a, -1, b) if b else 1
    return u, (1 - u * a) // b if b else 0


def _substituted(polynomial: fmpq_mpoly, a: int, b: int, spacing: int) -> tuple[fmpq_mpoly, int, int]:
    """The image as a polynomial in t and s^spacing, and the powers of the two that it must be multiplied by."""
    u, v = _cofactors(a, b)
    images = [(u * i + v * j, (b * i - a * j) // spacing) for i, j in exponents_of(polynomial)]
    if max(abs(exponent) for image in images for exponent in image) > MOST_EXPONENT:
        raise TooLargeToExpand
    low_t, low_s = map(min, zip(*images, strict=True))
    terms = {(i - low_t, j - low_s, 0): value for (i, j), value in zip(images, polynomial.coeffs(), strict=True)}
    return RING.from_dict(terms), low_t, low_s


def integrand_of(quotient: Quotient, a: int, b: int) -> Integrand:
    """Raises TooLargeToExpand."""
    # If the denominator holds only powers of s^spacing, the numerator's other terms add nothing to the constant term.
    spacing = gcd(*(b * i - a * j for factor, _ in quotient.factors for i, j in exponents_of(factor))) or 1
    terms = zip(exponents_of(quotient.numerator), quotient.numerator.coeffs(), strict=True)
    numerator = ring(2).from_dict({(i, j): value for (i, j), value in terms if (b * i - a * j) % spacing == 0})
    if numerator.is_zero():
        return Integrand(RING.constant(0), [], 0)
    above, t_power, s_power = _substituted(numerator, a, b, spacing)
    s_power -= 1
    poles = []
    for factor, order in quotient.factors:
        # On the circle the factor's constant term outweighs the rest, so Rouché's theorem counts the roots inside.
        image, low_t, low_s = _substituted(factor, a, b, spacing)
        poles.append(Pole(image, order, -low_s))
        t_power, s_power = t_power - low_t * order, s_power - low_s * order
    above *= T ** max(t_power, 0) * S ** max(s_power, 0)
    poles += [Pole(T, max(-t_power, 0), 0), Pole(S, max(-s_power, 0), 1)]
    u, v = _cofactors(a, b)
    return Integrand(above, poles, (v - u) * spacing)
