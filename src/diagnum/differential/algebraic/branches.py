"""One branch of an algebraic function: whether it is analytic at a point where others are not."""

from __future__ import annotations

from functools import cached_property

from flint import acb, acb_poly, arb, fmpq_poly

from .following import Collision, Curve, Discs, Follower, detours, on_the_sphere
from .relations import RING, S, T, Terms, Z, first_terms, joined, split
from .root_sums import Relation

_MOST_APPROACHES = 12
_MOST_HALVINGS = 400


class Branch:
    """The series G that is a root of an irreducible relation, and has the given terms.

    What is followed is Y in G = (first terms) + t^k·Y. Its relation has one finite root at t = 0, which is simple.
    """

    def __init__(self, relation: Relation, terms: Terms) -> None:
        self.original = joined(relation)
        count = len(first_terms(relation, terms, 1))
        *known, self.start = terms(count + 1)
        head = sum((value * T**k for k, value in enumerate(known)), RING.constant(0))
        shifted = self.original.compose(T, S, head + T**count * Z)
        self.rows = split(shifted / shifted.term_content().subs({2: 1}))

    @cached_property
    def _critical(self) -> fmpq_poly:
        """Every branch is analytic away from its roots, which are simple."""
        (product,) = split(self.original.resultant(self.original.derivative(2), 2))
        return product / product.gcd(product.derivative())

    def is_analytic(self, point: acb) -> bool:
        """True proves it, if the branch is analytic in the disc that the point bounds."""
        curve = Curve(self.rows)
        for bend in detours(point):
            try:
                follower = self._from_the_origin(curve, bend)
                follower.go_to(bend)
                return self._is_removable(follower, point)
            except Collision:
                continue
        return False

    def _from_the_origin(self, curve: Curve, towards: acb) -> Follower:
        start = on_the_sphere(acb(self.start))
        for halvings in range(2, _MOST_HALVINGS, 2):
            discs = Discs(curve, towards / 2**halvings)
            nearest = min(range(curve.degree), key=lambda i: abs(discs.centres[i] - start).mid())
            chosen = [i == nearest for i in range(curve.degree)]
            radii = discs.separating(chosen, discs.t.abs_upper())
            if radii and all(
                abs(w - start) > r for w, r, own in zip(discs.centres, radii, chosen, strict=True) if not own
            ):
                return Follower(curve, discs, chosen)
        raise Collision

    def _is_removable(self, follower: Follower, point: acb) -> bool:
        """Riemann's theorem: the branch is bounded near the point, and comes back to itself round it."""
        offset = (follower.discs.t - point) / 4
        for _ in range(_MOST_HALVINGS):
            if self._is_isolated(point, 2 * offset.abs_upper()):
                break
            offset /= 2
        else:
            return False
        follower.go_to(point + offset)
        before = follower.discs, follower.chosen
        for quarter in (1j, -1, -1j, 1):
            follower.go_to(point + offset * quarter)
        if follower.chosen != before[1] or follower.discs.centres != before[0].centres:
            return False
        for _ in range(_MOST_APPROACHES):
            if _is_bounded(follower, abs(follower.discs.t - point).upper() * 1.125):
                return True
            offset /= 8
            follower.go_to(point + offset)
        return False

    def _is_isolated(self, point: acb, radius: arb) -> bool:
        """Rouché's theorem: the critical polynomial has no root in the disc but, perhaps, one near its centre."""
        near = acb_poly(self._critical)(acb_poly([point, 1])).coeffs()
        sizes = [abs(coefficient) * radius**k for k, coefficient in enumerate(near)]
        rest = sum(sizes[2:], arb(0))
        return len(sizes) < 2 or bool(sizes[1] > rest + 16 * sizes[0] or sizes[0] > sizes[1] + rest)


def _is_bounded(follower: Follower, reach: arb) -> bool:
    """The discs that are connected to the branch's own hold it, and leave out infinity."""
    discs, radii = follower.discs, follower.discs.radii(reach)
    if radii is None:
        return False
    cluster = [i for i, chosen in enumerate(follower.chosen) if chosen]
    for i in cluster:
        cluster += [j for j, gap in enumerate(discs.gaps[i]) if j not in cluster and not gap > radii[i] + radii[j]]
    return all(abs(discs.centres[i]) > radii[i] for i in cluster)
