"""The critical points where a given set of factors vanishes: certified, and counted against a proved bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import acb, fmpq_mpoly, fmpz_mat

from ...algebra.polynomials import exponents_of, to_graph
from ...critical.certify.batch_distinct import pairwise_disjoint
from ...critical.certify.batch_krawczyk import Coordinates, certify_many
from ...critical.certify.krawczyk import certify
from ...critical.find.solvers import msolve
from ...critical.find.solvers.endpoints import distinct
from ...critical.find.solvers.floating import edges_of, generator, section_of
from ...critical.find.solvers.groebner import Engine, solve_exactly
from ...critical.find.solvers.proposals import LogPoint, Proposals
from ...critical.find.solvers.propose import propose
from ...critical.find.solvers.triangulation import triangulate
from ...errors import Reason, Refusal
from ...numbers.precision import working_precision
from ...runtime.budget import seconds_left, time_limit
from .volume import covering_volume

_COUNTING_SECONDS = 5.0  # for an exact count that the user did not ask for, unless there is a timeout


@dataclass(frozen=True)
class Census:
    """`remark` says why the list is complete, or what is known if it is not."""

    complete: bool
    remark: str
    regular: list[Coordinates] = field(default_factory=list)
    singular: list[Coordinates] = field(default_factory=list)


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


def _is_smooth(polynomial: fmpq_mpoly, seed: int) -> bool:
    """True is a proof. A singular point would be a multiple solution of the critical equations in any direction."""
    section, kept = section_of(polynomial)
    if len(section) == len(kept) + 1:  # the exponents are the vertices of a simplex
        return True
    exact = _counted(section, [101 + 7 * index * index for index in range(len(kept))], seed, "flint")
    if exact is None or not exact.proved or (exact.dimension or 0) > 0:
        return False
    return exact.parametrisation is None or len(exact.parametrisation.multiple) <= 1


def take_census(
    polynomial: fmpq_mpoly, direction: Sequence[int], solver: str, seed: int, bits: int, is_crossed: bool = False
) -> Census:
    """`is_crossed` says that a further factor may cut this stratum."""
    edges = edges_of(polynomial)
    if fmpz_mat(edges).rank() < fmpz_mat([*edges, list(direction)]).rank():
        # A further factor could cut isolated points from a curve of singular ones, and its own stratum misses those.
        if is_crossed and not _is_smooth(polynomial, seed):
            return Census(False, "it may be singular along a curve, from which other factors may cut isolated points")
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
