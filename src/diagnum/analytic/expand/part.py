"""A diagonal of a function that is not rational, with its contributing points."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import islice

from flint import acb, arb

from ...algebra.graph import Node
from ...algebra.question import Question
from ...critical.certify.anchors import rotated
from ...critical.expand.contributions import MOST_LISTED
from ...findings import Point
from ...numbers.precision import NeedsPrecision
from ...numbers.roots import root_of_unity
from ...series.parts import Part
from ...series.waves import Waves
from ..prove.points import Sites
from ..symbolic.support import Periods
from ..values.functions import OutsideDomain
from .local import Local, Shared

_UNASKED_SHARE = 0.004


def _conjugate(point: Point) -> Point:
    balls = {
        name: ball.conjugate() for name in ("b0", "hessian_determinant") if (ball := getattr(point, name)) is not None
    }
    return replace(point, coordinates=tuple(entry.conjugate() for entry in point.coordinates), **balls)


class Singularities(Part):
    method = "points"

    def __init__(self, question: Question, found: Sites, written: Node) -> None:
        """`written` is the same function, in the spelling that shows its periods best."""
        self.question, self.found = question, found
        self.proof, self.assumptions = found.proof, found.assumptions
        self.periods = Periods(found.function, question.direction)
        self._written = self.periods if written is found.function else Periods(written, question.direction)
        shared: Shared = {}
        self.locals = [Local(found.function, site, question.direction, shared) for site in found.sites]
        self._group = self.periods.group if found.is_up_to_periods else None
        with suppress(OutsideDomain):  # `waves` then asks for more precision
            for local in (local for local in self.locals if len(local.site.guards) > 1):
                local.singular_terms(1)  # where summands only cross, this refuses while they may still be taken apart

    def is_zero(self) -> bool:
        return self.periods.residue is None or self._written.residue is None

    def growth(self) -> arb:
        return reduce(arb.max, (site.base(False).modulus for site in self.found.sites))

    def zero_classes(self) -> tuple[int, set[int]]:
        finest = max(self.periods, self._written, key=lambda periods: periods.period)
        return finest.period, set(range(finest.period)) - {finest.residue}

    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        """The images of a site add up at the n that the periods leave, and cancel at the others."""
        waves, folded = Waves(), Waves()
        residue = self.periods.residue or 0
        size, period = (self._group.size, self.periods.period) if self._group else (1, 1)
        for local in self.locals:
            try:
                local.expand(count)
            except OutsideDomain:
                raise NeedsPrecision("evaluate the function at the point") from None
            base = local.site.base(has_rivals)
            waves.bases.add(base)
            if local.error:
                waves.admit_error(*local.error)
            # Bases that differ by a period's root of unity have one ratio at the n that are left.
            turn = Fraction(int(base.turn * period), period)
            weight = root_of_unity(turn * residue) * (size * (1 + local.site.with_conjugate)) / period
            for (power, logs), coefficient in local.terms.items():
                folded.include(base.turned(-turn), power, coefficient * weight, logs)
        for j in range(period):
            weight = root_of_unity(Fraction(-j * residue, period))
            for (base, power, logs), coefficient in folded.terms.items():
                waves.include(base.turned(Fraction(j, period)), power, coefficient * weight, logs)
        return waves.real_part()

    def is_cheap(self, count: int) -> bool:
        share = (1.0 if count == 2 else _UNASKED_SHARE) / len(self.locals)
        return all(local.is_affordable(count, share) for local in self.locals)

    def stored_numbers(self, count: int) -> int:
        return 64 * len(self.locals) * self.question.dimension**2 * count ** min(self.question.dimension, 3)

    def notes(self) -> tuple[str, ...]:
        return self.found.notes + ("Of the points that differ by a period, one is listed.",) * self._is_abridged()

    def _is_abridged(self) -> bool:
        return self._group is not None and self._group.size > 1 and self._group.size * len(self.locals) > MOST_LISTED

    def points(self) -> list[Point]:
        points = []
        anchor = self.periods.anchor
        for local in (local for local in self.locals if local.terms or local.error):
            own = local.as_point(self.question.names, [acb(entry) for entry in local.site.coordinates()])
            images = [own]
            for angles in islice(self._group.solutions(), 1, None) if self._group and not self._is_abridged() else ():
                phase = root_of_unity(sum((angles[i] * entry for i, entry in anchor.items()), Fraction(0)))
                coordinates = tuple(map(acb, rotated(own.coordinates, angles)))
                images.append(replace(own, coordinates=coordinates, b0=None if own.b0 is None else own.b0 * phase))
            points += images + [_conjugate(point) for point in images if local.site.with_conjugate]
        return points
