"""The number of roots of a real polynomial inside a circle, by the argument principle."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpz_poly

from ..runtime.budget import checkpoint
from .precision import working_precision

_BITS = 128
_MOST_SPARSE = 40  # terms
_MOST_DENSE = 30_000  # the degree
_TAYLOR_TERMS = 20
_NEGLIGIBLE = 2.0**-90
_SHORTEST_STEP = 2.0**-48


class _Arc(NamedTuple):
    """For s from `start` to 1 the polynomial is within `error` of a function P(s), with |P″| ≤ 2·bending."""

    start: float
    value_and_slope: Callable[[float], tuple[acb, acb]]
    bending: arb
    error: arb


def _whole(terms: dict[int, arb], error: arb) -> _Arc:
    """The upper half of the circle, for few terms."""

    def value_and_slope(s: float) -> tuple[acb, acb]:
        values = {power: (acb(s) * power).exp_pi_i() * term for power, term in terms.items()}
        return sum(values.values(), acb(0)), sum(value * power for power, value in values.items()) * arb.pi()

    return _Arc(0.0, value_and_slope, sum(abs(t) * power**2 for power, t in terms.items()) * arb.pi() ** 2 / 2, error)


def _pieces(terms: dict[int, arb], error: arb) -> Iterator[_Arc]:
    """That half in short arcs, each with its Taylor series. These see the cancellation between many terms."""
    count = 1 << (4 * max(terms)).bit_length()
    half_width, columns = arb.pi() / count, []
    # Arc number j has its middle at the angle (2j + 1)·π/count.
    current = {power: term * (acb(power) / count).exp_pi_i() for power, term in terms.items()}
    for order in range(1, _TAYLOR_TERMS + 1):
        checkpoint("counting the roots inside a circle")
        columns.append(acb.dft([current.get(-index % count, 0) for index in range(count)])[: count // 2])
        current = {power: term * acb(0, half_width * power / order) for power, term in current.items()}
    error = sum(map(abs, current.values()), error)
    for coefficients in zip(*columns, strict=True):
        series = acb_poly(list(coefficients))
        slope = series.derivative()
        bending = sum(abs(coefficients[k]) * (k * (k - 1) // 2) for k in range(2, _TAYLOR_TERMS))
        yield _Arc(-1.0, lambda s, p=series, q=slope: (p(acb(s)), q(acb(s))), bending, error)  # type: ignore[misc]


def _values_along(arc: _Arc) -> Iterator[acb | None]:
    """From each value to the next the polynomial moves by less than its modulus. None where that cannot be had."""
    place, blur = arc.start, arb(0, arc.error)
    while True:
        value, slope = arc.value_and_slope(place)
        yield value + acb(blur, blur)
        if place == 1:
            return
        room, speed = abs(value) - 4 * arc.error, abs(slope)
        step = float(1.8 * room / (speed + (speed * speed + 4 * arc.bending * room).sqrt()))
        following = min(1.0, place + step) if step > _SHORTEST_STEP else place
        reach = arb(following) - place
        if not (reach > 0 and reach * (speed + arc.bending * reach) < room):
            yield None
            return
        place = following


def roots_inside(polynomial: fmpz_poly, radius: arb, most_steps: int) -> int | None:
    """Counted with multiplicity, for an exact radius. A number proves too that no root lies on the circle."""
    with working_precision(_BITS):
        terms = {power: radius**power * c for power, c in enumerate(polynomial.coeffs()) if c}
        least = sum(map(abs, terms.values()), arb(0)) * _NEGLIGIBLE
        error = sum((abs(terms.pop(power)) for power in list(terms) if abs(terms[power]) < least), arb(0))
        is_sparse = len(terms) <= _MOST_SPARSE or max(terms) > _MOST_DENSE
        steps_left = most_steps * _MOST_SPARSE // max(_MOST_SPARSE, len(terms)) if is_sparse else most_steps
        turned, before = arb(0), None
        for arc in [_whole(terms, error)] if is_sparse else _pieces(terms, error):
            for value in _values_along(arc):
                checkpoint("counting the roots inside a circle")
                if value is None or (steps_left := steps_left - 1) < 0:
                    return None
                # Each step turns by less than π/2. The lower half of the circle turns as far as the upper.
                turned, before = turned if before is None else turned + (value / before).arg(), value
        count = (turned / arb.pi()).unique_fmpz() if turned.is_finite() else None
        return None if count is None else int(count)
