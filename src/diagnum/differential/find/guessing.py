"""Operators and recurrences that fit the first terms of a series, found modulo primes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import isqrt

from flint import fmpq, fmpz_poly, nmod_poly

from ..operators import (
    Operator,
    Raising,
    after_theta,
    normalised,
    remainder,
    series_of,
    theta,
    trimmed,
    without_content,
)
from ..recurrences import Recurrence, after_shift, shifted
from .approximants import approximants, fitting_degrees
from .modular import Images, lifted, primes

_SPARE = 8  # where the guess is then proved
_MOST_ORDER = 64
_MOST_WORK = 2 * 10**9  # the number of terms squared, times the order, times the number of primes
_MOST_SHORTENED = 48  # past this order, a shorter recurrence has so high a degree that it is no better
_MOST_MULTIPLICITY = 256


def _common_right_factor(operators: Sequence[list[nmod_poly]], raised: Raising = after_theta) -> list[nmod_poly]:
    common = without_content(trimmed(operators[0]))
    for other in operators[1:][-2:]:
        while rest := remainder(other, common, raised):
            other, common = common, rest
    return common


def _guessed(images: Images, count: int, order: int, spare: int) -> Operator | None:
    """Operators of a higher order need fewer terms, so the least is sought as their greatest common right factor."""
    prime = next(primes())
    degrees = fitting_degrees(images(prime, count), count, order, (count - spare) // (order + 1) - 1)
    if not degrees:
        return None
    # Those of the lowest degree may all be θᵏ times one of them, which need not be the least.
    degree = min((own for own in degrees[2:] if own > degrees[0]), default=degrees[-1])

    def image(count: int, order: int, degree: int, prime: int) -> list[nmod_poly] | None:
        found = approximants(images(prime, count), count, order, degree)
        return _common_right_factor(found) if found else None

    least = image(count, order, degree, prime)
    if not least or len(least) == 1:
        return None
    if (size := len(least) * max(map(len, least)) + spare) <= count:
        count, order, degree = size, len(least) - 1, max(map(len, least)) - 1
    whole = lifted(partial(image, count, order, degree), least, _MOST_WORK // (count * count * order))
    return normalised(whole) if whole else None


def _orders(most: int) -> Iterator[int]:
    order = 1
    while order < most:
        yield order
        order += 1 + order // 2
    if most > 0:
        yield most


def guess_operator(terms: Sequence[fmpq], spare: int) -> Operator | None:
    """The operator of least order that the terms suggest, with `spare` more equations than unknowns."""
    series, count = series_of(terms).numer(), len(terms)
    for order in _orders(min((count - spare) // 2 - 1, _MOST_ORDER)):
        if found := _guessed(lambda prime, _: nmod_poly(series, prime), count, order, spare):
            return found
    return None


def guess_factors(operator: Operator, images: Images, start: int) -> Iterator[Operator]:
    """Candidates of a lower order, for a series that satisfies the operator and is fixed by `start` terms."""
    order, length = len(operator) - 1, max(map(len, operator))
    # A factor may have apparent singularities that the operator lacks, and so a higher degree.
    most = min(order * (length + length // 4 + 6) + start + _SPARE, isqrt(_MOST_WORK // (10 * order + 10)))
    for count in [most // 4, most] if most > 200 else [most]:
        if order > 1 and count > start and (found := _guessed(images, count, order - 1, _SPARE)):
            yield found


def guess_denominator(operator: Operator) -> fmpz_poly | None:
    """That of the rational function whose operator this is, if it is one."""
    if len(operator) != 2:
        return None
    denominator, rest, slope = fmpz_poly([1]), operator[1] // operator[1].content(), theta(operator[1])
    for order in sorted(range(-_MOST_MULTIPLICITY, _MOST_MULTIPLICITY), key=abs):
        poles = rest.gcd(operator[0] - order * slope)
        denominator, rest = denominator * poles ** max(order, 0), rest // poles
        if rest.degree() == 0:
            return denominator
    return None


def guess_recurrence(recurrence: Recurrence, images: Images, start: int) -> Operator | None:
    """A right factor of the recurrence, for a series that satisfies it and is fixed by `start` terms.

    Any shorter recurrence will do, whatever its degree in n, as the two have a common factor that is shorter still.
    """
    prime, height, length = next(primes()), recurrence.order - 1, max(map(len, recurrence.coefficients))
    if not 0 < height < _MOST_SHORTENED:
        return None
    for degree in (length, 2 * length, 4 * length, 8 * length):
        count = (degree + 1) * (height + 1) + start + _SPARE
        if 100 * count * count * degree > _MOST_WORK:
            return None
        if fitting_degrees(images(prime, count), count, degree, height):
            break
    else:
        return None

    def image(prime: int) -> list[nmod_poly] | None:
        found = approximants(images(prime, count), count, degree, height)
        if not found:
            return None
        own = max(map(len, found[0]))
        parts = [shifted(nmod_poly([part[own - 1 - i] for part in found[0]], prime), i) for i in range(own)]
        return _common_right_factor([parts, [nmod_poly(part, prime) for part in recurrence.coefficients]], after_shift)

    first = image(prime)
    whole = lifted(image, first, _MOST_WORK // (4 * count * count * degree)) if first and len(first) > 1 else None
    return normalised(whole) if whole else None
