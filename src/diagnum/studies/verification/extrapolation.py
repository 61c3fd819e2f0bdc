"""Fitting an asymptotic form to the tail of a sequence. The results are estimates, and nothing here is proved."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import acb, acb_mat, arb

from ...runtime.budget import checkpoint

_ORDERS = (1, 2, 3, 4, 6, 9, 13, 19, 27)  # whole powers of n
_MOST_UNKNOWNS = 60
_MOST_OFFSETS = 12
_TRIALS = 10  # points that a fit has not seen, and must predict


class Estimate(NamedTuple):
    value: acb
    doubt: arb  # how far it moves when the fit has fewer orders or uses earlier terms, or else misses other terms


class Form(NamedTuple):
    """A sum of the functions fixed(n), of_order(n, 0), of_order(n, 1), …, with `density` orders to a power of n."""

    fixed: Callable[[int], list[acb]]
    of_order: Callable[[int, int], list[acb]]
    density: int = 1


class _Fitter:
    def __init__(self, value_at: Callable[[int], acb], form: Form, last: int) -> None:
        self.value_at, self.form = value_at, form
        self.extra, self.width = len(form.fixed(last)), len(form.of_order(last, 0))
        self._rows: dict[int, list[acb]] = {}

    def row(self, n: int, size: int) -> list[acb]:
        row = self._rows.get(n) or self._rows.setdefault(n, list(self.form.fixed(n)))
        while len(row) < size:
            row += self.form.of_order(n, (len(row) - self.extra) // self.width)
        return row[:size]

    def fit(self, points: Sequence[int], size: int) -> list[acb] | None:
        checkpoint("extrapolating")
        values = acb_mat([[self.value_at(n)] for n in points[:size]]).mid()
        try:
            weights = acb_mat([self.row(n, size) for n in points[:size]]).mid().solve(values, algorithm="approx")
        except ZeroDivisionError:
            return None
        return weights.entries() if all(entry.is_finite() for entry in weights.entries()) else None

    def misfit(self, weights: list[acb], points: Sequence[int]) -> arb:
        """A period that the form lacks can leave two fits equal by chance, but it spoils the terms between them."""
        span = max(len(weights) + 1, len(points) * 2 // 5)
        places = {len(weights), *(int(k * math.sqrt(2) % 1 * span) for k in range(_TRIALS))}
        trials = [points[place] for place in places]
        predicted = acb_mat([self.row(n, len(weights)) for n in trials]) * acb_mat([[weight] for weight in weights])
        return max(abs(value - self.value_at(n)).mid() for value, n in zip(predicted.entries(), trials, strict=True))

    def doubted(self, estimates: list[Estimate], other: list[acb] | None, misfit: arb, last: int) -> list[Estimate]:
        if other is None:
            return []
        return [
            Estimate(value, max(doubt, abs(value - rival).mid(), (misfit / abs(unit)).mid()))
            for (value, doubt), rival, unit in zip(estimates, other, self.row(last, len(other)), strict=False)
        ]

    def leading_doubt(self, estimates: list[Estimate]) -> arb:
        return doubt_of(estimates[: self.extra + self.width])

    def steadiest(self, points: Sequence[int]) -> tuple[list[Estimate], int]:
        """Of the fits to the first of these points, with its number of unknowns."""
        # Orders between whole powers may be absent, so a coarser fit has to lack a whole power.
        back, whole = max(1, len(points) // 10), self.width * self.form.density
        most = (min(_MOST_UNKNOWNS, len(points) - back - 1) - self.extra) // whole
        best: tuple[list[Estimate], int] = [], 0
        coarser = None
        for size in sorted({self.extra + whole * min(orders, most) for orders in _ORDERS}) if most > 1 else ():
            if (latest := self.fit(points, size)) and coarser:
                estimates = [Estimate(a, abs(a - b).mid()) for a, b in zip(latest, coarser, strict=False)]
                estimates = self.doubted(
                    estimates, self.fit(points[back:], size), self.misfit(latest, points), points[0]
                )
                if self.leading_doubt(estimates) < self.leading_doubt(best[0]):
                    best = estimates, size
            coarser = latest
        return best


def extrapolate(
    points: Sequence[int], value_at: Callable[[int], acb], form: Form, spacings: Sequence[int], enough: arb
) -> list[Estimate]:
    """The weights with which value_at(n) has the form. The list is empty if there are too few points.

    More orders gain digits until terms outside the form spoil them. So several fits are tried, on every k-th point for
    k in `spacings`, until the doubt is below `enough`. The steadiest one is kept, judged without any expected value.
    """
    if not points:
        return []
    fitter, falling = _Fitter(value_at, form, points[-1]), points[::-1]
    best: list[Estimate] = []
    for spacing in spacings:
        estimates, size = fitter.steadiest(falling[::spacing])
        # Sampled, a term of another period can pass for a trend, but not in all the samples at once.
        for offset in range(1, spacing, -(-spacing // _MOST_OFFSETS)):
            if not fitter.leading_doubt(estimates) < fitter.leading_doubt(best):
                break
            other = fitter.fit(sample := falling[offset::spacing], size)
            estimates = fitter.doubted(estimates, other, fitter.misfit(other, sample) if other else arb(0), sample[0])
        best = min(best, estimates, key=fitter.leading_doubt)
        if fitter.leading_doubt(best) < enough:
            break
    return best


def doubt_of(estimates: Sequence[Estimate]) -> arb:
    return max((estimate.doubt for estimate in estimates), default=arb.pos_inf())
