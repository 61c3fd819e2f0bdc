"""Following a set of the roots in s of a polynomial p(t, s), as t moves, with a proof that it never meets the others.

Roots are held as w = 1/(s - _PIVOT), so that s = ∞ is the ordinary point 0. Round the chosen roots at one value of t
stand discs of one radius. If p changes less over a disc of t than its modulus on their boundary, then by Rouché's
theorem they hold as many roots for every t there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import compress
from math import prod

from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx, fmpq_poly

from ...runtime.budget import checkpoint

_PIVOT = complex(0.59375, 0.828125)
MOST_STEPS = 2000
_NEAREST = 2.0**-48  # relative to |t|: roots that still meet on so small a disc are taken to collide


class Collision(Exception):
    """The two sets of roots could not be kept apart."""


class TooFar(Collision):
    """The steps ran out, which more digits would not mend."""


def on_the_sphere(s: acb) -> acb:
    return 1 / (s - _PIVOT)


def is_within(w: acb, radius: arb) -> bool | None:
    """Whether |s| < radius, or None if the ball lies across that circle."""
    excess = abs(w * _PIVOT + 1) - radius * abs(w)
    return True if excess < 0 else False if excess > 0 else None


class Curve:
    """p = Σ rows[k](t)·s^k. Rows that are zero at the end of the list put roots at infinity."""

    def __init__(self, rows: Sequence[fmpq_poly]) -> None:
        self.degree, self.length = len(rows) - 1, max(row.length() for row in rows)
        step = acb_poly([1, acb(_PIVOT)])
        images = [[0] * (self.degree - k) + (step**k).coeffs() for k in range(len(rows))]
        table = acb_mat(images).transpose() * acb_mat([[row[j] for j in range(self.length)] for row in rows])
        self.rows = [acb_poly(row) for row in table.tolist()]


class Fibre:
    """The roots at one value of t, each alone in its ball."""

    def __init__(self, curve: Curve, t: acb) -> None:
        shifted = [row(acb_poly([t, 1])) for row in curve.rows]
        self.t = t
        self._slices = [acb_poly([row[j] for row in shifted]) for j in range(curve.length)]  # by powers of the step
        self._leading = shifted[-1][0].abs_lower()
        try:
            self.roots = self._slices[0].roots(tol=2.0 ** -min(ctx.prec // 4, 900), maxprec=2 * ctx.prec)
        except ValueError:
            raise Collision from None
        if len(self.roots) != curve.degree:
            raise Collision

    def radius(self, chosen: Sequence[bool], obstacles: Sequence[acb] = ()) -> arb:
        """For discs round the chosen roots that stay well clear of the others, and of the obstacles."""
        others = [*obstacles, *(root for root, own in zip(self.roots, chosen, strict=True) if not own)]
        crowding = [sum((1 / abs(root - other) for other in others), arb(1)) for root in compress(self.roots, chosen)]
        return (0.5 / reduce(arb.max, crowding, arb(1))).lower()

    def test(self, chosen: Sequence[bool], radius: arb) -> Callable[[arb], bool]:
        """Whether the discs keep their roots, and gain none, for every t within a given distance of this one."""
        bounds = []
        for root in compress(self.roots, chosen):
            # On the boundary of the union, no chosen root is nearer than the radius.
            gaps = (
                (abs(root - other) - radius).max(radius if own else 0)
                for other, own in zip(self.roots, chosen, strict=True)
            )
            shift = acb_poly([root, 1])
            change = arb_poly([0, *(_majorant(part(shift))(radius) for part in self._slices[1:])])
            bounds.append((change, prod(gaps, start=self._leading)))
        return lambda reach: all(change(reach) < least for change, least in bounds)


def _majorant(polynomial: acb_poly) -> arb_poly:
    return arb_poly([coefficient.abs_upper() for coefficient in polynomial.coeffs()])


def decided(verdicts: Iterable[bool | None]) -> list[bool]:
    if None in (listed := list(verdicts)):
        raise Collision
    return list(map(bool, listed))


class Follower:
    """Each method raises Collision where it cannot go on."""

    def __init__(self, curve: Curve, fibre: Fibre, chosen: list[bool], steps: int = MOST_STEPS) -> None:
        self.curve, self.fibre, self.chosen = curve, fibre, chosen
        self._reach, self._steps_left = fibre.t.abs_upper(), steps

    def _widen(self) -> arb:
        """Find how far t may move from here. Gives the radius of the discs."""
        radius = self.fibre.radius(self.chosen)
        holds = self.fibre.test(self.chosen, radius)
        self._reach = (2 * self._reach).min(abs(self.fibre.t)).mid()
        while not holds(self._reach):
            self._reach = (self._reach * 0.625).mid()
            if not self._reach > abs(self.fibre.t) * _NEAREST:
                raise Collision
        return radius

    def _hop(self, t: acb, radius: arb) -> None:
        """To a point within reach."""
        checkpoint("following the roots of the denominator")
        self._steps_left -= 1
        if self._steps_left < 0:
            raise TooFar
        centres = list(compress(self.fibre.roots, self.chosen))

        def is_chosen(root: acb) -> bool | None:
            gaps = [abs(root - centre) for centre in centres]
            return True if any(gap < radius for gap in gaps) else False if all(gap > radius for gap in gaps) else None

        self.fibre = Fibre(self.curve, t)
        self.chosen = decided(map(is_chosen, self.fibre.roots))

    def cover(self, target: acb) -> arb:
        """Go along the segment to a point, until the sets are apart on a disc that holds it. Gives the radius there."""
        start, way, done = self.fibre.t, target - self.fibre.t, arb(0)
        while True:
            radius = self._widen()
            if abs(target - self.fibre.t) < self._reach:
                return radius
            done = (done + self._reach * 0.96875 / abs(way)).mid()
            stop = start + way * done
            if not (done < 1 and abs(stop - self.fibre.t) < self._reach):
                raise Collision
            self._hop(stop, radius)

    def go_to(self, target: acb) -> None:
        self._hop(target, self.cover(target))
