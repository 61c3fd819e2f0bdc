"""A graph as a function of a few atoms: products ∏ uᵢ(xᵢ) and one sum Σ uᵢ(xᵢ) of functions of one variable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from math import gcd

from flint import fmpq

from ..algebra import graph, walks
from ..algebra.graph import Kind, Node
from .cost import origin_values

Atom = tuple[tuple[int, Node], ...]  # (i, uᵢ as a function of variable 0)

_MOST_PRODUCTS = 4


class NotSeparable(Exception):
    """The graph has too many atoms."""


class Atoms:
    """`outer` is the function in terms of the sum (variable 0) and of product j less `starts[j]` (variable j + 1).

    Every part of the sum vanishes at the origin, and `starts` are the products' values there.
    """

    def __init__(self, function: Node, origin_of: Callable[[Node], fmpq] | None = None) -> None:
        """`origin_of` is for a function that is not rational, and is asked only about nodes in one variable."""
        self.sum: Atom = ()
        self.products: list[Atom] = []
        self.starts: list[fmpq] = []
        self._known = {} if origin_of else origin_values(function)
        self._origin_of = origin_of or (lambda node: origin_values(node)[node])
        self._only: dict[Node, int | None] = {}  # the variable of each node that has just one
        self._images: dict[Node, Node] = {}
        for node in walks.ordered(function):
            if node.indices:
                continue
            if node.kind in (Kind.MONOMIAL, Kind.BIG_SUM, Kind.BIG_PRODUCT):
                inner: set[int | None] = {*walks.variables_of(node)}
            else:
                inner = {self._only[child] for child in node.children if not child.is_constant}
            self._only[node] = inner.pop() if len(inner) == 1 else None
            if self._only[node] is None:
                self._images[node] = self._of_several(node)
        self.outer = self._image(function)

    def origin(self, node: Node) -> fmpq:
        return self._known[node] if node in self._known else self._origin_of(node)

    def _image(self, node: Node) -> Node:
        return self._images.get(node) or self._of_product([(node, 1)])

    def _of_several(self, node: Node) -> Node:
        if node.kind in (Kind.BIG_SUM, Kind.BIG_PRODUCT):
            raise NotSeparable
        if node.kind > Kind.PRODUCT:
            return node.remade([self._image(child) for child in node.children])
        return self._of_sum(node) if node.kind is Kind.SUM else self._of_product([(node, 1)])

    def _atom(self, parts: dict[int, Node]) -> Atom:
        return tuple((index, walks.rename(parts[index], {index: 0})) for index in sorted(parts))

    def _of_sum(self, node: Node) -> Node:
        single: dict[int, list[tuple[Node, fmpq]]] = defaultdict(list)
        terms, offset = [], node.constant
        for child, weight in node.parts:
            if (index := self._only[child]) is None:
                terms.append((self._images[child], weight))
            else:
                single[index].append((child, weight))
        if len(single) == 1:
            terms.append((self._of_factors({i: [(graph.add(parts), 1)] for i, parts in single.items()}), 1))
        elif single:
            scale = single[min(single)][0][1]
            starts = {i: sum(self.origin(child) * weight for child, weight in parts) for i, parts in single.items()}
            atom = self._atom({i: graph.add([(graph.add(p, -starts[i]), 1 / scale)]) for i, p in single.items()})
            if self.sum not in ((), atom):
                raise NotSeparable
            self.sum, offset = atom, offset + sum(starts.values())
            terms.append((graph.variable(0), scale))
        return graph.add(terms, offset)

    def _of_product(self, factors: Iterable[tuple[Node, int]]) -> Node:
        single: dict[int, list[tuple[Node, int]]] = defaultdict(list)
        others, pending = [], list(factors)
        while pending:
            node, exponent = pending.pop()
            if node.kind is Kind.MONOMIAL:
                for index, power in node.parts:
                    single[index].append((graph.variable(index), power * exponent))
            elif node.kind is Kind.PRODUCT:
                pending += node.parts
            elif (only := self._only[node]) is not None:
                single[only].append((node, exponent))
            else:
                others.append((self._images[node], exponent))
        return graph.multiply([*others, (self._of_factors(single), 1)] if single else others)

    def _of_factors(self, single: dict[int, list[tuple[Node, int]]]) -> Node:
        """A product of functions of one variable, as a power of an atom, so that t and t³ are one atom."""
        exponents = [exponent for factors in single.values() for _, exponent in factors]
        power = gcd(*exponents) * (1 if max(exponents) > 0 else -1)
        atom = self._atom({i: graph.multiply([(node, e // power) for node, e in part]) for i, part in single.items()})
        if atom not in self.products:
            if len(self.products) == _MOST_PRODUCTS:
                raise NotSeparable
            start = fmpq(1)
            for _, factor in atom:
                start *= self.origin(factor)
            self.products.append(atom)
            self.starts.append(start)
        place = self.products.index(atom)
        return graph.multiply([(graph.add([(graph.variable(place + 1), 1)], self.starts[place]), power)])
