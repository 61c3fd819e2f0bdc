"""Following a set of the roots in s of a polynomial p(t, s), as t moves, with a proof that it never meets the others.

Roots are held as w = 1/(s - _PIVOT), so that s = ∞ is the ordinary point 0. For distinct numbers w_i and a monic q of
degree m, every root of q lies in a disc round some w_i with radius m·|q(w_i)| / ∏ |w_i - w_j|, by Gershgorin's theorem.
With q bounded over a disc of t, roots in discs that do not meet stay apart on all of it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod

from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx, fmpq_poly

from ...runtime.budget import checkpoint

_PIVOT = complex(0.59375, 0.828125)
_MOST_STEPS = 4000
_MOST_SHRINKINGS = 48
_NEAREST = 2.0**-48  # relative to |t|: roots that still meet on so small a disc are taken to collide


class Collision(Exception):
    """The two sets of roots could not be kept apart."""


def on_the_sphere(s: acb) -> acb:
    return 1 / (s - _PIVOT)


def is_within(w: acb, radius: arb) -> bool | None:
    """Whether |s| < radius, or None if the ball lies across that circle."""
    excess = abs(w * _PIVOT + 1) - radius * abs(w)
    return True if excess < 0 else False if excess > 0 else None


class Curve:
    """p = Σ rows[k](t)·s^k. Rows that are zero at the end of the list put roots at infinity."""

    def __init__(self, rows: Sequence[fmpq_poly]) -> None:
        self.degree, length = len(rows) - 1, max(row.length() for row in rows)
        step = acb_poly([1, acb(_PIVOT)])
        images = [[0] * (self.degree - k) + (step**k).coeffs() for k in range(len(rows))]
        self.table = acb_mat(images).transpose() * acb_mat([[row[j] for j in range(length)] for row in rows])
        self.rows = [acb_poly(row) for row in self.table.tolist()]


class Discs:
    """Discs round the approximate roots at one value of t, whose radii grow with the distance from it."""

    def __init__(self, curve: Curve, t: acb) -> None:
        self.t, self.degree = t, curve.degree
        try:
            roots = acb_poly([row(t).mid() for row in curve.rows]).roots(tol=2.0 ** -min(ctx.prec // 2, 900))
        except ValueError:
            raise Collision from None
        if len(roots) != curve.degree:
            raise Collision
        self.centres = [root.mid() for root in roots]
        self.gaps = [[(w - other).abs_lower() for other in self.centres] for w in self.centres]
        shift = acb_poly([t, 1])
        values = acb_mat([[w**k if k else 1 for k in range(curve.degree + 1)] for w in self.centres]) * curve.table
        self._majorants = [
            _majorant(acb_poly(row)(shift)) * (1 / prod(gaps[:i] + gaps[i + 1 :], start=arb(1)))
            for i, (row, gaps) in enumerate(zip(values.tolist(), self.gaps, strict=True))
        ]
        leading = curve.rows[-1](shift)
        self._leading, self._drift = leading[0].abs_lower(), _majorant(leading - leading[0].mid())

    def radii(self, reach: arb) -> list[arb] | None:
        """For every t within `reach` of this one."""
        least = self._leading - self._drift(reach)
        if not least > 0:
            return None
        radii = [(majorant(reach) * self.degree / least).upper() for majorant in self._majorants]
        return radii if all(radius.is_finite() for radius in radii) else None

    def separating(self, chosen: Sequence[bool], reach: arb) -> list[arb] | None:
        """The radii, if they keep the chosen discs off the others."""
        radii = self.radii(reach)
        pairs = ((i, j) for i in range(self.degree) if chosen[i] for j in range(self.degree) if not chosen[j])
        return radii if radii and all(self.gaps[i][j] > radii[i] + radii[j] for i, j in pairs) else None

    def sorted_by(self, is_chosen: Callable[[acb], bool | None]) -> list[bool]:
        """`is_chosen` decides for all the points of a ball, or gives None."""
        radii = self.radii(arb(0))
        if radii is None:
            raise Collision
        verdicts = [is_chosen(w + acb(arb(0, r), arb(0, r))) for w, r in zip(self.centres, radii, strict=True)]
        if None in verdicts:
            raise Collision
        return [bool(verdict) for verdict in verdicts]


def _majorant(polynomial: acb_poly) -> arb_poly:
    return arb_poly([coefficient.abs_upper() for coefficient in polynomial.coeffs()])


class Follower:
    """Each method raises Collision where it cannot go on."""

    def __init__(self, curve: Curve, discs: Discs, chosen: list[bool]) -> None:
        self.curve, self.discs, self.chosen = curve, discs, chosen
        self._reach, self._steps = discs.t.abs_upper(), 0

    def _widest(self) -> list[arb]:
        self._reach *= 2
        for _ in range(_MOST_SHRINKINGS):
            if radii := self.discs.separating(self.chosen, self._reach):
                return radii
            self._reach = (self._reach * 0.625).mid()
        raise Collision

    def _hop(self, t: acb, radii: list[arb]) -> None:
        """To a point that the discs cover."""
        checkpoint("following the roots of the denominator")
        self._steps += 1
        if self._steps > _MOST_STEPS or self._reach < abs(t) * _NEAREST:
            raise Collision
        old = list(zip(self.discs.centres, radii, self.chosen, strict=True))

        def is_chosen(ball: acb) -> bool | None:
            met = {chosen for centre, radius, chosen in old if not abs(ball - centre) > radius}
            return met.pop() if len(met) == 1 else None

        self.discs = Discs(self.curve, t)
        self.chosen = self.discs.sorted_by(is_chosen)

    def cover(self, target: acb) -> list[arb]:
        """Go along the segment to a point, until the sets are apart on a disc that holds it. Gives the radii there."""
        start, way, done = self.discs.t, target - self.discs.t, arb(0)
        while True:
            radii = self._widest()
            if abs(target - self.discs.t) < self._reach:
                return radii
            done = (done + self._reach * 0.96875 / abs(way)).mid()
            stop = start + way * done
            if not (done < 1 and abs(stop - self.discs.t) < self._reach):
                raise Collision
            self._hop(stop, radii)

    def go_to(self, target: acb) -> None:
        self._hop(target, self.cover(target))
