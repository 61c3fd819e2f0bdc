"""Rational functions of one variable on a circle: whether they vanish inside it, and how their real part rises."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import accumulate

from flint import arb, arb_poly, fmpq, fmpq_mpoly

from ...algebra.graph import Node
from ...algebra.polynomials import TooLargeToExpand, expand, terms_of
from ...algebra.walks import rename
from ...numbers.precision import NeedsPrecision
from ...numbers.roots import has_no_root_in_unit_disc

_MOST_DEGREE = 200
_MOST_CELLS = 600
_CLOSE_ENOUGH = 1 / 16

Coefficients = list[fmpq]


def _coefficients(polynomial: fmpq_mpoly) -> Coefficients:
    if polynomial.total_degree() > _MOST_DEGREE:
        raise TooLargeToExpand
    terms = terms_of(polynomial)
    return [terms.get((power,), fmpq(0)) for power in range(max(1, int(polynomial.total_degree()) + 1))]


def _scaled(coefficients: Coefficients, radius: arb) -> list[arb]:
    powers = accumulate([radius] * (len(coefficients) - 1), arb.__mul__, initial=arb(1))
    return [power * coefficient for power, coefficient in zip(powers, coefficients, strict=True)]


def _cosines(left: list[arb], right: list[arb]) -> list[arb]:
    """The coefficients of cos kθ in Re(left(z)·right(1/z)), for z = exp(iθ)."""
    found = [arb(0)] * max(len(left), len(right))
    for power, entry in enumerate((arb_poly(left) * arb_poly(right[::-1])).coeffs(), 1 - len(right)):
        found[abs(power)] += entry
    return found


def _over_one_less_cosine(cosines: list[arb]) -> list[arb]:
    """For a sum that vanishes at θ = 0. By Fejér, (1 - cos kθ)/(1 - cos θ) = k + 2·Σ (k - j)·cos jθ over 0 < j < k."""
    sums = list(accumulate(accumulate(cosines[:0:-1])))[::-1] or [arb(0)]
    return [-sums[0], *(-2 * entry for entry in sums[1:])]


def _on_an_arc(cosines: Sequence[arb], middle: int, parts: int) -> arb:
    """For angles within π/parts of π·middle/parts."""
    total = cosines[0]
    for k in range(1, len(cosines)):
        reach = k * arb.pi() / parts
        total += cosines[k] * (arb(0, 1) if reach > 1.5 else arb.cos_pi_fmpq(fmpq(k * middle, parts)) + arb(0, reach))
    return total


def _least_ratio(above: list[arb], below: list[arb]) -> arb:
    """An exact lower bound on one sum of cosines over another that is known to be positive."""

    def arc(middle: int, parts: int) -> tuple[arb, arb, int, int]:
        top, bottom = _on_an_arc(above, middle, parts), _on_an_arc(below, middle, parts)
        if not (top.is_finite() and bottom.is_finite() and (top > 0 or bottom > 0)):
            return arb.neg_inf(), arb.pos_inf(), middle, parts
        low = (top.lower() / (bottom.upper() if top > 0 else bottom.lower())).lower()
        return low, (top / bottom).upper() if bottom > 0 else arb.pos_inf(), middle, parts

    arcs = [arc(1, 2)]
    while len(arcs) < _MOST_CELLS:
        low, high, middle, parts = arcs[0]
        if low.is_finite() and high - low < abs(low) * _CLOSE_ENOUGH:
            break
        heapq.heapreplace(arcs, arc(2 * middle - 1, 2 * parts))
        heapq.heappush(arcs, arc(2 * middle + 1, 2 * parts))
    return min(low for low, *_ in arcs)


class Circles:
    """Functions that differ only in the name of their variable are expanded once."""

    def __init__(self) -> None:
        self._fractions: dict[Node, tuple[Coefficients, Coefficients] | None] = {}
        self._gains: dict[tuple[Node, int], tuple[arb, arb]] = {}

    def _fraction(self, shape: Node) -> tuple[Coefficients, Coefficients] | None:
        if shape not in self._fractions:
            try:
                quotient = expand(shape, 1, _MOST_DEGREE + 1)
                self._fractions[shape] = _coefficients(quotient.numerator), _coefficients(quotient.denominator())
            except TooLargeToExpand:
                self._fractions[shape] = None
        return self._fractions[shape]

    def has_no_zero(self, function: Node, variable: int, radius: arb) -> bool:
        """True proves it for the closed disc, and says nothing of poles."""
        fraction = self._fraction(rename(function, {variable: 0}))
        try:
            return fraction is not None and has_no_root_in_unit_disc(_scaled(fraction[0], radius))
        except NeedsPrecision:
            return False

    def gain(self, function: Node, variable: int, radius: arb) -> arb | None:
        """A κ with Re f(r·z) - f(r) ≥ κ·Re(1 - z) for |z| = 1, where f has no pole on that circle."""
        shape = rename(function, {variable: 0})
        if (fraction := self._fraction(shape)) is None:
            return None
        if (shape, id(radius)) not in self._gains:
            above, below = (_scaled(part, radius) for part in fraction)
            rise = (arb_poly(above) - arb_poly(below) * (sum(above) / sum(below))).coeffs() or [arb(0)]
            least = _least_ratio(_over_one_less_cosine(_cosines(rise, below)), _cosines(below, below))
            self._gains[shape, id(radius)] = least, radius  # the ball is kept so that its id stays its own
        return self._gains[shape, id(radius)][0]
