"""A coset of a lattice that holds all the exponents of a power series."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...algebra.functions import BIG, Range
from ...algebra.graph import Kind, Node
from ...algebra.lattices import Congruences, Vector, combine, sparse
from ...algebra.periods import MOST_PERIOD
from ...algebra.ranges import polynomial_in
from ...algebra.walks import ordered
from ...errors import Reason, Refusal

_ODD, _EVEN = ("sin", "sinh", "asin", "atan"), ("cos", "cosh")


class Coset(NamedTuple):
    anchor: Vector
    steps: list[Vector]

    @property
    def generators(self) -> list[Vector]:
        """Of the lattice of the exponents themselves."""
        return [self.anchor, *self.steps]


def _union(cosets: list[Coset]) -> Coset:
    anchor = cosets[0].anchor if cosets else {}
    return Coset(anchor, [step for each in cosets for step in (combine(each.anchor, anchor, -1), *each.steps)])


def _group(cosets: Iterable[Coset]) -> Coset:
    return Coset({}, [vector for each in cosets for vector in each.generators])


def _coset(node: Node, bound: tuple[Node, int] | None, known: dict[Node, Coset]) -> Coset:
    """Inside a range, for one value of its index. Nothing is simplified, so each vector is a polynomial in that."""
    if node not in known:
        anchor, steps = _from_children(node, bound, known)
        known[node] = Coset(anchor, Congruences.fixing(0, steps).basis())
    return known[node]


def _from_children(node: Node, bound: tuple[Node, int] | None, known: dict[Node, Coset]) -> Coset:
    if node.kind is Kind.MONOMIAL:
        return Coset(dict(node.parts), [])
    if node.kind in BIG:
        return _of_range(node)
    cosets = [_coset(child, bound, known) for child in node.children]
    if node.kind is Kind.SUM:
        return _union([Coset({}, [])] * bool(node.constant) + cosets)
    exponents = [exponent for _, exponent in node.parts] if node.kind is Kind.PRODUCT else []
    if node.kind is Kind.DIVIDED:
        exponents = [1, -1]
    elif node.kind is Kind.RAISED and bound and (polynomial := polynomial_in(node.children[1], bound[0])) is not None:
        is_whole = all(polynomial(k).q == 1 for k in range(polynomial.degree() + 1))
        exponents = [int(polynomial(bound[1]).p), 0] if is_whole else []
    if exponents:
        anchor: Vector = {}
        for each, exponent in zip(cosets, exponents, strict=True):
            anchor = combine(anchor, each.anchor, exponent)
        return Coset(anchor, [step for each in cosets for step in each.steps])
    if node.label in _ODD or node.label in _EVEN:
        anchor, steps = cosets[0]
        return Coset(anchor if node.label in _ODD else {}, [combine({}, anchor, 2), *steps])
    return _group(cosets)


def _of_range(node: Node) -> Coset:
    """A polynomial of degree m with whole values is determined, over the integers, by m + 1 values in a row."""
    term, counter, _, last = Range(*node.children)
    if last is not None or node.indices:
        return _group([_coset(term, None, {})])
    exponents = [polynomial_in(inner.children[1], counter) for inner in ordered(term) if inner.kind is Kind.RAISED]
    degree = sum(polynomial.degree() for polynomial in exponents if polynomial)
    cosets = [_coset(term, (counter, k), {}) for k in range(degree + 1)]
    return _union(cosets) if node.kind is Kind.BIG_SUM else _group(cosets)


def support_of(node: Node) -> Coset:
    return _coset(node, None, {})


def rotations_fixing(dimension: int, *nodes: Node) -> Congruences:
    """Rotations of the variables that leave these functions as they are."""
    return Congruences.fixing(dimension, [vector for node in nodes for vector in support_of(node).generators])


class Periods:
    """The rotations that only multiply the function by a number, and the n that they leave."""

    def __init__(self, function: Node, direction: Sequence[int]) -> None:
        self.anchor, steps = support_of(function)
        group = Congruences.fixing(len(direction), steps)
        self.group = group if group.is_finite else None
        self.period = 1
        self.residue: int | None = 0  # None if every coefficient is zero
        if self.group:
            self.period = group.order_of(sparse(direction))
            if self.period > MOST_PERIOD:
                raise Refusal(Reason.TOO_LARGE, f"The coefficients have a period above {MOST_PERIOD:,}.")
            left = (k for k in range(self.period) if not group.residue(combine(self.anchor, sparse(direction), -k)))
            self.residue = next(left, None)
