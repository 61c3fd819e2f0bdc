"""A function of a few variables and of one function of all the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .graph import Kind, Node, add, multiply, require_rational, variable
from .walks import ordered, substitute, variables_of


@dataclass(frozen=True)
class Lumped:
    """function = outer(the `few` variables, lump), and the lump has none of them."""

    function: Node
    few: tuple[int, ...]
    lump: Node
    outer: Node

    def in_the_variables(self, outer: Node) -> Node:
        """For another function of the few variables and the lump."""
        return substitute(outer, [*map(variable, self.few), self.lump])


def lumped(function: Node, few: Sequence[int]) -> Lumped | None:
    """None unless the other variables enter through one sum or product, up to a factor and a constant term."""
    require_rational(function)
    place = {old: new for new, old in enumerate(few)}
    lumps: set[Node] = set()

    def as_lump(node: Node) -> Node:
        if node.is_constant:
            return node
        terms, offset = (node.parts, node.constant) if node.kind is Kind.SUM else (((node, 1),), 0)
        lumps.add(add([(term, weight / terms[0][1] if node.kind is Kind.SUM else 1) for term, weight in terms]))
        return add([(variable(len(few)), terms[0][1])], offset)

    # With no variable set apart, the lump is the innermost sum that has them all.
    everything = variables_of(function)
    sums = (node for node in ordered(function) if node.kind is Kind.SUM and len(node.parts) >= len(everything))
    core = None if few else next((node for node in sums if variables_of(node) == everything), None)
    images: dict[Node, Node] = {}  # of that, and of the nodes that hold it or one of the few variables
    for node in ordered(function):
        if node.kind is Kind.MONOMIAL:
            own = [(variable(place[i]), e) for i, e in node.parts if i in place]
            others = [(variable(i), e) for i, e in node.parts if i not in place]
        else:
            own = [(images[child], number) for child, number in node.parts if child in images]
            others = [(child, number) for child, number in node.parts if child not in images]
        if node is core and node is not function:
            images[node] = as_lump(node)
        elif own and node.kind is Kind.SUM:
            images[node] = add([*own, (as_lump(add(others)), 1)], node.constant)
        elif own:
            base, exponent = others[0] if len(others) == 1 else (multiply(others), 1)
            images[node] = multiply([*own, (as_lump(base), exponent)])
    return Lumped(function, tuple(few), lumps.pop(), images[function]) if len(lumps) == 1 and images else None
