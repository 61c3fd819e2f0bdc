"""Products of Γ at rational numbers, with as few Γ's left as its three functional equations allow."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import ceil, prod

from flint import fmpq

from ..numbers.algebraic import Algebraic
from ..numbers.rationals import as_fmpq
from .parts import Scaled, product_of_powers

_HALF = Fraction(1, 2)


def _take(left: Counter[Fraction], group: list[Fraction]) -> int:
    """Remove as many whole groups as there are above the line, or below it, which counts as negative."""
    exponents = [left[x] for x in group]
    count = min(exponents, key=abs) if min(exponents) * max(exponents) > 0 else 0
    left.subtract(dict.fromkeys(group, count) if count else {})
    return count


def _multiplied_out(left: Counter[Fraction]) -> Scaled:
    """Gauss: the product of Γ(x + j/k) over j < k is (2π)^((k - 1)/2)·k^(1/2 - k·x)·Γ(k·x)."""
    value = Scaled(Algebraic.of(1))
    for x in sorted(filter(None, left)):
        for k in range(min(len(left), ceil(1 / x) - 1), 1, -1):
            if count := _take(left, [x + Fraction(j, k) for j in range(k)]):
                halves = Fraction(count * (k - 1), 2)
                powers = [(Fraction(2), halves), (Fraction(k), count * (_HALF - k * x))]
                value = value.times(Scaled(product_of_powers(powers), halves))
                left[k * x] += count
    return value


def _reflected(left: Counter[Fraction]) -> Scaled:
    """Γ(x)·Γ(1 - x) = π/sin(πx)."""
    value = Scaled(Algebraic.of(1), Fraction(left.pop(_HALF, 0), 2))
    for x in [x for x in left if 0 < x < _HALF]:
        if count := _take(left, [x, 1 - x]):
            sine = abs(Algebraic.of_turn(x) + Algebraic.of(-1)) * Algebraic.of(fmpq(1, 2))
            value = value.times(Scaled(sine**-count, Fraction(count)))
    return value


def gamma_product(exponents: Counter[Fraction]) -> Scaled:
    """∏ Γ(x)^exponent, for positive x."""
    rational, left = Fraction(1), Counter[Fraction]()
    for x, exponent in exponents.items():
        rational *= prod((x - k for k in range(1, ceil(x))), start=Fraction(1)) ** exponent
        left[x % 1] += exponent
    value = Scaled(Algebraic.of(as_fmpq(rational))).times(_multiplied_out(left)).times(_reflected(left))
    return value._replace(gammas=tuple(sorted((x, exponent) for x, exponent in left.items() if x and exponent)))
