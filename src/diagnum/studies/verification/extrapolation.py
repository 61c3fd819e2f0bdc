"""Fitting an asymptotic form to the tail of a sequence. The results are estimates, and nothing here is proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import acb, acb_mat, arb

from ...runtime.budget import checkpoint

_ORDERS = (1, 2, 3, 4, 6, 9, 13, 19, 27)
_SPACINGS = (1, 2, 6, 12)  # an even one hides a fainter term with (-1)^n, and so on
_MOST_UNKNOWNS = 60


class Estimate(NamedTuple):
    value: acb
    doubt: arb  # how far it moves when the fit has fewer orders, or uses earlier terms


def _solve(points: Sequence[int], value_at: Callable[[int], acb], rows: list[list[acb]]) -> list[acb] | None:
    checkpoint("extrapolating")
    values = acb_mat([[value_at(point)] for point in points]).mid()
    try:
        solution = acb_mat(rows).mid().solve(values, algorithm="approx").entries()
    except ZeroDivisionError:
        return None
    return solution if all(entry.is_finite() for entry in solution) else None


def extrapolate(
    points: Sequence[int],
    value_at: Callable[[int], acb],
    fixed: Callable[[int], list[acb]],
    of_order: Callable[[int, int], list[acb]],
) -> list[Estimate]:
    """The weights with which value_at(n) is a sum of the functions fixed(n), of_order(n, 0), of_order(n, 1), ….

    More orders gain digits until terms outside this form spoil them. So several fits are tried, and the steadiest one
    is kept, judged without any expected value. It is empty if there are too few points.
    """
    if not points:
        return []
    extra, width = len(fixed(points[-1])), len(of_order(points[-1], 0))
    known: dict[int, list[acb]] = {}

    def fit(chosen: Sequence[int], orders: int) -> list[acb] | None:
        size = extra + width * orders
        for n in chosen[:size]:
            row = known.setdefault(n, list(fixed(n)))
            while len(row) < size:
                row += of_order(n, (len(row) - extra) // width)
        return _solve(chosen[:size], value_at, [known[n][:size] for n in chosen[:size]])

    best: list[Estimate] = []
    least_doubt = arb.pos_inf()
    for spacing in _SPACINGS:
        chosen = points[::-spacing]
        back, coarser = max(1, len(chosen) // 10), None
        for orders in _ORDERS:
            if extra + width * orders > min(_MOST_UNKNOWNS, len(chosen) - back):
                break
            latest = fit(chosen, orders)
            if latest and coarser and (earlier := fit(chosen[back:], orders)):
                triples = zip(latest, coarser, earlier, strict=False)
                estimates = [Estimate(a, max(abs(a - b).mid(), abs(a - c).mid())) for a, b, c in triples]
                if (doubt := max(estimate.doubt for estimate in estimates[: extra + width])) < least_doubt:
                    best, least_doubt = estimates, doubt
            coarser = latest
    return best
