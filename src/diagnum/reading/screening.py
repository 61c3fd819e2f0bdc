"""Quick looks at a new graph, for faults that later work would miss or choke on."""

from __future__ import annotations

from flint import nmod

from ..algebra.graph import Kind, Node
from ..algebra.walks import ordered
from ..limits import MAX_CONSTANT_BITS, MAX_TOTAL_BITS
from .numbers import CONSTANTS_TOO_LARGE
from .syntax import Misreading

_PRIME = 18_364_758_544_493_064_733


def check_divisors(divisors: dict[Node, int], dimension: int) -> None:
    """Refuse a divisor that is zero in disguise, which the graph could cancel unseen. Each comes with its place.

    The test is a value at a scattered point modulo a large prime. It never passes over a zero that it can evaluate.
    """
    doubtful = [node for node in divisors if node.is_rational and not node.at_origin and not node.is_expanded]
    if not doubtful:
        return  # a sum of distinct monomials is never zero
    point = [nmod(hash((index, index, 1)), _PRIME) ** 65537 for index in range(dimension)]
    values: dict[Node, nmod] = {}
    for node in ordered(*doubtful):
        try:
            if node.kind is Kind.SUM:
                value = nmod(node.constant, _PRIME)
                for child, coefficient in node.parts:
                    value += values[child] * coefficient
            else:
                value = nmod(1, _PRIME)
                for part, exponent in node.parts:
                    value *= (values[part] if node.kind is Kind.PRODUCT else point[part]) ** exponent
        except ZeroDivisionError:
            return
        if not value and node in divisors:
            raise Misreading("this divides by an expression that is zero", divisors[node])
        values[node] = value


def check_sizes_at_origin(root: Node) -> None:
    """Refuse a graph whose values at the origin, each perhaps within the limit, would together fill the memory."""
    bits: dict[Node, int] = {}
    for node in ordered(root):
        if node.kind is Kind.SUM:
            inner = [bits[child] + c.height_bits() for child, c in node.parts if child.kind is not Kind.MONOMIAL]
            size = max(0, node.constant.height_bits() - 1) + sum(inner)
        else:
            size = sum(bits[child] * abs(power) for child, power in node.parts) if node.kind is Kind.PRODUCT else 0
        bits[node] = min(size, MAX_CONSTANT_BITS)
    if sum(bits.values()) > MAX_TOTAL_BITS:
        raise Misreading(CONSTANTS_TOO_LARGE)
