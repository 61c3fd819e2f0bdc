"""Minimality for any signs, in one to three variables: near the points, on the rest of their torus, and inside it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from math import pi, tau

from flint import acb, arb

from ...algebra.graph import Node
from ...numbers.precision import working_precision
from ..symbolic.guards import Guard, guards_of
from .cells import Box, OutOfWork, holds_on_torus, winding
from .domain import CELL_BITS, Domain
from .near import DEPTH, lonely_angle
from .points import Site, Sites, all_points

_BITS = 96
_CERTIFIED = "Krawczyk's test certifies each point, smooth and nondegenerate."
_PROOF = (
    "Balls on cells show that the function has no other singularity on the torus of these points, and the argument "
    "principle that it has none inside, on the branch of the origin."
)
_ASSUMPTION = (
    "The function has no singularity inside the torus of these points, and no other on it. A search in floating point "
    "found none."
)


def _turns(point: Sequence[acb]) -> tuple[float, ...]:
    return tuple(float(entry.mid().arg()) / tau for entry in point)


def _open_guards(domain: Domain, radii: Sequence[arb]) -> list[Guard]:
    """Those that are not plainly clear on the whole polydisk, or that hold one which is not."""
    left: list[Guard] = []
    for guard in domain.guards:
        inner = {each.node for each in guards_of(guard.node)}
        if any(each.node in inner for each in left) or not domain.is_plainly_clear(guard, radii):
            left.append(guard)
    return left


def prove_on_torus(function: Node, domain: Domain, sites: Sequence[Site], direction: Sequence[int]) -> Sites | None:
    """Each site has one guard. Where the cells run out, the answer names its assumption."""
    with working_precision(_BITS):
        owned = [(site.guards[0], point) for site in sites for point in all_points([site])]
        outer = [reduce(arb.union, (abs(point[i]) for _, point in owned)) for i in range(len(direction))]
        if not all(radius.rad() < radius * DEPTH / 1000 for radius in outer) or not domain.has_majorants(outer):
            return None
        inner = [(radius * (-arb(DEPTH)).exp()).mid() for radius in outer]
        guards, turns = _open_guards(domain, outer), [_turns(point) for _, point in owned]
        gaps = [
            max(abs((a - b + 0.5) % 1 - 0.5) for a, b in zip(*pair, strict=True)) for pair in combinations(turns, 2)
        ]
        radii = [radius.union(least) for radius, least in zip(outer, inner, strict=True)]
    boxes, is_unfinished = list[Box](), False
    with working_precision(CELL_BITS):
        for (node, point), centres in zip(owned, turns, strict=True):
            own, others = [g for g in guards if g.node is node], [g for g in guards if g.node is not node]
            if not own or not (
                angle := lonely_angle(own[0], others, point, direction, 0.9 * pi * min(gaps, default=1))
            ):
                return None
            boxes.append(Box(centres, (0.99 * angle / tau,) * len(point)))
        for guard in guards:
            try:
                if not ((guard.is_branch or winding(guard, inner) == 0) and holds_on_torus(guard, radii, boxes)):
                    return None
            except OutOfWork:
                is_unfinished = True
    if is_unfinished:
        return Sites(function, tuple(sites), (_CERTIFIED,), (_ASSUMPTION,))
    return Sites(function, tuple(sites), (_CERTIFIED, _PROOF))
