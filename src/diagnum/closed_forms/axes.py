"""The numbers of a point, with an exact zero for each real or imaginary part that is proved to vanish."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from flint import acb

from ..algebra.tape import tape_of
from ..critical.expand.contributions import MOST_LISTED, Contributions, Site
from ..findings import Point
from ..numbers.algebraic import TooComplicated
from ..numbers.number_field import Element
from ..numbers.precision import working_precision
from ..series.plans import Plan, leaves
from .doubts import is_in_doubt
from .effort import attempt, share_of_time
from .sites import ExactSite

_SECONDS = 1.0


def on_the_axes(plan: Plan, points: tuple[Point, ...]) -> tuple[Point, ...]:
    with share_of_time(_SECONDS), working_precision(128):
        return tuple((is_in_doubt(point) and attempt(_settled, plan, point)) or point for point in points)


def _rotations(part: Contributions) -> Iterator[Site]:
    for site in part.sites:
        for rotation in islice(part.periods.group.solutions(), MOST_LISTED):
            angles = tuple((own + added) % 1 for own, added in zip(site.angles, rotation, strict=True))
            yield Site(site.diagonal, site.orbit, angles) if any(rotation) else site


def _is_at(site: Site, coordinates: list[acb]) -> bool:
    return all(listed.overlaps(acb(own)) for listed, own in zip(coordinates, site.coordinates(), strict=True))


def _site_of(plan: Plan, point: Point) -> Site:
    """That of the point or of its conjugate, which has the same zero parts. Coordinates are from the first summand."""
    for part in leaves(plan):
        if isinstance(part, Contributions) and part.diagonal.names == point.variables:
            conjugate = [entry.conjugate() for entry in point.coordinates]
            found = [
                site
                for site in _rotations(part)
                if _is_at(site, list(point.coordinates)) or (site.orbit.with_conjugates and _is_at(site, conjugate))
            ]
            if len(found) == 1:
                return found[0]
            if found:
                break
    raise TooComplicated


def _with_square(ball: acb, square: Element) -> acb:
    """For a ball whose square is a positive multiple of this number."""
    if square.is_zero():
        return acb(0)
    if not square.is_real():
        return ball
    return acb(ball.real) if square.ball().real > 0 else acb(0, ball.imag)


def _settled(plan: Plan, point: Point) -> Point:
    exact = ExactSite(_site_of(plan, point))
    pairs = zip(point.coordinates, exact.point, strict=True)
    point = replace(point, coordinates=tuple(_with_square(ball, entry * entry) for ball, entry in pairs))
    if point.b0 is None or point.hessian_determinant is None:
        return point
    point = replace(point, hessian_determinant=_with_square(point.hessian_determinant, exact.saddle.determinant**2))
    if (amplitude := exact.site.amplitude(exact.site.diagonal.numerator)).is_rational and point.b0 is not None:
        value = exact.point[0] * 0 + tape_of(amplitude).value(exact.point)
        return replace(point, b0=_with_square(point.b0, value * value / exact.constant_inverse_squared))
    return point
