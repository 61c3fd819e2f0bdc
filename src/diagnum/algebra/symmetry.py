"""Symmetry of a graph in its variables, and its restriction to the line x₁ = … = x_d."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from operator import itemgetter
from typing import Any

from .graph import Kind, Node, monomial
from .walks import ordered, rebuild, rename

_first, _second = itemgetter(0), itemgetter(1)


def is_symmetric(node: Node, dimension: int) -> bool:
    """True proves it, since a transposition and a full cycle generate every permutation."""
    swap, cycle = [1, 0, *range(2, dimension)], [*range(1, dimension), 0]
    permutations = [swap, cycle][: dimension - 1]
    if not node.is_rational:  # equal graphs are one object
        return all(rename(node, permutation) is node for permutation in permutations)
    nodes = ordered(node)
    named = {_name(each, map(_first, each.parts)): each for each in nodes}
    return all(_is_fixed(nodes, named, permutation) for permutation in permutations)


def _name(node: Node, operands: Iterable[Any]) -> Hashable:
    """That of the same operation on other children or variables. Equal names are those of equal functions."""
    if node.kind is Kind.SUM:
        return node.kind, frozenset(zip(operands, node.ratios, strict=True)), int(node.constant.p), int(node.constant.q)
    return node.kind, frozenset(zip(operands, map(_second, node.parts), strict=True))


def _is_fixed(nodes: list[Node], named: dict[Hashable, Node], permutation: list[int]) -> bool:
    """Whether the permutation takes each node to one of the graph, and the last to itself. Nothing is built."""
    images: dict[Any, Any] = dict(enumerate(permutation))
    for node in nodes:
        if (image := named.get(_name(node, map(images.__getitem__, map(_first, node.parts))))) is None:
            return False
        images[node] = image
    return images[nodes[-1]] is nodes[-1]


def on_the_line(node: Node) -> Node:
    """J(t, …, t), as a function of variable 0."""
    return rebuild(node, lambda parts: monomial([(0, sum(exponent for _, exponent in parts))]))


def is_multilinear(root: Node) -> bool:
    """True proves that the function is a polynomial of degree at most 1 in each variable."""
    if not root.is_rational:
        return False
    used: dict[Node, set[int]] = {}
    for node in ordered(root):
        if node.kind is not Kind.SUM and any(exponent != 1 for _, exponent in node.parts):
            return False
        sets = [{index for index, _ in node.parts}] if node.kind is Kind.MONOMIAL else [used[c] for c in node.children]
        used[node] = set().union(*sets)
        if node.kind is Kind.PRODUCT and len(used[node]) != sum(map(len, sets)):
            return False
    return True
