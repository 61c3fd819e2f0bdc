"""The expression graph: functions with exact constants and shared subexpressions, never expanded.

Nodes are interned and their parts sorted, so two expressions that differ only in the order or the bracketing of sums
and products are the same object. Variables are numbers; their names live elsewhere. This module builds the three
rational kinds of node, `functions` the others, and `walks` passes over them.
"""

from __future__ import annotations

from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from operator import attrgetter, contains, eq, itemgetter
from typing import Any
from weakref import ref

from flint import fmpq

from ..errors import InputError
from ..limits import MAX_CONSTANT_BITS
from .kinds import Kind

Exponents = tuple[tuple[int, int], ...]  # (variable, non-zero exponent), in the order of the variables

_ZERO, _ONE = fmpq(0), fmpq(1)
_MOST_ORIGIN_BITS = 512


class Node:
    """Immutable. Build nodes with the functions of this module."""

    __slots__ = (
        *("__weakref__", "at_origin", "below", "constant", "indices", "is_constant", "is_expanded", "is_rational"),
        *("kind", "label", "parts", "ratios", "rank", "tape"),
    )

    def __init__(self, kind: Kind, parts: tuple[tuple[Any, Any], ...], constant: fmpq, rank: int) -> None:
        self.kind = kind
        self.parts = parts
        self.constant = constant
        self.rank = rank  # a hash of the structure: it orders parts in the same way in every process
        self.ratios: Sequence[tuple[int, int]] = ()  # the coefficients of a sum, in Python's whole numbers
        self.label: Any = None
        self.is_constant = not parts and kind is Kind.SUM  # whether it is a rational number
        self.is_expanded = kind is Kind.SUM  # whether it is a constant plus multiples of monomials
        self.at_origin: fmpq | None = None  # if that is small, and every node below is a rational power series
        self.is_rational = True  # whether it and every node below are monomials, sums and products
        self.indices = 0  # a bit for each index that is free in it
        self.below: list[Node] | None = None  # kept by `ordered`
        self.tape: Any = None  # kept by `tape_of`

    @property
    def children(self) -> list[Node]:
        return [] if self.kind is Kind.MONOMIAL else list(map(_first, self.parts))

    def remade(self, children: Sequence[Node], constant: fmpq | None = None) -> Node:
        """The same operation on other children, or with another constant, simplified. Not for a monomial."""
        parts = [(child, number) for child, (_, number) in zip(children, self.parts, strict=True)]
        if self.kind is Kind.SUM:
            return add(parts, self.constant if constant is None else constant)
        return multiply(parts)


_rank_of, _first, _second = attrgetter("rank"), itemgetter(0), itemgetter(1)
_interned: dict[tuple[Any, ...], ref[Node]] = {}  # a WeakValueDictionary is three times slower


def _kept(key: tuple[Any, ...], node: Node) -> Node:
    """The new node, unless another thread was first. Its entry goes when it does."""
    # A late callback must spare a newer node's entry, so only a dead one is removed, in one step.
    entry = ref(node, lambda _, remove=_remove_dead_weakref, table=_interned: remove(table, key))  # type: ignore[misc]
    while (kept := _interned.setdefault(key, entry)()) is None:
        _remove_dead_weakref(_interned, key)
    return kept


def interned(key: tuple[Any, ...], make: Callable[[], Node]) -> Node:
    """The one node with this key, for the kinds that are not rational."""
    return ((entry := _interned.get(key)) and entry()) or _kept(key, make())


def _monomial(parts: Exponents) -> Node:
    if (entry := _interned.get(parts)) and (node := entry()):
        return node
    # Python hashes -1 and -2 alike, which would tie the ranks of 1/x and 1/x², or of 1 - x and 1 - 2x.
    rank = hash((Kind.MONOMIAL, parts, tuple(map(contains, parts, repeat(-1))), ()))
    node = Node(Kind.MONOMIAL, parts, _ZERO, rank)
    node.at_origin = _ZERO if min(map(_second, parts)) > 0 else None
    return _kept(parts, node)


def _at_origin(node: Node) -> fmpq | None:
    value = node.constant if node.kind is Kind.SUM else _ONE
    for child, number in node.parts:
        if (own := child.at_origin) is None:
            return None
        if node.kind is Kind.SUM:
            value = value + own * number if own else value
        elif own.height_bits() * abs(number) > _MOST_ORIGIN_BITS or (number < 0 and not own):
            return None
        else:
            value *= own if number == 1 else own**number
        if own and value.height_bits() > _MOST_ORIGIN_BITS:
            return None
    return value


def _sum_or_product(kind: Kind, children: Sequence[Node], numbers: Sequence[Any], constant: fmpq = _ZERO) -> Node:
    """The children are in order of rank, and each has its coefficient or exponent."""
    ratios = [(int(number.p), int(number.q)) for number in numbers] if kind is Kind.SUM else []
    whole = (int(constant.p), int(constant.q), *ratios) if kind is Kind.SUM else tuple(numbers)
    key = (kind, whole, *children)
    if (entry := _interned.get(key)) and (node := entry()):
        return node
    minus_ones = (*map(eq, whole[: len(whole) - len(ratios)], repeat(-1)), *map(contains, ratios, repeat(-1)))
    rank = hash((kind, whole, minus_ones, tuple(map(_rank_of, children))))
    node = Node(kind, tuple(zip(children, numbers, strict=True)), constant, rank)
    node.ratios, node.at_origin = ratios, _at_origin(node)
    for child in children:
        if child.kind is not Kind.MONOMIAL:
            node.is_expanded = False
            if not child.is_rational:
                node.is_rational, node.indices = False, node.indices | child.indices
    return _kept(key, node)


