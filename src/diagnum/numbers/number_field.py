"""A number field Q(α) inside the complex numbers, and exact arithmetic in it."""

from __future__ import annotations

from collections.abc import Callable
from operator import mul, sub
from typing import Any

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from ..runtime.budget import checkpoint
from .isolation import complex_roots
from .precision import working_precision
from .roots import sharpened

_RATIONALS = (int, fmpz, fmpq)


def primitive(polynomial: fmpq_poly | fmpz_poly) -> fmpz_poly:
    """The multiple with coprime whole coefficients, the leading one positive."""
    whole = fmpq_poly(polynomial).numer()
    return whole / (whole.content() if whole.leading_coefficient() > 0 else -whole.content())


def roots_meeting(polynomial: fmpz_poly, ball: acb) -> list[acb]:
    """The isolating balls of the roots that may lie in `ball`. That of a real root has imaginary part exactly 0."""
    return [root for root, _ in complex_roots(polynomial) if root.overlaps(ball)]


def isolate(polynomial: fmpz_poly, enclose: Callable[[], acb]) -> acb:
    """The isolating ball of a number known to be a root. At high precision `enclose()` must hold no other root."""
    bits = ctx.prec
    while True:
        with working_precision(bits):
            roots = roots_meeting(polynomial, enclose())
        if len(roots) == 1:
            return roots[0]
        if not roots:
            raise ValueError("the number is not a root of the polynomial")
        bits *= 2


class NumberField:
    """Q(α), where α is the root of the irreducible `polynomial` that lies in the ball `near`."""

    def __init__(self, polynomial: fmpz_poly, near: acb, is_isolating: bool = False) -> None:
        """With `is_isolating` the caller has proved all that, and `near` is real or off the axis as the root is."""
        self.polynomial = primitive(polynomial)
        self.degree: int = self.polynomial.degree()
        if not is_isolating and [order for _, order in self.polynomial.factor()[1]] != [1]:
            raise ValueError("the polynomial of a number field must be irreducible")
        roots = [near] if is_isolating else roots_meeting(self.polynomial, near)
        if len(roots) != 1:
            raise ValueError("the ball must single out one root of the polynomial")
        self.modulus = fmpq_poly(self.polynomial)
        self._root, self._bits = roots[0], 0 if is_isolating else ctx.prec
        self.telling_bits = max(ctx.prec, near.bits()) if is_isolating else 0  # as many may cancel near the root

    @classmethod
    def rationals(cls) -> NumberField:
        return cls(fmpz_poly([0, 1]), acb(0))

    def root(self) -> acb:
        """α, to the working precision at least."""
        if self._bits < ctx.prec:
            with working_precision(ctx.prec + 256):
                root = sharpened(self.polynomial, self._root, self.telling_bits)
                self._root = isolate(self.polynomial, lambda: self._root) if root is None else root
                self._bits = ctx.prec
        return self._root

    def element(self, value: Any) -> Element:
        """A rational number, or a polynomial (or its list of coefficients) taken at α."""
        return Element(self, fmpq_poly([value] if isinstance(value, _RATIONALS) else value) % self.modulus)

    def generator(self) -> Element:
        return self.element([0, 1])


