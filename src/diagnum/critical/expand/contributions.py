"""The expansion of one diagonal: the sum of what its contributing points give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce
from itertools import islice
from typing import Any

from flint import acb, arb

from ...algebra.derivatives import gradient
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node, multiply
from ...algebra.lattices import Angles
from ...algebra.periods import Periods
from ...algebra.question import Question
from ...algebra.tape import integer_power, tape_of
from ...errors import Reason, Refusal
from ...findings import Point
from ...numbers.growth import inverse_power
from ...numbers.linear import as_ball, is_nonzero
from ...numbers.precision import working_precision
from ...numbers.roots import root_of_unity
from ...series.parts import Part
from ...series.waves import Waves
from ..certify.anchors import USUAL_DEGREE, Anchor, anchor_through, rotated
from ..certify.symmetric import Symmetry, symmetry_of
from ..prove.contributors import Contributors, Orbit
from .labels import BaseLabel, label_base
from .laplace import Laplace, is_affordable
from .saddle import Saddle

_MOST_SITES = 4096
_ALWAYS_SETTLED = 3  # orders
MOST_LISTED = 64
_UNASKED_SHARE = 0.004
_CLOSE = 0.15
_NEAR_A_CHANGE = (
    "Another set of the denominator's factors comes close to deciding the asymptotics, so the formula may need a large "
    "n before it is accurate."
)


@dataclass
class Site:
    """One contributing point, standing for its orbit under the denominator's group of rotations."""

    diagonal: Diagonal
    orbit: Orbit
    angles: Angles
    _exact_ratios: dict[Node, list[Any]] = field(default_factory=dict)

    @cached_property
    def factors(self) -> list[Node]:
        return [self.diagonal.factors[index] for index in self.orbit.vanishing]

    @cached_property
    def orders(self) -> list[int]:
        return [self.diagonal.orders[index] for index in self.orbit.vanishing]

    @property
    def power(self) -> Fraction:
        """The power of n in the leading term, unless the numerator vanishes."""
        return Fraction(2 * sum(self.orders) - len(self.orders) - self.diagonal.dimension, 2)

    @property
    def order_count(self) -> int | None:
        """Where as many factors cross as there are variables, the expansion is a polynomial in n of this many terms."""
        return int(self.power) + 1 if len(self.orders) == self.diagonal.dimension else None

    @cached_property
    def symmetry(self) -> Symmetry | None:
        """That of the factor itself. The anchor may have been certified on another function with the same zeros."""
        is_on_the_line = self.orbit.anchor.copies > 1 and len(set(self.angles)) == 1
        return symmetry_of(self.factors[0], self.diagonal.direction) if is_on_the_line else None

    def coordinates(self) -> list[Any]:
        return rotated(self.orbit.anchor.coordinates(), self.angles)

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
        return Saddle(point, self.factors, self.diagonal.direction, self.symmetry)

    def amplitude(self, numerator: Node) -> Node:
        """The numerator over the factors that do not vanish here."""
        pairs = enumerate(zip(self.diagonal.factors, self.diagonal.orders, strict=True))
        others = [(factor, -order) for index, (factor, order) in pairs if index not in self.orbit.vanishing]
        return multiply([(numerator, 1), *others]) if others else numerator

    def ratios(self, saddle: Saddle, amplitudes: Sequence[Node], count: int) -> list[list[Any]]:
        """For each amplitude, the coefficients of `count` orders over the saddle's constant, in the saddle's field."""
        if count == 1:
            zero = saddle.point[0] * 0
            return [[zero + tape_of(amplitude).value(saddle.point)] for amplitude in amplitudes]
        laplace = Laplace(saddle, self.orders, count)
        return [laplace.ratios(amplitude) for amplitude in amplitudes]

    def settled(self, ratios: list[Any], amplitude: Node) -> list[Any | None]:
        """The balls, with None for each that is proved zero. One that cannot be decided stays a ball round zero."""
        needed = max((order + 1 for order, ratio in enumerate(ratios) if not is_nonzero(ratio)), default=0)
        # A long run of zeros is settled only once it has ended, since exact orders are slow.
        is_due = needed <= _ALWAYS_SETTLED or any(map(is_nonzero, ratios))
        if is_due and needed > len(self._exact_ratios.get(amplitude, ())) and (point := self._in_a_small_field()):
            (self._exact_ratios[amplitude],) = self.ratios(self.saddle(point), [amplitude], needed)
        exact = self._exact_ratios.get(amplitude, []) if isinstance(ratios[0], arb | acb) else ratios
        return [None if number.is_zero() else number.ball() for number in exact[: len(ratios)]] + ratios[len(exact) :]


