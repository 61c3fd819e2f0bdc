"""The exact side of a part that comes from a differential equation.

Its bases are roots of the leading coefficient. Its leading coefficients come from numerical continuation, and are
known exactly only if a prover in `connections` gives them again; the recurrence then gives the lower orders.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property, partial

from flint import acb, fmpq, fmpq_poly, fmpz_poly

from ..differential.expand.deflation import Series
from ..differential.expand.part import RecurrencePart
from ..differential.expand.singularities import Singularity
from ..differential.operators import transposed
from ..numbers.algebraic import Algebraic, TooComplicated, bits_of, check_size, decide
from ..numbers.number_field import Element, NumberField
from ..numbers.rationals import as_fmpq
from ..series.waves import Waves
from .connections import beneath_a_pole, by_gamma_functions, by_newton_polygon, relation_of
from .parts import ExactPart, Root, Scaled, Source

_MOST_ORDERS = 200


def _root(singularity: Singularity, period: int) -> Root:
    def ball() -> acb:
        return (1 / singularity.point()).root(period)

    def exact() -> Algebraic:
        inverse = fmpz_poly(singularity.polynomial.coeffs()[::-1])
        check_size(inverse.degree() * period, 1)
        return Algebraic.root_of(inverse.inflate(period), ball)

    return Root(ball, cache(exact))


def formal_ratios(series: Series, singularity: Element, power: Fraction, count: int) -> list[Element]:
    """The r with which ρ^(-m/period)·Σ r[k]·m^(power - k) solves the recurrence, from r[0] = 1.

    Raises TooComplicated where the recurrence leaves one free, since another solution begins there.
    """
    period, parts = series.period, transposed(series.operator)
    degree, zero = max(part.degree() for part in parts), singularity * 0
    # The factor of f(m - j·period), over m^degree, in powers of 1/m.
    factors = [fmpq_poly(part)(fmpq_poly([-series.shift - j * period, 1], period)) for j, part in enumerate(parts)]
    factors = [fmpq_poly([factor[degree - i] for i in range(degree + 1)]) for factor in factors]
    length = count + degree

    def image(exponent: fmpq) -> list[Element]:
        """That of m^exponent."""
        total = [zero] * length
        for j, factor in enumerate(factors):
            binomial = [fmpq(1)]
            for i in range(1, length):
                binomial.append(binomial[-1] * (exponent - i + 1) * (-j * period) / i)
            product, weight = factor * fmpq_poly(binomial), singularity**j
            total = [entry + weight * product[i] for i, entry in enumerate(total)]
        return total

    # At a regular singular point the images begin at its multiplicity, whatever the exponent.
    leading, lag = series.operator[-1], 0
    while not singularity.field.element(leading):
        leading, lag = leading.derivative(), lag + 1
    images, ratios = [image(as_fmpq(power - k)) for k in range(count)], [zero + 1]
    if any(images[0][: lag + 1]) or any(any(row[:lag]) or not row[lag] for row in images[1:]):
        raise TooComplicated
    for k in range(1, count):
        check_size(singularity.field.degree, bits_of(ratios[-1]))
        ratios.append(-sum((ratios[i] * images[i][lag + k - i] for i in range(k)), zero) / images[k][lag])
    return ratios


class FromEquation(ExactPart):
    def __init__(self, part: RecurrencePart) -> None:
        self.part, self.period = part, part.series.period
        self._places: dict[Root, tuple[Singularity, bool]] = {}  # and whether it is conjugated
        for singularity in part.singularities:
            root = _root(singularity, self.period)
            self._places |= {root: (singularity, False)} | (
                {} if singularity.is_real else {root.conjugate(): (singularity, True)}
            )
        self._first = cache(self._first_at)
        self._ratios: dict[tuple[Singularity, Fraction], list[Element]] = {}
        self._expanded: tuple[int, Waves] = 0, Waves()

    def roots(self) -> list[Root]:
        return list(self._places)

    def _waves(self, count: int) -> Waves:
        """Of that many orders at least, for their powers."""
        if count > _MOST_ORDERS:
            raise TooComplicated
        if count > self._expanded[0]:
            self._expanded = count, decide(lambda: self.part.waves(count))
        return self._expanded[1]

    @staticmethod
    def _terms(waves: Waves, root: Root) -> dict[Fraction, acb]:
        ball = root.ball()
        found = {base for base in waves.bases if base.value().overlaps(ball)}
        if len(found) != 1 or any(logs for base, _, logs in waves.terms if base in found):
            raise TooComplicated
        return {power: value for (base, power, _), value in waves.terms.items() if base in found}

    def top_power(self) -> Fraction:
        if not (terms := self._waves(1).terms):
            raise TooComplicated
        return max(power for _, power, _ in terms)

    def sources(self, depth: Fraction, residue: int) -> Iterator[Source]:
        waves, lowest = self._waves(depth // 1 + 1), self.top_power() - depth
        if waves.error is not None and waves.error >= lowest:
            raise TooComplicated
        for root in self._places if residue % self.period == self.part.series.shift else ():
            tops: dict[Fraction, Fraction] = {}  # the highest of each set of powers that differ by whole numbers
            for power in sorted((power for power in self._terms(waves, root) if power >= lowest), reverse=True):
                top = tops.setdefault(power % 1, power)
                yield Source(root, power, partial(self._coefficient, root, top, int(top - power)))

    def _coefficient(self, root: Root, top: Fraction, order: int) -> Scaled | None:
        if (first := self._first(root, top)) is None:
            raise TooComplicated
        singularity, is_conjugate = self._places[root]
        if order and order >= len(self._ratios.get((singularity, top), ())):
            field = NumberField(singularity.polynomial, singularity.point())
            self._ratios[singularity, top] = formal_ratios(self.part.series, field.generator(), top, order + 1)
        ratio = Algebraic.of(self._ratios[singularity, top][order] if order else 1)
        return first.times(Scaled(ratio.conjugate() if is_conjugate else ratio))

    @cached_property
    def _relation(self) -> list[fmpq_poly] | None:
        return relation_of(self.part.question)

    def _first_at(self, root: Root, power: Fraction) -> Scaled | None:
        def ball() -> acb:
            return self._terms(self.part.waves(count), root)[power]

        count = (self.top_power() - power) // 1 + 2
        higher = [other for other in self._terms(self._waves(count), root) if other > power]
        if decide(ball).contains(0) or any(other.denominator > 1 or other < 0 for other in higher):
            return None
        found = by_gamma_functions(self.part.series, root.exact(), power)
        if found is None and (relation := self._relation):
            arguments = relation, root.exact(), power, ball
            found = beneath_a_pole(*arguments, int(max(higher)) + 1) if higher else by_newton_polygon(*arguments)
            return found.times(Scaled(Algebraic.of(self.period)))  # the bases add up in the class that is not zero
        return found
