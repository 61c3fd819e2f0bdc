"""Two variables, and a guard that is linear in one: the coefficients of large powers, by a contour through saddles."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise

from flint import acb, arb, fmpq

from ...algebra.functions import minus, over, plus, scaled, times
from ...algebra.graph import Node, split_product, variable
from ...algebra.tape import integer_power
from ...algebra.walks import variables_of
from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint
from ..symbolic.expansions import NoExpansion, TooShort
from ..symbolic.guards import Guard, canonical
from ..symbolic.taylor import coefficient, vanishes
from ..values.at_point import AtPoint, jets_at
from ..values.functions import OutsideDomain, is_off_cut
from .domain import CELL_BITS, Domain

_MOST_PIECES = 4000
_SHORTEST = 2.0**-24


@dataclass(frozen=True)
class Powers:
    """The only singularity in y is that of guard = start·(1 - y·base), and x is variable `index`.

    With x = exp w, the height of the integrand is the real part of φ(w) = b·log base - a·w.
    """

    guard: Guard
    index: int
    start: Node
    base: Node
    a: int
    b: int

    @property
    def conditions(self) -> list[Guard]:
        """What has to hold in x, beside the function's other guards."""
        return [Guard(canonical(self.start)[0], self.guard.is_branch)] if variables_of(self.start) else []

    @cached_property
    def _factors(self) -> tuple[fmpq, list[tuple[Node, int]]]:
        return split_product(self.base)

    def _derivatives(self, w: acb, order: int) -> tuple[arb, acb, acb]:
        """A bound on the base's modulus, φ′ and φ″. Factor by factor, since complex balls widen in each product."""
        scalar, factors = self._factors
        size, slope, curve = abs(arb(scalar)), acb(0), acb(0)
        jets = jets_at([factor for factor, _ in factors], [w.exp()] * 2, order)
        for jet, (_, exponent) in zip(jets, factors, strict=True):
            size *= integer_power(jet.value.abs_upper() if exponent > 0 else jet.value.abs_lower(), exponent)
            own = jet.slopes.get(self.index, acb(0)) / jet.value
            slope += own * exponent
            curve += ((jet.curves or {}).get((self.index, self.index), acb(0)) / jet.value - own * own) * exponent
        return size, self.b * slope - self.a, self.b * curve

    def height(self, w: acb) -> arb:
        return abs(AtPoint([w.exp()] * 2).ball(self.base)).log() * self.b - w.real * self.a

    def is_below(self, start: acb, end: acb, level: arb) -> bool:
        """On the whole segment."""
        box = start.union(end)
        try:
            size, slope, _ = self._derivatives(box, 1)
            if size.log() * self.b - box.real * self.a < level:
                return True
            return self.height((start + end) / 2) + abs((slope * (end - start)).real) / 2 < level
        except OutsideDomain:
            return False

    def descends(self, saddle: acb, step: acb, side: int) -> bool:
        """Whether the height falls along the step, and the contour, which runs along side·step, crosses the saddle
        in the sense that makes the Gaussian integral take the principal root of φ″."""
        try:
            curve = self._derivatives(saddle.union(saddle + step), 2)[2]
        except OutsideDomain:
            return False
        return is_off_cut(curve) and (root := curve.sqrt() * step * acb(0, -side)).real > abs(root.imag)


def as_powers(domain: Domain, direction: Sequence[int]) -> Powers | None:
    for y in (1, 0) if len(direction) == 2 else ():
        guards = [guard for guard in domain.guards if y in variables_of(guard.node)]
        if len(guards) != 1 or y in variables_of(*domain.majorised):
            continue
        try:
            start, slope = (coefficient(guards[0].node, [(y, exponent)]) for exponent in (0, 1))
        except (TooShort, NoExpansion):
            continue
        if vanishes(minus(guards[0].node, plus(start, times(variable(y), slope)))):
            return Powers(guards[0], 1 - y, start, scaled(over(slope, start), -1), direction[1 - y], direction[y])
    return None


def _port(powers: Powers, saddle: acb, towards: acb, side: int) -> acb | None:
    """A point on the way to a neighbouring vertex, down to which the height falls."""
    step = (towards - saddle).mid() / 2
    while abs(step) > _SHORTEST:
        if powers.descends(saddle, step, side):
            return saddle + step
        step /= 2
    return None


def _stays_below(powers: Powers, segments: list[tuple[acb, acb]], level: arb) -> bool:
    for _ in range(_MOST_PIECES):
        if not segments:
            return True
        checkpoint("checking the contour")
        start, end = segments.pop()
        if not powers.is_below(start, end, level):
            middle = ((start + end) / 2).mid()
            try:
                if abs(end - start) < _SHORTEST or powers.height(middle) > level:
                    return False
            except OutsideDomain:
                return False
            segments += [(start, middle), (middle, end)]
    return False


def is_a_pass(
    powers: Powers,
    domain: Domain,
    vertices: Sequence[tuple[acb, bool]],
    poles: Sequence[Guard] = (),
    levels: Sequence[arb] = (),
) -> bool:
    """Whether the polygon, closed by its first vertex plus 2πi, lies in a disc where all is analytic in x but for the
    `poles`, and away from the vertices that are marked as saddles is lower than these and than the `levels`.

    No two saddles are neighbours, nor is one first or last.
    """
    turns = [w.imag for w, is_saddle in vertices if is_saddle]
    if not all(a < b < turns[0] + 2 * arb.pi() for a, b in pairwise(turns)):
        return False  # a saddle may be listed twice
    with working_precision(CELL_BITS + (powers.a + powers.b).bit_length()):
        corners = [w for w, _ in vertices] + [vertices[0][0] + acb(0, 2 * arb.pi())]
        radius = reduce(arb.max, (w.real for w in corners)).exp().upper()
        radii = [radius if i == powers.index else arb(0) for i in range(2)]
        if not domain.is_clear(radii, but=[guard.node for guard in (powers.guard, *poles)], extra=powers.conditions):
            return False
        with suppress(OutsideDomain):  # infinite sums are then prepared once, for the whole disc
            powers.height(acb(radius.log(), 1))
        segments = list(pairwise(corners))
        saddles = [i for i, (_, is_saddle) in enumerate(vertices) if is_saddle]
        for i in saddles:
            before, after = _port(powers, corners[i], corners[i - 1], -1), _port(powers, corners[i], corners[i + 1], 1)
            if before is None or after is None:
                return False
            segments[i - 1], segments[i] = (corners[i - 1], before), (after, corners[i + 1])
        return _stays_below(powers, segments, reduce(arb.min, [*levels, *(powers.height(corners[i]) for i in saddles)]))
