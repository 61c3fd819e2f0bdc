"""The normal form of a formula for a(n): a list of terms, each a sum over indices of a product of simple factors."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq_mpoly

from ...algebra.functions import ZERO
from ...algebra.graph import Node
from ...quoting import quoted
from ..spelling import spell
from ..syntax import NOWHERE, Misreading, Tree
from .linear import POLYNOMIALS, Linear

Thing = TypeVar("Thing")


class Written(NamedTuple, Generic[Thing]):
    """A factor, with the part of the formula that it comes from."""

    value: Thing
    source: Tree


def untranslatable(part: Tree, why: str) -> Misreading:
    return Misreading(
        f"{quoted(spell(part, ''))} cannot be made part of a diagonal: {why}", getattr(part, "at", NOWHERE)
    )


@dataclass(frozen=True)
class Term:
    """The constant term, in the variables of `powers`, of the product summed over the whole points of `range`."""

    weight: fmpq_mpoly
    range: tuple[Linear, ...] = ()  # none is negative
    indices: tuple[Written[int], ...] = ()  # all but n
    binomials: tuple[Written[tuple[Linear, Linear]], ...] = ()
    above: tuple[Written[Linear], ...] = ()  # arguments of factorials
    below: tuple[Written[Linear], ...] = ()  # and of their reciprocals, which are 0 at negative numbers
    divisors: tuple[Written[Linear], ...] = ()
    powers: tuple[Written[tuple[Node, Linear]], ...] = ()
    natural: tuple[Written[Linear], ...] = ()  # where one of these is negative the formula has no value
    zero_powers: tuple[Written[Linear], ...] = ()  # exponents of 0, each of which the range holds with both signs

    def __mul__(self, other: Term) -> Term:
        lists = {field.name: getattr(self, field.name) + getattr(other, field.name) for field in fields(self)[1:]}
        return Term(self.weight * other.weight, **lists)

    def times(self, weight: fmpq_mpoly | int) -> Term:
        return replace(self, weight=self.weight * weight)

    def without_equations(self) -> Term:
        """Where the range leaves an index one value, as i + j = n does, that value takes its place."""
        for form in self.range:
            own = next((index for index, slope in reversed(form.slopes) if index and abs(slope) == 1), 0)
            if own and -form in self.range:
                return self._at_zero_of(form * form[own], own).without_equations()
        return self

    def _at_zero_of(self, equation: Linear, index: int) -> Term:
        def image(form: Linear) -> Linear:
            return form - equation * form[index]

        def images(parts: tuple[Written[Linear], ...]) -> tuple[Written[Linear], ...]:
            return tuple([Written(image(form), source) for form, source in parts])

        return Term(
            self.weight.compose(*[image(Linear.of({i: 1})).polynomial() for i in range(POLYNOMIALS.nvars())]),
            tuple([image(form) for form in self.range if image(form) != Linear()]),
            tuple([part for part in self.indices if part.value != index]),
            tuple([Written((image(top), image(k)), source) for (top, k), source in self.binomials]),
            images(self.above),
            images(self.below),
            images(self.divisors),
            tuple([Written((base, image(exponent)), source) for (base, exponent), source in self.powers]),
            images(self.natural),
        )


UNIT = Term(POLYNOMIALS.constant(1))


def falling(form: Linear, count: int) -> fmpq_mpoly:
    """form·(form - 1)···(form - count + 1)."""
    product = UNIT.weight
    for step in range(count):
        product = product * (form - step).polynomial()
    return product


def power_term(base: Node, exponent: Linear, source: Tree) -> Term:
    if base is ZERO:
        whole = exponent * exponent.denominator
        return replace(UNIT, range=(whole, -whole), zero_powers=(Written(whole, source),))
    return replace(UNIT, powers=(Written((base, exponent), source),))
