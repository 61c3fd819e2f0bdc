"""One door to every solver of the critical equations."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from ....errors import InputError
from .proposals import Proposals

__all__ = ["SOLVERS", "Proposals", "propose"]

SOLVERS = ("newton", "numpy", "phcpy", "groebner")


def propose(
    polynomial: fmpq_mpoly, direction: Sequence[int], solver: str, seed: int = 0, most_paths: int | None = None
) -> Proposals:
    """Solve J = 0 with (x_i·∂J/∂x_i) parallel to `direction` and no coordinate zero.

    The direction's entries are non-negative and not all zero. Raises Refusal if the solver is missing, fails, or
    would take too long, and (but for "groebner", which gives the dimension) if a torus acts on the solutions.
    """
    if solver not in SOLVERS:
        raise InputError(f"there is no solver {solver!r}; the solvers are {', '.join(SOLVERS)}")
    direction = [int(entry) for entry in direction]
    if solver == "groebner":
        from .groebner import solve_exactly

        return solve_exactly(polynomial, direction, seed)
    from .floating import solve_in_floats

    return solve_in_floats(polynomial, direction, solver, seed, most_paths)
