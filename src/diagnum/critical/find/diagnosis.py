"""Naming the cause when no critical point is proved or seen to contribute. Only the growth bound is a proof."""

from __future__ import annotations

from itertools import combinations
from math import comb

import numpy as np
from flint import arb

from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint, time_limit
from ..prove.denominator import TorusProver
from ..prove.torus import MOST_RANK
from .candidates import Candidate, Pool, on_one_torus
from .domain import proved_growth_bound
from .effort import QUICK, Effort

_NEAR = 1e-3  # solvers find singular points only roughly
_MOST_FACES = 20_000


def _shown(candidate: Candidate) -> str:
    with np.errstate(over="ignore"):
        point = np.exp(np.array(candidate.log_point))
    entries = [f"{z.real:.4g}" if abs(z.imag) < _NEAR * abs(z) else f"{z.real:.4g}{z.imag:+.4g}i" for z in point[:8]]
    return "(" + ", ".join(entries) + (", …)" if len(point) > 8 else ")")


def _cause(pool: Pool, candidate: Candidate, role: str = "appears to be minimal") -> tuple[Reason, str]:
    place = f"near {_shown(candidate)}, which {role}"
    normals = []
    for index in candidate.active:
        factor = pool.screen.factors[index]
        terms = factor.terms(np.array([candidate.log_point]))[0]
        normals.append(terms @ factor.exponents / np.linalg.norm(np.abs(terms) @ factor.exponents))
    if min(map(np.linalg.norm, normals)) < _NEAR:
        return (
            Reason.NOT_SMOOTH,
            f"The denominator's variety is not smooth {place}. The saddle there is degenerate.",
        )
    if np.linalg.svd(np.array(normals), compute_uv=False)[-1] < _NEAR:
        return Reason.NON_TRANSVERSE, f"Factors of the denominator meet, and not transversally, {place}."
    if candidate.active in pool.infinite:
        return Reason.INFINITELY_MANY, f"There are infinitely many critical points, one of them {place}."
    isolated = "" if candidate.active in pool.finite else ", and may not be isolated"
    return (
        Reason.DEGENERATE_HESSIAN,
        f"The Hessian is degenerate, or too nearly so to certify, at the critical point {place}{isolated}.",
    )


def singular_cause(pool: Pool, torus: Candidate | None = None) -> tuple[Reason, str] | None:
    """The first singular solution that looks minimal, or that lies on the given torus."""
    for candidate in pool.singular[:200]:
        if torus is not None:
            if on_one_torus(candidate, torus, _NEAR):
                return _cause(pool, candidate)
        elif pool.screen.looks_minimal([entry - _NEAR for entry in candidate.log_point]):
            return _cause(pool, candidate)
    return None


def _highest_allowed(pool: Pool, bound: str | None) -> Candidate | None:
    """With no minimal point, the highest one under the growth bound is the likeliest to decide the asymptotics."""
    heights = {c: -float(c.log_radii @ np.array(pool.direction, float)) for c in pool.regular + pool.singular}
    ceiling = float(arb(bound).log()) if bound else np.inf
    return max((c for c, height in heights.items() if height <= ceiling), key=heights.__getitem__, default=None)


def _runs_along_a_facet(pool: Pool) -> bool:
    """A critical point at infinity needs a facet of the denominator's Newton polytope parallel to the direction."""
    direction = np.array(pool.direction, float) / max(pool.direction)
    dimension = len(direction)
    for factor in pool.screen.factors:
        points = factor.exponents
        if comb(len(points), dimension - 1) > _MOST_FACES:
            continue
        for subset in combinations(points, dimension - 1):
            normal = np.linalg.svd(np.array([direction, *(point - subset[0] for point in subset[1:])]))[2][-1]
            heights = (points - subset[0]) @ normal
            face = points[np.abs(heights) < 1e-9] - subset[0]
            is_proper = len(face) < len(points) and (heights.min() > -1e-9 or heights.max() < 1e-9)
            if is_proper and np.linalg.matrix_rank([*face, direction]) == np.linalg.matrix_rank(face):
                return True
    return False


def _cause_without_a_minimal_point(pool: Pool, highest: Candidate | None) -> tuple[Reason, str]:
    if highest is not None and highest in pool.singular:
        reason, message = _cause(pool, highest, "is the highest critical point that the growth bound allows")
        return reason, f"No critical point is minimal. {message}"
    if pool.infinite:
        return Reason.INFINITELY_MANY, "There are infinitely many critical points, and no isolated one is minimal."
    if not pool.searched_fully:
        return Reason.TOO_LARGE, "There are too many critical points to find, and none of those tried is minimal."
    if highest is None and _runs_along_a_facet(pool):
        return Reason.CRITICAL_POINT_AT_INFINITY, (
            "The solvers find no critical point that could give the growth rate, and the direction runs along a facet "
            "of the Newton polytope: the asymptotics come from a critical point at infinity."
        )
    if pool.regular or pool.singular:
        return Reason.NONE_MINIMAL, (
            "No critical point that was found is minimal: the denominator has zeros inside the polydisk of each. "
            "Points further out then decide the asymptotics, and minimality cannot say which."
        )
    return Reason.NO_CRITICAL_POINT, "The solvers find no critical point in this direction."


def diagnose(pool: Pool, prover: TorusProver, effort: Effort) -> Refusal:
    if not pool.finite and not pool.infinite:
        try:
            is_wide = len(pool.direction) > MOST_RANK  # then a basis comes at once or not at all
            with time_limit((QUICK if is_wide else effort).groebner_seconds):
                pool.ask("groebner")
        except Refusal:
            checkpoint("diagnosing the critical points")
    bound = proved_growth_bound(pool, prover, effort.bounding_work)
    reason, message = singular_cause(pool) or _cause_without_a_minimal_point(pool, _highest_allowed(pool, bound))
    return Refusal(reason, message, bound)
