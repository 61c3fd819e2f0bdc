"""The critical points where a given set of factors vanishes: certified, and counted against a proved bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import acb, fmpq_mpoly, fmpz_mat

from ...algebra.polynomials import exponents_of, ring, to_graph
from ...balls.batch_distinct import pairwise_disjoint
from ...balls.batch_krawczyk import Coordinates, certify_many
from ...balls.krawczyk import certify
from ...balls.precision import working_precision
from ...budget import seconds_left, time_limit
from ...errors import Reason, Refusal
from ...solvers import msolve
from ...solvers.endpoints import distinct
from ...solvers.floating import edges_of, generator
from ...solvers.groebner import Engine, solve_exactly
from ...solvers.proposals import LogPoint, Proposals
from ...solvers.propose import propose
from ...solvers.triangulation import triangulate
from .volume import covering_volume

_COUNTING_SECONDS = 5.0  # for an exact count that the user did not ask for, unless there is a timeout


@dataclass(frozen=True)
class Census:
    """`remark` says why the list is complete, or what is known if it is not."""

    complete: bool
    remark: str
    regular: list[Coordinates] = field(default_factory=list)
    singular: list[Coordinates] = field(default_factory=list)


def cayley(factors: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """H1 + m2·H2 + …, whose critical points in the direction (a, 0, …, 0) are those of the factors' common zeros."""
    extra = range(1, len(factors))
    terms = {
        (*exponent, *(int(i == place) for i in extra)): coefficient
        for place, factor in enumerate(factors)
        for exponent, coefficient in zip(exponents_of(factor), factor.coeffs(), strict=True)
    }
    return ring(factors[0].context().nvars() + len(extra)).from_dict(terms)


def certify_all(
    polynomial: fmpq_mpoly, direction: Sequence[int], log_points: Sequence[LogPoint], bits: int
) -> list[Coordinates]:
    """Regular critical points, proved distinct, from the guesses and their conjugates."""
    if not log_points:
        return []
    # Of each conjugate pair only one needs a proof.
    logs = np.array(log_points)
    sines = np.sin(logs.imag)
    below = sines[np.arange(len(logs)), (np.abs(sines) > 1e-6).argmax(axis=1)] < -1e-6
    guesses = distinct(np.where(below[:, None], logs.conj(), logs)).tolist()
    points = []
    with working_precision(bits + 80):
        factors = None
        for guess, point in zip(guesses, certify_many(polynomial, direction, guesses, bits), strict=True):
            if point is None and (proof := certify(factors := factors or [to_graph(polynomial)], direction, guess)):
                point = tuple(map(acb, proof.coordinates()))
            if point is not None:
                points.append(point)
                if not all(value.imag.is_zero() for value in point):
                    points.append(tuple(value.conjugate(exact=True) for value in point))
    return pairwise_disjoint(points)


def reaches_volume(polynomial: fmpq_mpoly, count: int, seed: int) -> bool:
    """Whether the normalised volume of the exponents' hull is proved to be at most `count`, which is positive."""
    exponents = exponents_of(polynomial)
    try:
        cells = triangulate(np.array(exponents, dtype=float), generator(seed), count).cells
    except Refusal as refusal:
        if refusal.reason is Reason.TOO_LARGE:
            return False
        raise
    return covering_volume(exponents, cells.tolist()) == count


def take_census(polynomial: fmpq_mpoly, direction: Sequence[int], solver: str, seed: int, bits: int) -> Census:
    edges = edges_of(polynomial)
    if fmpz_mat(edges).rank() < fmpz_mat([*edges, list(direction)]).rank():
        return Census(True, "the direction lies outside the span of the exponents, so there is no isolated point")
    found, doubts = _proposals(polynomial, direction, solver, seed)
    if found.proved and (found.dimension or 0) <= 0:
        return _from_basis(found, bits)
    points = certify_all(polynomial, direction, found.points, bits)
    if points and reaches_volume(polynomial, len(points), seed):
        return Census(True, f"the certified points reach the bound of {len(points):,} from the Newton polytope", points)
    if found.dimension is None or not found.proved:
        exact = _counted(polynomial, direction, seed, "flint")
        if exact is None and found.dimension is None and msolve.is_available():
            exact = _counted(polynomial, direction, seed, "msolve")
        if exact and exact.proved and (exact.dimension or 0) <= 0:
            return _from_basis(exact, bits, points)
        if exact and len(exact.points) > len(points):
            points = pairwise_disjoint(points + certify_all(polynomial, direction, exact.points, bits))
        found = exact or found
    return Census(False, "; ".join([*doubts, *_what_is_known(found, len(points))]), points)


def _proposals(polynomial: fmpq_mpoly, direction: Sequence[int], solver: str, seed: int) -> tuple[Proposals, list[str]]:
    try:
        return propose(polynomial, direction, "numpy" if solver == "auto" else solver, seed), []
    except Refusal as refusal:
        if refusal.reason is Reason.INFINITELY_MANY:
            return Proposals(), ["the exponents span too few dimensions for any point to be isolated"]
        if refusal.reason is Reason.TOO_LARGE and solver == "auto":
            return propose(polynomial, direction, "newton", seed), ["there are too many paths to track"]
        raise


def _counted(polynomial: fmpq_mpoly, direction: Sequence[int], seed: int, engine: Engine) -> Proposals | None:
    left = seconds_left()
    try:
        with time_limit(_COUNTING_SECONDS if left is None else left / 3):
            return solve_exactly(polynomial, direction, seed, engine)
    except Refusal:
        return None


def _from_basis(found: Proposals, bits: int, certified: Sequence[Coordinates] = ()) -> Census:
    remark = f"an exact Gröbner basis counts {found.count:,}"
    if found.parametrisation is None or len(certified) == found.count:
        return Census(True, remark, list(certified))
    return Census(True, remark, *found.parametrisation.points(bits))


def _what_is_known(found: Proposals, certified: int) -> list[str]:
    if (found.dimension or 0) > 0:
        says = "an exact Gröbner basis shows" if found.proved else "msolve says, without proof,"
        return [f"{says} that the critical equations have infinitely many solutions, of dimension {found.dimension}"]
    known = [f"{certified:,} certified"]
    if found.volume:
        known.append(f"the Newton polytope allows {found.volume:,}")
    if found.singular:
        known.append(f"{len(found.singular):,} more seem singular and could not be certified")
    if found.count is not None:
        known.append(f"msolve counts {found.count:,}, without proof")
    return [*known, "no exact count was reached in the time allowed"]
