"""The exact side of each kind of part. Whatever is out of reach raises TooComplicated."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial, reduce
from typing import NamedTuple

from flint import acb

from ..algebra.graph import Node
from ..critical.expand.contributions import Contributions
from ..numbers.algebraic import Algebraic, TooComplicated
from ..numbers.growth import inverse_power
from ..numbers.rationals import as_fmpq
from ..report.constants import Gammas, transcendental_factor
from ..series.factorials import Factorials
from .sites import ExactSite

_MOST_ANCHORS = 64


class Scaled(NamedTuple):
    """number · π^pi_power · ∏ Γ(x)^exponent over `gammas`."""

    number: Algebraic
    pi_power: Fraction = Fraction(0)
    gammas: Gammas = ()

    def times(self, other: Scaled) -> Scaled:
        exponents = Counter(dict(self.gammas))
        exponents.update(dict(other.gammas))
        gammas = tuple(sorted(pair for pair in exponents.items() if pair[1]))
        return Scaled(self.number * other.number, self.pi_power + other.pi_power, gammas)

    def ball(self) -> acb:
        return self.number.ball() * transcendental_factor(self.pi_power, self.gammas)


class Root(NamedTuple):
    """A base. Its ball is cheap, and the number itself is found only if it is asked for."""

    ball: Callable[[], acb]
    exact: Callable[[], Algebraic]

    def conjugate(self) -> Root:
        return Root(lambda: self.ball().conjugate(), lambda: self.exact().conjugate())


class Source(NamedTuple):
    """coefficient · root^m · m^power, for the whole-number direction. A coefficient of None is zero."""

    root: Root
    power: Fraction
    coefficient: Callable[[], Scaled | None]


class ExactPart:
    """Of a part that has no exact side."""

    period = 1  # of its coefficients: the bases of its `Waves` are its roots times roots of unity of this order
    sites: Sequence[ExactSite] = ()

    def top_power(self) -> Fraction:
        raise TooComplicated

    def is_free_of_pi(self) -> bool:
        return False

    def roots(self) -> list[Root]:
        raise TooComplicated

    def moduli(self) -> Iterator[Algebraic]:
        """Every modulus that its bases have, the simplest first."""
        return (abs(root.exact()) for root in self.roots())

    def sources(self, depth: Fraction, residue: int) -> Iterator[Source]:
        """Its terms down to `depth` below the top power, for m ≡ residue modulo the period."""
        raise TooComplicated


class AtPoints(ExactPart):
    def __init__(self, part: Contributions) -> None:
        self.part, self.period = part, part.periods.period
        self.sites = [ExactSite(site) for site in part.sites]
        self._coefficient = cache(self._coefficient_of)

    def top_power(self) -> Fraction:
        return max(site.power for site in self.part.sites)

    def is_free_of_pi(self) -> bool:
        return not any(exact.pi_power for exact in self.sites)

    @cached_property
    def _roots(self) -> dict[tuple[ExactSite, bool], Root]:
        """Under a site, and whether it is conjugated."""

        def root(exact: ExactSite) -> Root:
            direction = self.part.diagonal.direction
            return Root(lambda: acb(inverse_power(exact.site.coordinates(), direction)), lambda: exact.base)

        paired = [exact for exact in self.sites if exact.site.orbit.with_conjugates]
        return {(exact, False): root(exact) for exact in self.sites} | {(e, True): root(e).conjugate() for e in paired}

    def roots(self) -> list[Root]:
        return list(self._roots.values())

    def moduli(self) -> Iterator[Algebraic]:
        # The points of one anchor differ by roots of unity, so the least turned one will do.
        by_turn = sorted(self.sites, key=lambda exact: sum(angle.denominator for angle in exact.site.angles))
        simplest: dict[object, ExactSite] = {}
        for exact in sorted(by_turn, key=lambda exact: not exact.site.orbit.anchor.is_real):
            simplest.setdefault(exact.site.orbit.anchor, exact)
        for count, exact in enumerate(simplest.values()):
            if count == _MOST_ANCHORS:
                raise TooComplicated
            yield abs(exact.base)

    def sources(self, depth: Fraction, residue: int) -> Iterator[Source]:
        numerator, lowest = self.part.periods.numerators.get(residue % self.period), self.top_power() - depth
        for (exact, is_conjugate), root in self._roots.items() if numerator is not None else ():
            count = min((exact.site.power - lowest) // 1 + 1, exact.site.order_count or depth // 1 + 1)
            for order in range(count):
                coefficient = partial(self._coefficient, exact, is_conjugate, numerator, order)
                yield Source(root, exact.site.power - order, coefficient)

    def _coefficient_of(self, exact: ExactSite, is_conjugate: bool, numerator: Node, order: int) -> Scaled | None:
        if is_conjugate:
            own = self._coefficient(exact, False, numerator, order)
            return own and own._replace(number=own.number.conjugate())
        value = exact.coefficient(numerator, order)
        return None if value is None else Scaled(value * Algebraic.of(self.part.periods.group.size), exact.pi_power)


class ByStirling(ExactPart):
    def __init__(self, part: Factorials) -> None:
        self.part = part
        base = cache(lambda: product_of_powers([(a, a * e) for a, _, e in part.gammas]))
        self._root = Root(lambda: acb(part.growth()), base)

    def top_power(self) -> Fraction:
        return self.part.power

    def is_free_of_pi(self) -> bool:
        return not sum(e for _, _, e in self.part.gammas)

    def roots(self) -> list[Root]:
        return [self._root]

    @cached_property
    def _constant(self) -> Scaled:
        pi_power = sum((e for _, _, e in self.part.gammas), Fraction(0)) / 2
        powers = [(a, e * (b - Fraction(1, 2))) for a, b, e in self.part.gammas]
        return Scaled(product_of_powers([*powers, (Fraction(2), pi_power)]), pi_power)

    def sources(self, depth: Fraction, residue: int) -> Iterator[Source]:
        for order, ratio in enumerate(self.part.ratios(depth // 1 + 1)):
            if ratio:
                coefficient = partial(self._constant.times, Scaled(Algebraic.of(ratio)))
                yield Source(self._root, self.part.power - order, coefficient)


def product_of_powers(powers: Sequence[tuple[Fraction, Fraction]]) -> Algebraic:
    """Of positive rational numbers, with rational exponents."""
    factors = [
        (Algebraic.of(as_fmpq(a)) ** abs(e.numerator)).root(e.denominator) ** (-1 if e < 0 else 1) for a, e in powers
    ]
    return reduce(operator.mul, factors, Algebraic.of(1))
