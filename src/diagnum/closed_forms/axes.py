"""The numbers of a point, with an exact zero for each real or imaginary part that is proved to vanish."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from flint import acb

from ..algebra.tape import tape_of
from ..critical.expand.contributions import Contributions
from ..critical.expand.sites import Site
from ..findings import Point
from ..numbers.algebraic import TooComplicated
from ..numbers.number_field import Element
from ..numbers.precision import working_precision
from ..series.plans import Plan, leaves
from .doubts import is_in_doubt, may_lie_on_an_axis
from .effort import attempt, share_of_time
from .sites import ExactSite

_SECONDS = 1.0


def on_the_axes(plan: Plan, points: tuple[Point, ...]) -> tuple[Point, ...]:
    with share_of_time(_SECONDS), working_precision(128):
        parts = [part for part in leaves(plan) if isinstance(part, Contributions)]
        listed = {
            part: list(_rotations(part)) for part in parts if part.diagonal.names in {p.variables for p in points}
        }
        return tuple((is_in_doubt(point) and attempt(_settled, listed.values(), point)) or point for point in points)


class _Rotation(NamedTuple):
    """A listed point, and the site that stands for it. They have the same Hessian determinant."""

    own: ExactSite
    unrotated: ExactSite


def _rotations(part: Contributions) -> Iterator[_Rotation]:
    rotations = part.listed_rotations()
    for site in part.sites:
        exact = ExactSite(site)
        for rotation in rotations:
            angles = tuple((own + added) % 1 for own, added in zip(site.angles, rotation, strict=True))
            yield _Rotation(ExactSite(Site(site.diagonal, site.orbit, angles)) if any(rotation) else exact, exact)


def _is_at(site: Site, point: Point) -> bool:
    """Or at its conjugate, which has the same zero parts."""
    if site.diagonal.names != point.variables:
        return False
    own = list(map(acb, site.coordinates()))
    images = [own, [entry.conjugate() for entry in own]][: 1 + site.orbit.with_conjugates]
    return any(all(map(acb.overlaps, image, point.coordinates)) for image in images)


def _located(parts: Iterable[list[_Rotation]], point: Point) -> _Rotation:
    """A point that several parts share is listed with the balls of the first."""
    matches = ([rotation for rotation in part if _is_at(rotation.own.site, point)] for part in parts)
    if len(found := next(filter(None, matches), [])) != 1:
        raise TooComplicated
    return found[0]


def _with_square(ball: acb, square: Element) -> acb:
    """For a ball whose square is a positive multiple of this number."""
    if square.is_zero():
        return acb(0)
    if not square.is_real():
        return ball
    return acb(ball.real) if square.ball().real > 0 else acb(0, ball.imag)


def _settled(parts: Iterable[list[_Rotation]], point: Point) -> Point:
    own, unrotated = _located(parts, point)

    def settled(ball: acb, square: Callable[[], Element]) -> acb:
        found = attempt(square) if may_lie_on_an_axis(ball) else None
        return ball if found is None else _with_square(ball, found)

    def of_b0() -> Element:
        if not (amplitude := own.site.amplitude(own.site.diagonal.numerator)).is_rational:
            raise TooComplicated
        return (own.point[0] * 0 + tape_of(amplitude).value(own.point)) ** 2 / own.constant_inverse_squared

    b0, h = point.b0, point.hessian_determinant
    return replace(
        point,
        hessian_determinant=None if h is None else settled(h, lambda: unrotated.saddle.determinant**2),
        coordinates=tuple(settled(ball, partial(_squared, own, i)) for i, ball in enumerate(point.coordinates)),
        b0=None if b0 is None else settled(b0, of_b0),
    )


def _squared(exact: ExactSite, index: int) -> Element:
    return exact.point[index] ** 2
