"""The expression graph: rational functions with exact constants and shared subexpressions, never expanded.

Nodes are interned and their parts sorted, so two expressions that differ only in the order or the bracketing of sums
and products are the same object. Variables are numbers; their names live elsewhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import Any
from weakref import WeakValueDictionary

from flint import fmpq

from ..errors import InputError
from ..limits import MAX_CONSTANT_BITS

Exponents = tuple[tuple[int, int], ...]  # (variable, non-zero exponent), in the order of the variables

_ZERO, _ONE = fmpq(0), fmpq(1)


class Kind(IntEnum):
    MONOMIAL = 0  # parts: (variable, exponent); exponents may be negative
    SUM = 1  # constant + Σ coefficient·node over parts (node, coefficient); no part is a sum
    PRODUCT = 2  # ∏ node^exponent over parts (node, exponent): sums, and at most one monomial


class Node:
    """Immutable. Build nodes with the functions of this module."""

    __slots__ = ("__weakref__", "constant", "kind", "parts", "rank")

    def __init__(self, kind: Kind, parts: tuple[tuple[Any, Any], ...], constant: fmpq, rank: int) -> None:
        self.kind = kind
        self.parts = parts
        self.constant = constant
        self.rank = rank  # a hash of the structure: it orders parts in the same way in every process

    @property
    def is_constant(self) -> bool:
        return not self.parts

    @property
    def children(self) -> list[Node]:
        return [] if self.kind is Kind.MONOMIAL else [child for child, _ in self.parts]


_interned: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


def _intern(kind: Kind, parts: tuple[tuple[Any, Any], ...], constant: fmpq = _ZERO) -> Node:
    if kind is Kind.MONOMIAL:
        children: tuple[Node, ...] = ()
        numbers: tuple[Any, ...] = parts
    else:
        children = tuple([child for child, _ in parts])
        if kind is Kind.SUM:
            numbers = (int(constant.p), int(constant.q), *[(int(c.p), int(c.q)) for _, c in parts])
        else:
            numbers = tuple([exponent for _, exponent in parts])
    key = (kind, numbers, children)
    node = _interned.get(key)
    if node is None:
        # Python hashes -1 and -2 alike, which would tie the ranks of 1 - x and 1 - 2x.
        minus_ones = tuple([n == -1 or (type(n) is tuple and -1 in n) for n in numbers])
        rank = hash((int(kind), numbers, minus_ones, tuple([child.rank for child in children])))
        node = _interned.setdefault(key, Node(kind, parts, constant, rank))
    return node


def _by_rank(part: tuple[Node, Any]) -> int:
    return part[0].rank


def constant(value: fmpq | int) -> Node:
    return _intern(Kind.SUM, (), fmpq(value))


def monomial(exponents: Iterable[tuple[int, int]]) -> Node:
    """The product of variable^exponent over pairs with distinct variables."""
    parts = tuple(sorted([pair for pair in exponents if pair[1]]))
    return _intern(Kind.MONOMIAL, parts) if parts else constant(1)


def variable(index: int) -> Node:
    return _intern(Kind.MONOMIAL, ((index, 1),))


def add(terms: Iterable[tuple[Node, fmpq | int]], offset: fmpq | int = 0) -> Node:
    """offset + Σ coefficient·node."""
    total = fmpq(offset)
    collected: dict[Node, fmpq] = {}
    for node, coefficient in terms:
        if node.kind is Kind.SUM:
            total += node.constant * coefficient
            for child, inner in node.parts:
                collected[child] = collected.get(child, _ZERO) + inner * coefficient
        else:
            collected[node] = collected.get(node, _ZERO) + coefficient
    parts = sorted([part for part in collected.items() if part[1]], key=_by_rank)
    if len(parts) == 1 and not total and parts[0][1] == 1:
        return parts[0][0]
    return _intern(Kind.SUM, tuple(parts), total)


def _checked_power(value: fmpq, exponent: int) -> fmpq:
    if (value.height_bits() - 1) * abs(exponent) > MAX_CONSTANT_BITS:
        raise InputError(f"a constant would have more than {MAX_CONSTANT_BITS:,} bits, which is the limit")
    if exponent < 0 and not value:
        raise ZeroDivisionError("division by zero")
    return value**exponent


def multiply(factors: Iterable[tuple[Node, int]]) -> Node:
    """∏ node^exponent. Raises ZeroDivisionError for a negative power of the constant 0."""
    scalar = _ONE
    exponents: dict[int, int] = {}
    powers: dict[Node, int] = {}
    pending = [factor for factor in factors if factor[1]]
    while pending:
        node, exponent = pending.pop()
        if node.kind is Kind.MONOMIAL:
            for index, inner in node.parts:
                exponents[index] = exponents.get(index, 0) + inner * exponent
        elif node.kind is Kind.PRODUCT:
            pending += [(child, inner * exponent) for child, inner in node.parts]
        elif not node.parts:
            scalar = _checked_power(scalar * _checked_power(node.constant, exponent), 1)
        elif len(node.parts) == 1 and not node.constant:
            child, coefficient = node.parts[0]
            pending += [(constant(coefficient), exponent), (child, exponent)]
        elif node.constant and node.constant != 1:
            # Sums are scaled to start with 1, so that 2 - 2x and x - 1 are recognised as one factor.
            pending += [(constant(node.constant), exponent), (add([(node, 1 / node.constant)]), exponent)]
        else:
            powers[node] = powers.get(node, 0) + exponent
    parts = [part for part in powers.items() if part[1]]
    if any(exponents.values()):
        parts.append((monomial(exponents.items()), 1))
    if not parts or not scalar:
        return constant(scalar)
    if len(parts) == 1 and parts[0][1] == 1:
        product = parts[0][0]
    else:
        product = _intern(Kind.PRODUCT, tuple(sorted(parts, key=_by_rank)))
    return product if scalar == 1 else add([(product, scalar)])


def split_product(node: Node) -> tuple[fmpq, list[tuple[Node, int]]]:
    """The node as a number times powers of sums and of a monomial."""
    scalar = _ONE
    if node.is_constant:
        return node.constant, []
    if node.kind is Kind.SUM and len(node.parts) == 1 and not node.constant:
        node, scalar = node.parts[0]
    return scalar, list(node.parts) if node.kind is Kind.PRODUCT else [(node, 1)]


def ordered(*roots: Node) -> list[Node]:
    """Every node below the roots, once, each after its children."""
    done: dict[Node, None] = {}
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, ready = stack.pop()
        if node in done:
            continue
        if ready or node.kind is Kind.MONOMIAL:
            done[node] = None
        else:
            stack.append((node, True))
            stack += [(child, False) for child, _ in node.parts]
    return list(done)


def monomials_in(*roots: Node) -> list[dict[int, int]]:
    """The exponents of each monomial below the roots, by variable."""
    return [dict(node.parts) for node in ordered(*roots) if node.kind is Kind.MONOMIAL]


def variables_of(*roots: Node) -> set[int]:
    return {index for node in ordered(*roots) if node.kind is Kind.MONOMIAL for index, _ in node.parts}


def rebuild(root: Node, replace_monomial: Callable[[Exponents], Node]) -> Node:
    image: dict[Node, Node] = {}
    for node in ordered(root):
        if node.kind is Kind.MONOMIAL:
            image[node] = replace_monomial(node.parts)
        elif node.kind is Kind.SUM:
            image[node] = add([(image[child], coefficient) for child, coefficient in node.parts], node.constant)
        else:
            image[node] = multiply([(image[child], exponent) for child, exponent in node.parts])
    return image[root]


def substitute(root: Node, images: Sequence[Node]) -> Node:
    """The function with variable i replaced by images[i]."""
    return rebuild(root, lambda parts: multiply([(images[index], exponent) for index, exponent in parts]))


def rename(root: Node, new_index: Sequence[int] | dict[int, int]) -> Node:
    """The function with variable i called new_index[i]. No two variables may get the same number."""
    return rebuild(root, lambda parts: monomial([(new_index[index], exponent) for index, exponent in parts]))


def degree_bound(root: Node) -> int:
    """A bound on the total degree of a polynomial graph, or -1 if the graph divides."""
    degrees: dict[Node, int] = {}
    for node in ordered(root):
        if node.kind is Kind.SUM:
            degrees[node] = max((degrees[child] for child in node.children), default=0)
        elif any(exponent < 0 for _, exponent in node.parts):
            return -1
        else:
            degrees[node] = sum(e if node.kind is Kind.MONOMIAL else e * degrees[part] for part, e in node.parts)
    return degrees[root]
