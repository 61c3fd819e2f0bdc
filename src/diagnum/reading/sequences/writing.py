"""A graph as a tree, to show the function that a sequence was translated to."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.functions import BIG, PI, Range
from ...algebra.graph import Kind, Node, add, variable
from ...algebra.walks import ordered
from ..spelling import spell
from ..syntax import (
    INFINITY,
    Call,
    Index,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    Variable,
    joined,
    ratio,
)

_MOST_SYMBOLS = 20_000


def written(root: Node, names: Sequence[str]) -> str:
    """Text that reads back as the same function, unless that would be very long."""
    letters = [letter for letter in "kjilmpqrsabcd" if letter not in names]
    root, names = _with_pi_as_a_variable(root, len(names)), [*names, "Pi"]
    trees: dict[Node, Tree] = {}
    sizes: dict[Node, int] = {}
    for node in ordered(root):
        sizes[node] = 1 + sum(sizes.get(part, 1) for part, _ in node.parts)
        if sizes[node] > _MOST_SYMBOLS:
            return f"a function of more than {_MOST_SYMBOLS:,} symbols"
        trees[node] = _tree(node, trees, names, letters)
    return spell(trees[root])


def _with_pi_as_a_variable(root: Node, index: int) -> Node:
    """The graph knows π as a multiple of another node."""
    ((quarter, times),) = PI.parts
    image = {quarter: add([(variable(index), 1 / times)])}
    for node in ordered(root):
        if node not in image:
            image[node] = node if node.is_rational or not node.parts else node.remade([image[c] for c in node.children])
    return image[root]


def _tree(node: Node, trees: dict[Node, Tree], names: Sequence[str], letters: list[str]) -> Tree:
    if node.kind is Kind.MONOMIAL:
        return _product([(Variable(names[index]), exponent) for index, exponent in node.parts])
    if node.kind is Kind.PRODUCT:
        parts = sorted(node.parts, key=lambda part: (part[0].kind is not Kind.MONOMIAL, _order(trees[part[0]])))
        return _product([(trees[child], exponent) for child, exponent in parts])
    if node.kind is Kind.SUM:
        return _sum(node, trees)
    children = [trees[child] for child in node.children]
    if node.kind is Kind.INDEX:
        return Index(letters[node.label])
    if node.kind in BIG:
        last = children[3] if Range(*node.children).last else INFINITY
        operator = "Sum" if node.kind is Kind.BIG_SUM else "Product"
        return Repeated(operator, spell(children[1]), children[2], last, children[0])
    if node.kind is Kind.POWER:
        return Power(children[0], ratio(int(node.constant.p), int(node.constant.q)))
    if node.kind is Kind.RAISED:
        return Power(children[0], children[1])
    return Call(node.label or "factorial", tuple(children))


def _order(tree: Tree) -> tuple[int, str]:
    text = spell(tree)
    return len(text), text


def _product(factors: list[tuple[Tree, int]]) -> Tree:
    parts: list[tuple[Tree, int]] = []
    for tree, exponent in factors:
        if isinstance(tree, Product) and exponent == 1:
            parts += tree.parts
        else:
            parts.append(
                (tree if abs(exponent) == 1 else Power(tree, Number(abs(exponent))), 1 if exponent > 0 else -1)
            )
    above, below = ([(tree, 1) for tree, side in parts if side == wanted] for wanted in (1, -1))
    return joined(Product(above + [(joined(Product(below)), -1)] * bool(below)))


def _sum(node: Node, trees: dict[Node, Tree]) -> Tree:
    terms = []
    for tree, weight in sorted([(trees[child], weight) for child, weight in node.parts], key=lambda t: _order(t[0])):
        numbers = [(Number(abs(int(part))), side) for part, side in ((weight.p, 1), (weight.q, -1)) if abs(part) != 1]
        terms.append((_product([*numbers, (tree, 1)]), 1 if weight > 0 else -1))
    if node.constant or not terms:
        terms.insert(0, (ratio(abs(int(node.constant.p)), int(node.constant.q)), -1 if node.constant < 0 else 1))
    return terms[0][0] if len(terms) == 1 and terms[0][1] > 0 else Sum(terms)
