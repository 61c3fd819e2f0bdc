"""The searches in floating point, each followed by its proof. This module imports NumPy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import acb, arb

from ...algebra.graph import Node
from ...numbers.growth import notes_on_a_rival
from ...numbers.precision import working_precision
from ..prove.contour import Powers, is_a_pass
from ..prove.domain import Domain
from ..prove.points import Site, Sites, all_points, angles_in, certify, orbit_of
from ..prove.residues import are_all_poles, highest, passable
from ..prove.torus import prove_on_torus
from ..symbolic.guards import Guard
from ..symbolic.support import rotations_fixing
from .candidates import MOST_VARIABLES, circle, critical_points, first_failure, is_same, minimal_groups, zeros_inside
from .passes import Landscape

_MOST_PROOFS = 3
_MOST_DIAGNOSED = 8
_FINE = 4  # times the rows and columns of the grid, for narrow passes of nearly one height
_NEAR = 0.05  # between the logarithms of the radii of a point and of a rival
_BEYOND_A_POLE = (0.06, 0.3, 1.0)  # logarithms of radii, over that of the nearest pole
_POWERS = "In one variable the only singularity is where y·f(x) = 1, so the coefficients are integrals of powers of f."
_SADDLES = (
    "Krawczyk's test certifies the saddles. Balls show that a closed path through them is lower everywhere else, and "
    "that it lies in a disc where f is analytic, on the branch of the origin."
)
_RESIDUES = "The argument principle counts the poles inside a closed path. Each is certified, and leaves a residue."
_LOWER = "Balls show that the path is lower than the highest pole, and lies in a disc where f is analytic."
Guess = tuple[Sequence[Node], np.ndarray]  # the guards that vanish at a point, and its logarithms


def _certified(guesses: Sequence[Guess], direction: Sequence[int]) -> list[Site] | None:
    """With their images and conjugates. The provers refuse a point that is listed twice."""
    sites: list[Site] = []
    seen: list[Guess] = []
    for guards, logarithms in guesses:
        if any(guards == others and is_same(logarithms, point) for others, point in seen):
            continue
        rotations = rotations_fixing(len(direction), *guards)
        point = certify(guards, direction, [complex(entry) for entry in logarithms]) if rotations.is_finite else None
        if not (orbit := point and orbit_of(point, guards, angles_in(rotations, None))):
            return None
        sites += orbit
        with working_precision(64):
            seen += [(guards, np.log([complex(x.mid()) for x in image])) for image in all_points(orbit)]
    return sites


def _growth(site: Site) -> arb:
    return site.base(False).modulus


def _residues(
    landscape: Landscape, poles: Sequence[Guard], polygon: Sequence[tuple[acb, bool]], direction: Sequence[int]
) -> list[Site] | None:
    """At all the poles inside the polygon, proved."""
    powers, scale = landscape.powers, min(float(w.real) for w, _ in polygon)
    guesses = [
        ([guard.node, powers.guard.node], point)
        for guard in poles
        for point in landscape.on_the_guard(zeros_inside(guard.node, scale))
    ]
    sites = _certified(guesses, direction)
    if sites is None or not are_all_poles(powers, poles, sites, polygon):
        return None
    return [replace(site, passed=powers.index) for site in sites]


def _through_saddles(
    function: Node, landscape: Landscape, poles: Sequence[Guard], direction: Sequence[int]
) -> Sites | None:
    powers = landscape.powers
    summits = landscape.summits() if landscape.search() else []
    if not (sites := _certified([([powers.guard.node], point) for point in summits], direction)):
        return None
    for polygon in landscape.polygons([point[powers.index] for point in all_points(sites)]):
        residues = _residues(landscape, poles, polygon, direction)
        if residues is not None and is_a_pass(powers, landscape.domain, polygon, poles):
            kept = highest([*sites, *residues])
            rivals = [_growth(sites[0]) * arb(gap).exp() for gap in landscape.rivals]
            notes = notes_on_a_rival(_growth(kept[0]), [*rivals, *map(_growth, [*sites, *residues])])
            proof = _POWERS, _SADDLES, *[_RESIDUES] * bool(residues)
            return Sites(function, tuple(kept), proof, notes=notes)
    return None


def _round_poles(
    function: Node, landscape: Landscape, poles: Sequence[Guard], direction: Sequence[int]
) -> Sites | None:
    """For poles that are higher than a whole circle beyond them."""
    powers, nearest = landscape.powers, first_failure(poles, 2)
    for scale in [] if nearest is None else [nearest + step for step in _BEYOND_A_POLE]:
        polygon = [(acb(w.real, w.imag), False) for w in scale + circle(16)]
        if residues := _residues(landscape, poles, polygon, direction):
            kept = highest(residues)
            levels = [_growth(site).log() for site in kept]
            is_low = landscape.heights(scale + circle(128)).max() * sum(direction) < float(levels[0])
            if is_low and is_a_pass(powers, landscape.domain, polygon, poles, levels):
                summits = landscape.summits() if landscape.search() else []
                rivals = [arb(-point.real @ np.array(direction, float)).exp() for point in summits]
                notes = notes_on_a_rival(_growth(kept[0]), [*rivals, *map(_growth, residues)])
                return Sites(function, tuple(kept), (_POWERS, _RESIDUES, _LOWER), notes=notes)
    return None


def by_contour(function: Node, domain: Domain, powers: Powers, direction: Sequence[int]) -> Sites | None:
    with np.errstate(all="ignore"), working_precision(96 + sum(direction).bit_length()):
        found = _through_saddles(function, Landscape(powers, domain), [], direction)
        if not found and function.is_rational:  # others cost too much to evaluate on so many points
            found = _through_saddles(function, Landscape(powers, domain, fineness=_FINE), [], direction)
        if found or not (poles := passable(powers, domain)):
            return found
        landscape = Landscape(powers, domain, poles)
        found = _round_poles(function, landscape, poles, direction)
        return found or _through_saddles(function, landscape, poles, direction)


def by_torus(function: Node, domain: Domain, direction: Sequence[int], seed: int) -> Sites | None:
    if len(direction) > MOST_VARIABLES or not domain.guards:
        return None
    with np.errstate(all="ignore"):
        points = critical_points(domain.guards, direction, seed)
        groups = minimal_groups(domain.guards, points, seed)
        for _, group in zip(range(_MOST_PROOFS), groups, strict=False):
            sites = _certified([([guard], point) for guard, point in group], direction)
            if sites and (found := prove_on_torus(function, domain, sites, direction)):
                shifts = [point.real - group[0][1].real for _, point in points]
                rivals = [
                    arb(-shift @ np.array(direction, float)).exp()
                    for shift in shifts
                    if 1e-7 < abs(shift).max() < _NEAR
                ]
                return replace(found, notes=notes_on_a_rival(arb(1), rivals))
    return None


def nearest_obstacle(domain: Domain, direction: Sequence[int], seed: int) -> str:
    """A guess: "edge" if no point seems to lie where the majorants hold, "none" if no point was found at all."""
    with np.errstate(all="ignore"):
        is_searched = domain.guards and len(direction) <= MOST_VARIABLES
        points = critical_points(domain.guards, direction, seed) if is_searched else []
    radii = ([arb(u).exp() for u in point.real] for _, point in points[:_MOST_DIAGNOSED])
    if not any(map(domain.has_majorants, radii)) and not domain.has_majorants([arb(1 << 6)] * len(direction)):
        return "edge"
    return "other" if points else "none"
