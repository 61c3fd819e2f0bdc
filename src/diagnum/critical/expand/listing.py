"""A contributing point as the answer lists it, with Raichev and Wilson's b₀ and h."""

from __future__ import annotations

from typing import Any

from flint import acb, arb

from ...algebra.tape import integer_power
from ...findings import Point
from ...numbers.linear import as_ball
from .saddle import Saddle
from .sites import Site


def listed_point(site: Site, saddle: Saddle, coordinates: list[Any], leading: Any) -> Point:
    """For the site or a rotation of it. `leading` is the coefficient of that point's own leading term."""
    b0 = determinant = None
    if site.orders == [1]:
        last, freedom = arb(site.diagonal.direction[-1]), saddle.freedom
        b0 = acb(leading * integer_power(last.sqrt(), freedom) if freedom else leading)
        determinant = acb(as_ball(saddle.determinant) / last ** (freedom + 2)) if freedom else acb(1)
    return Point(site.diagonal.names, tuple(map(acb, coordinates)), tuple(site.orders), b0, determinant)


def conjugate_point(point: Point) -> Point:
    b0, determinant = (None if ball is None else ball.conjugate() for ball in (point.b0, point.hessian_determinant))
    coordinates = tuple(entry.conjugate() for entry in point.coordinates)
    return Point(point.variables, coordinates, point.pole_orders, b0, determinant)
