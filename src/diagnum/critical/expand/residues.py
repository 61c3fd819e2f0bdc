"""Higher terms at a multiple pole in one variable, from one Taylor series in balls."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import perm
from typing import Any

from flint import acb_poly, arb, arb_poly, fmpz

from ...algebra.graph import Node
from ...algebra.tape import integer_power, tape_of
from ...runtime.budget import checkpoint
from .saddle import Saddle


class _Truncated:
    """A ring for a tape. FLINT's own series are cut at a length that is global."""

    def __init__(self, polynomial: Any, length: int) -> None:
        self.polynomial, self.length = polynomial, length

    def __add__(self, other: Any) -> _Truncated:
        return _Truncated(self.polynomial + getattr(other, "polynomial", other), self.length)

    def __mul__(self, other: Any) -> _Truncated:
        return _Truncated((self.polynomial * getattr(other, "polynomial", other)).truncate(self.length), self.length)

    def __rtruediv__(self, other: Any) -> _Truncated:
        checkpoint("expanding to higher orders")
        inverse, known = type(self.polynomial)([1 / self.polynomial[0]]), 1
        while known < self.length:  # by Newton's method
            more = min(known, self.length - known)
            excess = (self.polynomial * inverse).right_shift(known).truncate(more)
            inverse, known = inverse - (inverse * excess).truncate(more).left_shift(known), known + more
        return _Truncated(inverse * other, self.length)


def residue_ratios(saddle: Saddle, order: int, amplitudes: Sequence[Node], count: int) -> list[list[Any]]:
    """With x = c·exp u, the term is minus the residue of A·exp(-a·n·u)/G^m. For at most m orders."""
    (point,), (step,) = saddle.point, saddle.direction
    kind = arb_poly if isinstance(point, arb) else acb_poly
    x = _Truncated(kind(list(accumulate(range(1, count + 1), lambda term, k: term / k, initial=point))), count + 1)
    rising = saddle.tapes[0].value([x]).polynomial.right_shift(1)
    pole = integer_power(1 / _Truncated(rising * (1 / rising[0]), count), order)
    series = [(pole * tape_of(amplitude).value([x])).polynomial for amplitude in amplitudes]
    return [[terms[k] * perm(order - 1, k) / fmpz(-step) ** k for k in range(count)] for terms in series]
