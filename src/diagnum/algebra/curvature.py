"""The Hessian of G(u) = J(x·exp u) as a sparse matrix plus a few outer products, in time linear in the graph.

With ℓ for the gradient of a node's logarithm, the Hessian is Σ weight·ℓ·ℓᵀ over the nodes: a monomial or a product
counts with its share of J, and a factor of a product with minus that share times its exponent. A node in few variables
adds to the sparse part, and one in many stays an outer product.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

from .derivatives import Tangent, add_multiple
from .graph import Kind, Node, require_rational
from .tape import integer_power, monomial_value
from .walks import ordered

LEAST_VARIABLES = 16  # with fewer, dense matrices are quicker
_NARROW = 4  # variables
_MOST_WIDE = 16  # nodes over any one variable
_MOST_NEIGHBOURS = 24  # for each variable, on average

Outer = tuple[Tangent, Tangent]

_is_sparse: WeakKeyDictionary[Node, bool] = WeakKeyDictionary()


def _meets_sparsely(root: Node) -> bool:
    supports: dict[Node, set[int]] = {}
    wide: Counter[int] = Counter()
    pairs = 0
    for node in ordered(root)[:-1]:
        parts = [{i for i, _ in node.parts}] if node.kind is Kind.MONOMIAL else [supports[c] for c in node.children]
        supports[node] = support = set().union(*parts)
        if len(support) <= _NARROW:
            pairs += len(support) * (len(support) - 1)
        else:
            wide.update(support)
            if any(wide[index] > _MOST_WIDE for index in support):
                return False
    return pairs <= _MOST_NEIGHBOURS * len(set().union(*supports.values()))


def has_sparse_hessian(functions: Sequence[Node], dimension: int) -> bool:
    """Whether `sparse_hessian` is the cheaper way. It gives no finite result where a factor of a product vanishes."""
    if dimension < LEAST_VARIABLES:
        return False
    for function in functions:
        if function not in _is_sparse:
            _is_sparse[function] = function.is_rational and function.kind is Kind.SUM and _meets_sparsely(function)
    return all(_is_sparse[function] for function in functions)


def _forwards(nodes: list[Node], point: Sequence[Any]) -> tuple[dict[Node, Any], dict[Node, Tangent]]:
    """The value and ℓ of each node. The last, which may vanish, has its own gradient in place of ℓ."""
    values: dict[Node, Any] = {}
    slopes: dict[Node, Tangent] = {}
    for node in nodes:
        slope: Tangent = {}
        if node.kind is Kind.MONOMIAL:
            value, slope = monomial_value(point, node.parts), dict(node.parts)
        elif node.kind is Kind.PRODUCT:
            value = 1
            for child, exponent in node.parts:
                value = integer_power(values[child], exponent) * value
                add_multiple(slope, slopes[child], exponent)
        else:
            terms = [values[child] * coefficient for child, coefficient in node.parts]
            value = sum(terms, node.constant)
            for (child, _), term in zip(node.parts, terms, strict=True):
                add_multiple(slope, slopes[child], term if node is nodes[-1] else term / value)
        values[node], slopes[node] = value, slope
    return values, slopes


def sparse_hessian(root: Node, point: Sequence[Any]) -> tuple[Any, list[Any], list[Tangent], list[Outer]]:
    """For a sum: J, its gradient, and G″ as sparse rows plus left·rightᵀ for each of some pairs."""
    require_rational(root)
    nodes, zero = ordered(root), point[0] * 0
    values, slopes = _forwards(nodes, point)
    adjoints: dict[Node, Any] = {root: 1}
    weights: dict[Node, Any] = {}
    for node in reversed(nodes):
        if node not in adjoints:
            continue  # a monomial that is only ever a factor: its logarithm is linear
        if node.kind is Kind.SUM:
            for child, coefficient in node.parts:
                adjoints[child] = adjoints[node] * coefficient + adjoints.get(child, 0)
            continue
        weights[node] = share = values[node] * adjoints[node]
        for child, exponent in node.parts if node.kind is Kind.PRODUCT else ():
            if child.kind is Kind.SUM:
                weights[child] = weights.get(child, 0) - share * exponent
                adjoints[child] = share * exponent / values[child] + adjoints.get(child, 0)
    rows: list[Tangent] = [{} for _ in point]
    outer = []
    for node, weight in weights.items():
        slope = slopes[node]
        if len(slope) <= _NARROW:
            for index, entry in slope.items():
                add_multiple(rows[index], slope, weight * entry)
        else:
            outer.append(({i: weight * e for i, e in slope.items()}, {i: zero + e for i, e in slope.items()}))
    return values[root], [slopes[root].get(index, zero) for index in range(len(point))], rows, outer
