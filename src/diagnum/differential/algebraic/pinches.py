"""A diagonal in two variables is analytic wherever the poles of its integrand do not pinch the contour."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, prod

from flint import acb, arb, fmpq, fmpq_poly

from ...algebra.polynomials import Quotient, terms_of
from ...numbers.roots import root_of_unity
from .following import Collision, Curve, Fibre, Follower, decided, is_within
from .integrand import integrand_of
from .relations import RING, S, T, Z, split

_MOST_POLES = 60
_BENDS = (0.5 + 0.203125j, 0.421875 - 0.3125j)  # to go by, since the straight way may run into a point where roots meet


def _clear_radius(quotient: Quotient) -> fmpq:
    """With both variables at most this large, each factor's constant term 1 outweighs the others."""
    radius, factors = fmpq(1), [terms_of(factor) for factor, _ in quotient.factors]
    while any(sum(abs(value) * radius ** sum(e) for e, value in terms.items()) >= 2 for terms in factors):
        radius /= 2 if 256 * radius > 1 else 256
    return radius


class Contour:
    """Raises TooLargeToExpand."""

    def __init__(self, quotient: Quotient, direction: Sequence[int]) -> None:
        self.period = gcd(*direction)
        self.total = sum(direction) // self.period
        above, poles, self.circle = integrand_of(quotient, *(entry // self.period for entry in direction))
        poles = [pole for pole in poles if pole.order]
        moving = prod((pole.factor for pole in poles if pole.factor.degrees()[1]), start=RING.constant(1))
        self.fixed = [split(pole.factor)[0] for pole in poles if not pole.factor.degrees()[1]]
        decay = sum(pole.order * pole.factor.degrees()[1] for pole in poles) - above.degrees()[1]
        self.rows = split(moving.compose(T, Z, S)) + [fmpq_poly()] * (decay < 2)  # with any pole at infinity
        self.radius = _clear_radius(quotient)

    def is_unpinched(self, point: acb) -> bool:
        """True proves that the diagonal is analytic at the point, if it is so in the disc that the point bounds.

        With a common factor g in the direction, G(τ^g) is the mean of the primitive diagonal at ζ·τ over the g-th roots
        of unity ζ, so that is continued along each rotation of one path.
        """
        if not 1 < len(self.rows) <= _MOST_POLES or self.period > _MOST_POLES:
            return False
        flipped = point.real < 0  # keeps the ball off the cut of the root
        root = (-point if flipped else point).root(self.period) * root_of_unity(Fraction(flipped, 2 * self.period))
        ends = [root * root_of_unity(Fraction(k, self.period)) for k in range(self.period)]
        if any(factor.numer()(end).contains(0) for factor in self.fixed for end in ends):
            return False
        share = (arb(self.radius) ** self.total / abs(root)).lower().min(arb(0.5))
        curve = Curve(self.rows)
        return any(all(self._gets_to(curve, end * bend, end, share) for end in ends) for bend in _BENDS)

    def _gets_to(self, curve: Curve, bend: acb, end: acb, share: arb) -> bool:
        start = bend * share
        circle = (abs(start).log() * self.circle / self.total).exp()
        try:
            fibre = Fibre(curve, start)
            follower = Follower(curve, fibre, decided(is_within(root, circle) for root in fibre.roots))
            follower.go_to(bend)
            follower.cover(end)
        except Collision:
            return False
        return True
