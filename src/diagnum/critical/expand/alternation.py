"""With period two, a term is a constant plus a multiple of (-1)^n. One of the two is often exactly zero."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...algebra.graph import Node
from ...algebra.tape import tape_of
from ..certify.anchors import Anchor
from ..certify.rational_points import rational_point
from .sites import Site

_MOST_DEGREE = 2  # a point that is harder to recognise is left to `closed_forms`, which counts its time


def cancelled_turn(site: Site, amplitudes: Sequence[Node], values: Sequence[Any]) -> int | None:
    """0 if the two amplitudes are proved to be opposite at the site, and 1 if equal. `values` are their balls there."""
    turns = [turn for turn, sign in enumerate((1, -1)) if (values[0] + sign * values[1]).contains(0)]
    if len(turns) != 1 or not site.orbit.anchor.is_real or site.is_turned:
        return None
    if not all(node.is_rational for node in (*site.factors, *amplitudes)):
        return None
    anchor = site.orbit.anchor
    point: Any = rational_point(anchor.certificate) if type(anchor) is Anchor else None  # others have no box
    if point:
        point *= anchor.copies
    elif (point := site.exact_coordinates(_MOST_DEGREE)) is None or point[0].field.degree > _MOST_DEGREE:
        return None
    first, second = (point[0] * 0 + tape_of(amplitude).value(point) for amplitude in amplitudes)
    return None if (first - second if turns[0] else first + second) else turns[0]
