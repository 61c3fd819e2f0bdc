"""Certified critical points of functions that are not rational, and what the provers conclude about them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import sin
from typing import Any

from flint import acb

from ...algebra.graph import Node
from ...algebra.lattices import Angles, Congruences
from ...critical.certify.anchors import rotated
from ...critical.certify.equations import CriticalSystem
from ...critical.certify.krawczyk import CertifiedPoint, certify_in
from ...critical.expand.sites import Site as RationalSite
from ...errors import Reason, Refusal
from ...numbers.growth import inverse_power
from ...numbers.precision import working_precision
from ...series.waves import Base
from ..values.at_point import gradient_of, hessian_of, jets_at
from ..values.functions import OutsideDomain

MOST_POINTS = 1024


@dataclass(frozen=True)
class Site:
    """A contributing point, where exactly these guards vanish. It may stand for its conjugate too.

    Near it the logarithm of each base is the principal one, unless `sheets` gives its rough argument.
    """

    guards: tuple[Node, ...]
    coordinates: Callable[[], list[Any]]
    base: Callable[[bool], Base]  # told whether other parts may have the same base
    with_conjugate: bool = False
    sheets: Mapping[Node, float] = field(default_factory=dict)
    passed: int | None = None  # the variable whose contour has gone past the first guard, whatever its normal
    rational: RationalSite | None = None  # the same point as `critical` holds it, if it was found there


@dataclass(frozen=True)
class Sites:
    """The coefficients of `function` are the sum of the local expansions, up to an exponentially smaller error."""

    function: Node
    sites: tuple[Site, ...]
    proof: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    is_up_to_periods: bool = False  # whether each site stands for its images under the rotations of `Periods`


class _System(CriticalSystem):
    def _own(self, ball: acb) -> Any:
        """The graph is real at real points."""
        return ball.real if self.is_real else ball

    def gradients(self, point: Sequence[Any]) -> list[tuple[Any, list[Any]]]:
        jets = jets_at(self.factors, point, 1)
        return [(self._own(jet.value), list(map(self._own, gradient_of(jet, len(point))))) for jet in jets]

    def hessians(self, point: Sequence[Any]) -> list[tuple[Any, list[Any], list[dict[int, Any]]]]:
        return [
            (
                self._own(jet.value),
                list(map(self._own, gradient_of(jet, len(point)))),
                [dict(enumerate(map(self._own, row))) for row in hessian_of(jet, len(point))],
            )
            for jet in jets_at(self.factors, point, 2)
        ]


def certify(factors: Sequence[Node], direction: Sequence[int], logarithms: Sequence[Any]) -> CertifiedPoint | None:
    """A point where the factors are analytic, smooth and transverse, and the saddle is nondegenerate."""
    guess = [acb(entry) for entry in logarithms]
    is_real = all(abs(sin(float(entry.imag))) < 1e-6 for entry in guess)
    try:
        return certify_in(_System(factors, direction, is_real), guess)
    except OutsideDomain:
        return None


def angles_in(rotations: Congruences, modulo: Congruences | None) -> list[Angles]:
    if rotations.size > MOST_POINTS * (modulo.size if modulo else 1):
        raise Refusal(Reason.TOO_LARGE, f"More than {MOST_POINTS} essentially different points contribute.")
    return list(rotations.solutions(modulo))


def turn_of(angles: Sequence[Fraction], direction: Sequence[int]) -> Fraction:
    """What a rotation of the point does to the base."""
    return -sum((a * angle for a, angle in zip(direction, angles, strict=True)), Fraction(0)) % 1


def orbit_of(point: CertifiedPoint, guards: Sequence[Node], angles: Sequence[Angles]) -> list[Site] | None:
    """The point's images under rotations that fix its equations, and their conjugates, each once.

    Unless the point is real, the rotations must be a group. None if it is open whether the conjugate is an image.
    """
    direction = point.system.direction
    turn: Fraction | None = None
    with working_precision(160 + sum(direction).bit_length()):
        own = [acb(entry) for entry in point.coordinates()]
        mirror = [entry.conjugate() for entry in own]
        met = [each for each in angles if all(map(acb.overlaps, mirror, map(acb, rotated(own, each))))]
        if met:
            if not point.is_real and not point.isolates(rotated(mirror, tuple(-angle % 1 for angle in met[0]))):
                return None
            # Then each argument is minus half that of the rotation, up to a half turn.
            upright = rotated(own, tuple(angle / 2 for angle in met[0]))
            halves = [Fraction(acb(x).real < 0, 2) - angle / 2 for x, angle in zip(upright, met[0], strict=True)]
            turn = turn_of(halves, direction)

    def base() -> Base:
        value = inverse_power([acb(entry) for entry in point.coordinates()], direction)
        if turn is not None:
            return Base((point,), (), turn, abs(value))
        return Base((point,), ((point, 1),), Fraction(0), abs(value), value / abs(value))

    def site(each: Angles) -> Site:
        shift = turn_of(each, direction)
        return Site(tuple(guards), lambda: rotated(point.coordinates(), each), lambda _: base().turned(shift), not met)

    return [site(each) for each in angles]


def all_points(sites: Sequence[Site]) -> list[list[acb]]:
    points = [[acb(entry) for entry in site.coordinates()] for site in sites]
    return points + [[x.conjugate() for x in p] for p, site in zip(points, sites, strict=True) if site.with_conjugate]