class Contributions(Part):
    """A diagonal with its contributing points."""

    method = "points"

    def __init__(self, question: Question, diagonal: Diagonal, contributors: Contributors) -> None:
        self.question, self.diagonal, self.contributors = question, diagonal, contributors
        self.proof, self.assumptions = contributors.proof, contributors.assumptions
        self.periods = Periods(diagonal, [orbit.angles for orbit in contributors.orbits])
        if sum(orbit.angles.size for orbit in contributors.orbits) > _MOST_SITES * self.periods.group.size:
            raise Refusal(Reason.TOO_LARGE, f"More than {_MOST_SITES} essentially different points contribute.")
        self.sites = [
            Site(diagonal, orbit, angles)
            for orbit in contributors.orbits
            for angles in orbit.angles.solutions(modulo=self.periods.group)
        ]
        self._labels: dict[tuple[Anchor, bool], BaseLabel] = {}
        self._saddles: list[tuple[Saddle, Any]] = []

    def is_zero(self) -> bool:
        return not self.periods.numerators

    def growth(self) -> arb:
        radii = (orbit.anchor.radii() for orbit in self.contributors.orbits)
        return reduce(arb.max, (inverse_power(radius, self.diagonal.direction) for radius in radii))

    def zero_classes(self) -> tuple[int, set[int]]:
        return self.periods.period, set(range(self.periods.period)) - self.periods.numerators.keys()

    def hints(self) -> list[list[acb]]:
        return [orbit.anchor.logarithms() for orbit in self.contributors.orbits]

    def numerator_may_vanish(self) -> bool:
        """If it does, it may share a factor with the denominator."""
        if self.diagonal.numerator.is_constant:
            return not self.diagonal.numerator.constant
        with working_precision(96):
            tapes = [tape_of(part) for part in self.periods.numerators.values() if not part.is_constant]
            return not all(is_nonzero(tape.value(site.coordinates())) for site in self.sites for tape in tapes)

    def label(self, anchor: Anchor, has_rivals: bool) -> BaseLabel:
        has_rivals = has_rivals or len({orbit.anchor for orbit in self.contributors.orbits}) > 1
        if (anchor, has_rivals) not in self._labels:
            self._labels[anchor, has_rivals] = label_base(anchor, self.diagonal.direction, has_rivals)
        return self._labels[anchor, has_rivals]

    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        """`count` orders at each point, at the working precision."""
        waves, period = Waves(), self.periods.period
        roots = [root_of_unity(Fraction(-j, period)) for j in range(period)]
        self._saddles = []
        for site in self.sites:
            turn = -sum(a * angle for a, angle in zip(self.diagonal.direction, site.angles, strict=True) if angle)
            base = self.label(site.orbit.anchor, has_rivals).base().turned(Fraction(turn))
            bases = [base.turned(Fraction(j, period)) for j in range(period)]
            waves.bases.add(base)
            exact = None if any(site.angles) else site.orbit.anchor.shortcut()
            saddle = site.saddle(exact or site.coordinates())
            constant = saddle.constant(site.orders)
            self._saddles.append((saddle, constant))
            constant = constant * (self.periods.group.size * (1 + site.orbit.with_conjugates)) / period
            own_count = min(count, site.order_count or count)
            if own_count != site.order_count:
                waves.admit_error(site.power - own_count)
            amplitudes = [site.amplitude(part) for part in self.periods.numerators.values()]
            found = site.ratios(saddle, amplitudes, own_count)
            for residue, amplitude, ratios in zip(self.periods.numerators, amplitudes, found, strict=True):
                for order, ratio in enumerate(site.settled(ratios, amplitude)):
                    if ratio is not None:
                        for j, turned in enumerate(bases):
                            waves.include(turned, site.power - order, constant * ratio * roots[j * residue % period])
        return waves.real_part()

    def stored_numbers(self, count: int) -> int:
        steps = sum(len(tape_of(factor).steps) for factor in self.diagonal.factors)
        dimension = self.diagonal.dimension
        leading = sum(4 * steps + (0 if site.symmetry else 4 * dimension**2) for site in self.sites)
        return leading * count ** min(dimension, 3)

    def is_cheap(self, count: int) -> bool:
        share = (1.0 if count == 2 else _UNASKED_SHARE) / len(self.sites)
        pairs = zip(self.sites, self._saddles, strict=True)
        return all(is_affordable(saddle, site.orders, count, share) for site, (saddle, _) in pairs)

    def notes(self) -> tuple[str, ...]:
        abridged = f"{self.point_count:,} points contribute; of those that differ by a period, one is listed."
        is_abridged = self.point_count > MOST_LISTED
        return self.contributors.notes + (_NEAR_A_CHANGE,) * self._is_near_a_change() + (abridged,) * is_abridged

    def _is_near_a_change(self) -> bool:
        """Whether the direction is close to one at which other factors take over."""
        site, direction = self.sites[0], self.diagonal.direction
        if len(self.diagonal.factors) == 1:
            return False
        with working_precision(96):
            point = site.coordinates()
            jets = [gradient(tape_of(factor), point) for factor in self.diagonal.factors]
            gaps = [
                abs(value) / sum(map(abs, slopes))
                for j, (value, slopes) in enumerate(jets)
                if j not in site.orbit.vanishing
            ]
            saddle = site.saddle(point)
            gaps += [
                abs(m * sum(g)) / sum(direction) for m, g in zip(saddle.multipliers, saddle.gradients, strict=True)
            ]
            return any(gap < _CLOSE for gap in gaps)

    @property
    def point_count(self) -> int:
        return sum(orbit.angles.size * (1 + orbit.with_conjugates) for orbit in self.contributors.orbits)

    def points(self) -> list[Point]:
        """After `waves`, at its precision. Of very many points, one from each orbit of the rotations."""
        rotations = list(islice(self.periods.group.solutions(), MOST_LISTED if self.point_count <= MOST_LISTED else 1))
        points = []
        for site, (saddle, constant) in zip(self.sites, self._saddles, strict=True):
            for rotation in rotations:
                points.append(self._point(site, saddle, constant, rotated(site.coordinates(), rotation)))
                if site.orbit.with_conjugates:
                    points.append(_conjugate(points[-1]))
        return points

    def _point(self, site: Site, saddle: Saddle, constant: Any, coordinates: list[Any]) -> Point:
        b0 = determinant = None
        if site.orders == [1]:
            last, freedom = arb(self.diagonal.direction[-1]), saddle.freedom
            amplitude = tape_of(site.amplitude(self.diagonal.numerator)).value(coordinates)
            b0 = acb(constant * amplitude * (integer_power(last.sqrt(), freedom) if freedom else 1))
            determinant = acb(as_ball(saddle.determinant) / integer_power(last, freedom + 2))
        return Point(self.diagonal.names, tuple(map(acb, coordinates)), tuple(site.orders), b0, determinant)


def _conjugate(point: Point) -> Point:
    b0, determinant = (None if ball is None else ball.conjugate() for ball in (point.b0, point.hessian_determinant))
    coordinates = tuple(entry.conjugate() for entry in point.coordinates)
    return Point(point.variables, coordinates, point.pole_orders, b0, determinant)
