"""Fitting an asymptotic form to the tail of a sequence. The results are estimates, and nothing here is proved."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import acb, acb_mat, arb

from ...runtime.budget import checkpoint

_ORDERS = (1, 2, 3, 4, 6, 9, 13, 19, 27, 39, 57)
_USUAL_ORDERS = 27  # whole powers of n
_MOST_UNKNOWNS = 60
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


def extrapolate(
    points: Sequence[int], value_at: Callable[[int], acb], form: Form, spacings: Sequence[int], enough: arb
) -> list[Estimate]:
    """The weights with which value_at(n) has the form. The list is empty if there are too few points.

    More orders gain digits until terms outside the form spoil them. So several fits are tried, on every k-th point for
    k in `spacings`, until the doubt is below `enough`. The steadiest one is kept, judged without any expected value.
    """
    if not points:
        return []
    fitter = _Fitter(value_at, form, points[-1])
    best: list[Estimate] = []
    least_doubt = arb.pos_inf()
    for spacing in spacings:
        chosen = points[::-spacing]
        back, coarser = max(1, len(chosen) // 10), None
        most = min(_MOST_UNKNOWNS, len(chosen) - back, fitter.extra + fitter.width * _USUAL_ORDERS * form.density)
        # Orders between whole powers may be absent, so a coarser fit has to lack a whole power.
        sizes = [fitter.extra + fitter.width * orders * form.density for orders in _ORDERS]
        for size in sorted({min(size, most - (most - fitter.extra) % (sizes[1] - sizes[0])) for size in sizes}):
            latest = fitter.fit(chosen, size) if size > fitter.extra else None
            if latest and coarser and (earlier := fitter.fit(chosen[back:], size)):
                misfit = fitter.misfit(latest, chosen)
                estimates = [
                    Estimate(a, max(abs(a - b).mid(), abs(a - c).mid(), (misfit / abs(unit)).mid()))
                    for a, b, c, unit in zip(latest, coarser, earlier, fitter.row(chosen[0], size), strict=False)
                ]
                if (doubt := doubt_of(estimates[: fitter.extra + fitter.width])) < least_doubt:
                    best, least_doubt = estimates, doubt
            coarser = latest
        if least_doubt < enough:
            break
    return best


def doubt_of(estimates: Sequence[Estimate]) -> arb:
    return max((estimate.doubt for estimate in estimates), default=arb.pos_inf())
