"""The expansion of one diagonal: the sum of what its contributing points give."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import islice
from typing import Any

from flint import acb, arb

from ...algebra.curvature import has_sparse_hessian
from ...algebra.diagonal import Diagonal, inner_denominators
from ...algebra.graph import ONE, Node, multiply
from ...algebra.lattices import Angles
from ...algebra.periods import Periods
from ...algebra.question import Question
from ...algebra.remainders import Remainders
from ...algebra.tape import tape_of
from ...errors import Reason, Refusal
from ...findings import Point
from ...numbers.growth import inverse_power
from ...numbers.linear import is_nonzero
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.roots import root_of_unity
from ...runtime.budget import checkpoint
from ...series.parts import Part, SoleTerm
from ...series.waves import Waves
from ..certify.anchors import Anchor, rotated
from ..certify.roots_of_unity import RootOfUnity
from ..prove.contributors import Contributors, Orbit
from .alternation import cancelled_turn
from .changes import NEAR_A_CHANGE, ROUGH_BITS, is_near_a_change
from .labels import BaseLabel, label_base
from .listing import conjugate_point, listed_point
from .saddle import Saddle
from .sites import Site

_MOST_SITES = 4096
MOST_LISTED = 64
_UNASKED_SHARE = 0.004
_MOST_NAMED = 24  # orbits: the number fields of more take too long
_LOST_AT_UNITY = 128  # bits, in long polynomials on the unit circle
_NO_TURN = (Fraction(0),)


class Contributions(Part):
    """A diagonal with its contributing points."""

    method = "points"

    def __init__(self, question: Question, diagonal: Diagonal, contributors: Contributors) -> None:
        self.question, self.diagonal, self.contributors = question, diagonal, contributors
        self.proof, self.assumptions = contributors.proof, contributors.assumptions
        self._unity: list[Orbit] = []
        self._others: list[Orbit] = []
        self.point_count, contacts = 0, {}
        for orbit in contributors.abridged:
            contacts[orbit.angles] = True
            (self._unity if isinstance(orbit.anchor, RootOfUnity) else self._others).append(orbit)
            self.point_count += orbit.count_of_its_order() * (1 + orbit.with_conjugates)
        self.periods = Periods(diagonal, list(contacts))
        if self.point_count > _MOST_SITES:
            self._require_few(self._others)
        self._remainders = Remainders(diagonal) if self._unity else None
        self._all_sites: list[Site] | None = None
        self._sites: dict[int, list[Site]] = {}
        self._labels: dict[tuple[Anchor, bool], BaseLabel] = {}
        self._saddles: list[tuple[Site, Saddle, Any]] = []

    def _require_few(self, orbits: Sequence[Orbit]) -> None:
        if sum(orbit.count_of_its_order() for orbit in orbits) > _MOST_SITES * self.periods.group.size:
            raise Refusal(Reason.TOO_LARGE, f"More than {_MOST_SITES} essentially different points contribute.")

    def _sites_of(self, orbits: Sequence[Orbit]) -> list[Site]:
        sites = []
        for orbit in orbits:
            if id(orbit) not in self._sites:
                if isinstance(orbit.anchor, RootOfUnity):
                    each = orbit.of_its_order()
                    self._sites[id(orbit)] = [Site(self.diagonal, own, _NO_TURN, self._remainders) for own in each]
                else:
                    angles = orbit.angles.solutions(modulo=self.periods.group)
                    self._sites[id(orbit)] = [Site(self.diagonal, orbit, entry) for entry in angles]
            sites += self._sites[id(orbit)]
        return sites

    @property
    def sites(self) -> list[Site]:
        if self._all_sites is None:
            self._all_sites = self._sites_of(self.contributors.abridged)
        return self._all_sites

    def _reaching(self, count: int) -> tuple[list[Site], Fraction | None]:
        """The sites that bear on so many orders, and the highest power at the rest.

        Roots of unity have one modulus. Of very many, a pole of a much lower order is left to the error term.
        """
        if not self._unity or self.point_count <= MOST_LISTED:
            return self.sites, None
        orders = [self.diagonal.orders[orbit.vanishing[0]] for orbit in self._unity]
        least = max(orders) - count
        reaching = [orbit for orbit, order in zip(self._unity, orders, strict=True) if order > least]
        self._require_few(reaching)
        left = [order - 1 for order in orders if order <= least]
        return self._sites_of(reaching + self._others), Fraction(max(left)) if left else None

    def is_zero(self) -> bool:
        return not self.periods.numerators

    def growth(self) -> arb:
        radii = (orbit.anchor.radii() for orbit in self._unity[:1] + self._others)
        return reduce(arb.max, (inverse_power(radius, self.diagonal.direction) for radius in radii))

    def zero_classes(self) -> tuple[int, set[int]]:
        return self.periods.period, set(range(self.periods.period)) - self.periods.numerators.keys()

    def hints(self) -> list[list[acb]]:
        return [orbit.anchor.logarithms() for orbit in self._others]

    def numerator_may_vanish(self) -> bool:
        """If it does, it may share a factor with the denominator."""
        if self.diagonal.numerator.is_constant:
            return not self.diagonal.numerator.constant
        with working_precision(ROUGH_BITS):
            tapes = [tape_of(part) for part in self.periods.numerators.values() if not part.is_constant]
            return not all(is_nonzero(tape.value(site.coordinates())) for site in self.sites for tape in tapes)

    def label(self, anchor: Anchor, has_rivals: bool) -> BaseLabel:
        has_rivals = has_rivals or any(orbit.anchor is not anchor for orbit in self.contributors.abridged)
        if (anchor, has_rivals) not in self._labels:
            self._labels[anchor, has_rivals] = label_base(
                anchor, self.diagonal.direction, has_rivals, len(self._others) <= _MOST_NAMED
            )
        return self._labels[anchor, has_rivals]

    def amplitudes(self, site: Site) -> list[Node]:
        """One for each of the periods' numerators. A sum of many fractions is taken as it was written, if it can be."""
        diagonal, numerators = self.diagonal, list(self.periods.numerators.values())
        if len(diagonal.factors) > len(site.factors) and diagonal.dimension > 3 and numerators == [diagonal.numerator]:
            written = multiply([(self.question.function, 1), *zip(site.factors, site.orders, strict=True)])
            known = set(diagonal.factors).union(*map(inner_denominators, diagonal.factors))
            if inner_denominators(written) <= known - set(site.factors):  # none of these vanishes at the point
                return [written]
        return list(map(site.amplitude, numerators))

    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        """`count` orders at each point, at the working precision."""
        waves, period = Waves(), self.periods.period
        roots = [1, *[root_of_unity(Fraction(-j, period)) for j in range(1, period)]]
        self._saddles = []
        sites, neglected = self._reaching(count)
        waves.admit_error(neglected)
        for site in sites:
            checkpoint("expanding at the contributing points", len(self._saddles) / len(sites))
            base, power = self.label(site.orbit.anchor, has_rivals).base(), site.power
            if site.is_turned:
                pairs = zip(self.diagonal.direction, site.angles, strict=True)
                base = base.turned(Fraction(-sum(a * angle for a, angle in pairs if angle)))
            bases = [base, *[base.turned(Fraction(j, period)) for j in range(1, period)]]
            waves.bases.add(base)
            exact = None if site.is_turned else site.orbit.anchor.shortcut()
            saddle = site.saddle(exact or site.coordinates())
            constant = saddle.constant(site.orders)
            if not is_nonzero(constant):
                raise NeedsPrecision("evaluate the denominator's slope at a point")
            self._saddles.append((site, saddle, constant))
            constant = constant * (self.periods.group.size * (1 + site.orbit.with_conjugates)) / period
            own_count = min(count, site.order_count or count)
            if own_count != site.order_count:
                waves.admit_error(power - own_count)
            amplitudes = self.amplitudes(site)
            found = site.ratios(saddle, amplitudes, own_count)
            if self.contributors.is_in_lowest_terms and self.periods.group.size == 1 and not is_nonzero(found[0][0]):
                raise NeedsPrecision("evaluate the numerator at a pole")
            alternates = period == len(amplitudes) == 2 and exact is None
            cancelled = cancelled_turn(site, amplitudes, [ratios[0] for ratios in found]) if alternates else None
            for residue, amplitude, ratios in zip(self.periods.numerators, amplitudes, found, strict=True):
                for order, ratio in enumerate(site.settled(ratios, amplitude)):
                    if ratio is not None:
                        own_power = power - order if order else power
                        for j, turned in enumerate(bases):
                            if order or j != cancelled:
                                waves.include(turned, own_power, constant * ratio * roots[j * residue % period])
        return waves.real_part()

    def sole_term(self) -> SoleTerm | None:
        if self.point_count > 1 or self._unity or self.periods.period > 1:
            return None
        (site,) = self.sites
        point = site.coordinates()
        if set(map(type, point)) != {arb}:
            return None
        checkpoint("expanding at the contributing points")
        saddle = site.saddle(point)
        constant = saddle.constant(site.orders)
        self._saddles = [(site, saddle, constant)]
        (amplitude,) = self.amplitudes(site)
        coefficient = constant * (amplitude.constant if amplitude.is_constant else tape_of(amplitude).value(point))
        base = inverse_power(point, self.diagonal.direction)
        return SoleTerm(base, site.power, coefficient, site.next_power, listed_point(site, saddle, point, coefficient))

    def stored_numbers(self, count: int) -> int:
        steps = sum(len(tape_of(factor).steps) for factor in self.diagonal.factors)
        dimension = self.diagonal.dimension
        sites = self._reaching(count)[0]
        dense = [not (site.symmetry or has_sparse_hessian(site.factors, dimension)) for site in sites]
        leading = sum(4 * steps + 4 * dimension**2 * is_dense for is_dense in dense)
        return leading * count ** min(dimension, 3)

    def lost_bits(self) -> int:
        return _LOST_AT_UNITY if self._unity else 0

    def is_cheap(self, count: int) -> bool:
        share = (1.0 if count == 2 else _UNASKED_SHARE) / len(self._saddles)
        return all(site.is_affordable(saddle, self.amplitudes(site), count, share) for site, saddle, _ in self._saddles)

    def notes(self) -> tuple[str, ...]:
        notes = self.contributors.notes + (NEAR_A_CHANGE,) * self._is_near_a_change()
        if self.point_count <= MOST_LISTED:
            return notes
        if self._unity:
            return (*notes, f"{self.point_count:,} points contribute; those that bear on the orders shown are listed.")
        return (*notes, f"{self.point_count:,} points contribute; of those that differ by a period, one is listed.")

    def _is_near_a_change(self) -> bool:
        if len(self.diagonal.factors) == 1 or self._unity:
            return False
        site = self._sites_of(self.contributors.abridged[:1])[0]
        return is_near_a_change(site, self._saddles[0][1] if self._saddles and self._saddles[0][0] is site else None)

    def listed_rotations(self) -> list[Angles]:
        """Of very many points, one from each orbit of the rotations is listed."""
        return list(islice(self.periods.group.solutions(), MOST_LISTED if self.point_count <= MOST_LISTED else 1))

    def points(self) -> list[Point]:
        """After `waves`, at its precision."""
        rotations = self.listed_rotations()
        points = []
        for site, saddle, constant in self._saddles:
            own, amplitude = site.coordinates(), site.amplitude(self.diagonal.numerator) if site.orders == [1] else ONE
            for rotation in rotations:
                coordinates = rotated(own, rotation)
                points.append(listed_point(site, saddle, coordinates, constant * tape_of(amplitude).value(coordinates)))
                if site.orbit.with_conjugates:
                    points.append(conjugate_point(points[-1]))
        return points
