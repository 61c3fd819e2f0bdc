"""Finitely many points, given exactly: their coordinates are rational functions of the roots of one polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_poly, fmpq_poly, fmpz_poly

from ....numbers.precision import NeedsPrecision, with_enough_precision

Coefficients = tuple[int, ...]  # the constant term first; FLINT's polynomials do not pickle


def _listed(polynomial: fmpz_poly) -> Coefficients:
    return tuple(map(int, polynomial.coeffs()))


@dataclass(frozen=True)
class Parametrisation:
    """One point for each root t of `simple` and of `multiple`, with x_i = numerators[i](t) / (scales[i]·divisor(t)).

    The product of the two is squarefree. The roots of `multiple` are the singular solutions; where `sorted_out` is
    false, they only include them.
    """

    simple: Coefficients
    multiple: Coefficients
    numerators: tuple[Coefficients, ...]
    scales: tuple[int, ...]
    divisor: Coefficients
    sorted_out: bool

    @property
    def count(self) -> int:
        return len(self.simple) + len(self.multiple) - 2

    def points(self, bits: int) -> tuple[list[tuple[acb, ...]], list[tuple[acb, ...]]]:
        """The points of `simple` and of `multiple`, each coordinate to `bits` bits."""
        return self._points_at(self.simple, bits), self._points_at(self.multiple, bits)

    def _points_at(self, eliminant: Coefficients, bits: int) -> list[tuple[acb, ...]]:
        def evaluate() -> list[tuple[acb, ...]]:
            numerators, divisor = [acb_poly(list(top)) for top in self.numerators], acb_poly(list(self.divisor))
            points = []
            for root, _ in fmpz_poly(list(eliminant)).complex_roots():
                below = divisor(root)
                point = tuple(top(root) / (below * scale) for top, scale in zip(numerators, self.scales, strict=True))
                if not all(value.is_finite() and value.rel_accuracy_bits() >= bits for value in point):
                    raise NeedsPrecision("evaluate the exact solutions")
                points.append(point)
            return points

        return with_enough_precision(evaluate, bits, guard=64 + 4 * len(eliminant))


def in_the_torus(
    eliminant: fmpq_poly, multiple: fmpq_poly, numerators: Sequence[fmpq_poly], divisor: fmpq_poly, sorted_out: bool
) -> Parametrisation:
    """The points x_i = numerators[i] / divisor at the roots of a squarefree eliminant, less those with a zero."""
    for numerator in numerators:
        eliminant //= eliminant.gcd(numerator)
    multiple = eliminant.gcd(multiple)
    numerators = [numerator * divisor.denom() for numerator in numerators]
    return Parametrisation(
        _listed((eliminant // multiple).numer()),
        _listed(multiple.numer()),
        tuple(_listed(numerator.numer()) for numerator in numerators),
        tuple(int(numerator.denom()) for numerator in numerators),
        _listed(divisor.numer()),
        sorted_out,
    )
