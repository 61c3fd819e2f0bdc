"""The exact side of a part whose function is not rational: its bases, where its singular points are algebraic."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from flint import acb

from ..analytic.expand.part import Singularities
from ..analytic.prove.points import Site
from ..critical.certify.anchors import anchor_through
from ..numbers.algebraic import Algebraic, TooComplicated
from ..numbers.growth import inverse_power
from .parts import ExactPart, Root
from .sites import base_of


def _root(site: Site, direction: Sequence[int]) -> Root:
    def exact() -> Algebraic:
        is_rational = all(guard.is_rational for guard in site.guards)
        anchor = anchor_through(site.guards, direction, site.coordinates) if is_rational else None
        if anchor is None or (point := anchor.exact_coordinates()) is None:
            raise TooComplicated
        return base_of(point, direction)

    return Root(lambda: acb(inverse_power(site.coordinates(), direction)), cache(exact))


class AtSingularities(ExactPart):
    def __init__(self, part: Singularities) -> None:
        self.period = part.periods.period if part.found.is_up_to_periods else 1
        roots = [(_root(site, part.question.direction), site.with_conjugate) for site in part.found.sites]
        self._roots = [root for root, _ in roots] + [root.conjugate() for root, is_paired in roots if is_paired]

    def roots(self) -> list[Root]:
        return self._roots
