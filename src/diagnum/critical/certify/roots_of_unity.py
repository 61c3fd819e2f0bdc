"""Roots of cyclotomic factors, which are known without solving."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd
from typing import TYPE_CHECKING, Any

from flint import acb, arb, fmpz

from ...algebra.factoring import orders_of_binomial
from ...algebra.graph import Node, add, monomial, multiply
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.roots import root_of_unity
from .anchors import USUAL_DEGREE, Anchor
from .krawczyk import CertifiedPoint, certify

if TYPE_CHECKING:
    from ...numbers.recognition import Element

_MOST_EXACT_DEGREE = 128
_MOST_SUMMED_DEGREE = 16


@lru_cache(maxsize=16)
def _in_binomials(order: int) -> Node:
    """Φ_k = ∏ (1 - x^d)^μ(k/d) over the divisors of k, for k > 1. Only 1 - x^k vanishes at its roots."""
    divisors = orders_of_binomial(order, -1)
    return multiply((add([(monomial([(0, d)]), -1)], 1), int(fmpz(order // d).moebius_mu())) for d in divisors)


class RootOfUnity(Anchor):
    """exp(2πi·turn) as a root of `factor`, its minimal polynomial with a constant term of 1.

    A certificate is seldom asked for.
    """

    copies = 1

    def __init__(self, turn: Fraction, factor: Node, degree: int, direction: tuple[int, ...]) -> None:
        self.turn, self._factor, self.degree, self._direction = turn, factor, degree, direction
        self._exact = {}

    def of_its_order(self) -> list[RootOfUnity]:
        """The roots of the factor, one of each conjugate pair."""
        order = self.turn.denominator
        turns = (Fraction(k, order) for k in range(order // 2 + 1) if gcd(k, order) == 1)
        return [RootOfUnity(turn, self._factor, self.degree, self._direction) for turn in turns]

    @cached_property
    def certificate(self) -> CertifiedPoint:  # type: ignore[override]
        with working_precision(4096):
            found = certify([self._factor], self._direction, self.logarithms())
            if found is None or not found.isolates(self.coordinates()):
                raise NeedsPrecision("certify a root of unity")
        return found

    def respelled(self, factor: Node) -> Node:
        """The same function, in few steps if it is this root's factor. It may be undefined at other roots of unity."""
        is_long = factor is self._factor and self.degree > _MOST_SUMMED_DEGREE
        return _in_binomials(self.turn.denominator) if is_long else factor

    @property
    def is_real(self) -> bool:
        return self.turn.denominator <= 2

    def shortcut(self) -> None:
        return None

    def _distinct_coordinates(self) -> list[Any]:
        return [root_of_unity(self.turn)]

    def radii(self) -> list[arb]:
        return [arb(1)]

    def logarithms(self) -> list[acb]:
        return [acb(0, 2 * arb.pi() * self.turn.numerator / self.turn.denominator)]

    def exact_coordinates(self, most_degree: int = USUAL_DEGREE) -> list[Element] | None:
        return super().exact_coordinates(most_degree) if self.degree <= _MOST_EXACT_DEGREE else None
