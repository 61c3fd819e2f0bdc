"""Linear differential operators Σ c[i](t)·θⁱ, with θ = t·d/dt, held as their coefficients c.

θ multiplies the coefficient of tⁿ by n, so read by powers of t an operator is a recurrence. The arithmetic takes
polynomials with whole coefficients, or with coefficients modulo a prime.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..runtime.budget import checkpoint

Operator = tuple[fmpz_poly, ...]
Raising = Callable[[Sequence[Any]], list[Any]]  # multiplies an operator on the left by θ, or by the shift of n

ONE: Operator = (fmpz_poly([1]),)
STAGE = "deriving the differential equation"


def without_content(polynomials: Sequence[Any]) -> list[Any]:
    """Divided by their greatest common divisor."""
    places = sorted((i for i, part in enumerate(polynomials) if part), key=lambda i: len(polynomials[i]))
    quotients = list(polynomials)
    if not places:
        return quotients
    # One gcd nearly always gives it, and a division costs far less than a further gcd.
    common = polynomials[places[0]].gcd(polynomials[places[-1]])
    for done, i in enumerate(places):
        if common.is_one():
            return list(polynomials)
        quotients[i], rest = divmod(polynomials[i], common)
        if rest:
            smaller = common.gcd(rest)
            ratio, common = common // smaller, smaller
            for earlier in places[:done]:
                quotients[earlier] = quotients[earlier] * ratio
            quotients[i] = polynomials[i] // common
    return quotients


def trimmed(polynomials: Sequence[Any]) -> list[Any]:
    """Without the zeros at the end."""
    return list(polynomials[: max((i + 1 for i, part in enumerate(polynomials) if part), default=0)])


def normalised(polynomials: Sequence[fmpz_poly]) -> Operator:
    """With no common factor, and the very highest coefficient positive."""
    parts = without_content(trimmed(polynomials))
    return tuple(parts if parts[-1].leading_coefficient() > 0 else [-part for part in parts])


def theta(polynomial: Any) -> Any:
    return polynomial.derivative().left_shift(1)


def after_theta(operator: Sequence[Any]) -> list[Any]:
    """The product θ·operator."""
    return [theta(operator[0]), *(theta(b) + a for a, b in pairwise(operator)), operator[-1]]


def remainder(dividend: Sequence[Any], divisor: Sequence[Any], raised: Raising = after_theta) -> list[Any]:
    """What is left by division on the right, up to a rational function. Empty if the divisor is a right factor."""
    if len(divisor) == 1:
        return []
    multiples = [list(divisor)]
    for _ in range(len(dividend) - len(divisor)):
        multiples.append(raised(multiples[-1]))
    rest = trimmed(dividend)
    while len(rest) >= len(divisor):
        checkpoint(STAGE)
        multiple = multiples[len(rest) - len(divisor)]
        mine, other = without_content([multiple[-1], rest[-1]])
        rest = trimmed([a * mine - b * other for a, b in zip(rest, multiple, strict=True)])
        rest = without_content(rest)
    return rest


def transposed(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """From Σ c[i](t)·θⁱ to Σ tʲ·p[j](θ), or back."""
    return [fmpz_poly([part[j] for part in polynomials]) for j in range(max(map(len, polynomials)))]


def whole_roots(polynomial: fmpz_poly) -> list[int]:
    return sorted(int(root) for root, _ in polynomial.roots()) if len(polynomial) > 1 else []


def free_indices(operator: Operator) -> list[int]:
    """The n ≥ 0 at which earlier terms do not fix a series solution's term: roots of the indicial polynomial."""
    return [root for root in whole_roots(fmpz_poly([part[0] for part in normalised(operator)])) if root >= 0]


def annihilates(operator: Operator, terms: Sequence[fmpq]) -> bool:
    """Whether operator·Σ terms[n]·tⁿ vanishes as far as the terms determine it."""
    series, total = series_of(terms).numer(), fmpz_poly()
    for part in operator:
        checkpoint(STAGE)
        total += series.mul_low(part, len(terms))
        series = theta(series)
    return total.is_zero()


def series_of(terms: Sequence[fmpq]) -> fmpq_poly:
    # Given fractions, FLINT would rescale the whole polynomial for each new denominator.
    common = fmpz(1)
    for term in reversed(terms):
        common = common.lcm(term.q)
    return fmpq_poly([term.p * (common // term.q) for term in terms], common)


def of_fraction(numerator: fmpq_poly, denominator: fmpq_poly) -> Operator:
    """The least operator of a rational function."""
    above, below = without_content([numerator.numer(), denominator.numer()])
    return normalised([above * theta(below) - below * theta(above), above * below]) if above else ONE


def inflated(operator: Operator, period: int) -> Operator:
    """The operator of G(t^period), from that of G(t)."""
    return normalised([part.inflate(period) * period ** (len(operator) - i) for i, part in enumerate(operator)])


def in_derivatives(operator: Operator) -> tuple[fmpz_poly, ...]:
    """The coefficients of G, G', G'', … in the same equation."""
    total: list[fmpz_poly] = []
    for part in reversed(operator):  # Horner's rule, with (tᵏ·Dᵏ)·θ = tᵏ⁺¹·Dᵏ⁺¹ + k·tᵏ·Dᵏ
        total = [a + b * k for k, (a, b) in enumerate(zip([part, *total], [*total, fmpz_poly()], strict=True))]
    return normalised([part.left_shift(k) for k, part in enumerate(total)])


def from_derivatives(coefficients: Sequence[fmpz_poly]) -> Operator:
    """The operator of the equation Σ coefficients[k](t)·G⁽ᵏ⁾ = 0."""
    total: list[fmpz_poly] = []
    for k in reversed(range(len(coefficients))):  # tᵏ·Dᵏ = θ·(θ - 1)⋯(θ - k + 1)
        part = coefficients[k].left_shift(len(coefficients) - k)
        total = [a - b * k for a, b in zip([part, *total], [*total, fmpz_poly()], strict=True)]
    return normalised(total)
