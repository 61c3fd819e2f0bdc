"""A neighbourhood of a critical point in which its guard has no other zero on the way inwards."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, arb

from ...numbers.linear import is_positive_definite, largest_minor
from ..symbolic.guards import Guard
from ..values.at_point import gradient_of, hessian_of, jets_at
from ..values.functions import OutsideDomain
from .cells import holds_on

DEPTH = 2.0**-26  # how far inside the points the torus lies on which zeros are counted
_SLACK = 1.01  # the way inwards is (1, …, 1)·DEPTH up to this factor in each entry
_NARROWEST = 2.0**-14


def _box(point: Sequence[acb], angle: float) -> list[acb]:
    spread = acb(arb(0, _SLACK * DEPTH), arb(0, angle)).exp()
    return [entry * spread for entry in point]


def _is_alone(guard: Guard, point: Sequence[acb], direction: Sequence[int], multiplier: acb, angle: float) -> bool:
    """The lemma of docs/analytic.md, for K = multiplier·guard."""
    size = len(point)
    curves = [
        [entry * multiplier for entry in row]
        for row in hessian_of(jets_at([guard.node], _box(point, angle), 2)[0], size)
    ]
    bound = sum((entry.abs_upper() for row in curves for entry in row), arb(2) ** -20)
    tilted = bound * (1 + abs(multiplier.imag) / multiplier.real) if guard.is_branch else bound
    reach = arb(angle) + _SLACK * DEPTH
    for share in (1.25, 4, 16):
        weight = (bound * share / sum(a * a for a in direction)).mid()
        if not sum(direction) / arb(_SLACK) ** 2 > bound * reach + weight * tilted * tilted * reach**3 / 2:
            return False
        loss = weight * (tilted * angle) ** 2 / 4
        rows = [
            [weight * a * b - curves[i][j].real - loss * (i == j) for j, b in enumerate(direction)]
            for i, a in enumerate(direction)
        ]
        if is_positive_definite(rows):
            return True
    return False


def lonely_angle(
    guard: Guard, others: Sequence[Guard], point: Sequence[acb], direction: Sequence[int], most: float
) -> float | None:
    """An angle within which, from the point's torus inwards, all guards hold, but for its own at the point."""
    minor = largest_minor([gradient_of(jets_at([guard.node], point, 1)[0], len(point))])
    if minor is None:
        return None
    (multiplier,) = minor.combination([-entry for entry in direction])
    if guard.is_branch and not multiplier.real > 0:
        return None
    angle = min(most, 0.4)
    while angle > _NARROWEST:
        try:
            is_alone = _is_alone(guard, point, direction, multiplier, angle)
            if is_alone and all(holds_on(other, _box(point, angle)) for other in others):
                return angle
        except OutsideDomain:
            pass
        angle /= 1.5
    return None
