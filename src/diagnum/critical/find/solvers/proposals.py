"""What a solver hands back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .parametrisation import Parametrisation

LogPoint = tuple[complex, ...]  # the logarithms of the coordinates, with imaginary parts in (−π, π]


class Outcome(StrEnum):
    """How a path of the homotopy ended."""

    REGULAR = "regular"
    SINGULAR = "singular"
    DIVERGED = "diverged"  # some coordinate tends to zero or to infinity
    MERGED = "merged"  # it ended on another path's regular solution
    FAILED = "failed"


@dataclass(frozen=True)
class Proposals:
    """Approximate solutions of the critical equations with no zero coordinate, by falling growth |x^−a|.

    `dimension` (−1 if there is no solution) and `count` (of distinct solutions, where the dimension is at most 0)
    come from a Gröbner basis. They are `proved` if it was computed in exact arithmetic, and not if msolve lifted it
    from a few primes.
    """

    points: list[LogPoint] = field(default_factory=list)  # distinct and regular
    singular: list[LogPoint] = field(default_factory=list)  # multiple, or on a positive-dimensional part
    dimension: int | None = None
    count: int | None = None
    proved: bool = False
    parametrisation: Parametrisation | None = None  # of the solutions, where the dimension is 0
    volume: int | None = None  # the normalised volume of the exponents' hull, as floats found it
    outcomes: Mapping[Outcome, int] = field(default_factory=dict)  # how many paths ended in each way
