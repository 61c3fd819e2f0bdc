"""`diagnum points`: every isolated critical point, certified; which contribute; whether the list is complete."""

from __future__ import annotations

from typing import Any

from ..reading import read_problem
from ..reading.settings import checked_digits, checked_seed, checked_solver
from ..studies.census.listing import critical_points
from ..studies.census.results import CriticalPoints
from .timeouts import timed


@timed
def points(
    function: Any,
    direction: Any = None,
    variables: Any = None,
    *,
    digits: int = 15,
    solver: str = "auto",
    seed: int = 0,
    timeout: float | None = None,
) -> CriticalPoints:
    """The isolated critical points with no zero coordinate, on every stratum. The arguments are as for `asymptotics`.

    The points are listed even if the asymptotics cannot be established; which of them contribute is then unknown.
    """
    digits, solver, seed = checked_digits(digits), checked_solver(solver), checked_seed(seed)
    return critical_points(read_problem(function, direction, variables), digits, solver, seed)
