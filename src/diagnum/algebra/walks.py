"""Passes over a whole graph: its nodes in order, its variables and degree, and copies with other variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter

from .graph import Exponents, Kind, Node, add, monomial, multiply

_MOST_KEPT = 64  # nodes below one, up to which their order is kept
_first = itemgetter(0)


def ordered(*roots: Node) -> list[Node]:
    """Every node below the roots, once, each after its children."""
    if len(roots) == 1 and roots[0].below is not None:
        return [*roots[0].below, roots[0]]
    if len(roots) == 1 and roots[0].is_expanded:
        return [*map(_first, reversed(roots[0].parts)), roots[0]]
    done: dict[Node, None] = {}
    stack = list(reversed(roots))
    opened = set()
    while stack:
        node = stack.pop()
        if node.kind is Kind.MONOMIAL or node in opened:
            done[node] = None
        else:
            opened.add(node)
            stack.append(node)
            stack += map(_first, node.parts)
    found = list(done)
    if len(roots) == 1 and len(found) <= _MOST_KEPT:
        roots[0].below = found[:-1]
    return found


def monomials_in(*roots: Node) -> list[dict[int, int]]:
    """The exponents of each monomial below the roots, by variable."""
    return [dict(node.parts) for node in ordered(*roots) if node.kind is Kind.MONOMIAL]


def variables_of(*roots: Node) -> set[int]:
    return {index for node in ordered(*roots) if node.kind is Kind.MONOMIAL for index, _ in node.parts}


def constant_bits(*roots: Node) -> int:
    """Those of the longest coefficient. A term may be so many bits slighter than the others, and still matter."""
    sums = (node for node in ordered(*roots) if node.kind is Kind.SUM)
    return max((c.height_bits() for node in sums for c in (node.constant, *(c for _, c in node.parts))), default=0)


def rebuild(root: Node, replace_monomial: Callable[[Exponents], Node]) -> Node:
    image: dict[Node, Node] = {}
    for node in ordered(root):
        if node.kind is Kind.MONOMIAL:
            image[node] = replace_monomial(node.parts)
        elif node.kind is Kind.SUM:
            image[node] = add([(image[child], coefficient) for child, coefficient in node.parts], node.constant)
        else:
            image[node] = node.remade([image[child] for child, _ in node.parts])
    return image[root]


def substitute(root: Node, images: Sequence[Node]) -> Node:
    """The function with variable i replaced by images[i]."""
    return rebuild(root, lambda parts: multiply([(images[index], exponent) for index, exponent in parts]))


def rename(root: Node, new_index: Sequence[int] | dict[int, int]) -> Node:
    """The function with variable i called new_index[i]. No two variables may get the same number."""
    return rebuild(root, lambda parts: monomial([(new_index[index], exponent) for index, exponent in parts]))


def degree_bound(root: Node) -> int:
    """A bound on the total degree of a polynomial graph, or -1 if the graph divides or is not rational."""
    if not root.is_rational:
        return -1
    degrees: dict[Node, int] = {}
    for node in ordered(root):
        if node.kind is Kind.SUM:
            degrees[node] = max((degrees[child] for child in node.children), default=0)
        elif any(exponent < 0 for _, exponent in node.parts):
            return -1
        else:
            degrees[node] = sum(e if node.kind is Kind.MONOMIAL else e * degrees[part] for part, e in node.parts)
    return degrees[root]
