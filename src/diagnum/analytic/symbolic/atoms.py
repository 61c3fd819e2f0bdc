"""A graph as a rational function of its variables and its atoms, the outermost nodes that are not rational."""

from __future__ import annotations

from math import lcm

from flint import fmpq, fmpq_mpoly

from ...algebra.factoring import factored
from ...algebra.fractions import as_fraction
from ...algebra.functions import ONE, ZERO, apply, plus, power, scaled, times
from ...algebra.graph import Kind, Node, add, constant, multiply, variable
from ...algebra.polynomials import TooLargeToExpand, terms_of, to_graph
from ...algebra.walks import substitute

_MOST_TERMS = 2000
_MOST_ATOMS = 200
_MOST_FACTORED_DEGREE = 400
_SQUARES = {"cos": ("sin", -1), "cosh": ("sinh", 1)}  # cos² = 1 - sin²


def _rational_skeleton(root: Node) -> list[Node]:
    """The sums and products from the root down to the atoms, each after its children."""
    done: dict[Node, None] = {}
    stack = [(root, False)]
    while stack:
        node, ready = stack.pop()
        if ready or node.kind not in (Kind.SUM, Kind.PRODUCT):
            done[node] = None
        elif node not in done:
            stack += [(node, True), *[(child, False) for child in node.children]]
    return list(done)


def _in_families(node: Node) -> list[tuple[tuple[str, Node], fmpq]]:
    """An atom as a product of rational powers of generators: H^(3/2) of H, exp(2x + y) of exp(x) and exp(y)."""
    if node.kind is Kind.MONOMIAL:
        return [(("self", variable(index)), fmpq(exponent)) for index, exponent in node.parts]
    if node.kind is Kind.POWER:
        return [(("power", node.children[0]), node.constant)]
    if node.kind is not Kind.FUNCTION or node.label != "exp":
        return [(("self", node), fmpq(1))]
    argument = node.children[0]
    terms = [*argument.parts, (ONE, argument.constant)] if argument.kind is Kind.SUM else [(argument, fmpq(1))]
    return [(("exp", term), weight) for term, weight in terms if weight]


class InAtoms:
    """root = above/below, polynomials whose variable i stands for atoms[i]. Raises TooLargeToExpand."""

    def __init__(self, root: Node, most_terms: int = _MOST_TERMS) -> None:
        skeleton = _rational_skeleton(root)
        leaves = {node: _in_families(node) for node in skeleton if node.kind not in (Kind.SUM, Kind.PRODUCT)}
        orders: dict[tuple[str, Node], int] = {}
        for family, exponent in (pair for pairs in leaves.values() for pair in pairs):
            orders[family] = lcm(orders.get(family, 1), int(exponent.q))
        if len(orders) > _MOST_ATOMS:
            raise TooLargeToExpand
        place = {family: number for number, family in enumerate(sorted(orders, key=lambda f: (f[1].rank, f[0])))}
        self.atoms = [
            apply("exp", scaled(node, fmpq(1, orders[how, node]))) if how == "exp" else power(node, 1 / fmpq(order))
            for how, node in place
            for order in [orders[how, node]]
        ]
        image: dict[Node, Node] = {}
        for node in skeleton:
            if node in leaves:
                image[node] = multiply([(variable(place[f]), int((e * orders[f]).p)) for f, e in leaves[node]])
            else:
                image[node] = node.remade([image[child] for child in node.children])
        self.above, self.below = as_fraction(image[root], max(len(place), 1), most_terms)

    def graph_of(self, polynomial: fmpq_mpoly) -> Node:
        return substitute(to_graph(polynomial), self.atoms)

    def factors(self) -> tuple[fmpq, list[tuple[Node, int]]]:
        """The root as a number times powers of irreducible polynomials in the atoms."""
        if max(self.above.total_degree(), self.below.total_degree()) > _MOST_FACTORED_DEGREE:
            raise TooLargeToExpand
        (top, above), (bottom, below) = factored(self.above), factored(self.below)
        signed = [*above, *[(factor, -order) for factor, order in below]]
        return top / bottom, [(self.graph_of(factor), int(order)) for factor, order in signed]


def _relation(atom: Node) -> tuple[int, Node] | None:
    """A power of the atom, and what that equals."""
    if atom.kind is Kind.POWER:
        return int(atom.constant.q), atom.children[0]
    if atom.kind is Kind.FUNCTION and atom.label in _SQUARES:
        name, sign = _SQUARES[atom.label]
        return 2, add([(power(apply(name, atom.children[0]), 2), sign)], 1)
    return None


def is_zero(node: Node, depth: int = 12) -> bool:
    """True proves it. Besides rational identities it knows the laws of exp and of roots, and cos² + sin² = 1."""
    if node.is_constant:
        return node is ZERO
    try:
        form = InAtoms(node)
    except (TooLargeToExpand, ZeroDivisionError):
        return False
    if form.above.is_zero():
        return True
    for number, atom in enumerate(form.atoms if depth else ()):
        if (relation := _relation(atom)) and form.above.degrees()[number] >= relation[0]:
            order, value = relation
            terms = []
            for exponents, coefficient in terms_of(form.above).items():
                whole, rest = divmod(exponents[number], order)
                others = multiply(zip(form.atoms, (*exponents[:number], rest, *exponents[number + 1 :]), strict=True))
                terms.append(times(constant(coefficient), others, power(value, whole)))
            return is_zero(plus(*terms), depth - 1)
    return False
