"""A limit on work that is counted, not timed, so that a refusal is the same on every machine and in every run."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpz_poly

from ..errors import Reason, Refusal
from ..runtime.budget import checkpoint
from .operators import STAGE


class Effort:
    """Work is measured in the seconds that it takes on a typical machine."""

    def __init__(self, seconds: float) -> None:
        self.left = seconds

    def spend(self, seconds: float, doing: str) -> None:
        """Call it before the work. `doing` completes "too much work to …"."""
        self.require(seconds, doing)
        self.left -= seconds

    def require(self, seconds: float, doing: str) -> None:
        checkpoint(STAGE)
        if seconds > self.left:
            raise Refusal(Reason.TOO_LARGE, f"It would be too much work to {doing}.")


def words(polynomial: fmpz_poly) -> int:
    return len(polynomial) * (polynomial.height_bits() // 64 + 1)


def products_seconds(multiplier: fmpz_poly, others: Iterable[fmpz_poly]) -> float:
    """For multiplying each of the others, with a share for the common factors that are then taken out."""
    size, length, height = words(multiplier), len(multiplier), multiplier.height_bits() + 64
    total = 0.0
    for other in others:
        packed = (length + len(other)) * (height + other.height_bits()) / 64
        total += 2e-6 + min(size * words(other) * 2e-8, packed**1.2 * 6e-8)
    return total
