"""The normal form of a formula for a(n): a list of terms, each a sum over indices of a product of simple factors."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq_mpoly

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

    def __mul__(self, other: Term) -> Term:
        lists = {field.name: getattr(self, field.name) + getattr(other, field.name) for field in fields(self)[1:]}
        return Term(self.weight * other.weight, **lists)

    def times(self, weight: fmpq_mpoly | int) -> Term:
        return replace(self, weight=self.weight * weight)


UNIT = Term(POLYNOMIALS.constant(1))


def falling(form: Linear, count: int) -> fmpq_mpoly:
    """form·(form - 1)···(form - count + 1)."""
    product = UNIT.weight
    for step in range(count):
        product = product * (form - step).polynomial()
    return product
