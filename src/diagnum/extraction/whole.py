"""A quotient of polynomials rescaled so that its series has whole coefficients: fractions would cost a gcd a step."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from operator import le

from flint import fmpq, fmpq_mpoly, fmpz

from ..algebra.polynomials import terms_of
from ..runtime.budget import checkpoint

Index = tuple[int, ...]


class WholeRecurrence:
    """g[m] = sources[m] + Σ weights[α]·g[m - α], where g[m] = unit · scales^m · f[m].

    `denominator` is 1 at the origin. The variables of each of the `classes` share their scale.
    """

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, classes: Sequence[Sequence[int]] = ()) -> None:
        self.scales = [fmpz(1)] * denominator.context().nvars()
        moves = 1 - denominator
        partners = {index: members for members in classes for index in members}
        for exponents, value in sorted(terms_of(moves).items(), key=lambda term: sum(term[0])):
            missing = (value * self._scale(exponents)).q
            first = next(index for index, exponent in enumerate(exponents) if exponent)
            for index in partners.get(first, [first]):
                self.scales[index] *= missing
        self.unit = fmpz(1)
        for value in numerator.coeffs():
            self.unit = self.unit.lcm(value.q)
        self.weights, self.numerator = self._scaled(terms_of(moves)), terms_of(numerator * self.unit)
        self.weight_bits = max((weight.bit_length() for weight in self.weights.values()), default=0)

    def _scale(self, exponents: Sequence[int]) -> fmpz:
        powers = (scale**exponent for scale, exponent in zip(self.scales, exponents, strict=True) if scale != 1)
        return prod(powers, start=fmpz(1))

    def _scaled(self, terms: dict[Index, fmpq]) -> dict[Index, fmpz]:
        return {exponents: (value * self._scale(exponents)).p for exponents, value in terms.items()}

    def sources(self, bounds: Sequence[int]) -> dict[Index, fmpz]:
        """The scaled numerator, inside a box."""
        return self._scaled({index: value for index, value in self.numerator.items() if all(map(le, index, bounds))})

    def unscale(self, diagonal: Sequence[fmpz], steps: Sequence[int]) -> list[fmpq]:
        ratio = self._scale(steps)
        fractions = []
        for m, value in enumerate(diagonal):
            checkpoint("reducing the coefficients to lowest terms", m / len(diagonal))
            fractions.append(fmpq(value, self.unit * ratio**m))
        return fractions
