"""One branch of an algebraic function, near a point where some of its branches are singular."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import compress

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from .following import MOST_STEPS, Collision, Curve, Fibre, Follower, on_the_sphere
from .relations import joined, split
from .root_sums import Relation

_MOST_APPROACHES = 9
_MOST_HALVINGS = 400


class Branches:
    """The roots of an irreducible relation."""

    def __init__(self, relation: Relation) -> None:
        self.relation = relation

    @cached_property
    def _critical(self) -> fmpq_poly:
        """Every branch is analytic away from its roots, which are simple."""
        polynomial = joined(self.relation)
        (product,) = split(polynomial.resultant(polynomial.derivative(2), 2))
        return product / product.gcd(product.derivative())

    def near(self, point: acb, value: Callable[[fmpq], acb], reach: fmpq, steps: int = MOST_STEPS) -> tuple[int, bool]:
        """For the branch with the given values at point·(1 - s), s ≤ reach: after how many turns round the point it
        comes back to itself, and whether it is proved bounded there. Raises Collision.
        """
        share = self._isolating(point, reach)
        start, offset, own = point * (1 - share), -point * share, on_the_sphere(value(share))
        curve = Curve(self.relation)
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
                offset /= 16
                follower.go_to(point + offset)
        return turns, False

    def _isolating(self, point: acb, share: fmpq) -> fmpq:
        """By Rouché's theorem no critical value but the point itself lies within twice this share of it."""
        taylor = [abs(entry) for entry in acb_poly(self._critical)(acb_poly([point, 1])).coeffs()] + [arb(0)]
        for _ in range(_MOST_HALVINGS):
            radius = abs(point) * 2 * share
            constant, linear, *rest = (size * radius**k for k, size in enumerate(taylor))
            # One root that is not the point is harmless if it lies well inside the loop: the point is then ordinary,
            # and what the loop shows beyond that is only weaker than the truth.
            if linear > sum(rest) + 16 * constant or constant > linear + sum(rest):
                return share
            share /= 2
        raise Collision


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
