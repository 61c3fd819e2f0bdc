"""A tree to the expression graph, with the limits on size checked before the work that they bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from flint import fmpq

from ..algebra import graph
from ..algebra.graph import Kind, Node
from ..limits import MAX_CONSTANT_BITS, MAX_DEGREE, MAX_TOTAL_BITS
from ..quoting import quoted
from .indices import Scope
from .numbers import CONSTANT_TOO_LARGE, CONSTANTS_TOO_LARGE
from .screening import check_divisors, check_sizes_at_origin
from .spelling import spell
from .syntax import NOWHERE, Index, Misreading, Number, Power, Product, Repeated, Sum, Tree, Variable

Scaled = tuple[Node | None, fmpq]  # a number times a node, or the number alone

_DEGREE_TOO_HIGH = f"an exponent is larger than {MAX_DEGREE:,}, which is the limit"
_BY_ZERO = "this divides by zero"
_ZERO, _ONE = fmpq(0), fmpq(1)
_SMALL_BITS = 64
_variable = lru_cache(maxsize=16)(graph.variable)


class Evaluator(Scope):
    """Finds the variables of a tree, and then, given their order, its graph."""

    def __init__(self, in_text: bool, listed: Iterable[str] = ()) -> None:
        super().__init__(in_text, listed)
        self.divisors: dict[Node, int] = {}  # with the place of each
        self.divides_by_variables: list[int] = []  # the places where a monomial is a divisor
        self.is_plain = True  # while only sums of a constant and monomials are divisors, or have powers
        self._nodes: dict[str, Node] = {}
        self._role = ""  # what is being evaluated, where that must be a number
        self._bits = 0
        self._products = 0

    def graph(self, tree: Tree, names: Sequence[str]) -> Node:
        self._nodes = {name: _variable(index) for index, name in enumerate(names)}
        return self.screened(self._value(tree), len(names))

    def screened(self, value: Scaled, dimension: int) -> Node:
        """The whole function, after the checks that need all of it."""
        node = self._as_node(value)
        if not self.is_plain:
            check_divisors(self.divisors, dimension)
        if self._products * MAX_CONSTANT_BITS > MAX_TOTAL_BITS:
            check_sizes_at_origin(node)
        return node

    def node(self, tree: Tree) -> Node:
        return self._as_node(self._value(tree))

    def _as_node(self, value: Scaled) -> Node:
        node, scale = value
        if node is None:
            return graph.constant(scale)
        return node if scale == _ONE else graph.add([(node, self._checked(scale, NOWHERE, len(node.parts)))])

    def whole(self, tree: Tree, role: str, at: int) -> int:
        if type(tree) is Number:
            return tree.value
        if type(tree) is Index and tree.letter in self.bound:
            return self.bound[tree.letter]
        outer, self._role = self._role, role
        node, value = self._value(tree)
        self._role = outer
        if node is not None or value.q != 1:
            raise Misreading(f"{role} must be a whole number, not {quoted(spell(tree) if node else str(value))}", at)
        return int(value.p)

    def _value(self, tree: Tree) -> Scaled:
        if type(tree) is Variable:
            if self._role:
                raise Misreading(
                    f"{self._role} must be a whole number, but {quoted(spell(tree))} is a variable", tree.at
                )
            return self._nodes[self.name(tree)], _ONE
        if type(tree) is Number:
            return None, _ONE if tree.value == 1 else self._checked(fmpq(tree.value), NOWHERE)
        if type(tree) is Sum:
            terms = []
            for term, sign in tree.parts:
                node, scale = self._value(term)
                terms.append((node, scale if sign > 0 else -scale))
            return self.added(terms, tree.at)
        if type(tree) is Product:
            factors = []
            for factor, side in tree.parts:
                factors.append((value := self._value(factor), side))
                if side < 0 and not value[1]:
                    raise Misreading(_BY_ZERO, getattr(factor, "at", tree.at))
            return self.multiplied(factors, tree.at)
        if type(tree) is Power:
            return self._power(tree)
        if type(tree) is Index:
            return self._index(tree)
        if type(tree) is Repeated and not self.is_symbolic(tree):
            values = [self._value(tree.body) for _ in self.run(tree)]
            if tree.operator == "Sum":
                return self.added(values, tree.at)
            return self.multiplied([(value, 1) for value in values], tree.at)
        from .irrational import node_of

        node, scale = _scaled(node_of(self, tree), _ONE)
        return node, self._checked(scale, getattr(tree, "at", NOWHERE))

    def _power(self, tree: Power) -> Scaled:
        if type(tree.exponent) is Number and abs(tree.exponent.value) <= MAX_DEGREE:
            return self.multiplied([(self._value(tree.base), tree.exponent.value)], tree.at)
        node, exponent = self._value(tree.exponent)
        if abs(exponent) > MAX_DEGREE:
            raise Misreading(_DEGREE_TOO_HIGH, tree.at)
        if node is None and exponent.q == 1:
            return self.multiplied([(self._value(tree.base), int(exponent.p))], tree.at)
        from .irrational import power_of

        return _scaled(power_of(self, tree, self._as_node((node, exponent))), _ONE)

    def _index(self, index: Index) -> Scaled:
        if index.letter in self.bound:
            return None, self._checked(fmpq(self.bound[index.letter]), index.at)
        if index.letter not in self.symbols:
            raise Misreading(
                f"the index {index.letter} has no value here; a Sum or Product ends at the next + or -, "
                "unless its body is in brackets",
                index.at,
            )
        return _scaled(self.symbols[index.letter], _ONE)

    def _checked(self, number: fmpq, at: int, copies: int = 1) -> fmpq:
        bits = number.height_bits()
        if bits > _SMALL_BITS:
            if bits > MAX_CONSTANT_BITS:
                raise Misreading(CONSTANT_TOO_LARGE, at)
            self._bits += bits * copies
            if self._bits > MAX_TOTAL_BITS:
                raise Misreading(CONSTANTS_TOO_LARGE, at)
        return number

    def added(self, terms: list[Scaled], at: int) -> Scaled:
        offset = _ZERO
        collected: dict[Node, fmpq] = {}
        for node, scale in terms:
            if node is None:
                offset = self._checked(offset + scale, at)
            elif node.kind is not Kind.SUM:
                collected[node] = self._checked(collected[node] + scale, at) if node in collected else scale
            else:
                offset = self._checked(offset + node.constant * scale, at)
                for child, inner in node.parts:
                    more = self._checked(inner * scale, at)
                    collected[child] = self._checked(collected[child] + more, at) if child in collected else more
        if not collected:
            return None, offset
        return _scaled(graph.collected_sum(collected, offset), _ONE)

    def _note_divisor(self, node: Node, at: int) -> None:
        if node.kind is not Kind.MONOMIAL:
            self.divisors.setdefault(node, at)
        if node.kind is not Kind.SUM and any(part.kind is Kind.MONOMIAL for part in (node, *node.children)):
            self.divides_by_variables.append(at)

    def multiplied(self, factors: list[tuple[Scaled, int]], at: int) -> Scaled:
        scale = _ONE
        powers = []
        for (node, number), exponent in factors:
            if node is not None:
                if exponent != 1 and self.is_plain:
                    self.is_plain = _is_plain(node, exponent)
                if exponent < 0:
                    self._note_divisor(node, at)
                if node.kind is Kind.SUM and node.constant and node.constant != _ONE:
                    # The graph would scale this sum to start with 1. Doing so here keeps its constants within bounds.
                    node, number = self.added([(node, 1 / node.constant)], at)[0] or node, number * node.constant
                powers.append((node, exponent))
            if number != _ONE:
                if exponent < 0 and not number:
                    raise Misreading(_BY_ZERO, at)
                if (number.height_bits() - 1) * abs(exponent) > MAX_CONSTANT_BITS:
                    raise Misreading(CONSTANT_TOO_LARGE, at)
                scale = self._checked(scale * (number if exponent == 1 else number**exponent), at)
        if not powers or not scale:
            return None, scale
        if len(powers) == 1 and powers[0][1] == 1:
            return powers[0][0], scale
        product = graph.multiply(powers)
        is_product = product.kind is Kind.PRODUCT
        self._products += is_product
        for part in (product, *product.children) if is_product else (product,):
            for _, exponent in part.parts if part.kind is Kind.MONOMIAL or part.kind is Kind.PRODUCT else ():
                if abs(exponent) > MAX_DEGREE:
                    raise Misreading(_DEGREE_TOO_HIGH, at)
        return _scaled(product, scale)


def _scaled(node: Node, scale: fmpq) -> Scaled:
    if node.is_constant:
        return None, node.constant * scale
    if node.kind is Kind.SUM and len(node.parts) == 1 and not node.constant:
        return node.parts[0][0], node.parts[0][1] * scale
    return node, scale


def _is_plain(base: Node, exponent: int) -> bool:
    if base.kind is Kind.PRODUCT:
        return abs(exponent) == 1 and all(_is_plain(part, exponent * order) for part, order in base.parts)
    if base.kind is Kind.MONOMIAL:
        return exponent > 0
    return bool(base.constant) and base.is_expanded
