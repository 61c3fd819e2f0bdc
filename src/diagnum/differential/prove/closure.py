"""The recurrences of termwise products of sequences, and of every so many terms of one.

Past the roots of its leading coefficient, a recurrence of order r writes a(n + k) in a(n), …, a(n + r - 1), with
rational functions of n that have no pole there. So the shifts of a product lie in a space of finite dimension,
and an identity of rational functions among them holds at each such n.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice

from flint import fmpz_poly

from ..effort import Effort, products_seconds
from ..operators import normalised, without_content
from ..recurrences import Recurrence, shifted
from .elimination import first_dependence
from .relations import Row


def _shifts(recurrence: Recurrence, effort: Effort) -> Iterator[tuple[fmpz_poly, list[fmpz_poly]]]:
    """For k = 0, 1, …: q and v with q(n)·a(n + k) = Σ v[i](n)·a(n + i)."""
    *earlier, leading = recurrence.coefficients
    below, above = fmpz_poly([1]), [fmpz_poly([int(i == 0)]) for i in range(recurrence.order)]
    while True:
        yield below, above
        effort.spend(4 * products_seconds(leading, [below, *above]), "combine the recurrences")
        *moved, last = [fmpz_poly(), *(shifted(part, 1) for part in above)]
        above = [part * leading - last * own for part, own in zip(moved, earlier, strict=True)]
        below, *above = without_content([shifted(below, 1) * leading, *above])


def product(left: Recurrence, right: Recurrence, effort: Effort) -> Recurrence:
    """A recurrence of a(n)·b(n)."""

    def rows() -> Iterator[Row]:
        for k, (p, u), (q, v) in zip(count(), _shifts(left, effort), _shifts(right, effort)):
            entries = [a * b for a in u for b in v]
            yield {-1 - k: -p * q} | {symbol: entry for symbol, entry in enumerate(entries) if entry}

    first = max(0, left.start - left.order, right.start - right.order)
    return Recurrence(first_dependence(rows(), effort), first)


def section(recurrence: Recurrence, step: int, effort: Effort) -> Recurrence:
    """A recurrence of a(step·n)."""
    rows = (
        {-1 - k: -below} | {symbol: entry for symbol, entry in enumerate(above) if entry}
        for k, (below, above) in enumerate(islice(_shifts(recurrence, effort), 0, None, step))
    )
    coefficients = normalised([part(fmpz_poly([0, step])) for part in first_dependence(rows, effort)])
    return Recurrence(coefficients, max(0, -((recurrence.order - recurrence.start) // step)))
