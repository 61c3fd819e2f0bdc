"""The exact shape of the solutions at the roots ρ of one irreducible polynomial, in powers of x = 1 - t/ρ.

An element of Q(ρ) is a polynomial in ρ. A solution is Σ y[n][k]·x^(ν + n)·(log x)^k/k!, on which x·d/dx acts as
ν + n + S, where S lowers k.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint

STAGE = "continuing the diagonal to its singularities"
_MOST_GAP = 20_000  # between exponents that differ by a whole number
_SMALL_FIELD_BITS = 4000  # above this a remainder or an inverse is far longer than what it came from


@cache
def falling(order: int) -> fmpq_poly:
    """θ·(θ - 1)⋯(θ - order + 1), which is x^order·(d/dx)^order."""
    product = fmpq_poly([1])
    for i in range(order):
        product *= fmpq_poly([-i, 1])
    return product


def taylor(polynomial: fmpq_poly, point: fmpq) -> fmpq_poly:
    return polynomial(fmpq_poly([point, 1]))


@dataclass(frozen=True)
class Row:
    """The y[n][k] of one n are numerators[k]/unit^power. One that is zero is the zero polynomial."""

    numerators: list[fmpq_poly]
    power: int = 0


@dataclass(frozen=True)
class Family:
    """The solutions whose exponents are `exponent` plus whole numbers, each through the last of those exponents."""

    exponent: fmpq
    solutions: list[list[Row]]

    @cached_property
    def widths(self) -> list[int]:
        """How many powers of the logarithm each solution has. No more arise after the last exponent."""
        return [max(len(row.numerators) for row in rows) for rows in self.solutions]

    @cached_property
    def places(self) -> list[tuple[int, int]]:
        """For each solution, the n and k at which it has the coefficient 1 and all the others have 0."""
        return [next((n, len(r.numerators) - 1) for n, r in enumerate(rows) if r.numerators) for rows in self.solutions]

    def is_singular(self, n: int, logs: int) -> bool:
        return logs > 0 or self.exponent.q > 1 or self.exponent + n < 0


class Frobenius:
    """For the equation Σ coefficients[i]·G⁽ⁱ⁾ = 0. Refuses unless the points are regular, with rational exponents."""

    def __init__(self, coefficients: Sequence[fmpz_poly], polynomial: fmpz_poly, multiplicity: int) -> None:
        self.polynomial, self.multiplicity = polynomial, multiplicity
        self._modulus = fmpq_poly(polynomial)
        self.is_small = polynomial.degree() * polynomial.height_bits() < _SMALL_FIELD_BITS or polynomial.degree() < 3
        self._order = len(coefficients) - 1
        self._derivatives = [[fmpq_poly(part)] for part in coefficients]
        self.span = max(part.degree() + self._order - i - multiplicity for i, part in enumerate(coefficients) if part)
        self._columns: dict[int, list[fmpq_poly]] = {}
        self._scale = fmpq_poly([1])
        for i in range(self._order):
            if any(self._reduced(self._taylor(i, k)) for k in range(multiplicity - self._order + i)):
                raise self._refusal("is an irregular singular point")
        leading = [self._taylor(i, multiplicity - self._order + i) % self._modulus for i in range(self._order + 1)]
        ratios = [part[leading[-1].degree()] / leading[-1].leading_coefficient() for part in leading]
        self.indicial = sum((falling(i) * ratio for i, ratio in enumerate(ratios)), fmpq_poly())
        self.exponents: dict[fmpq, int] = dict(self.indicial.roots())
        if sum(self.exponents.values()) < self._order or leading != [leading[-1] * ratio for ratio in ratios]:
            raise self._refusal("has exponents that are not rational")
        self.unit = self._taylor(self._order, multiplicity)
        if self.is_small:
            self._scale, self.unit = leading[-1].xgcd(self._modulus)[1], self._scale

    def _refusal(self, fault: str) -> Refusal:
        degree = self.polynomial.degree()
        place = f"t = {-fmpq(*self.polynomial.coeffs())}" if degree == 1 else f"a point of degree {degree}"
        return Refusal(Reason.NOT_APPLICABLE, f"The differential equation is needed at {place}, which {fault}.")

    def _taylor(self, i: int, k: int) -> fmpq_poly:
        known = self._derivatives[i]
        while len(known) <= k:
            known.append(known[-1].derivative() / len(known))
        return known[k] if k >= 0 else fmpq_poly()

    def _reduced(self, element: fmpq_poly) -> fmpq_poly:
        if self.is_small or element.degree() > 8 * (self.span + self.multiplicity):
            return element % self._modulus
        return element if element.numer().gcd(self.polynomial).degree() == 0 else fmpq_poly()

    def column(self, j: int) -> list[fmpq_poly]:
        """The coefficients of x^j·xⁱ·(d/dx)ⁱ in the operator. For j = 0 their sum is `unit` times `indicial`."""
        if j not in self._columns:
            shift, factor = j + self.multiplicity - self._order, self._scale.left_shift(j) * (-1) ** j
            self._columns[j] = [self._reduced(self._taylor(i, shift + i) * factor) for i in range(self._order + 1)]
        return self._columns[j]

    @cached_property
    def families(self) -> list[Family]:
        classes: dict[fmpq, list[fmpq]] = {}
        for exponent in sorted(self.exponents):
            classes.setdefault(exponent - exponent.floor(), []).append(exponent)
        families = []
        for exponents in classes.values():
            least, length = exponents[0], int((exponents[-1] - exponents[0]).p) + 1
            if length > _MOST_GAP:
                raise Refusal(Reason.TOO_LARGE, f"Two exponents of the differential equation are {length:,} apart.")
            solutions = []
            for exponent in exponents:
                for logs in range(self.exponents[exponent]):
                    rows = [Row([])] * int((exponent - least).p) + [Row([fmpq_poly()] * logs + [fmpq_poly([1])])]
                    solutions.append(self.extended(rows, least, length))
            families.append(Family(least, solutions))
        return families

    @cached_property
    def is_apparent(self) -> bool:
        """Whether every solution is analytic."""
        if any(exponent.q > 1 or exponent < 0 or count > 1 for exponent, count in self.exponents.items()):
            return False
        return max(self.families[0].widths) == 1

    def extended(self, rows: list[Row], exponent: fmpq, length: int) -> list[Row]:
        """The first `length` rows of a solution. Where a later exponent leaves a coefficient free, it is zero."""
        rows = list(rows)
        while len(rows) < length:
            checkpoint(STAGE)
            rows.append(self._next_row(rows, exponent))
        return rows

    def _next_row(self, rows: list[Row], exponent: fmpq) -> Row:
        n = len(rows)
        earlier = [(j, rows[n - j]) for j in range(1, min(n, self.span) + 1) if rows[n - j].numerators]
        power = max((row.power for _, row in earlier), default=0)
        sums = [fmpq_poly()] * max((len(row.numerators) for _, row in earlier), default=0)
        for j, row in earlier:
            lowest = max(0, self._order - self.multiplicity - j)
            shifts = [(i, taylor(falling(i), exponent + n - j)) for i in range(lowest, self._order + 1)]
            for m in range(len(row.numerators)):
                factor = sum((self.column(j)[i] * shift[m] for i, shift in shifts if shift[m]), fmpq_poly())
                if factor and row.power < power:
                    factor *= self.unit ** fmpz(power - row.power)
                for k, numerator in enumerate(row.numerators[m:]):
                    sums[k] -= factor * numerator
        sums = [self._reduced(total) for total in sums]
        while sums and not sums[-1]:
            sums.pop()
        if not sums:
            return Row([])
        # The indicial polynomial at ν + n + S is S^free times something invertible.
        free = self.exponents.get(exponent + n, 0)
        divisor = taylor(self.indicial, exponent + n).right_shift(free)
        for k in reversed(range(len(sums))):
            later = sum((sums[k + m] * divisor[m] for m in range(1, len(sums) - k)), fmpq_poly())
            sums[k] = (self._reduced(sums[k] - later) if later else sums[k]) / divisor[0]
        return Row([fmpq_poly()] * free + sums, 0 if self.is_small else power + 1)
