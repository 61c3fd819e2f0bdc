"""How hard a search with mixed signs tries before it gives up."""

from __future__ import annotations

from dataclasses import dataclass

from ..prove.torus import MOST_WORK
from .solvers.tracker import MOST_PATHS


@dataclass(frozen=True)
class Effort:
    """Work on the torus is counted in cells times terms."""

    solvers: tuple[str, ...]
    solver_seconds: float  # for each solver that the user did not ask for
    most_strata: int  # sets of factors, the smallest first
    most_paths: int
    torus_work: int
    bounding_work: int  # for each polydisk that may bound the growth rate
    groebner_seconds: float  # to name the cause of a refusal


QUICK = Effort(("newton", "numpy"), 5.0, 31, 300, 20_000_000, 3_000_000, 0.3)
THOROUGH = Effort(("newton", "numpy", "phcpy"), 15.0, 300, MOST_PATHS, MOST_WORK, 30_000_000, 5.0)
