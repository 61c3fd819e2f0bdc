"""Linear recurrences with polynomial coefficients: from operators and back, their terms, and one far term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import Any

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly

from ..runtime.budget import checkpoint
from .operators import Operator, normalised, transposed, whole_roots

Terms = Callable[[int], list[fmpq]]  # the first so many terms of a sequence, exactly

_STAGE = "applying the recurrence"


def shifted(polynomial: Any, offset: int) -> Any:
    """At n + offset. Its coefficients may be whole, or modulo a prime."""
    return polynomial((polynomial * 0 + 1).left_shift(1) + offset)


def after_shift(coefficients: Sequence[Any]) -> list[Any]:
    """The same recurrence at n + 1."""
    return [coefficients[0] * 0, *(shifted(part, 1) for part in coefficients)]


@dataclass(frozen=True)
class Recurrence:
    """Σ coefficients[i](n)·a(n + i) = 0 for n ≥ valid_from, where a(n) = 0 for n < 0. The last is not zero."""

    coefficients: tuple[fmpz_poly, ...]
    valid_from: int

    @classmethod
    def of(cls, operator: Operator) -> Recurrence:
        """That of the coefficients of any power series that the operator annihilates."""
        parts = transposed(normalised(operator))[::-1]
        return cls(tuple(shifted(part, i) for i, part in enumerate(parts)), 1 - len(parts))

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @cached_property
    def start(self) -> int:
        """How many first terms must be given. The recurrence fixes all the others."""
        return max(0, self.order + max([self.valid_from, *(root + 1 for root in whole_roots(self.coefficients[-1]))]))

    @cached_property
    def _used(self) -> list[tuple[int, fmpz_poly]]:
        return [(i, part) for i, part in enumerate(self.coefficients) if part]

    def operator(self) -> Operator:
        """One that annihilates the generating function of every such sequence."""
        exceptions = fmpz_poly([1])
        for n in range(-self.order, self.valid_from):
            exceptions *= fmpz_poly([-n, 1])
        parts = [shifted(part * exceptions, -i) for i, part in enumerate(self.coefficients)]
        return normalised(transposed(parts[::-1]))

    def holds_at(self, n: int, terms: Sequence[fmpq]) -> bool:
        return not sum(part(n) * terms[n + i] for i, part in self._used if n + i >= 0)

    def from_earliest(self, terms: Terms) -> Recurrence:
        """Valid from the first n at which exact terms show it to hold, and shifted so that a(n) stands in it."""
        if unused := self._used[0][0]:
            moved = tuple(shifted(part, -unused) for part in self.coefficients[unused:])
            return Recurrence(moved, self.valid_from + unused).from_earliest(terms)
        first, known = self.valid_from, terms(max(0, self.valid_from + self.order))
        while first > -self.order and self.holds_at(first - 1, known):
            first -= 1
        return Recurrence(self.coefficients, first)

    def extend(self, terms: list[fmpq], count: int) -> None:
        """Appends terms until there are `count`. At least `start` must be there."""
        *used, (_, leading) = self._used
        for n in range(len(terms) - self.order, count - self.order):
            if n % 64 == 0:
                checkpoint(_STAGE, len(terms) / count)
            terms.append(sum((terms[n + i] * part(n) for i, part in used if n + i >= 0), fmpq()) / -leading(n))

    def unrolled(self, first_terms: Terms) -> Terms:
        """The sequence, which asks `first_terms` only for those that the recurrence leaves open."""
        known: list[fmpq] = []

        def terms(count: int) -> list[fmpq]:
            nonlocal known
            if len(known) < count:
                longer = list(known if len(known) >= self.start else first_terms(min(count, self.start)))
                self.extend(longer, count)
                known = longer
            return known[:count]

        return terms

    def thinned(self, terms: Terms, index: int) -> tuple[Recurrence, Terms, int]:
        """If it links only terms a period apart: the recurrence and terms of the index's class, and its place."""
        period = gcd(*(i for i, _ in self._used)) or 1
        place, rest = divmod(index, period)
        coefficients = tuple(part(fmpz_poly([rest, period])) for part in self.coefficients[::period])
        recurrence = Recurrence(coefficients, -((rest - self.valid_from) // period))
        return recurrence, lambda count: terms(count * period)[rest::period], place

    def far_term(self, first_terms: Terms, index: int) -> fmpq:
        """a(index) by binary splitting: a balanced product of the matrices that each advance n by one."""
        order, start = self.order, max(self.start, self.order)
        if index < start:
            return first_terms(index + 1)[index]
        if not order:
            return fmpq()
        window = self.unrolled(first_terms)(start)[start - order :]
        scale = fmpz(1)
        for term in window:
            scale = scale.lcm(term.q)
        column = fmpz_mat(order, 1, [(term * scale).p for term in window])
        low, high = start - order, index - order + 1
        middle = (low + high) // 2
        (early, first), (late, second) = self._advance(low, middle), self._advance(middle, high)
        column = early * column
        return fmpq(sum(late[order - 1, i] * column[i, 0] for i in range(order)), scale * first * second)

    def _advance(self, low: int, high: int) -> tuple[fmpz_mat, fmpz]:
        """The matrix, and its denominator, that takes (a(n), …, a(n + order - 1)) from n = low to n = high."""
        order = self.order
        if high - low > 16:
            middle = (low + high) // 2
            (early, first), (late, second) = self._advance(low, middle), self._advance(middle, high)
            checkpoint(_STAGE)
            product, denominator = late * early, first * second
            if high - low > 4096:
                return product, denominator
            common = denominator  # much cancels when the terms are whole, and short products show it cheaply
            for entry in product.entries():
                common = common.gcd(entry)
            return product / common, denominator // common
        product, denominator = fmpz_mat(order, order), fmpz(1)
        for i in range(order):
            product[i, i] = 1
        step = fmpz_mat(order, order)
        for n in range(low, high):
            leading = self.coefficients[-1](n)
            for i in range(order):
                step[order - 1, i] = -self.coefficients[i](n)
                if i:
                    step[i - 1, i] = leading
            product, denominator = step * product, denominator * leading
        return product, denominator
