"""What the floating-point solvers share: a seeded generator, and exponents that span their space."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import fmpq_mpoly, fmpz_mat

from ....algebra.echelon import pivot_rows
from ....algebra.polynomials import exponents_of, ring
from ....errors import Reason, Refusal
from .newton import guess
from .proposals import Proposals
from .system import System
from .tracker import MOST_PATHS, track_all


def generator(seed: int) -> np.random.Generator:
    return np.random.default_rng([abs(seed), seed < 0])


def solve_in_floats(
    polynomial: fmpq_mpoly, direction: Sequence[int], solver: str, seed: int, most_paths: int | None = None
) -> Proposals:
    edges = edges_of(polynomial)
    if fmpz_mat(edges).rank() < len(direction):
        return _solve_flat(polynomial, edges, direction, solver, seed)
    try:
        with np.errstate(all="ignore"):  # a point that overflows is simply dropped
            system = System(polynomial, direction)
            if solver == "phcpy":
                from .phcpy import solve_with_phcpy

                return solve_with_phcpy(system, generator(seed))
            if solver == "newton":
                return guess(system, generator(seed))
            return track_all(system, generator(seed), most_paths or MOST_PATHS)
    except np.linalg.LinAlgError:
        message = "The exponents are too large for the floating-point solvers. Try --solver groebner."
        raise Refusal(Reason.TOO_LARGE, message) from None


def edges_of(polynomial: fmpq_mpoly) -> list[list[int]]:
    """Each exponent less the last one."""
    exponents = exponents_of(polynomial)
    return [[a - b for a, b in zip(exponent, exponents[-1], strict=True)] for exponent in exponents]


def section_of(polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, list[int]]:
    """The polynomial in as few of its variables as its exponents have dimensions, the others set to 1; and those."""
    kept = list(pivot_rows(fmpz_mat(edges_of(polynomial))))
    terms = zip(exponents_of(polynomial), polynomial.coeffs(), strict=True)
    return ring(len(kept)).from_dict({tuple(exponent[i] for i in kept): value for exponent, value in terms}), kept


def _solve_flat(
    polynomial: fmpq_mpoly, edges: list[list[int]], direction: Sequence[int], solver: str, seed: int
) -> Proposals:
    """A torus moves every solution, so there are none or infinitely many. It can move some coordinates to 1."""
    section, kept = section_of(polynomial)
    if fmpz_mat([*edges, list(direction)]).rank() == (rank := len(kept)):
        found = solve_in_floats(section, [direction[i] for i in kept], solver, seed)
        if found.points or found.singular:
            message = (
                f"The exponents span only {rank} of {len(direction)} dimensions, so no critical point is isolated."
            )
            raise Refusal(Reason.INFINITELY_MANY, message)
    return Proposals(volume=0)