ONE = _sum_or_product(Kind.SUM, (), (), _ONE)


def require_rational(*roots: Node) -> None:
    """For code that knows three kinds of node. To reach it with another is a fault of the caller's."""
    for root in roots:
        if not root.is_rational:
            raise TypeError("this step is for rational functions only")


def constant(value: fmpq | int) -> Node:
    return ONE if value == 1 else _sum_or_product(Kind.SUM, (), (), fmpq(value))


def monomial(exponents: Iterable[tuple[int, int]]) -> Node:
    """The product of variable^exponent over pairs with distinct variables."""
    parts = tuple(sorted(filter(_second, exponents)))
    return _monomial(parts) if parts else ONE


def variable(index: int) -> Node:
    return _monomial(((index, 1),))


def add(terms: Iterable[tuple[Node, fmpq | int]], offset: fmpq | int = 0) -> Node:
    """offset + Σ coefficient·node."""
    total = offset if type(offset) is fmpq else fmpq(offset)
    collected: dict[Node, fmpq] = {}
    for node, coefficient in terms:
        if node.kind is Kind.SUM:
            total += node.constant * coefficient
            for child, inner in node.parts:
                collected[child] = collected[child] + inner * coefficient if child in collected else inner * coefficient
        elif node in collected:
            collected[node] += coefficient
        else:
            collected[node] = coefficient if type(coefficient) is fmpq else fmpq(coefficient)
    return collected_sum(collected, total)


def collected_sum(collected: dict[Node, fmpq], total: fmpq) -> Node:
    """total + Σ coefficient·node, where no node is a sum."""
    children = sorted(filter(collected.get, collected), key=_rank_of)
    if len(children) == 1 and not total and collected[children[0]] == _ONE:
        return children[0]
    return _sum_or_product(Kind.SUM, children, list(map(collected.get, children)), total)


def checked_power(value: fmpq, exponent: int) -> fmpq:
    if (value.height_bits() - 1) * abs(exponent) > MAX_CONSTANT_BITS:
        raise InputError(f"a constant would have more than {MAX_CONSTANT_BITS:,} bits, which is the limit")
    if exponent < 0 and not value:
        raise ZeroDivisionError("division by zero")
    return value**exponent


def multiply(factors: Iterable[tuple[Node, int]]) -> Node:
    """∏ node^exponent. Raises ZeroDivisionError for a negative power of the constant 0."""
    scalar, has_roots = _ONE, False
    exponents: dict[int, int] = {}
    powers: dict[Node, int] = {}
    pending = list(filter(_second, factors))
    if not pending or (len(pending) == 1 and pending[0][1] == 1 and pending[0][0].kind is Kind.MONOMIAL):
        return pending[0][0] if pending else ONE
    while pending:
        node, exponent = pending.pop()
        if node.kind is Kind.MONOMIAL:
            for index, inner in node.parts:
                exponents[index] = exponents.get(index, 0) + inner * exponent
        elif node.kind is Kind.PRODUCT:
            pending += [(child, inner * exponent) for child, inner in node.parts]
        elif node.kind is not Kind.SUM:
            powers[node] = powers.get(node, 0) + exponent
            has_roots = has_roots or node.kind is Kind.POWER
        elif not node.parts:
            if node is not ONE:
                scalar = checked_power(scalar * checked_power(node.constant, exponent), 1)
        elif len(node.parts) == 1 and not node.constant:
            child, coefficient = node.parts[0]
            pending += [(constant(coefficient), exponent), (child, exponent)]
        elif node.constant and node.constant != _ONE:
            # Sums are scaled to start with 1, so that 2 - 2x and x - 1 are recognised as one factor.
            pending += [(constant(node.constant), exponent), (add([(node, 1 / node.constant)]), exponent)]
        else:
            powers[node] = powers.get(node, 0) + exponent
    parts = list(filter(_second, powers.items()))
    if any(exponents.values()):
        parts.append((monomial(exponents.items()), 1))
    if has_roots and (merged := _with_roots_merged(parts)) is not None:
        return multiply([(constant(scalar), 1), *merged])
    if not parts or not scalar:
        return constant(scalar)
    if len(parts) == 1 and parts[0][1] == 1:
        product = parts[0][0]
    else:
        powers = dict(parts)
        children = sorted(powers, key=_rank_of)
        product = _sum_or_product(Kind.PRODUCT, children, list(map(powers.get, children)))
    return product if scalar is _ONE or scalar == _ONE else add([(product, scalar)])


def _with_roots_merged(parts: list[tuple[Node, int]]) -> list[tuple[Node, int]] | None:
    """The factors with one fractional power for each base, or None if they are so already."""
    roots = [(node, exponent) for node, exponent in parts if node.kind is Kind.POWER]
    totals: dict[Node, tuple[Node, fmpq]] = {}
    for node, exponent in roots:
        base = node.children[0]
        totals[base] = node, node.constant * exponent + (totals[base][1] if base in totals else 0)
    if len(totals) == len(roots) and all(exponent == 1 for _, exponent in roots):
        return None
    others = [part for part in parts if part[0].kind is not Kind.POWER]
    return others + [(node.remade([base], total), 1) for base, (node, total) in totals.items()]


def split_product(node: Node) -> tuple[fmpq, list[tuple[Node, int]]]:
    """The node as a number times powers of sums and of a monomial."""
    scalar = _ONE
    if node.is_constant:
        return node.constant, []
    if node.kind is Kind.SUM and len(node.parts) == 1 and not node.constant:
        node, scalar = node.parts[0]
    return scalar, list(node.parts) if node.kind is Kind.PRODUCT else [(node, 1)]
