"""One diagonal, as the reductions hand it on and the methods receive it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .graph import Node
from .polynomials import Quotient, TooLargeToExpand, expand


@dataclass(frozen=True, eq=False)
class Question:
    """The coefficients [x^(direction·n)] of a power series, whose variable i is called names[i]."""

    function: Node
    direction: tuple[int, ...]
    names: tuple[str, ...]

    @property
    def dimension(self) -> int:
        return len(self.direction)

    @cached_property
    def quotient(self) -> Quotient | None:
        """The function in lowest terms, unless it is not rational or is too large to expand."""
        if not self.function.is_rational:
            return None
        try:
            return expand(self.function, self.dimension)
        except TooLargeToExpand:
            return None

    def about(self, function: Node, kept: Sequence[int] | None = None) -> Question:
        """The same direction for another function, of the variables numbered in `kept` or of them all."""
        if kept is None:
            return Question(function, self.direction, self.names)
        return Question(function, tuple(self.direction[i] for i in kept), tuple(self.names[i] for i in kept))

    def keep_unexpanded(self) -> None:
        """For a function whose expansion turned out too large to work with."""
        vars(self)["quotient"] = None
