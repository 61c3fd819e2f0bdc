"""Branch and bound over the angles of a torus, and the change of argument along a path."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import acb, arb

from ...algebra.walks import variables_of
from ...runtime.budget import checkpoint
from ..symbolic.guards import Guard
from ..values.at_point import AtPoint, jets_at
from ..values.functions import OutsideDomain, is_off_cut

MOST_VARIABLES = 3
_MOST_CELLS = 16_000
_NARROWEST = 2.0**-22  # turns
_SHORTEST = 2.0**-44


class OutOfWork(Exception):
    """The cells ran out before any was found that cannot be cleared."""


class Box(NamedTuple):
    """Angles in turns: each within its half-width of its centre."""

    centres: tuple[float, ...]
    widths: tuple[float, ...]

    def is_inside(self, other: Box) -> bool:
        """The callers leave far more slack than floats lose here."""
        entries = zip(*self, *other, strict=True)
        return all(abs((mine - theirs + 0.5) % 1 - 0.5) + w <= most for mine, w, theirs, most in entries)

    def halves(self) -> list[Box]:
        i = self.widths.index(widest := max(self.widths))
        widths = (*self.widths[:i], widest / 2, *self.widths[i + 1 :])
        moved = (self.centres[i] + side * widest / 2 for side in (1, -1))
        return [Box((*self.centres[:i], centre, *self.centres[i + 1 :]), widths) for centre in moved]


def on_circle(radius: arb, turn: float, width: float = 0) -> acb:
    sine, cosine = (2 * arb(turn, width)).sin_cos_pi()
    return acb(cosine, sine) * radius


def is_allowed(guard: Guard, ball: acb) -> bool:
    return is_off_cut(ball) if guard.is_branch else ball.abs_lower() > 0


def holds_on(guard: Guard, balls: Sequence[acb]) -> bool:
    try:
        return is_allowed(guard, AtPoint(balls, is_lenient=True).ball(guard.node))
    except OutsideDomain:
        return False


def _holds_in(guard: Guard, radii: Sequence[arb], box: Box) -> bool:
    """By the mean value theorem, the values lie in a half-plane that holds neither 0 nor, for a branch, the cut."""
    balls = [on_circle(*entry) for entry in zip(radii, *box, strict=True)]
    try:
        (jet,) = jets_at([guard.node], balls, 1)
        if is_allowed(guard, jet.value):
            return True
        centre = AtPoint([on_circle(*entry) for entry in zip(radii, box.centres, strict=True)]).ball(guard.node)
    except OutsideDomain:
        return holds_on(guard, balls)
    changes = [slope * acb(0, 2 * arb.pi() * box.widths[i]) for i, slope in jet.slopes.items()]
    across = max(changes, key=lambda change: float(abs(change.mid())), default=acb(1)) * acb(0, 1)
    for normal in (entry.mid().conjugate() for entry in (centre, across, -across)):
        is_usable = not guard.is_branch or normal.real >= 0
        if is_usable and (normal * centre).real > sum((abs((normal * change).real) for change in changes), arb(0)):
            return True
    return False


def holds_on_torus(guard: Guard, radii: Sequence[arb], apart: Sequence[Box] = ()) -> bool:
    """At all radii in the balls, and all angles outside the boxes `apart`, which are closed under conjugation."""
    used = variables_of(guard.node)
    if len(used) > MOST_VARIABLES:
        raise OutOfWork
    centres = tuple(0.25 * (i == min(used)) for i in range(len(radii)))
    widths = tuple((0.25 if i == min(used) else 0.5) * (i in used) for i in range(len(radii)))
    apart = [Box(c, tuple(w if i in used else 1 for i, w in enumerate(ws))) for c, ws in apart]
    pending = [Box(centres, widths)]
    for number in range(_MOST_CELLS):
        if not pending:
            return True
        if not number % 16:
            checkpoint("checking the torus")
        box = pending.pop()
        if any(map(box.is_inside, apart)) or (max(box.widths) < 0.1 and _holds_in(guard, radii, box)):
            continue
        if max(box.widths) < _NARROWEST:
            return False
        pending += box.halves()
    raise OutOfWork


def turning(ball_on: Callable[[float, float], acb], end: float) -> arb | None:
    """The change of argument of a function on [0, end], given its ball at a centre and a half-width.

    None if it is not seen to stay away from zero. A rectangle without zero lies in a half-plane, so within it the
    principal argument of a quotient is the change.
    """
    total, start, step = arb(0), 0.0, 1 / 16  # powers of two keep the floats exact
    before = ball_on(0, 0)
    for _ in range(_MOST_CELLS):
        if start >= end:
            return total if total.rad() < 0.1 else None
        checkpoint("counting zeros")
        while start + step > end:
            step /= 2
        try:
            is_clear = ball_on(start + step / 2, step / 2).abs_lower() > 0
            after = ball_on(start + step, 0) if is_clear else before
        except OutsideDomain:
            is_clear = False
        if is_clear and (change := (after / before).arg()).rad() < 0.01:
            total, start, step, before = total + change, start + step, 2 * step, after
        elif (step := step / 4) < _SHORTEST:
            break
    return None


def winding(guard: Guard, radii: Sequence[arb]) -> int | None:
    """The guard's winding number as all the variables turn together. It is real at both half turns."""

    def ball_on(turn: float, width: float) -> acb:
        return AtPoint([on_circle(radius, turn, width) for radius in radii], is_lenient=True).ball(guard.node)

    try:
        change = turning(ball_on, 0.5)
    except OutsideDomain:
        return None
    number = None if change is None else (change / arb.pi()).unique_fmpz()
    return None if number is None else int(number)
