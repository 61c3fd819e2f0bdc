"""Algebraic numbers that need not lie in one field: a minimal polynomial, and balls as tight as one asks."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from flint import acb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from ..runtime.budget import checkpoint
from .number_field import Element, NumberField, isolate, primitive, quotient_polynomial
from .precision import NeedsPrecision, with_enough_precision
from .roots import root_of_unity

Result = TypeVar("Result")

_MOST_DEGREE = 256
_SLOW_TO_DIVIDE = range(12, _MOST_DEGREE + 1)  # degrees
_MOST_WORK = 2e10  # the cube of the degree, times the bits of a coefficient
_MOST_BITS = 4e6  # the degree times the bits of a coefficient


class TooComplicated(Exception):
    """The minimal polynomial would be too large to compute, let alone to read."""


def check_size(degree: int, bits: int) -> None:
    checkpoint("finding minimal polynomials")
    if degree > _MOST_DEGREE or degree**3 * bits > _MOST_WORK or degree * bits > _MOST_BITS:
        raise TooComplicated


def bits_of(element: Element) -> int:
    return element.residue.numer().height_bits() + element.residue.denom().bit_length()


def decide(work: Callable[[], Result]) -> Result:
    return with_enough_precision(work, 0, guard=128, most_guard=1 << 18)


def sign_of(enclose: Callable[[], Any]) -> int:
    """Of a real number that is not zero."""

    def attempt() -> int:
        if (ball := enclose()).contains(0):
            raise NeedsPrecision("find a sign")
        return 1 if ball > 0 else -1

    return decide(attempt)


class Algebraic:
    """The root of the irreducible `polynomial` that `ball()` holds, at any working precision."""

    def __init__(self, polynomial: fmpz_poly, enclose: Callable[[], acb]) -> None:
        self.polynomial, self.degree = primitive(polynomial), polynomial.degree()
        self._enclose, self._balls = enclose, dict[int, acb]()

    @classmethod
    def of(cls, number: Element | fmpq | int) -> Algebraic:
        if not isinstance(number, Element):
            return cls(fmpq_poly([-number, 1]), lambda: acb(number))
        if not number.is_rational():
            check_size(number.field.degree, bits_of(number))
        return cls(number.minimal_polynomial(), number.ball)

    @classmethod
    def of_quotient(cls, above: Element, below: Element) -> Algebraic:
        """Without dividing in the field, which would lengthen the numbers by a factor of its degree."""
        degree, bits = above.field.degree, bits_of(above) + bits_of(below)
        if below.is_rational() or degree not in _SLOW_TO_DIVIDE or degree**4 * bits > _MOST_WORK:
            return cls.of(above / below)
        polynomial = quotient_polynomial(above, below)
        check_size(polynomial.degree(), polynomial.height_bits())
        return cls(polynomial, lambda: above.ball() / below.ball())

    @classmethod
    def of_turn(cls, turn: Fraction) -> Algebraic:
        """exp(2πi·turn)."""
        check_size(turn.denominator // 8, 1)
        return cls(fmpz_poly.cyclotomic(turn.denominator), lambda: acb(root_of_unity(turn)))

    @classmethod
    def root_of(cls, polynomial: fmpz_poly, enclose: Callable[[], acb]) -> Algebraic:
        """For a number that is known to be a root: its factor is the one that balls never exclude."""
        factors = [factor for factor, _ in polynomial.factor()[1]]

        def attempt() -> fmpz_poly:
            ball = enclose()
            possible = [factor for factor in factors if factor(ball).contains(0)]
            if not possible:
                raise ArithmeticError("a number is not a root of its polynomial")
            if len(possible) > 1:
                raise NeedsPrecision("choose a factor")
            return possible[0]

        return cls(decide(attempt), enclose)

    def ball(self) -> acb:
        if ctx.prec not in self._balls:
            self._balls[ctx.prec] = acb(self._enclose() if self.degree > 1 else self.rational())
        return self._balls[ctx.prec]

    def rational(self) -> fmpq:
        """The value, if the degree is 1."""
        return fmpq(-self.polynomial[0], self.polynomial[1])

    def isolates(self, ball: acb) -> bool:
        """Whether the ball is proved to hold at most one root: there the derivative keeps to a half-plane."""
        return not self.polynomial.derivative()(ball).contains(0)

    def is_zero(self) -> bool:
        return self.polynomial[0] == 0

    def is_real(self) -> bool:
        return self.degree == 1 or self == self.conjugate()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic):
            return NotImplemented

        def attempt() -> bool:
            if not self.ball().overlaps(other.ball()):
                return False
            if not self.isolates(self.ball().union(other.ball())):
                raise NeedsPrecision("compare two algebraic numbers")
            return True

        return self.polynomial == other.polynomial and decide(attempt)

    def conjugate(self) -> Algebraic:
        return Algebraic(self.polynomial, lambda: self.ball().conjugate())

    def _combined(self, other: Algebraic, is_product: bool) -> Algebraic:
        def enclose() -> acb:
            return self.ball() * other.ball() if is_product else self.ball() + other.ball()

        if self.degree < other.degree:
            return other._combined(self, is_product)
        if other.degree == 1:
            value = other.rational()
            if is_product and not value:
                return other
            return Algebraic(self.polynomial(fmpq_poly([0, 1 / value] if is_product else [-value, 1])), enclose)
        bits = self.polynomial.height_bits() * other.degree + other.polynomial.height_bits() * self.degree
        check_size(self.degree * other.degree, 10 * bits)
        s, t = fmpq_mpoly_ctx.get(("s", "t")).gens()
        left: Any = sum(value * s**k for k, value in enumerate(self.polynomial.coeffs()))
        right = sum(
            value * (t**k * s ** (other.degree - k) if is_product else (t - s) ** k)
            for k, value in enumerate(other.polynomial.coeffs())
        )
        resultant = left.resultant(right, 0)
        coefficients = [resultant[0, k] for k in range(self.degree * other.degree + 1)]
        return Algebraic.root_of(primitive(fmpq_poly(coefficients)), enclose)

    def __add__(self, other: Algebraic) -> Algebraic:
        return self._combined(other, False)

    def __mul__(self, other: Algebraic) -> Algebraic:
        return self._combined(other, True)

    def __pow__(self, exponent: int) -> Algebraic:
        if exponent in (0, 1):
            return self if exponent else Algebraic.of(1)
        if exponent == -1:
            return Algebraic(fmpz_poly(self.polynomial.coeffs()[::-1]), lambda: 1 / self.ball())
        check_size(self.degree, abs(exponent) * (self.polynomial.height_bits() - 1))
        field = decide(lambda: NumberField(self.polynomial, isolate(self.polynomial, self.ball)))
        return Algebraic.of(field.generator() ** exponent)

    def __abs__(self) -> Algebraic:
        if self.is_zero():
            return self
        if self.is_real():
            return self * Algebraic.of(sign_of(lambda: self.ball().real))
        return (self * self.conjugate()).root(2)

    def root(self, order: int, enclose: Callable[[], acb] | None = None) -> Algebraic:
        """The root that `enclose` holds; without it, the positive root of a positive number."""
        if order == 1:
            return self
        check_size(self.degree * order, 1)
        return Algebraic.root_of(self.polynomial.inflate(order), enclose or (lambda: acb(self.ball().real.root(order))))
