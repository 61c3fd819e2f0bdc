"""In one variable the point is a root of a known polynomial, and its number field comes from a factor of that."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import acb, fmpz_poly, nmod_poly

from ...algebra.dense import PRIME, dense_fraction
from ...algebra.graph import Node
from ...algebra.polynomials import TooLargeToExpand
from ...numbers.number_field import Element, NumberField
from ...numbers.precision import working_precision
from ...numbers.recognition import guess_field
from ...numbers.roots import is_alone_in
from ...runtime.budget import checkpoint

_MOST_FACTORED = 500  # the degree
_MOST_FACTORED_BITS = 1 << 17
_MOST_DEGREE = 128  # of a field, after x^k ↦ x: exact arithmetic in a larger one can take minutes
_GUESSING_BITS = 1024
_TELLING_BITS = (256, 2048, 16384)


def polynomial_in(factor: Node) -> fmpz_poly | None:
    """One that has the factor's zeros among its roots."""
    try:
        return dense_fraction(factor).above.numer() if factor.is_rational else None
    except TooLargeToExpand:
        return None


def _small_factor(polynomial: fmpz_poly, enclose: Callable[[], list[Any]], most_degree: int) -> fmpz_poly | None:
    """An irreducible one, that LLL finds from the digits of a root."""
    with working_precision(_GUESSING_BITS):
        field = guess_field(acb(enclose()[0]), 1, most_degree)
    if field is None or nmod_poly(polynomial, PRIME) % nmod_poly(field.polynomial, PRIME):
        return None
    return None if polynomial % field.polynomial else field.polynomial


def exact_root(polynomial: fmpz_poly, enclose: Callable[[], list[Any]], most_degree: int) -> list[Element] | None:
    """For the simple root that `enclose` holds at any precision. `most_degree` limits only what is guessed."""
    degree = polynomial.degree()
    if degree <= most_degree or (degree <= _MOST_FACTORED and degree * polynomial.height_bits() <= _MOST_FACTORED_BITS):
        irreducibles, rest = [part for part, _ in polynomial.factor()[1]], fmpz_poly([1])
    elif small := _small_factor(polynomial, enclose, most_degree):
        irreducibles, rest = [small], polynomial // small
    else:
        return None
    for bits in _TELLING_BITS:
        checkpoint("recognising algebraic numbers")
        with working_precision(bits):
            ball = acb(enclose()[0])
            possible = [part for part in irreducibles if part(ball).contains(0)]
            if all(part.deflation()[0].degree() > _MOST_DEGREE for part in possible):
                return None
            if len(possible) == 1 and is_alone_in(possible[0], ball) and not rest(ball).contains(0):
                is_sided = ball.imag.is_zero() or not ball.imag.contains(0)
                return [NumberField(possible[0], ball, is_isolating=is_sided).generator()]
    return None