class Element:
    """`residue`(α), with the residue of lower degree than the field. Immutable."""

    __slots__ = ("field", "residue")

    def __init__(self, field: NumberField, residue: fmpq_poly) -> None:
        self.field = field
        self.residue = residue

    def _operand(self, other: Any) -> Any:
        if isinstance(other, Element):
            if other.field is not self.field:
                raise ValueError("the numbers belong to different fields")
            return other.residue
        return other if isinstance(other, _RATIONALS) else None

    def __add__(self, other: Any) -> Element:
        operand = self._operand(other)
        return NotImplemented if operand is None else Element(self.field, self.residue + operand)

    def __sub__(self, other: Any) -> Element:
        operand = self._operand(other)
        return NotImplemented if operand is None else Element(self.field, self.residue - operand)

    def __rsub__(self, other: Any) -> Element:
        return (-self).__add__(other)

    def __neg__(self) -> Element:
        return Element(self.field, -self.residue)

    def __mul__(self, other: Any) -> Element:
        operand = self._operand(other)
        return NotImplemented if operand is None else Element(self.field, self.residue * operand % self.field.modulus)

    __radd__ = __add__
    __rmul__ = __mul__

    def inverse(self) -> Element:
        if self.is_zero():
            raise ZeroDivisionError("division by zero in a number field")
        checkpoint("dividing algebraic numbers")
        return Element(self.field, self.residue.xgcd(self.field.modulus)[1])

    def __truediv__(self, other: Any) -> Element:
        if isinstance(other, _RATIONALS):
            return self * (1 / fmpq(other))
        return self * other.inverse() if isinstance(other, Element) else NotImplemented

    def __rtruediv__(self, other: Any) -> Element:
        return self.inverse().__mul__(other)

    def __pow__(self, exponent: int) -> Element:
        base, result = self.inverse() if exponent < 0 else self, self.field.element(1)
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def __eq__(self, other: object) -> bool:
        operand = self._operand(other)
        return NotImplemented if operand is None else (self.residue - operand).is_zero()

    def __hash__(self) -> int:
        return hash(self.residue[0] if self.is_rational() else tuple(self.residue.coeffs()))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __repr__(self) -> str:
        return f"Element({self.residue} where {self.field.polynomial} = 0)"

    def is_zero(self) -> bool:
        return self.residue.is_zero()

    def is_rational(self) -> bool:
        return self.residue.degree() < 1

    def is_real(self) -> bool:
        return self.ball().imag.is_zero()

    def _enclosure(self) -> acb:
        """A ball with the working precision, however much cancels."""
        wanted, guard = ctx.prec, 32
        while True:
            with working_precision(wanted + guard):
                value = acb_poly(self.residue.numer())(self.field.root()) / self.residue.denom()
            if value.rel_accuracy_bits() >= wanted:
                return value
            guard *= 4

    def ball(self) -> acb:
        """The number at the working precision. The imaginary part is exactly 0 if and only if the number is real."""
        if self.is_rational():
            return acb(self.residue[0])
        # A number may be very nearly real, and then its conjugates would take minutes to isolate.
        for more in (0, max(2 * self.field.telling_bits, 4 * self.field.polynomial.height_bits())):
            with working_precision(ctx.prec + more):
                value = self._enclosure()
            if value.imag.is_zero() or not value.imag.contains(0):
                return value
        return isolate(self.minimal_polynomial(), self._enclosure)

    def minimal_polynomial(self) -> fmpz_poly:
        """Primitive, with a positive leading coefficient."""
        if self.is_rational():
            return primitive(fmpq_poly([-self.residue[0], 1]))
        # The trace of β is the leading coefficient of β·P′ mod P over that of P, and Newton's identities turn the
        # traces of the powers into the characteristic polynomial, a power of the minimal one.
        modulus, degree = self.field.modulus, self.field.degree
        weighted, traces, coefficients = modulus.derivative(), [], [fmpq(1)]
        for k in range(1, degree + 1):
            checkpoint("finding a minimal polynomial")
            weighted = weighted * self.residue % modulus
            traces.append(weighted[degree - 1] / modulus[degree])
            coefficients.append(-sum(map(mul, traces, reversed(coefficients)), fmpq(0)) / k)
        return primitive(fmpq_poly(coefficients[::-1]).factor_squarefree()[1][0][0])


def quotient_polynomial(above: Element, below: Element) -> fmpz_poly:
    """The minimal polynomial of above/below. The norm of t·below - above is a power of it, and its values fix it."""
    monic, differences = above.field.modulus / above.field.modulus.leading_coefficient(), []
    for t in range(monic.degree() + 1):
        checkpoint("finding a minimal polynomial")
        differences.append(monic.resultant((below * t - above).residue))
    norm, binomial = fmpq_poly(), fmpq_poly([1])
    for k in range(len(differences)):  # Newton's interpolation
        norm += binomial * differences[0]
        binomial *= fmpq_poly([-k, 1]) / (k + 1)
        differences = list(map(sub, differences[1:], differences))
    return primitive(norm.factor_squarefree()[1][0][0])
