"""Upper bounds on the logarithm of a sequence, from some index on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb

from .functions import OutsideDomain


class Growth(NamedTuple):
    """level + power·log k + rate·k + stirling·k·log k, with exact entries."""

    level: arb
    power: arb = arb(0)
    rate: arb = arb(0)
    stirling: arb = arb(0)

    @classmethod
    def above(cls, *entries: Any) -> Growth:
        bounds = [arb(entry).upper() for entry in entries]
        if not all(bound.is_finite() for bound in bounds):
            raise OutsideDomain
        return cls(*bounds)

    def times(self, other: Growth, exponent: Any = 1) -> Growth:
        """The bound on one sequence times a positive power of another."""
        return Growth.above(*[mine + theirs * exponent for mine, theirs in zip(self, other, strict=True)])

    def _line(self, start: int) -> tuple[arb, arb, arb]:
        """A level and a rate that bound it together with `power`, and the logarithm of `start`."""
        if self.stirling > 0:
            raise OutsideDomain
        log = arb(start).log()
        return self.level, (self.rate + self.stirling * log).upper(), log

    def largest(self, start: int) -> arb:
        """A bound on the logarithm for all k ≥ start ≥ 1."""
        level, rate, log = self._line(start)
        if rate > 0 or (self.power > 0 and not rate < 0):
            raise OutsideDomain
        if self.power <= 0 or rate * start + self.power < 0:
            return (level + self.power * log + rate * start).upper()
        return (level + self.power * ((self.power / -rate).log() - 1)).upper()

    def total(self, start: int) -> arb:
        """A bound on the sum of the sequence from `start` on: log k lies below its tangent there."""
        level, rate, log = self._line(start)
        slope = rate + self.power.max(arb(0)) / start
        if not slope < 0:
            raise OutsideDomain
        return ((level + self.power * log + rate * start).exp() / -slope.expm1()).upper()


ONE = Growth(arb(0))


def together(summands: Sequence[Growth], start: int) -> Growth:
    """The bound on a sum."""
    if len(summands) == 1:
        return summands[0]
    shape = max(summands, key=lambda growth: growth[:0:-1])._replace(level=arb(0))
    shares = [Growth.above(*[a - b for a, b in zip(each, shape, strict=True)]).largest(start) for each in summands]
    top = max(shares)
    return shape._replace(level=(top + sum(((share - top).exp() for share in shares), arb(0)).log()).upper())
