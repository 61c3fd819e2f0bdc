"""The expansion of one diagonal: the sum of what its contributing points give."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import islice
from typing import Any

from flint import acb, arb

from ...algebra.curvature import has_sparse_hessian
from ...algebra.derivatives import add_multiple, monomial_weights
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node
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
from ..certify.anchors import Anchor, rotated
from ..prove.contributors import Contributors
from .labels import BaseLabel, label_base
from .saddle import Saddle
from .sites import Site

_MOST_SITES = 4096
MOST_LISTED = 64
_UNASKED_SHARE = 0.004
_CLOSE = 0.15
_NEAR_A_CHANGE = (
    "Another set of the denominator's factors comes close to deciding the asymptotics, so the formula may need a large "
    "n before it is accurate."
)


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
        dense = [not (site.symmetry or has_sparse_hessian(site.factors, dimension)) for site in self.sites]
        leading = sum(4 * steps + 4 * dimension**2 * is_dense for is_dense in dense)
        return leading * count ** min(dimension, 3)

    def is_cheap(self, count: int) -> bool:
        share = (1.0 if count == 2 else _UNASKED_SHARE) / len(self.sites)
        pairs = zip(self.sites, self._saddles, strict=True)
        return all(
            site.is_affordable(saddle, map(site.amplitude, self.periods.numerators.values()), count, share)
            for site, (saddle, _) in pairs
        )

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
            others = (factor for j, factor in enumerate(self.diagonal.factors) if j not in site.orbit.vanishing)
            gaps = [_gap(factor, point) for factor in others]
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
            determinant = acb(as_ball(saddle.determinant) / integer_power(last, freedom + 2)) if freedom else acb(1)
        return Point(self.diagonal.names, tuple(map(acb, coordinates)), tuple(site.orders), b0, determinant)


def _gap(factor: Node, point: Sequence[Any]) -> arb:
    """About how far the factor's nearest zero is, relatively."""
    slopes: dict[int, Any] = {}
    for exponents, weight in monomial_weights(tape_of(factor), point):
        add_multiple(slopes, dict(exponents), weight)
    return abs(tape_of(factor).value(point)) / sum(map(abs, slopes.values()))


def _conjugate(point: Point) -> Point:
    b0, determinant = (None if ball is None else ball.conjugate() for ball in (point.b0, point.hessian_determinant))
    coordinates = tuple(entry.conjugate() for entry in point.coordinates)
    return Point(point.variables, coordinates, point.pole_orders, b0, determinant)
