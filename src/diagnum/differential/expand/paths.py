"""A chain of discs from 0 to 1 inside the unit circle. It only proposes: a disc that is too large has no tail bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import acb, arb, ctx, fmpz

from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint
from .frobenius import STAGE

_SHARE = 0.5  # of a disc's radius, which is used
_DIRECT_SHARE = 0.62  # worth using to save a disc
_BULGES = (0, 0.5, -0.5, 1, -1, 0.25, -0.25, 1.5, -1.5, 0.09375, -0.09375)
_MOST_DISCS = 3000
_HIGH_ORDER = 10
_TINY_DISC = 1 / 8  # from which the chain is long enough to skip
_CIRCLES = [k / 64 for k in range(16, 41)]  # rounding leaves these as they are
_WIDE_GAP, _LEAST_GAP = 0.15, 0.02


@dataclass(frozen=True)
class Path:
    """Disc i has about the radius radii[i], and hands over to the next at joints[i]. The points are exact.

    If it `skips`, the first disc holds singularities of the equation, and only its edge keeps away from them.
    """

    centres: list[acb]
    radii: list[arb]
    joints: list[acb]
    skips: bool = False


def _rounded(point: acb, scale: arb) -> acb:
    """A short number within a small part of `scale`, which makes exact sums cheaper."""
    mantissa, exponent = scale.mid().man_exp()
    unit = arb((fmpz(1), exponent + mantissa.bit_length() - 6))
    return acb(*(((part / unit + 0.5).mid().floor() * unit).mid() for part in (point.real, point.imag)))


def _distance(point: acb, obstacles: Sequence[acb]) -> arb:
    return min(abs(point - obstacle).mid() for obstacle in obstacles)


def _walk(bulge: float, obstacles: Sequence[acb], first: arb, last: arb, start: float) -> Iterator[Path | None]:
    """Along s + i·bulge·(s - start)·(1 - s): None for each disc, and at last the path. A `start` is the first joint."""

    def along(s: arb) -> acb:
        return acb(s, (s - start) * (1 - s) * bulge).mid()

    def advanced(s: arb, origin: acb, reach: arb) -> arb:
        step = reach.min(1 - s).mid()
        while abs(along(s + step) - origin) > reach:
            step *= 0.875
        return (s + step).mid()

    centres, radii, s = [acb(0)], [first], arb(start)
    joints: list[acb] = []
    while True:
        if joints or not start:
            s = advanced(s, centres[-1], radii[-1] * _SHARE)
        room = _distance(along(s), obstacles)
        if abs(1 - along(s)) < last * _DIRECT_SHARE:
            yield Path([*centres, acb(1)], [*radii, last], [*joints, _rounded(along(s), room)], start > 0)
            return
        if not room > s * arb(2) ** (20 - ctx.prec):  # the way runs into a singularity
            return
        yield None
        joints.append(_rounded(along(s), room))
        for share in (0.9, 0.7, 0.55, 0.43, 0.32):  # the last always fits
            ahead = advanced(s, along(s), room * share)
            radius = _distance(along(ahead), obstacles)
            if abs(along(ahead) - along(s)) < radius * _SHARE:
                break
        s = ahead
        centres.append(_rounded(along(s), radius))
        radii.append(radius)


def _clear_circle(others: Sequence[acb]) -> float:
    """A radius that is well away from the moduli of all of them, or 0."""
    moduli = [float(abs(other)) for other in others]
    gap, radius = max((min([_WIDE_GAP, *(abs(own / radius - 1) for own in moduli)]), radius) for radius in _CIRCLES)
    return radius if gap > _LEAST_GAP else 0.0


def plan_path(others: Sequence[acb], is_origin_singular: bool, order: int, with_shortcuts: bool) -> Path:
    """`others` are the singularities but 0 and 1."""
    others = [other.mid() for other in others]
    first = _distance(acb(0), [*others, acb(1)])
    last = _distance(acb(1), [*others, acb(0 if is_origin_singular else -1)])
    if (first + last) * _DIRECT_SHARE > 1:
        joint = first / (first + last)
        if with_shortcuts and order >= _HIGH_ORDER:  # the last disc sums a whole basis, and the first only one series
            joint = joint.max((1 - last / 6).min(first * 0.85)).mid()
        return Path([acb(0), acb(1)], [first, last], [_rounded(acb(joint), first.min(last))])
    obstacles = [*others, acb(1), *[acb(0)] * is_origin_singular]
    start = _clear_circle(others) if with_shortcuts and first < _TINY_DISC else 0.0
    walks = [_walk(bulge, obstacles, arb(1) if start else first, last, start) for bulge in _BULGES]
    for _ in range(_MOST_DISCS):
        checkpoint(STAGE)
        for walk in walks:
            if path := next(walk, None):
                return path
    raise Refusal(Reason.TOO_LARGE, "The singularities of the differential equation lie too close together.")
