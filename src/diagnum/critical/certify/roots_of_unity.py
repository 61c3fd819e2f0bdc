"""Roots of cyclotomic factors, which are known without solving."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from ...algebra.graph import Node
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.roots import root_of_unity
from .anchors import USUAL_DEGREE, Anchor
from .krawczyk import CertifiedPoint, certify

if TYPE_CHECKING:
    from ...numbers.recognition import Element

_MOST_EXACT_DEGREE = 128


class RootOfUnity(Anchor):
    """exp(2πi·turn) as a root of `factor`, a multiple of its minimal polynomial. A certificate is seldom asked for."""

    copies = 1

    def __init__(self, turn: Fraction, factor: Node, degree: int, direction: tuple[int, ...]) -> None:
        self.turn, self._factor, self._degree, self._direction = turn, factor, degree, direction
        self._exact = {}

    @cached_property
    def certificate(self) -> CertifiedPoint:  # type: ignore[override]
        with working_precision(4096):
            found = certify([self._factor], self._direction, self.logarithms())
            if found is None or not found.isolates(self.coordinates()):
                raise NeedsPrecision("certify a root of unity")
        return found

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
        return super().exact_coordinates(most_degree) if self._degree <= _MOST_EXACT_DEGREE else None
