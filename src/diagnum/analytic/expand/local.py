"""The expansion at one contributing point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, comb, factorial, prod

from flint import acb, arb

from ...algebra.functions import ZERO, apply, outside_ranges
from ...algebra.graph import Node, constant, multiply, split_product
from ...algebra.tape import integer_power
from ...algebra.walks import variables_of
from ...critical.expand.saddle import Saddle
from ...errors import Reason, Refusal
from ...findings import Point
from ...numbers.linear import as_ball
from ..prove.points import RationalSite, Site
from ..symbolic.atoms import is_zero
from ..symbolic.expansions import Key
from ..symbolic.guards import majorised_in
from ..symbolic.spellings import rewritten
from ..values.at_point import AtPoint, turned_logarithm
from ..values.functions import proved_sign
from .hankel import hankel
from .laplace import Geometry, Laplace, Means, work_for
from .singular import Singularity

_MOST_PRODUCTS = 150_000_000
_LEAST_INTERPOLATED = 4  # variables

Shared = dict[tuple[Node, ...], Singularity]  # by the guards that vanish, among the points of one function


def _varying_part(node: Node) -> tuple[Node, Node]:
    """A node as a constant times the rest."""
    rest = multiply([part for part in split_product(node)[1] if variables_of(part[0])])
    return multiply([(node, 1), (rest, -1)]), rest


class Local:
    """After `expand`: `terms` holds the coefficients by the powers of n and of log n, over base^n, and `error` the
    next such pair, or None if nothing is left out."""

    def __init__(self, function: Node, site: Site, direction: Sequence[int], shared: Shared) -> None:
        self.site, self.direction = site, direction
        self.singularity = shared.get(site.guards) or Singularity(function, site.guards, self._value)
        if self.singularity.is_alike_everywhere:
            shared[site.guards] = self.singularity
        self._steps = len(outside_ranges(*site.guards))
        self._long_steps = len(majorised_in(*site.guards))  # each takes a product for every order
        self.terms: dict[tuple[Fraction, int], acb] = {}
        self.error: tuple[Fraction, int] | None = None
        self._singular: dict[Key, Node] = {}
        self._geometry: Geometry | None = None

    def _point(self) -> list[acb]:
        return [acb(entry) for entry in self.site.coordinates()]

    def _value(self, node: Node) -> acb:
        return AtPoint(self._point(), self.site.sheets).ball(node)

    def _amplitude(self, node: Node) -> acb:
        """Where a cosine vanishes the sine is ±1, which shows that sec x + tan x has no pole at -π/2."""
        value = self._value(node)
        for guard in (guard for guard in self.site.guards if guard.label == "cos" and value.contains(0)):
            sine = apply("sin", guard.children[0])
            known = {guard: ZERO, sine: constant(proved_sign(self._value(sine).real))}
            if is_zero(rewritten(node, lambda inner, known=known: known.get(inner, inner))):  # type: ignore[misc]
                return acb(0)
        return value

    def _most_powers(self, count: int) -> list[int]:
        size = len(self.site.guards)
        if self.singularity.is_pole:
            return [min(int(-min(key[0][j] for key in self._singular)) - 1, 2 * count) for j in range(size)]
        return [2 * count] * size

    def _as_rational(self) -> RationalSite | None:
        """In many variables, the terms come from those of rational functions where they can."""
        own = self.site.rational
        if own is None or len(self.direction) < _LEAST_INTERPOLATED or own.factors != list(self.site.guards[:1]):
            return None
        return own if all(_varying_part(node)[1].is_rational for node in self._singular.values()) else None

    def is_affordable(self, count: int, share: float = 1.0) -> bool:
        if not self._singular:
            return False
        if own := self._as_rational():
            amplitudes = [_varying_part(node)[1] for node in self._singular.values()]
            return count == 1 or own.is_affordable(own.saddle(own.coordinates()), amplitudes, count, share / count)
        work = work_for(len(self.direction), len(self.site.guards), count, self._most_powers(count))
        return work * (self._steps + 2 * count * self._long_steps) <= share * _MOST_PRODUCTS

    def _interpolated(self, own: RationalSite, saddle: Saddle, amplitude: Node, count: int) -> Means:
        """From poles of the orders m = 1, 2, …, whose ratios are Σ means[j]·(m - 1)·…·(m - j)."""
        number, rest = _varying_part(amplitude)
        poles = (replace(own.diagonal, orders=(m,) * len(own.diagonal.orders)) for m in range(1, 2 * count))
        ratios = [replace(own, diagonal=diagonal).ratios(saddle, [rest], count)[0] for diagonal in poles]
        scale = self._value(number)
        return [
            {
                (j,): scale * sum(ratios[i][k] * ((-1) ** (j - i) * comb(j, i)) for i in range(j + 1)) / factorial(j)
                for j in range(2 * k + 1)
            }
            for k in range(count)
        ]

    def _means(self, counts: dict[Key, int], count: int) -> tuple[acb, list[acb], Iterator[Means]]:
        """The Gaussian constant, the multipliers, and the means of each term's amplitude."""
        wanted = [(self._singular[key], own) for key, own in counts.items()]
        if rational := self._as_rational():
            saddle = rational.saddle(self.site.coordinates())
            multiplier = acb(as_ball(saddle.multipliers[0]))
            return (
                saddle.constant([1]) / multiplier,
                [multiplier],
                (self._interpolated(rational, saddle, *pair) for pair in wanted),
            )
        self._geometry = geometry = Geometry(self._point(), self.site.guards, self.direction, self.site.sheets)
        if (x := self.site.passed) is not None:  # the normals are triangular, and the residue is analytic in them
            geometry.volume = prod(geometry.multipliers, start=geometry.gradients[0][x] * geometry.gradients[1][1 - x])
        means: Iterator[Means]
        if count == 1:
            means = ([{(0,) * len(self.site.guards): self._amplitude(node)}] for node, _ in wanted)
        else:
            laplace = Laplace(geometry, count, self._most_powers(count))
            means = (laplace.means(*pair) for pair in wanted)
        return geometry.constant(), geometry.multipliers, means

    def _log_scale(self, place: int, multiplier: acb) -> acb:
        """log(H/y). For a pole any branch will do."""
        is_pole = all(powers[place].denominator == 1 and not logs[place] for powers, logs in self._singular)
        angle = -float(multiplier.mid().arg()) if is_pole else self.site.sheets.get(self.site.guards[place], 0.0)
        return turned_logarithm(1 / multiplier, angle)

    def singular_terms(self, count: int) -> dict[Key, Node]:
        if terms := self.singularity.terms(count):
            return terms
        if len(self.site.guards) > 1:
            message = "Singularities cross at the minimal critical point, but no term is singular along all of them."
        else:
            message = "The singularity at the minimal critical points seems to be removable."
        raise Refusal(Reason.ALL_ORDERS_VANISH, message)

    def expand(self, count: int) -> None:
        size, dimension = len(self.site.guards), len(self.direction)
        self._singular, self.terms = self.singular_terms(count), {}
        low = min(sum(powers, Fraction(0)) for powers, _ in self._singular)
        top = -low - Fraction(dimension + size, 2)
        is_finite = self.singularity.is_pole and size == dimension and count > top
        count = int(top) + 1 if is_finite else count
        most_logs = max(
            sum(k - (p >= 0 and p.denominator == 1) for p, k in zip(*key, strict=True)) for key in self._singular
        )
        self.error = None if is_finite else (top - count, most_logs)
        if not self.is_affordable(count):
            message = f"{count} orders in {dimension} variables would take too long. Ask for fewer terms."
            raise Refusal(Reason.TOO_LARGE, message)
        counts = {key: own for key in self._singular if (own := ceil(count + low - sum(key[0]))) > 0}
        gaussian, multipliers, all_means = self._means(counts, count)
        scales = [self._log_scale(*entry) for entry in enumerate(multipliers)]

        @cache
        def integrals(key: Key, shifts: tuple[int, ...]) -> list[dict[int, acb]]:
            return [hankel(*entry) for entry in zip(*key, shifts, scales, strict=True)]

        for (powers, logs), means in zip(counts, all_means, strict=True):
            for order, by_shift in enumerate(means):
                for shifts, mean in by_shift.items():
                    for choice in product(*map(dict.items, integrals((powers, logs), shifts))):
                        key = top + low - sum(powers) - order, sum(k for k, _ in choice)
                        self.terms[key] = prod((c for _, c in choice), start=mean * gaussian) + self.terms.get(key, 0)
        self.terms = {key: ball for key, ball in self.terms.items() if not ball.is_zero()}

    def as_point(self, names: tuple[str, ...], coordinates: Sequence[acb]) -> Point:
        """The order at a branch point is given as 0."""
        orders = [int(-min(powers[j] for powers, _ in self._singular)) for j in range(len(self.site.guards))]
        return Point(
            names,
            tuple(coordinates),
            tuple(orders if self.singularity.is_pole else [0] * len(orders)),
            *self._paper(orders),
        )

    def _paper(self, orders: list[int]) -> tuple[acb | None, acb | None]:
        """Raichev and Wilson's b₀ and h."""
        if orders != [1] or not self.singularity.is_pole or self._geometry is None:
            return None, None
        last, freedom = arb(self.direction[-1]), len(self.direction) - 1
        b0 = self.terms.get((Fraction(-freedom, 2), 0), acb(0)) * last.sqrt() ** freedom
        determinant = self._geometry.determinant * self._geometry.volume**2
        if not self.site.sheets and all(entry.imag.is_zero() for entry in self._point()):  # there the graph is real
            b0, determinant = acb(b0.real) if determinant.real > 0 else b0, acb(determinant.real)
        return b0, determinant / integer_power(last, freedom + 2)
