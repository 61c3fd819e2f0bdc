"""A function as a numerator over powers of factors, with a direction of positive whole numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from .graph import ONE, Kind, Node, add, multiply, require_rational
from .polynomials import Quotient, to_graph
from .walks import ordered


@dataclass(frozen=True)
class Diagonal:
    """The coefficients [x^(direction·n)] of numerator / ∏ factors^orders.

    No factor vanishes at the origin. A factor may hold fractions of its own, which the numerator may share,
    unless `polynomials` is set: then the factors are those irreducible polynomials, and the numerator is a polynomial.
    It may still be a multiple of a factor, if it was too large to expand.
    """

    numerator: Node
    factors: tuple[Node, ...]
    orders: tuple[int, ...]
    direction: tuple[int, ...]
    names: tuple[str, ...]
    polynomials: tuple[fmpq_mpoly, ...] | None = None

    @property
    def dimension(self) -> int:
        return len(self.direction)

    @classmethod
    def from_graph(cls, function: Node, direction: Sequence[int], names: Sequence[str]) -> Diagonal:
        require_rational(function)
        numerator, orders = _over_common_denominator(function)
        return cls(numerator, tuple(orders), tuple(orders.values()), tuple(direction), tuple(names))

    @classmethod
    def from_quotient(cls, quotient: Quotient, direction: Sequence[int], names: Sequence[str]) -> Diagonal:
        polynomials = tuple(factor for factor, _ in quotient.factors)
        orders = tuple(order for _, order in quotient.factors)
        factors = tuple(map(to_graph, polynomials))
        return cls(to_graph(quotient.numerator), factors, orders, tuple(direction), tuple(names), polynomials)


def inner_denominators(node: Node) -> set[Node]:
    products = [] if node.is_expanded else [inner for inner in ordered(node) if inner.kind is Kind.PRODUCT]
    return {child for product in products for child, exponent in product.parts if exponent < 0}


def _over_common_denominator(root: Node) -> tuple[Node, dict[Node, int]]:
    """Clear the outermost divisions. What stands inside a divisor stays as it is."""
    if root.kind is Kind.PRODUCT and len(root.parts) == 1 and root.parts[0][1] < 0:
        return ONE, {root.parts[0][0]: -root.parts[0][1]}
    done: dict[Node, tuple[Node, dict[Node, int]]] = {}
    pending = [root]
    while pending:
        node = pending[-1]
        if node.kind is Kind.MONOMIAL or node.is_expanded:
            done[pending.pop()] = node, {}
            continue
        above = [child for child, number in node.parts if node.kind is Kind.SUM or number > 0]
        if waiting := [child for child in above if child not in done]:
            pending += waiting
            continue
        pending.pop()
        orders: dict[Node, int] = {}
        if node.kind is Kind.PRODUCT:
            for child, exponent in node.parts:
                for factor, order in done[child][1].items() if exponent > 0 else [(child, -1)]:
                    orders[factor] = orders.get(factor, 0) + order * exponent
            numerator = multiply([(done[c][0], e) for c, e in node.parts if e > 0]) if orders else node
        elif any(done[child][1] for child in above):
            for child in above:
                for factor, order in done[child][1].items():
                    orders[factor] = max(order, orders.get(factor, 0))
            terms = [(multiply(orders.items()), node.constant)]
            for child, coefficient in node.parts:
                top, below = done[child]
                missing = [(factor, order - below.get(factor, 0)) for factor, order in orders.items()]
                terms.append((multiply([(top, 1), *missing]), coefficient))
            numerator = add(terms)
        else:
            numerator = node
        done[node] = numerator, orders
    return done[root]
