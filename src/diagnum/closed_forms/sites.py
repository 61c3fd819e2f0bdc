"""A contributing point in a number field, and the exact terms that it gives."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import factorial, prod

from flint import acb, arb, ctx, fmpq_poly, fmpz_poly

from ..algebra.graph import Node
from ..algebra.polynomials import TooLargeToExpand, expand
from ..algebra.tape import monomial_value
from ..critical.certify.anchors import anchor_through, is_the_point
from ..critical.expand.saddle import Saddle
from ..critical.expand.sites import Site
from ..errors import Refusal
from ..numbers.algebraic import Algebraic, TooComplicated, bits_of, check_size
from ..numbers.isolation import complex_roots
from ..numbers.precision import working_precision
from ..numbers.recognition import Element, NumberField
from ..runtime.budget import checkpoint, time_limit

_BASIS_SECONDS = 4.0
_MOST_BASIS_DIMENSION = 6
_MOST_DEGREE = 128
_MATCHING_BITS = 4096
_MOST_DIVIDED_BITS = 150_000  # in one number: a division takes time quadratic in this, and cannot be interrupted


def _from_basis(site: Site) -> list[Element] | None:
    """The point as a Gröbner basis proposes it, proved like a guess: it solves the equations, and lies in the box."""
    from ..critical.find.solvers.groebner import solve_exactly

    direction = site.diagonal.direction
    if len(site.factors) > 1 or not 1 < len(direction) <= _MOST_BASIS_DIMENSION:
        return None
    try:
        with time_limit(_BASIS_SECONDS):
            solved = solve_exactly(expand(site.factors[0], len(direction)).numerator, direction).parametrisation
    except (Refusal, TooLargeToExpand):
        checkpoint("finding closed forms")
        return None
    if solved is None or not (anchor := anchor_through(site.factors, direction, site.coordinates)):
        return None
    tops, divisor = [fmpz_poly(list(top)) for top in solved.numerators], fmpz_poly(list(solved.divisor))
    factors = [f for part in (solved.simple, solved.multiple) for f, _ in fmpz_poly(list(part)).factor()[1]]
    with working_precision(_MATCHING_BITS):
        rows = list(zip(tops, solved.scales, map(acb, site.coordinates()), strict=True))
        matches = [
            (factor, root)
            for factor in factors
            if factor.degree() <= _MOST_DEGREE
            for root, _ in complex_roots(factor)
            if all(top(root).overlaps(ball * scale * divisor(root)) for top, scale, ball in rows)
        ]
        if len(matches) != 1:
            return None
        field = NumberField(*matches[0])
        inverse = field.element(divisor).inverse()
        point = [field.element(fmpq_poly(top, scale)) * inverse for top, scale, _ in rows]
        check_size(field.degree, max(map(bits_of, point)))
        return point if is_the_point(anchor.certificate, point) else None


def base_of(point: list[Element], direction: Sequence[int]) -> Algebraic:
    """point^(-direction)."""
    height = point[0].field.polynomial.height_bits()
    sizes = [0 if entry in (1, -1) else bits_of(entry) + height for entry in point]
    check_size(1, sum(size * step for size, step in zip(sizes, direction, strict=True)))
    return Algebraic.of(monomial_value(point, list(enumerate(direction)))) ** -1


class ExactSite:
    """Whatever needs the point raises TooComplicated if the point is not recognised."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.pi_power = Fraction(len(site.orders) - site.diagonal.dimension, 2)
        self._ratios: dict[Node, list[Element]] = {}
        self._constants: dict[int, acb] = {}

    @cached_property
    def _recognised(self) -> list[Element] | None:
        if not all(factor.is_rational for factor in self.site.factors):
            return None
        try:
            point = self.site.exact_coordinates() or _from_basis(self.site)
        except TooComplicated:
            return None
        return point if point and point[0].field.degree <= _MOST_DEGREE else None

    @property
    def point(self) -> list[Element]:
        if self._recognised is None:
            raise TooComplicated
        return self._recognised

    @cached_property
    def base(self) -> Algebraic:
        return base_of(self.point, self.site.diagonal.direction)

    @cached_property
    def saddle(self) -> Saddle:
        field = self.point[0].field
        if field.degree * max(field.polynomial.height_bits(), *map(bits_of, self.point)) > _MOST_DIVIDED_BITS:
            raise TooComplicated
        return self.site.saddle(self.point)

    @cached_property
    def constant_inverse_squared(self) -> Element:
        """Inverted, since the determinant is by far the largest number here, and dividing by it would take longest."""
        saddle, degree = self.saddle, self.point[0].field.degree
        check_size(degree, max(map(bits_of, saddle.multipliers)) * (saddle.freedom + 2 * sum(self.site.orders)))
        check_size(1, sum(order * order.bit_length() for order in self.site.orders))  # of the factorials
        poles = prod(m**-k * factorial(k - 1) for m, k in zip(saddle.multipliers, self.site.orders, strict=True))
        return poles * poles * saddle.determinant * 2**saddle.freedom

    def _constant(self) -> acb:
        """The saddle's constant without its power of π. The ball settles which square root is meant."""
        if ctx.prec not in self._constants:
            saddle = self.site.saddle(self.site.coordinates())
            self._constants[ctx.prec] = acb(saddle.constant(self.site.orders) * arb.pi().sqrt() ** saddle.freedom)
        return self._constants[ctx.prec]

    def coefficient(self, numerator: Node, order: int) -> Algebraic | None:
        """That of base^n·n^(site.power - order), over π^pi_power. None if it is zero."""
        if order >= len(self._ratios.get(numerator, ())):
            if not (amplitude := self.site.amplitude(numerator)).is_rational:
                raise TooComplicated
            (self._ratios[numerator],) = self.site.ratios(self.saddle, [amplitude], order + 1)
        ratio = self._ratios[numerator][order]
        if ratio.is_zero():
            return None
        check_size(ratio.field.degree, 2 * bits_of(ratio))
        if not ratio.is_rational() and ratio.field.degree * bits_of(ratio) > _MOST_DIVIDED_BITS:
            raise TooComplicated
        square = Algebraic.of_quotient(self.constant_inverse_squared, ratio * ratio) ** -1
        return square.root(2, lambda: self._constant() * ratio.ball())
