"""One branch of an algebraic function, near a point where some of its branches are singular."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import compress

from flint import acb, arb, fmpq

from .following import MOST_STEPS, Collision, Curve, Fibre, Follower, on_the_sphere
from .root_sums import Relation

_MOST_APPROACHES = 9
# Branches may cross without a singularity, mostly at simple fractions or on the real axis, so the way avoids those.
_SHARE = fmpq(887, 1024)
_INWARDS = 0.0546875 + 0.0234375j


def near(
    relation: Relation, point: acb, value: Callable[[fmpq], acb], reach: fmpq, steps: int = MOST_STEPS
) -> tuple[int, bool]:
    """After how many turns round the point a branch comes back to itself, and whether it is proved bounded there.

    It has the given values at point·(1 - s), and no other singularity for |s| ≤ reach. Raises Collision.
    """
    share = reach * _SHARE
    start, offset, own = point * (1 - share), -point * share, on_the_sphere(value(share))
    curve = Curve(relation)
    fibre = Fibre(curve, start)
    chosen = list(map(own.overlaps, fibre.roots))
    if sum(chosen) != 1:
        raise Collision
    follower, turns = Follower(curve, fibre, chosen, steps), 0
    while not turns or follower.chosen != chosen:
        for corner in (point + offset * 1j, point - offset, point - offset * 1j, start):
            follower.go_to(corner)
        turns += 1
        is_same_order = all(
            a.overlaps(b) == (i == j) for i, a in enumerate(fibre.roots) for j, b in enumerate(follower.fibre.roots)
        )
        if turns > curve.degree or not is_same_order:
            raise Collision
    with suppress(Collision):
        for _ in range(_MOST_APPROACHES):
            if _is_bounded(follower, (abs(follower.fibre.t - point) * 1.125).upper()):
                return turns, True
            offset *= _INWARDS
            follower.go_to(point + offset)
    return turns, False


def _is_bounded(follower: Follower, reach: arb) -> bool:
    """Whether it and the few roots nearest to it stay, for every t within reach, in discs that leave out infinity."""
    fibre = follower.fibre
    own = fibre.roots[follower.chosen.index(True)]
    nearest = sorted(range(len(fibre.roots)), key=lambda i: abs(fibre.roots[i] - own).mid())
    cluster = list(follower.chosen)
    for i in nearest:
        cluster[i] = True
        radius = fibre.radius(cluster, [acb(0)])
        if all(abs(root) > radius for root in compress(fibre.roots, cluster)) and fibre.test(cluster, radius)(reach):
            return True
    return False
