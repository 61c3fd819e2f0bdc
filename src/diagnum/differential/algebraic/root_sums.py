"""Polynomials for sums of algebraic functions of t, by way of power sums.

The roots ρ of a polynomial in z, times a common multiplier that makes them integral over Q[t], are held as the series
Σ exp(ρ·y), whose coefficients are polynomials in t. Adding the roots of two polynomials in every way multiplies their
series. This is the method of Bostan, Dumont and Salvy, "Algebraic diagonals and walks".
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, prod

from flint import fmpq_poly, fmpz

from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint

Relation = list[fmpq_poly]  # the coefficients of 1, z, z², …
_Series = list[fmpq_poly]  # in y, all of one length

STAGE = "deriving the equation"
MOST_DEGREE = 130
_MOST_WORK = 3e11  # products, times the bits in each


def check_degree(degree: int) -> None:
    if degree > MOST_DEGREE:
        size = f"{degree:,}" if degree < 10**9 else "over a billion"
        message = f"The equation would come from a polynomial of degree {size} in G, and the limit is {MOST_DEGREE}."
        raise Refusal(Reason.TOO_LARGE, message)


def _check_work(relations: Sequence[Relation], multiplier: fmpq_poly, degree: int, passes: int) -> None:
    parts = [part for relation in relations for part in relation]
    length = multiplier.degree() + max(part.degree() for part in parts) + 1
    bits = multiplier.numer().height_bits() + max(part.numer().height_bits() for part in parts) + 8
    if passes * degree**4 * length * bits > _MOST_WORK:
        message = (
            f"The equation would have degree up to {degree} in G and {degree * length:,} in x, which is too large."
        )
        raise Refusal(Reason.TOO_LARGE, message)


def _dot(left: Sequence[fmpq_poly], right: Sequence[fmpq_poly]) -> fmpq_poly:
    checkpoint(STAGE)
    return sum((a * b for a, b in zip(left, right, strict=False)), fmpq_poly())


def _times(left: _Series, right: _Series) -> _Series:
    return [_dot(left, right[k::-1]) for k in range(len(left))]


def _series_of(relation: Relation, multiplier: fmpq_poly, length: int) -> _Series:
    """Newton's identities."""
    degree, rest = len(relation) - 1, multiplier / relation[-1]
    monic = [relation[degree - k] * rest * multiplier ** (k - 1) for k in range(1, min(degree + 1, length))]
    sums: list[fmpq_poly] = []
    for k in range(1, length):
        sums.append(-_dot(monic, sums[::-1]) - (monic[k - 1] * k if k <= degree else 0))
    return [fmpq_poly([degree]), *(value / fmpz.fac_ui(k) for k, value in enumerate(sums, 1))]


def _exponential(slopes: Sequence[fmpq_poly]) -> _Series:
    """The series that starts with 1 and has the logarithmic derivative `slopes`."""
    series = [fmpq_poly([1])]
    while len(series) <= len(slopes):
        series.append(_dot(slopes, series[::-1]) / len(series))
    return series


def _relation_of(series: _Series, multiplier: fmpq_poly) -> Relation:
    monic = _exponential([-value * fmpz.fac_ui(k) for k, value in enumerate(series) if k])
    return [value * multiplier**k for k, value in enumerate(reversed(monic))]


def _subsets(series: _Series, size: int) -> _Series:
    """For the sums of `size` distinct roots: the elementary symmetric function of the exp(ρ·y)."""
    signed = [[value * ((-1) ** (i - 1) * i**k) for k, value in enumerate(series)] for i in range(1, size + 1)]
    elementary: list[_Series] = []
    for j in range(size):
        terms = [signed[j], *(_times(signed[i], elementary[j - 1 - i]) for i in range(j))]
        elementary.append([sum(column, fmpq_poly()) / (j + 1) for column in zip(*terms, strict=True)])
    return elementary[-1]


def sums_of_roots(choices: Sequence[tuple[Relation, int]]) -> Relation:
    """Its roots are all the sums that take the given number of roots, at least one, from each relation."""
    degree = prod(comb(len(relation) - 1, size) for relation, size in choices)
    multiplier = fmpq_poly([1])
    for relation, _ in choices:
        multiplier *= relation[-1] / multiplier.gcd(relation[-1])
    _check_work([relation for relation, _ in choices], multiplier, degree, 1 + sum(s * s for _, s in choices) // 2)
    total = [fmpq_poly([1])] + [fmpq_poly()] * degree
    for relation, size in choices:
        total = _times(total, _subsets(_series_of(relation, multiplier, degree + 1), size))
    return _relation_of(total, multiplier)


def sections(relation: Relation, period: int, multiplier: fmpq_poly) -> Relation:
    """Among its roots is Σ g[period·n]·tⁿ, for each root Σ g[n]·tⁿ of the relation.

    That is the mean of the root at ζ·t over the roots of unity ζ. `multiplier` is a multiple of the relation's leading
    coefficient, and a polynomial in t^period.
    """
    count = len(relation) - 1
    degree = count**period
    _check_work([relation], multiplier, degree, 3)
    series = [value / count for value in _series_of(relation, multiplier, degree + 1)]
    slopes: list[fmpq_poly] = []
    for k in range(1, degree + 1):
        slopes.append(series[k] * k - _dot(series[1:], slopes[::-1]))

    def deflated(polynomial: fmpq_poly) -> fmpq_poly:
        return fmpq_poly(polynomial.numer().coeffs()[::period], polynomial.denom())

    # The logarithm of the product over ζ is a sum over ζ, which keeps just the powers of t^period.
    product = _exponential([deflated(slope) * period for slope in slopes])
    return _relation_of([value * degree for value in product], deflated(multiplier) * period)
