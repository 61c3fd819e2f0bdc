"""Graphs whose coefficients bound the moduli of another's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from ...algebra.graph import Kind, Node, add, multiply
from ...algebra.origin import values_at_origin
from ...algebra.tape import tape_of
from ...algebra.walks import ordered


@dataclass(frozen=True)
class Majorant:
    """Each coefficient of `bound` is at least the modulus of the function's, and their constant terms have one modulus.

    Where the `guards` are positive, its series converges, and no divisor in the function has a zero on the polydisk.
    """

    bound: Node
    guards: tuple[Node, ...]

    def converges(self, radii: Sequence[arb]) -> bool:
        return all(tape_of(guard).value(radii) > 0 for guard in self.guards)


def majorant_of(function: Node) -> Majorant:
    """For a graph in which every node is a power series."""
    starts = values_at_origin(function)
    assert starts is not None
    bounds: dict[Node, Node] = {}
    guards: dict[Node, Node] = {}
    for node in ordered(function):
        if node.kind is Kind.MONOMIAL:
            bounds[node] = node
        elif node.kind is Kind.SUM:
            surplus = sum(abs(coefficient * starts[child]) for child, coefficient in node.parts)
            bounds[node] = add([(bounds[child], abs(c)) for child, c in node.parts], abs(starts[node]) - surplus)
        else:
            # 1/(c + V) is bounded by 1/(|c| - the bound on V).
            for child in (child for child, exponent in node.parts if exponent < 0):
                guards[child] = add([(bounds[child], -1)], 2 * abs(starts[child]))
            bounds[node] = multiply([(bounds[child] if e > 0 else guards[child], e) for child, e in node.parts])
    return Majorant(bounds[function], tuple(guards.values()))
