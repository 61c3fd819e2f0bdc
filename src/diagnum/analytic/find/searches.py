"""The searches in floating point, each followed by its proof. This module imports NumPy."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import acb, arb

from ...algebra.graph import Node
from ...numbers.precision import working_precision
from ..prove.contour import Powers, is_a_pass
from ..prove.domain import Domain
from ..prove.points import Site, Sites, all_points, angles_in, certify, orbit_of
from ..prove.torus import prove_on_torus
from ..symbolic.support import rotations_fixing
from .candidates import MOST_VARIABLES, Candidate, critical_points, is_same, minimal_groups
from .passes import Landscape

_MOST_PROOFS = 3
_MOST_DIAGNOSED = 8
_BY_CONTOUR = (
    "In one variable the only singularity is where y·f(x) = 1, so the coefficients are integrals of powers of f.",
    "Krawczyk's test certifies the saddles. Balls show that a closed path through them is lower everywhere else, and "
    "that it lies in a disc where the function is analytic in x, on the branch of the origin.",
)


def _certified(candidates: Sequence[Candidate], direction: Sequence[int]) -> list[Site] | None:
    """With their images and conjugates. The provers refuse a point that is listed twice."""
    sites: list[Site] = []
    seen: list[Candidate] = []
    for guard, logarithms in candidates:
        if any(guard is other and is_same(logarithms, point) for other, point in seen):
            continue
        rotations = rotations_fixing(len(direction), guard)
        point = certify([guard], direction, [complex(entry) for entry in logarithms]) if rotations.is_finite else None
        if not (orbit := point and orbit_of(point, [guard], angles_in(rotations, None))):
            return None
        sites += orbit
        with working_precision(64):
            seen += [(guard, np.log([complex(x.mid()) for x in image])) for image in all_points(orbit)]
    return sites


def by_contour(function: Node, domain: Domain, powers: Powers, direction: Sequence[int]) -> Sites | None:
    with np.errstate(all="ignore"):
        landscape = Landscape(powers, domain)
        summits = landscape.summits() if landscape.search() else []
        if not (sites := _certified([(powers.guard.node, point) for point in summits], direction)):
            return None
        with working_precision(96):
            saddles: list[acb] = [point[powers.index] for point in all_points(sites)]
            is_proved = any(is_a_pass(powers, domain, polygon) for polygon in landscape.polygons(saddles))
    return Sites(function, tuple(sites), _BY_CONTOUR) if is_proved else None


def by_torus(function: Node, domain: Domain, direction: Sequence[int], seed: int) -> Sites | None:
    if len(direction) > MOST_VARIABLES or not domain.guards:
        return None
    with np.errstate(all="ignore"):
        groups = minimal_groups(domain.guards, critical_points(domain.guards, direction, seed), seed)
        for _, group in zip(range(_MOST_PROOFS), groups, strict=False):
            sites = _certified(group, direction)
            if sites and (found := prove_on_torus(function, domain, sites, direction)):
                return found
    return None


def nearest_obstacle(domain: Domain, direction: Sequence[int], seed: int) -> str:
    """A guess: "edge" if no minimal point seems to lie where the majorants hold, "none" if no point was found."""
    with np.errstate(all="ignore"):
        is_searched = domain.guards and len(direction) <= MOST_VARIABLES
        points = critical_points(domain.guards, direction, seed) if is_searched else []
        inside = [
            pair for pair in points[:_MOST_DIAGNOSED] if domain.has_majorants([arb(u).exp() for u in pair[1].real])
        ]
    if not inside and not domain.has_majorants([arb(1 << 6)] * len(direction)):
        return "edge"
    return "other" if points else "none"
