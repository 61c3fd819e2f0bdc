"""Whether the direction is close to one at which other factors take over. It decides only a note."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb

from ...algebra.derivatives import add_multiple, monomial_weights
from ...algebra.graph import Node
from ...algebra.tape import tape_of
from ...numbers.precision import working_precision
from .saddle import Saddle
from .sites import Site

ROUGH_BITS = 72
NEAR_A_CHANGE = (
    "Another set of the denominator's factors comes close to deciding the asymptotics, so the formula may need a large "
    "n before it is accurate."
)
_CLOSE = 0.15


def is_near_a_change(site: Site, saddle: Saddle | None) -> bool:
    """The site's saddle may be known."""
    diagonal = site.diagonal
    with working_precision(ROUGH_BITS):
        point = site.coordinates()
        gaps = [_gap(factor, point) for j, factor in enumerate(diagonal.factors) if j not in site.orbit.vanishing]
        if diagonal.dimension > 1:  # otherwise the direction is the normal, and at these few bits a slope may cancel
            saddle = saddle if saddle and isinstance(saddle.point[0], arb) else site.saddle(point)
            normals = zip(saddle.multipliers, saddle.gradients, strict=True)
            gaps += [abs(multiplier * sum(slopes)) / sum(diagonal.direction) for multiplier, slopes in normals]
        return any(gap < _CLOSE for gap in gaps)


def _gap(factor: Node, point: Sequence[Any]) -> arb:
    """About how far the factor's nearest zero is, relatively."""
    slopes: dict[int, Any] = {}
    for exponents, weight in monomial_weights(tape_of(factor), point):
        add_multiple(slopes, dict(exponents), weight)
    return abs(tape_of(factor).value(point)) / sum(map(abs, slopes.values()))
