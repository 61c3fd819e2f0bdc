"""Hermite–Padé approximation of G, θG, θ²G, … modulo a prime, by Beckermann and Labahn's iteration."""

from __future__ import annotations

from flint import nmod_poly

from ...runtime.budget import checkpoint
from ..operators import STAGE, theta

_STRIDE = 32


def _iterated(series: nmod_poly, count: int, order: int, degree: int, block: int) -> list[tuple[int, nmod_poly]]:
    """The rows of a reduced basis that stay within the degree, each with its own degree, the lowest first.

    A row packs an operator's coefficients, `block` places for each, and then its residual into one polynomial, so that
    a row operation is one call to FLINT. With no blocks only the degrees are found, several times faster.
    """
    place, rows, series = (order + 1) * block, [], series.truncate(count)
    for i in range(order + 1):
        row = series.left_shift(place)
        if block:
            row[i * block] = 1
        rows.append((0, row))
        series = theta(series)
    for done in range(count):
        if done % _STRIDE == 0:
            checkpoint(STAGE)
            if not block:
                rows, place = [(own, row.right_shift(place)) for own, row in rows], 0
        first = next((i for i, (_, row) in enumerate(rows) if row[place]), None)
        if first is not None:
            height, pivot = rows.pop(first)
            unit = -1 / pivot[place]
            rows[first:] = [(own, row + pivot * (row[place] * unit)) for own, row in rows[first:]]
            if height < degree:
                moved = pivot.truncate(place + count - done - 1).left_shift(1)
                rows.insert(sum(own <= height for own, _ in rows), (height + 1, moved))
            if not rows:
                break
        place += 1
    return rows


def fitting_degrees(series: nmod_poly, count: int, order: int, degree: int) -> list[int]:
    """The degrees of the operators that `approximants` would give."""
    return [own for own, _ in _iterated(series, count, order, degree, 0)]


def approximants(series: nmod_poly, count: int, order: int, degree: int) -> list[list[nmod_poly]]:
    """A basis of the operators of at most this order and degree that annihilate `count` terms, lowest degree first."""
    block = degree + 1
    rows = _iterated(series, count, order, degree, block)
    return [[row.right_shift(i * block).truncate(block) for i in range(order + 1)] for _, row in rows]
