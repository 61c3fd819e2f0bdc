"""Symmetry of a graph in its variables, and its restriction to the line x₁ = … = x_d."""

from __future__ import annotations

from .graph import Kind, Node, monomial, ordered, rebuild, rename


def is_symmetric(node: Node, dimension: int) -> bool:
    """True proves it: a transposition and a full cycle generate every permutation, and equal graphs are one object."""
    if dimension == 1:
        return True
    swap, cycle = [1, 0, *range(2, dimension)], [*range(1, dimension), 0]
    return rename(node, swap) is node and (dimension == 2 or rename(node, cycle) is node)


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
