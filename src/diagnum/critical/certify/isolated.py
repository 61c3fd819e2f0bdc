"""In one variable, a ball that isolates a root of a known polynomial is certificate enough."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, ctx, fmpz_poly

from ...numbers.isolation import complex_roots
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.roots import root_of_unity, sharpened
from .anchors import Anchor

if TYPE_CHECKING:
    from ...numbers.recognition import Element

_MOST_ISOLATED_AGAIN = 1500  # the degree


class IsolatedRoot(Anchor):
    """A number t for which t^period is the only root of the polynomial in the ball `power`, and a simple one.

    The imaginary part of that ball is exactly 0 or holds no 0. t is real if it can be, and else the principal root.
    """

    copies = 1

    def __init__(self, polynomial: fmpz_poly, power: acb, period: int) -> None:
        self._polynomial, self._power, self._period = polynomial, power, period
        self._is_real_power, self._is_negative = power.imag.is_zero(), power.real < 0
        self._lost = power.bits()  # with so many, it was told from the other roots
        self._exact, self._from_exact = {}, (0, [])
        self._enclosed: tuple[int, list[Any]] = 0, []  # the last precision asked for, and its ball

    @property
    def is_real(self) -> bool:
        return self._is_real_power and not (self._is_negative and self._period % 2 == 0)

    def _sharpen(self) -> None:
        if (better := sharpened(self._polynomial, self._power, self._lost)) is None:
            every = complex_roots(self._polynomial) if self._polynomial.degree() <= _MOST_ISOLATED_AGAIN else []
            if len(meeting := [root for root, _ in every if root.overlaps(self._power)]) != 1:
                raise NeedsPrecision("refine a root of the denominator")
            better = meeting[0]
        self._power = better

    def _root(self) -> Any:
        if not self._is_real_power:
            return self._power.root(self._period)
        modulus = abs(self._power.real).root(self._period)
        if not self._is_negative:
            return modulus
        return -modulus if self.is_real else modulus * root_of_unity(Fraction(1, 2 * self._period))

    def _enclosure(self) -> list[Any]:
        if self._enclosed[0] != ctx.prec:
            with working_precision(ctx.prec + 16):
                if self._power.rel_accuracy_bits() < ctx.prec:
                    self._sharpen()
                root = self._root()
            self._enclosed = ctx.prec, [root]
        return self._enclosed[1]

    def _exact_point(self, most_degree: int) -> list[Element] | None:
        from .exact_roots import exact_root

        return exact_root(self._polynomial.inflate(self._period), self._enclosure, most_degree)
