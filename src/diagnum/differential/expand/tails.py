"""A proved bound on the rest of a series solution, from its last terms (docs/singularities.md, "Tails")."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from flint import acb, acb_poly, arb, arb_mat, fmpq

from ...numbers.precision import NeedsPrecision, working_precision
from ...runtime.budget import checkpoint
from .frobenius import STAGE

_BITS = 64
_MOST_INVERSE_TERMS = 4096


def _norm(polynomial: acb_poly) -> arb:
    return sum(map(acb.abs_upper, polynomial.coeffs()), arb())


def _two_sided_inverse(polynomial: acb_poly) -> tuple[acb_poly, arb, int]:
    """As `_near_inverse`, for a u that is a Laurent polynomial, times the power of x that makes it a polynomial."""
    length, bits = 1 << len(polynomial).bit_length(), 2 * _BITS + 4 * len(polynomial)
    while length <= _MOST_INVERSE_TERMS:
        checkpoint(STAGE)
        with working_precision(bits):
            values = acb.dft(polynomial.coeffs() + [acb()] * (length - len(polynomial)))
            entries, half = acb.dft([1 / value.mid() for value in values], inverse=True), length // 2
            inverse = acb_poly([entry.mid() for entry in entries[half:] + entries[:half]])
            if (defect := _norm(inverse * polynomial - acb_poly([1]).left_shift(half))) < 0.25:
                return inverse, defect, bits
        length *= 2
    raise NeedsPrecision("bound the tail of a series")


def _near_inverse(polynomial: acb_poly) -> tuple[acb_poly, arb, int]:
    """A polynomial u, the norm of u·polynomial - 1, which is below 1/4, and the precision that shows it."""
    inverse, length = acb_poly([1]), 1
    while length < _MOST_INVERSE_TERMS:
        checkpoint(STAGE)
        length *= 2
        # Each doubling magnifies the earlier errors by about the norms, which are exponential in the degree.
        with working_precision(bits := 2 * _BITS + 2 * length + 4 * len(polynomial)):
            better = inverse * (2 - (polynomial.truncate(length) * inverse).truncate(length))
            inverse = acb_poly([entry.mid() for entry in better.truncate(length).coeffs()])
            if length >= 8 and (defect := _norm(inverse * polynomial - 1)) < 0.25:
                return inverse, defect, bits
    raise NeedsPrecision("bound the tail of a series")


class TailBound:
    """For the operator Σ operator[i](x)·xⁱ·(d/dx)ⁱ on |x| ≤ radius. Its last coefficient is 1 at x = 0.

    The norm of a series is the sum of |coefficient|·radiusⁿ. For solutions that are known to be analytic on a larger
    disc, `is_convergent` lets the operator have singularities inside the circle.
    """

    def __init__(self, operator: Sequence[acb_poly], radius: arb, is_convergent: bool = False) -> None:
        self.radius, self._order = radius, len(operator) - 1
        span = max(2, *map(len, operator))
        powers = [radius**j for j in range(span)]
        rows = [[entry * power for entry, power in zip(part.coeffs(), powers, strict=False)] for part in operator]
        inverse, self._defect, bits = (_two_sided_inverse if is_convergent else _near_inverse)(acb_poly(rows[-1]))
        with working_precision(bits):
            self._inverse_norm = _norm(inverse)
            self._norms = [_norm(inverse * acb_poly(row)) for row in rows[:-1]]
        with working_precision(_BITS):
            sizes = [[entry.abs_upper() for entry in row] + [arb()] * (span - len(row)) for row in rows]
            self._sizes = arb_mat(sizes)
            sums = (abs(entry.real) + abs(entry.imag) for entry in rows[-1][1:])
            self._leading = [(j, float(size.upper().log_base(2))) for j, size in enumerate(sums, 1) if size > 0]

    def _contraction(self, weight: int) -> arb:
        return self._defect + sum(norm / weight ** (self._order - i) for i, norm in enumerate(self._norms))

    def _offset(self, exponent: fmpq) -> int:
        return max(0, self._order - int(exponent.floor()))

    def least_length(self, exponent: fmpq) -> int:
        """After so many terms `errors` applies."""
        if not all(norm.is_finite() for norm in self._norms):
            raise NeedsPrecision("bound the tail of a series")
        weight = 8
        with working_precision(_BITS):
            while not self._contraction(weight) < 0.9:
                weight += weight // 4
        return weight + self._offset(exponent)

    def blur_per_term(self) -> float:
        """An estimate of the bits by which each term's ball outgrows the last, which only steers the precision."""
        bits = max([0.0, *(size / j for j, size in self._leading)])
        while sum(2 ** (size - bits * j) for j, size in self._leading) > 1:
            bits += 0.125
        return bits

    def errors(self, exponent: fmpq, length: int, last: Sequence[arb]) -> list[arb]:
        """For each i below the order, a bound on Σ binomial(n, i)·|y[n][k]|·radiusⁿ over n ≥ length, for every k.

        `last` bounds the |y[n][k]| for the n just below `length`, as many as the operator's degree, the latest first.
        """
        with working_precision(_BITS):
            weight, above = length - self._offset(exponent), length + int(abs(exponent).ceil()) + self._order
            if weight < 1 or not (contraction := self._contraction(weight)) < 1:
                return [arb.pos_inf()] * self._order
            columns = (arb_mat([[above**i for i in range(self._order + 1)]]) * self._sizes).entries()
            reaching = list(accumulate(reversed(columns[1:])))[::-1]  # entry m - 1 sums the columns from m on
            residual, power = arb(), self.radius**length
            for size, factor in zip(last, reaching, strict=True):
                power /= self.radius
                residual += size * factor * power
            total = residual * self._inverse_norm / (1 - contraction) / weight**self._order
            return [(total * length**i / math.factorial(i)).upper() for i in range(self._order)]
