"""From the digits of a point to exact algebraic coordinates: LLL guesses, and the caller proves."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from flint import acb, arb, ctx, fmpq, fmpz_mat, fmpz_poly

from ..runtime.budget import checkpoint
from .number_field import Element, NumberField, roots_meeting
from .precision import NeedsPrecision, working_precision

__all__ = ["Element", "NumberField", "recognise"]

_SPARE_BITS = 40  # hidden from LLL, so that they can expose a chance relation
_FAR_FROM_ONE = 24  # bits of magnitude beyond which a coordinate is rescaled
_MOST_MAGNITUDE = 1 << 21  # bits: a number this far from 1 is too long to write exactly
_MOST_BITS = 1 << 15


def recognise(
    enclose: Callable[[], list[acb]], accept: Callable[[list[Element]], bool], most_degree: int = 24
) -> list[Element] | None:
    """The first guess at the point, in one field of degree at most `most_degree`, that `accept` proves.

    Both functions run at a working precision that is set and raised here, and may raise NeedsPrecision. A guess at
    which `accept` divides by zero counts as rejected. None means only that nothing was found within the effort allowed.
    """
    for bits, degree in _attempts(most_degree):
        checkpoint("recognising algebraic numbers")
        with working_precision(bits):
            try:
                balls = enclose()
                if not all(ball.is_finite() for ball in balls):
                    continue
                if any(abs(_magnitude(ball)) > _MOST_MAGNITUDE for ball in balls if not ball.contains(0)):
                    return None
                for scales in _scalings(balls, bits):
                    guess = _guess_point([ball / scale for ball, scale in zip(balls, scales, strict=True)], degree)
                    if guess is not None:
                        point = [element * scale for element, scale in zip(guess, scales, strict=True)]
                        if accept(point):
                            return point
            except (NeedsPrecision, ZeroDivisionError):
                continue
    return None


def _attempts(most_degree: int) -> Iterator[tuple[int, int]]:
    """Precisions with the degree to try at each: low degrees get many bits, since LLL is cheap for them."""
    full_until = 64 * max(most_degree, 8)
    bits = 192
    while bits <= max(_MOST_BITS, full_until):
        affordable = most_degree if bits <= full_until else int(most_degree * (full_until / bits) ** 0.75 / 1.25)
        yield bits, min(most_degree, bits // 24, max(affordable, 2))
        bits *= 2


def _scalings(balls: list[acb], bits: int) -> list[list[fmpq]]:
    """Rational factors to take out of the coordinates, so that 10^400·√2 costs no more than √2."""
    sizes = [0 if ball.contains(0) else _magnitude(ball) for ball in balls]
    unscaled = [fmpq(1)] * len(balls)
    if all(abs(size) <= _FAR_FROM_ONE for size in sizes):
        return [unscaled]
    scalings = [
        [fmpq(base) ** round(size / math.log2(base)) if abs(size) > _FAR_FROM_ONE else fmpq(1) for size in sizes]
        for base in (10, 2)
    ]
    return [*scalings, unscaled] if bits > max(map(abs, sizes)) else scalings


def _magnitude(ball: acb) -> int:
    mantissa, exponent = ball.abs_upper().mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def _relation(values: Sequence[acb]) -> list[int] | None:
    """Small whole numbers c, not all zero, for which Σ c·value is a ball round 0."""
    size = max(map(_magnitude, values))
    bits = min(ctx.prec, *(size - _magnitude(v) + v.rel_accuracy_bits() for v in values)) - _SPARE_BITS
    if bits < 8:
        return None
    count, weight = len(values), arb(2) ** (bits - size)
    columns = [[value.real for value in values]]
    if not all(value.imag.contains(0) for value in values):
        columns.append([value.imag for value in values])
    rows = [
        [int(i == j) for j in range(count)] + [(c[i].mid() * weight).mid().floor().unique_fmpz() for c in columns]
        for i in range(count)
    ]
    reduced = fmpz_mat(rows).lll(delta=0.75)
    relation = [reduced[0, j] for j in range(count)]
    residual = sum((value * whole for value, whole in zip(values, relation, strict=True)), acb(0))
    return relation if residual.contains(0) else None


def _powers(ball: acb, count: int) -> list[acb]:
    powers = [acb(1)]
    while len(powers) < count:
        powers.append(powers[-1] * ball)
    return powers


def guess_field(ball: acb, least_degree: int, most_degree: int) -> NumberField | None:
    """Q(ball). A relation of too high a degree does no harm, since it is factored, so few degrees need trying."""
    degrees = [most_degree]
    while degrees[-1] // 2 >= least_degree:
        degrees.append(degrees[-1] // 2)
    for degree in reversed(degrees):
        checkpoint("recognising algebraic numbers")
        if relation := _relation(_powers(ball, degree + 1)):
            for factor, _ in fmpz_poly(relation).factor()[1]:
                if len(roots_meeting(factor, ball)) == 1:
                    return NumberField(factor, ball)
    return None


def _guess_element(field: NumberField, ball: acb) -> Element | None:
    if ball.contains(0):
        return field.element(0)
    # Written over the derivative of the field's polynomial, an element has far smaller coefficients.
    slope = field.element(field.polynomial.derivative())
    relation = _relation([*_powers(field.root(), field.degree), -ball * slope.ball()])
    return field.element(relation[:-1]) / (slope * relation[-1]) if relation and relation[-1] else None


def _guess_point(balls: list[acb], most_degree: int) -> list[Element] | None:
    distinct: list[acb] = []
    places = []
    for ball in balls:
        places.append(next((i for i, seen in enumerate(distinct) if seen.overlaps(ball)), len(distinct)))
        if places[-1] == len(distinct):
            distinct.append(ball)
    field = NumberField.rationals()
    elements: list[Element] = []
    while len(elements) < len(distinct):
        ball = distinct[len(elements)]
        if (element := _guess_element(field, ball)) is not None:
            elements.append(element)
        elif (larger := _adjoin(field, ball, most_degree)) is None:
            return None
        else:
            field, elements = larger, []
    return [elements[place] for place in places]


def _adjoin(field: NumberField, ball: acb, most_degree: int) -> NumberField | None:
    """A field of higher degree, generated by α + k·ball. All but a few k give one that holds both numbers."""
    if 2 * field.degree > most_degree:
        return None
    for multiple in (1, -2, 3):
        larger = guess_field(field.root() + ball * multiple, 2 * field.degree, most_degree)
        if larger is None or larger.degree > field.degree:
            return larger
    return None
