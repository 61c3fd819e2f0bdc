"""Terms that differ only in weights and in small shifts of their binomials, gathered to be summed as one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly

from ...algebra.graph import Node, checked_power
from .linear import Eventually, Linear
from .terms import Term, Written

Shifts = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Family:
    """The sum over shifts s of weights[s] · ∏ C(b + c - s_b - s_c, b - s_b), for (b, c) in `halves`, times the rest."""

    range: tuple[Linear, ...]
    indices: tuple[Written[int], ...]
    halves: tuple[tuple[Linear, Linear], ...]
    weights: dict[Shifts, fmpq_mpoly]
    reciprocals: tuple[Linear, ...]  # the arguments of factorials below
    powers: tuple[Written[tuple[Node, Linear]], ...]

    def least_top(self, place: int) -> Linear:
        lower, other = self.halves[place]
        return lower + other - max(sum(shifts[place]) for shifts in self.weights)

    def is_natural(self, place: int, known: list[Linear], proofs: Eventually) -> bool:
        """Whether the binomial's upper entry is a whole number ≥ 0 there, so that it is symmetric in its halves."""
        return (top := self.least_top(place)).denominator == 1 and proofs.implies(known, top)

    def closed(self, inequalities: list[Linear], proofs: Eventually) -> list[Linear]:
        """With those that follow wherever the binomials are not zero."""
        known = list(dict.fromkeys(inequalities))
        pending = list(range(len(self.halves)))
        while natural := [place for place in pending if self.is_natural(place, known, proofs)]:
            known = list(dict.fromkeys([*known, *[half for place in natural for half in self.halves[place]]]))
            pending = [place for place in pending if place not in natural]
        return known

    def support(self, proofs: Eventually) -> list[Linear]:
        """Inequalities outside which every term is zero."""
        return self.closed([*self.range, *[lower for lower, _ in self.halves], *self.reciprocals], proofs)


def gathered(terms: list[Term]) -> list[Family]:
    alike: dict[Any, list[Term]] = {}
    for term in map(_tidied, terms):
        shapes = tuple([(k.slopes, (top - k).slopes, top.constant % 1) for (top, k), _ in term.binomials])
        parts = (tuple([part.value for part in parts]) for parts in (term.indices, term.below, term.powers))
        alike.setdefault((frozenset(term.range), shapes, *parts), []).append(term)
    return [family for members in alike.values() if (family := _family(members)).weights]


def _tidied(term: Term) -> Term:
    """With one power of each base, and the constant powers of numbers in the weight."""
    weight = term.weight
    powers: dict[Node, Written[tuple[Node, Linear]]] = {}
    for (base, exponent), source in term.powers:
        if base.is_constant:
            weight = weight * checked_power(base.constant, int(exponent.constant // 1))
            exponent -= exponent.constant // 1
        earlier = powers.get(base, Written((base, Linear()), source))
        powers[base] = Written((base, earlier.value[1] + exponent), earlier.source)
    kept = tuple([power for power in powers.values() if power.value[1] != Linear() or not power.value[0].is_constant])
    binomials = tuple(sorted(term.binomials, key=lambda part: [form.slopes for form in part.value]))
    indices = tuple(sorted(term.indices, key=lambda part: part.value))
    return Term(weight, term.range, indices, binomials, below=term.below, powers=kept)


def _family(members: list[Term]) -> Family:
    own = [[(k, top - k) for (top, k), _ in member.binomials] for member in members]
    halves = tuple([(max(b for b, _ in column), max(c for _, c in column)) for column in zip(*own, strict=True)])
    weights: dict[Shifts, fmpq_mpoly] = {}
    for member, pairs in zip(members, own, strict=True):
        shifts = tuple(
            [
                (int(most[0].constant - b.constant), int(most[1].constant - c.constant))
                for most, (b, c) in zip(halves, pairs, strict=True)
            ]
        )
        weights[shifts] = member.weight + weights.get(shifts, 0)
    first = members[0]
    weights = {shifts: weight for shifts, weight in weights.items() if weight != 0}
    return Family(first.range, first.indices, halves, weights, tuple([p.value for p in first.below]), first.powers)
