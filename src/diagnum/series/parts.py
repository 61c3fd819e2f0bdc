"""The interface of a method: it is given a `Question` and a `Request`, and gives a `Part`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from ..algebra.question import Question
from ..findings import Point
from .waves import Waves


@dataclass(frozen=True)
class Request:
    """`hints` holds the logarithms of points to try first, under the names of the variables that they belong to."""

    solver: str = "auto"
    seed: int = 0
    hints: Mapping[tuple[str, ...], list[list[acb]]] = field(default_factory=dict)
    is_thorough: bool = True  # False for a short search, without phcpy
    method: str = "auto"
    growth_bound: str | None = None  # as in a Refusal, if an earlier try at this very question proved one
    effort: float = 5.0  # the estimated seconds that finding a differential equation may take


class SoleTerm(NamedTuple):
    """coefficient·base^n·n^power + O(base^n·n^error), from one real point. No error is an exponentially smaller one."""

    base: arb
    power: Fraction
    coefficient: arb
    error: Fraction | None
    point: Point


class Part(ABC):
    """A diagonal whose asymptotics one method has established. Its balls come at the working precision."""

    method: str  # as `--method` names it
    question: Question
    proof: tuple[str, ...]  # a sentence for each step
    assumptions: tuple[str, ...]  # none if it is proved

    @abstractmethod
    def is_zero(self) -> bool:
        """Whether the coefficients are zero for all large n. Nothing below is asked of such a part."""

    @abstractmethod
    def growth(self) -> arb:
        """The largest modulus of the bases in `waves`."""

    @abstractmethod
    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        """The expansion, with an error at least `count` whole powers of n below its highest possible term.

        With `has_rivals` it will be added to others, so equal bases should get equal labels. May raise NeedsPrecision.
        """

    def sole_term(self) -> SoleTerm | None:
        """What `waves(1)` and `points` would give, where that is so simple. May raise NeedsPrecision."""
        return None

    def zero_classes(self) -> tuple[int, set[int]]:
        """A period, and the residues of n at which the coefficients are exactly zero."""
        return 1, set()

    def is_cheap(self, count: int) -> bool:
        """After `waves`: whether so many orders are worth computing when nobody asked for them."""
        return True

    def lost_bits(self) -> int:
        """About how many bits `waves` loses, where that is worth knowing before the first try."""
        return 0

    def stored_numbers(self, count: int) -> int:
        """About how many numbers of the full precision `waves` holds at once."""
        return count

    def points(self) -> list[Point]:
        """After `waves`, at its precision."""
        return []

    def notes(self) -> tuple[str, ...]:
        return ()

    def hints(self) -> list[list[acb]]:
        """For the `Request` of a nearby direction."""
        return []


# None means that the method does not apply. One that applies and fails raises a Refusal.
Method = Callable[[Question, Request], Part | None]
