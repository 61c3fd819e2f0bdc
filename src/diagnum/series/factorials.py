"""Stirling's series for the factorials that multiply a diagonal, with a power of n! set apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import floor, prod

from flint import arb, fmpq, fmpq_poly

from ..algebra.question import Question
from ..numbers.rationals import as_fmpq
from ..problem import Factorial
from .parts import Part
from .waves import Base, Waves, modulus_labels


def _raised(base: Fraction, exponent: Fraction) -> arb:
    if base == 1 or exponent.denominator == 1:
        return arb(as_fmpq(base)) ** exponent.numerator
    return arb(as_fmpq(base)) ** as_fmpq(exponent)


class Factorials(Part):
    """∏ Γ(a·m + b)^e, where n = stride·m. That is the given product over (n!)^factorial_power, so Σ a·e = 0."""

    method = "points"
    proof = ("Stirling's series expands the factorials.",)
    assumptions = ()

    def __init__(self, question: Question, factorials: Sequence[Factorial], stride: int) -> None:
        self.question = question
        factorial_power = sum((factorial.slope * factorial.exponent for factorial in factorials), Fraction(0))
        exponents = {(Fraction(stride), Fraction(1)): -factorial_power}
        for slope, offset, exponent in factorials:
            key = Fraction(slope * stride), Fraction(offset + 1)
            exponents[key] = exponents.get(key, Fraction(0)) + exponent
        self.gammas = [(a, b, e) for (a, b), e in exponents.items() if e]
        self.power = sum((e * (b - Fraction(1, 2)) for _, b, e in self.gammas), Fraction(0))

    def is_zero(self) -> bool:
        return False

    def growth(self) -> arb:
        return prod((_raised(a, a * e) for a, _, e in self.gammas), start=arb(1))

    def _label(self) -> tuple:
        whole = [a ** int(a * e) for a, _, e in self.gammas if (a * e).denominator == 1]
        return modulus_labels(whole + [(a, a * e) for a, _, e in self.gammas if (a * e).denominator > 1 and a != 1])

    def _is_polynomial(self) -> bool:
        """True proves it: Γ(z + 1) = z·Γ(z) cancels every Γ, and leaves no linear factor in the denominator."""
        totals: Counter[tuple[Fraction, Fraction]] = Counter()
        roots: Counter[Fraction] = Counter()
        if any(e.denominator > 1 for _, _, e in self.gammas):
            return False
        lowest = min((floor(b) for _, b, _ in self.gammas), default=0)
        for a, b, e in self.gammas:
            totals[a, b % 1] += int(e)
            for shift in range(lowest, floor(b)):
                roots[(b % 1 + shift) / a] += int(e)
        return not any(totals.values()) and all(order >= 0 for order in roots.values())

    def ratios(self, count: int) -> list[fmpq]:
        """The expansion over its first term, in powers of 1/m."""
        slopes = [fmpq(0)]  # k times the coefficient of m^-k in the logarithm
        for k in range(1, count):
            bernoulli = fmpq_poly.bernoulli_poly(k + 1)
            parts = (bernoulli(as_fmpq(b)) * as_fmpq(e / a**k) for a, b, e in self.gammas)
            slopes.append(sum(parts, fmpq(0)) * (-1) ** (k + 1) / (k + 1))
        series = [fmpq(1)]
        for k in range(1, count):
            series.append(sum(slopes[j] * series[k - j] for j in range(1, k + 1)) / k)
        return series

    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        base = Base(self._label(), (), Fraction(0), self.growth())
        constant = prod((_raised(a, e * (b - Fraction(1, 2))) for a, b, e in self.gammas), start=arb(1))
        if total := sum(e for _, _, e in self.gammas):
            constant *= (2 * arb.pi()) ** as_fmpq(Fraction(total, 2))
        is_whole = count > self.power and self._is_polynomial()
        waves = Waves(error=None if is_whole else self.power - count, bases={base})
        for order, ratio in enumerate(self.ratios(count)):
            if ratio:
                waves.include(base, self.power - order, constant * ratio)
        return waves
