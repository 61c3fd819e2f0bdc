"""A tree to the expression graph, with the limits on size checked before the work that they bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpz

from ..algebra import graph
from ..algebra.graph import Kind, Node
from ..limits import MAX_CONSTANT_BITS, MAX_DEGREE, MAX_TOTAL_BITS, MAX_WRITTEN_OUT
from ..quoting import quoted
from ..runtime.budget import checkpoint
from .names import check_variable_count, join_name
from .numbers import CONSTANT_TOO_LARGE, CONSTANTS_TOO_LARGE
from .screening import check_divisors, check_sizes_at_origin
from .spelling import spell
from .syntax import (
    NOWHERE,
    Call,
    Index,
    Misreading,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    Variable,
    branches,
    walk,
)

Scaled = tuple[Node | None, fmpq]  # a number times a node, or the number alone

TOO_LONG = f"written out, the function has more than {MAX_WRITTEN_OUT:,} symbols, which is the limit"
_DEGREE_TOO_HIGH = f"an exponent is larger than {MAX_DEGREE:,}, which is the limit"
_BY_ZERO = "this divides by zero"
_ONE = fmpq(1)
_SMALL_BITS = 64
_COST_OF_RANGE = 50  # in symbols


class Evaluator:
    """Finds the variables of a tree, and then, given their order, its graph."""

    def __init__(self, in_text: bool) -> None:
        self._in_text = in_text
        self._bound: dict[str, int] = {}
        self._nodes: dict[str, Node] = {}
        self._role = ""  # what is being evaluated, where that must be a number
        self._bits = 0
        self._written = 0
        self._products = 0
        self._divisors: dict[Node, int] = {}  # with the place of each

    def variables(self, tree: Tree) -> dict[str, int]:
        """Each variable's standard name, with the place where it first appears."""
        found: dict[str, int] = {}
        self._collect(tree, found)
        return found

    def graph(self, tree: Tree, names: Sequence[str]) -> Node:
        self._nodes = {name: graph.variable(index) for index, name in enumerate(names)}
        node, scale = self._value(tree)
        check_divisors(self._divisors, len(names))
        if node is None:
            return graph.constant(scale)
        if self._products * MAX_CONSTANT_BITS > MAX_TOTAL_BITS:
            check_sizes_at_origin(node)
        return node if scale == 1 else graph.add([(node, self._checked(scale, NOWHERE, len(node.parts)))])

    def _measure(self, tree: Tree) -> None:
        """Count what indices add to the text, without running the innermost ones."""
        self._written += 1
        if not isinstance(tree, Repeated):
            for branch in branches(tree):
                self._measure(branch)
            return
        self._count(_COST_OF_RANGE, tree.at)
        self._measure(tree.low)
        self._measure(tree.high)
        body = list(walk(tree.body))
        if any(isinstance(part, Repeated) for part in body):
            for _ in self._run(tree):
                self._measure(tree.body)
        else:
            self._count(max(1, len(self._range(tree))) * len(body), tree.at)

    def _count(self, more: int, at: int) -> None:
        self._written += more
        if self._written > MAX_WRITTEN_OUT:
            raise Misreading(TOO_LONG, at)

    def _collect(self, tree: Tree, found: dict[str, int]) -> None:
        if isinstance(tree, Variable):
            if tree.subscripts and not self._bound and branches(tree):
                self._measure(tree)
            if (name := self._name(tree)) not in found:
                found[name] = tree.at
                check_variable_count(len(found))
        elif isinstance(tree, (Sum, Product)):
            for part, _ in tree.parts:
                self._collect(part, found)
        elif isinstance(tree, Repeated):
            if not self._bound:
                self._measure(tree)
            for _ in self._run(tree):
                self._collect(tree.body, found)
        elif not isinstance(tree, Number):
            for branch in branches(tree):
                self._collect(branch, found)

    def _range(self, tree: Repeated) -> range:
        low, high = (self._whole(bound, "the end of a range", tree.at) for bound in (tree.low, tree.high))
        if tree.letter in self._bound:
            raise Misreading(f"the index {tree.letter} is already in use here; take another letter", tree.at)
        # An inner range on paper is then empty, but SymPy would run it backwards and change the sign.
        if high < low - 1 and not (self._bound and self._in_text):
            raise Misreading("this range runs backwards; put its smaller end first", tree.at)
        if high - low >= MAX_WRITTEN_OUT:
            raise Misreading(TOO_LONG, tree.at)
        return range(low, high + 1)

    def _run(self, tree: Repeated) -> Iterator[None]:
        """Give the index each of its values in turn."""
        for value in self._range(tree):
            if value % 1024 == 1023:
                checkpoint("reading the function")
            self._bound[tree.letter] = value
            yield
        self._bound.pop(tree.letter, None)

    def _name(self, variable: Variable) -> str:
        if not variable.subscripts:
            return variable.stem
        subscripts = []
        for subscript in variable.subscripts:
            if not isinstance(subscript, str):
                value = self._whole(subscript, "a subscript", variable.at)
                if not 0 <= value < 10**18:
                    raise Misreading("a subscript must be 0 or more, with at most 18 digits", variable.at)
                subscript = str(value)
            subscripts.append(subscript)
        return join_name(variable.stem, subscripts)

    def _whole(self, tree: Tree, role: str, at: int) -> int:
        if isinstance(tree, Number):
            return tree.value
        if isinstance(tree, Index) and tree.letter in self._bound:
            return self._bound[tree.letter]
        outer, self._role = self._role, role
        value = self._value(tree)[1]
        self._role = outer
        if value.q != 1:
            raise Misreading(f"{role} must be a whole number, not {quoted(str(value))}", at)
        return int(value.p)

    def _value(self, tree: Tree) -> Scaled:
        if isinstance(tree, Variable):
            if self._role:
                raise Misreading(
                    f"{self._role} must be a whole number, but {quoted(spell(tree))} is a variable", tree.at
                )
            return self._nodes[self._name(tree)], _ONE
        if isinstance(tree, Number):
            return None, self._checked(fmpq(tree.value), NOWHERE)
        if isinstance(tree, Sum):
            terms = []
            for term, sign in tree.parts:
                node, scale = self._value(term)
                terms.append((node, scale if sign > 0 else -scale))
            return self._add(terms, tree.at)
        if isinstance(tree, Product):
            factors = []
            for factor, side in tree.parts:
                factors.append((value := self._value(factor), side))
                if side < 0 and not value[1]:
                    raise Misreading(_BY_ZERO, getattr(factor, "at", tree.at))
            return self._multiply(factors, tree.at)
        if isinstance(tree, Power):
            exponent = self._whole(tree.exponent, "an exponent", tree.at)
            if abs(exponent) > MAX_DEGREE:
                raise Misreading(_DEGREE_TOO_HIGH, tree.at)
            return self._multiply([(self._value(tree.base), exponent)], tree.at)
        if isinstance(tree, Index):
            if tree.letter not in self._bound:
                raise Misreading(
                    f"the index {tree.letter} has no value here; a Sum or Product ends at the next + or -, "
                    "unless its body is in brackets",
                    tree.at,
                )
            return None, self._checked(fmpq(self._bound[tree.letter]), tree.at)
        if isinstance(tree, Call):
            return None, self._call(tree)
        values = [self._value(tree.body) for _ in self._run(tree)]
        return (
            self._add(values, tree.at) if tree.operator == "Sum" else self._multiply([(v, 1) for v in values], tree.at)
        )

    def _call(self, call: Call) -> fmpq:
        arguments = [
            self._whole(argument, f"the argument of a {call.function}", call.at) for argument in call.arguments
        ]
        n, k = arguments[0], arguments[-1]
        if n < 0:
            raise Misreading(f"the {call.function} of a negative number is not defined here", call.at)
        if not 0 <= k <= n:
            return fmpq(0)
        if call.function == "binomial":
            k = min(k, n - k)
        if k * (n.bit_length() - 2) > 4 * MAX_CONSTANT_BITS or n.bit_length() > 62:
            raise Misreading(CONSTANT_TOO_LARGE, call.at)
        return self._checked(fmpq(fmpz.bin_uiui(n, k) if call.function == "binomial" else fmpz.fac_ui(n)), call.at)

    def _checked(self, number: fmpq, at: int, copies: int = 1) -> fmpq:
        bits = number.height_bits()
        if bits > _SMALL_BITS:
            if bits > MAX_CONSTANT_BITS:
                raise Misreading(CONSTANT_TOO_LARGE, at)
            self._bits += bits * copies
            if self._bits > MAX_TOTAL_BITS:
                raise Misreading(CONSTANTS_TOO_LARGE, at)
        return number

    def _add(self, terms: list[Scaled], at: int) -> Scaled:
        offset = fmpq(0)
        collected: dict[Node, fmpq] = {}
        for node, scale in terms:
            if node is None:
                offset = self._checked(offset + scale, at)
                continue
            parts: Sequence[tuple[Node, fmpq]] = ((node, scale),)
            if node.kind is Kind.SUM:
                offset = self._checked(offset + node.constant * scale, at)
                parts = [(child, self._checked(inner * scale, at)) for child, inner in node.parts]
            for child, more in parts:
                collected[child] = self._checked(collected[child] + more, at) if child in collected else more
        if not collected:
            return None, offset
        return _scaled(graph.add(collected.items(), offset), _ONE)

    def _multiply(self, factors: list[tuple[Scaled, int]], at: int) -> Scaled:
        scale = _ONE
        powers = []
        for (node, number), exponent in factors:
            if node is not None:
                if exponent < 0 and node.kind is not Kind.MONOMIAL:
                    self._divisors.setdefault(node, at)
                if node.kind is Kind.SUM and node.constant and node.constant != 1:
                    # The graph would scale this sum to start with 1. Doing so here keeps its constants within bounds.
                    node, number = self._add([(node, 1 / node.constant)], at)[0] or node, number * node.constant
                powers.append((node, exponent))
            if number is not _ONE:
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
        self._products += product.kind is Kind.PRODUCT
        for part in (product, *product.children) if product.kind is Kind.PRODUCT else (product,):
            if part.kind is not Kind.SUM and any(abs(exponent) > MAX_DEGREE for _, exponent in part.parts):
                raise Misreading(_DEGREE_TOO_HIGH, at)
        return _scaled(product, scale)


def _scaled(node: Node, scale: fmpq) -> Scaled:
    if node.is_constant:
        return None, node.constant * scale
    if node.kind is Kind.SUM and len(node.parts) == 1 and not node.constant:
        return node.parts[0][0], node.parts[0][1] * scale
    return node, scale
