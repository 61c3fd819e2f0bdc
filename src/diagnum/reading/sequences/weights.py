"""A polynomial weight in a geometric sum: the factor u is the derivative s·d/ds at s = 1, where s^u marks the term."""

from __future__ import annotations

from collections.abc import Mapping

from ...algebra.functions import ONE, ZERO, outside_ranges, times
from ...algebra.graph import Kind, Node, add, monomial, multiply, split_product
from ...algebra.walks import rebuild
from ...runtime.budget import checkpoint


def weighted(parts: Mapping[tuple[int, ...], Node], first_marker: int) -> Node:
    """The sum of the parts, each differentiated so often in each marker."""
    terms = []
    for orders, node in parts.items():
        for place, order in enumerate(orders):
            for _ in range(order):
                checkpoint("translating the sum")
                node = _derivative(node, first_marker + place)
        terms.append((rebuild(node, lambda powers: monomial([p for p in powers if p[0] < first_marker])), 1))
    return over_one_divisor(add(terms))


def _derivative(root: Node, marker: int) -> Node:
    slopes: dict[Node, Node] = {}
    for node in outside_ranges(root):
        moving = [] if node.kind is Kind.MONOMIAL else [p for p in node.parts if slopes.get(p[0], ZERO) is not ZERO]
        if node.kind is Kind.MONOMIAL:
            slopes[node] = add([(node, dict(node.parts).get(marker, 0))])
        elif node.kind is Kind.SUM or not moving:
            slopes[node] = add([(slopes[child], weight) for child, weight in moving])
        elif node.kind is Kind.FUNCTION:  # only exp comes to hold a marker
            slopes[node] = times(node, slopes[node.children[0]])
        else:
            exponents = moving if node.kind is Kind.PRODUCT else [(node.children[0], node.constant)]
            slopes[node] = add([(multiply([(node, 1), (child, -1), (slopes[child], 1)]), e) for child, e in exponents])
    return slopes[root]


def over_one_divisor(total: Node) -> Node:
    """The methods look for the denominator at the top of the graph, as it is written there."""
    if total.kind is not Kind.SUM or len(total.parts) + bool(total.constant) < 2:
        return total
    least: dict[Node, int] = {}
    for term in total.children:
        for factor, exponent in split_product(term)[1]:
            least[factor] = min(exponent, least.get(factor, 0))
    divisor = multiply(least.items())
    terms = [*total.parts, (ONE, total.constant)]
    return times(divisor, add([(multiply([(term, 1), (divisor, -1)]), weight) for term, weight in terms]))
