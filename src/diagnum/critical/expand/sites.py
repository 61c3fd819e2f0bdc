"""One contributing point, and the coefficients of its expansion."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from flint import acb, arb

from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node, multiply
from ...algebra.lattices import Angles
from ...algebra.remainders import Remainders
from ...algebra.tape import tape_of
from ...numbers.linear import is_nonzero
from ..certify.anchors import USUAL_DEGREE, Anchor, anchor_through, rotated
from ..certify.roots_of_unity import RootOfUnity
from ..certify.symmetric import Symmetry, symmetry_of
from ..prove.contributors import Orbit
from .laplace import Laplace, is_affordable
from .residues import residue_ratios
from .saddle import Saddle

_ALWAYS_SETTLED = 3  # orders
_LEAST_SEPARATED = 4  # variables


@lru_cache(maxsize=32)
def _half(number: int) -> Fraction:
    return Fraction(number, 2)


@dataclass
class Site:
    """One contributing point, standing for its orbit under the denominator's group of rotations."""

    diagonal: Diagonal
    orbit: Orbit
    angles: Angles
    remainders: Remainders | None = None
    _amplitudes: dict[Node, Node] = field(default_factory=dict)  # kept, and with them their tapes
    _exact_ratios: dict[Node, list[Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.factors = list(map(self.diagonal.factors.__getitem__, self.orbit.vanishing))
        self.orders = list(map(self.diagonal.orders.__getitem__, self.orbit.vanishing))
        self.is_turned = any(self.angles)
        self._twice_the_power = 2 * sum(self.orders) - len(self.orders) - len(self.diagonal.direction)

    @property
    def power(self) -> Fraction:
        """The power of n in the leading term, unless the numerator vanishes."""
        return _half(self._twice_the_power)

    @property
    def next_power(self) -> Fraction | None:
        """That of the second order, if there is one."""
        return None if self.order_count == 1 else _half(self._twice_the_power - 2)

    @property
    def order_count(self) -> int | None:
        """Where as many factors cross as there are variables, the expansion is a polynomial in n of this many terms."""
        return self._twice_the_power // 2 + 1 if len(self.orders) == len(self.diagonal.direction) else None

    @property
    def symmetry(self) -> Symmetry | None:
        """That of the factor itself. The anchor may have been certified on another function with the same zeros."""
        is_on_the_line = self.orbit.anchor.copies > 1 and len(set(self.angles)) == 1
        return symmetry_of(self.factors[0], self.diagonal.direction) if is_on_the_line else None

    def coordinates(self) -> list[Any]:
        coordinates = self.orbit.anchor.coordinates()
        return rotated(coordinates, self.angles) if self.is_turned else coordinates

    @cached_property
    def _own_anchor(self) -> Anchor | None:
        return anchor_through(self.factors, self.diagonal.direction, self.coordinates)

    def exact_coordinates(self, most_degree: int = USUAL_DEGREE) -> list[Any] | None:
        """The point in a number field, proved; None if it is not recognised."""
        if all(angle.denominator <= 2 for angle in self.angles):
            point = self.orbit.anchor.exact_coordinates(most_degree)
            return point and [-entry if angle else entry for entry, angle in zip(point, self.angles, strict=True)]
        return self._own_anchor.exact_coordinates(most_degree) if self._own_anchor else None

    def _in_a_small_field(self) -> list[Any] | None:
        """A division in a large one can take minutes, and cannot be interrupted."""
        point = self.exact_coordinates()
        return point if point and point[0].field.degree <= USUAL_DEGREE else None

    def saddle(self, point: Sequence[Any]) -> Saddle:
        anchor = self.orbit.anchor
        factors = list(map(anchor.respelled, self.factors)) if isinstance(anchor, RootOfUnity) else self.factors
        return Saddle(point, factors, self.diagonal.direction, self.symmetry)

    def amplitude(self, numerator: Node) -> Node:
        """The numerator over the factors that do not vanish here, or a function that gives the same orders."""
        if self.remainders and (short := self.remainders.amplitude(numerator, self.orbit.vanishing[0])):
            return short
        if len(self.factors) == len(self.diagonal.factors):
            return numerator
        pairs = enumerate(zip(self.diagonal.factors, self.diagonal.orders, strict=True))
        others = [(factor, -order) for index, (factor, order) in pairs if index not in self.orbit.vanishing]
        return self._amplitudes.setdefault(numerator, multiply([(numerator, 1), *others]))

    def ratios(self, saddle: Saddle, amplitudes: Sequence[Node], count: int) -> list[list[Any]]:
        """For each amplitude, the coefficients of `count` orders over the saddle's constant, in the saddle's field."""
        if count == 1:
            zero = saddle.point[0] * 0
            return [[zero + tape_of(amplitude).value(saddle.point)] for amplitude in amplitudes]
        if self.diagonal.dimension == 1 and count <= self.orders[0] and isinstance(saddle.point[0], arb | acb):
            return residue_ratios(saddle, self.orders[0], amplitudes, count)
        if self.diagonal.dimension >= _LEAST_SEPARATED:
            from .separated import separated_ratios

            found = [separated_ratios(saddle, self.orders, amplitude, count) for amplitude in amplitudes]
            if all(found):
                return list(filter(None, found))
        laplace = Laplace(saddle, self.orders, count)
        return [laplace.ratios(amplitude) for amplitude in amplitudes]

    def is_affordable(self, saddle: Saddle, amplitudes: Iterable[Node], count: int, share: float) -> bool:
        if is_affordable(saddle, self.orders, count, share):
            return True
        from .separated import separation_for

        return all(separation_for(saddle, amplitude, count, share) for amplitude in amplitudes)

    def _is_zero_by_the_equations(self, value: Any, amplitude: Node) -> bool:
        if len(self.factors) > 1 or not (isinstance(value, arb | acb) and value.is_finite()):
            return False
        from .vanishing import vanishes_where_critical

        return vanishes_where_critical(amplitude, self.factors[0], self.diagonal.direction)

    def settled(self, ratios: list[Any], amplitude: Node) -> list[Any | None]:
        """The balls, with None for each that is proved zero. One that cannot be decided stays a ball round zero."""
        needed = max((order + 1 for order, ratio in enumerate(ratios) if not is_nonzero(ratio)), default=0)
        if needed == 1 and self._is_zero_by_the_equations(ratios[0], amplitude):
            return [None, *ratios[1:]]
        # A long run of zeros is settled only once it has ended, since exact orders are slow.
        is_due = needed <= _ALWAYS_SETTLED or any(map(is_nonzero, ratios))
        if is_due and needed > len(self._exact_ratios.get(amplitude, ())) and (point := self._in_a_small_field()):
            (self._exact_ratios[amplitude],) = self.ratios(self.saddle(point), [amplitude], needed)
        exact = self._exact_ratios.get(amplitude, []) if isinstance(ratios[0], arb | acb) else ratios
        return [None if number.is_zero() else number.ball() for number in exact[: len(ratios)]] + ratios[len(exact) :]
