"""The bases that belong to a singularity, with labels that say what is proved about their moduli and phases."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, fmpz_mpoly_ctx, fmpz_poly

from ...numbers.number_field import NumberField, primitive, roots_meeting
from ...numbers.roots import name_of_root, positive_root
from ...series.waves import Base, modulus_labels

_MOST_PAIRED_DEGREE = 14  # the products of two roots have up to its square
_MOST_NAMED_DEGREE = 120
_MOST_DENOMINATOR = 2000


def _reciprocal(polynomial: fmpz_poly) -> fmpz_poly:
    return primitive(fmpz_poly(polynomial.coeffs()[::-1]))


def _products_of_roots(polynomial: fmpz_poly) -> fmpz_poly:
    ring, degree = fmpz_mpoly_ctx.get(("x", "y")), polynomial.degree()
    terms = list(enumerate(polynomial.coeffs()))
    plain = ring.from_dict({(0, k): value for k, value in terms})
    products = plain.resultant(ring.from_dict({(k, degree - k): value for k, value in terms}), "y").to_dict()
    return fmpz_poly([products.get((k, 0), 0) for k in range(degree * degree + 1)])


def _squared_modulus_polynomial(polynomial: fmpz_poly, ball: acb) -> fmpz_poly | None:
    """One that has the squared modulus of the root among its own roots."""
    if exact := _real_power(polynomial, ball):
        _, power, moduli = exact
        return fmpz_poly((moduli * moduli(fmpz_poly([0, -1]))).coeffs()[::2]).inflate(power)
    deflated, period = polynomial.deflation()
    return _products_of_roots(deflated).inflate(period) if deflated.degree() <= _MOST_PAIRED_DEGREE else None


def squared_modulus_name(polynomial: fmpz_poly, ball: acb) -> Hashable | None:
    """Equal for roots of equal modulus, and for no others. None if that is out of reach."""
    squares = _squared_modulus_polynomial(polynomial, ball)
    return None if squares is None else name_of_root(squares, acb(abs(ball) ** 2))


def _name(polynomial: fmpz_poly | None, power: int, ball: acb) -> Hashable | None:
    """Of the number in the ball, whose power is a root of the polynomial."""
    if polynomial is None:
        return None
    factors = [factor for factor, _ in polynomial.factor()[1] if factor(ball**power).contains(0)]
    if len(factors) != 1 or factors[0].degree() * power > _MOST_NAMED_DEGREE:
        return None
    return name_of_root(factors[0].inflate(power), ball)


def _real_power(polynomial: fmpz_poly, ball: acb) -> tuple[Fraction, int, fmpz_poly] | None:
    """If a power of the root is real: the root's turn, that power, and a polynomial for that power of its modulus."""
    if ball.imag.is_zero():
        turn, power, real = Fraction(int(ball.real < 0), 2), 1, polynomial
    else:
        turns = ball.arg() / (2 * arb.pi())
        turn = Fraction(float(turns)).limit_denominator(_MOST_DENOMINATOR)
        if not abs(turns * turn.denominator - turn.numerator) < 1e-40 or len(roots_meeting(polynomial, ball)) > 1:
            return None
        # Once the power is proved real the guess is exact, since fractions of that denominator lie far apart.
        power = (2 * turn).denominator
        exact = NumberField(polynomial, ball).generator() ** power
        if not exact.is_real():
            return None
        real = exact.minimal_polynomial()
    return turn % 1, power, real if (turn * power).denominator == 1 else real(fmpz_poly([0, -1]))


@dataclass(frozen=True)
class BaseLabel:
    """Of the `period` numbers b with b^period = 1/ρ."""

    period: int
    modulus: Hashable
    phase: Hashable | None  # None if `turn` is the whole phase
    turn: Fraction

    def bases(self, point: acb) -> list[Base]:
        modulus = positive_root(1 / abs(point), self.period)
        if self.phase is None:
            first = Base(modulus_labels([self.modulus]), (), self.turn, modulus)
        else:
            phase = acb(0, -point.arg() / self.period).exp()
            first = Base(modulus_labels([self.modulus]), ((self.phase, -1),), self.turn, modulus, phase)
        return [first.turned(Fraction(k, self.period)) for k in range(self.period)]


def label_bases(polynomial: fmpz_poly, point: acb, period: int, modulus: Hashable | None = None) -> BaseLabel:
    """For a singularity on or above the real axis. `modulus` labels its modulus, if another has the same.

    Where they are in reach the labels are the numbers' own names, as the method of critical points gives them.
    """
    inverse, value, unique = _reciprocal(polynomial), 1 / point, object()
    if exact := _real_power(inverse, value):
        turn, power, moduli = exact
        name = modulus or _name(moduli, power * period, acb(positive_root(abs(value), period)))
        return BaseLabel(period, name or unique, None, turn / period)
    name = _name(inverse, period, value.conjugate().root(period)) or unique
    return BaseLabel(period, modulus or name, name, Fraction(0))


def shared_modulus(polynomial: fmpz_poly, point: acb, period: int) -> Hashable:
    """A label for the modulus of the bases of a singularity, and of any other on the same circle."""
    value = 1 / point
    squares = _squared_modulus_polynomial(_reciprocal(polynomial), value)
    return _name(squares, 2 * period, acb(positive_root(abs(value), period))) or object()
