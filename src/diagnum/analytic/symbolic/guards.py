"""The places where a graph may cease to be analytic."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from ...algebra.functions import BIG, outside_ranges, scaled, times
from ...algebra.graph import Kind, Node, add
from ...algebra.walks import variables_of
from ..origin import sign_of
from .taylor import at_origin


class Guard(NamedTuple):
    """A function that is positive at the origin, and that the graph divides by or branches at."""

    node: Node
    is_branch: bool


def canonical(node: Node) -> tuple[Node, fmpq]:
    """The node, which is not zero at the origin, as a number times the one multiple that stands for them all."""
    lead = abs(node.constant or node.parts[0][1]) if node.kind is Kind.SUM else fmpq(1)
    lead *= sign_of(at_origin(node)) or 1
    return scaled(node, 1 / lead), lead


def square_in(node: Node) -> Node:
    """1 + u² for atan u, and 1 - u² for asin u. Each is analytic where that is off the cut of the logarithm."""
    return add([(times(node.children[0], node.children[0]), 1 if node.label == "atan" else -1)], 1)


def guarded_by(node: Node) -> list[Node]:
    """What must not vanish for this one node."""
    if node.kind is Kind.PRODUCT:
        return [child for child, exponent in node.parts if exponent < 0]
    if node.label in ("asin", "atan"):
        return [square_in(node)]
    return node.children if node.kind is Kind.POWER or node.label == "log" else []


def guards_of(*roots: Node) -> list[Guard]:
    """Each comes after those that stand inside it. Those inside infinite sums and products are left out."""
    is_branch: dict[Node, bool] = {}
    for node in outside_ranges(*roots):
        for inner in filter(variables_of, guarded_by(node)):
            unit = canonical(inner)[0]
            is_branch[unit] = is_branch.get(unit, False) or node.kind is not Kind.PRODUCT
    return [Guard(*entry) for entry in is_branch.items()]


def majorised_in(*roots: Node) -> list[Node]:
    """The nodes whose domain is proved by a majorant alone."""
    return [node for node in outside_ranges(*roots) if node.kind in BIG or node.kind is Kind.ROOT]
