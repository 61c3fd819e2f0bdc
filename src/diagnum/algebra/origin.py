"""A function at the origin: its value there, and whether it is a power series."""

from __future__ import annotations

from flint import fmpq

from ..errors import InputError
from ..limits import MAX_CONSTANT_BITS
from .graph import Kind, Node, require_rational
from .lattices import Vector, combine
from .polynomials import TooLargeToExpand, expand
from .walks import ordered

_ZERO = fmpq(0)


def values_at_origin(*roots: Node, known: dict[Node, fmpq] | None = None) -> dict[Node, fmpq] | None:
    """The value of every node, or None if some node divides by something that vanishes there.

    Values that are `known` are taken from there, and new ones are added to it.
    """
    require_rational(*roots)
    values = {} if known is None else known
    for node in ordered(*roots):
        if node in values:
            continue
        if node.kind is Kind.MONOMIAL:
            for _, exponent in node.parts:
                if exponent < 0:
                    return None
            value = _ZERO
        elif node.kind is Kind.SUM:
            value = node.constant
            for child, coefficient in node.parts:
                if values[child]:
                    value = value + values[child] * coefficient
        else:
            value = fmpq(1)
            for child, exponent in node.parts:
                if exponent < 0 and not values[child]:
                    return None
                if value.height_bits() + (values[child].height_bits() - 1) * abs(exponent) > MAX_CONSTANT_BITS:
                    raise InputError(f"a constant would have more than {MAX_CONSTANT_BITS:,} bits, which is the limit")
                value *= values[child] ** exponent
        values[node] = value
    return values


def divides_by_negative_powers(root: Node) -> bool:
    """Whether some divisor in a rational graph has a term with a negative exponent, if no terms cancel."""
    require_rational(root)
    least: dict[Node, Vector] = {}
    for node in ordered(root):
        if node.kind is Kind.MONOMIAL:
            least[node] = dict(node.parts)
        elif node.kind is Kind.SUM:
            terms = [least[child] for child in node.children] + [{}] * bool(node.constant)
            least[node] = {i: min([term.get(i, 0) for term in terms]) for i in set().union(*terms)}
        else:
            least[node] = {}
            for child, exponent in node.parts:
                if exponent < 0 and min(least[child].values(), default=0) < 0:
                    return True
                least[node] = combine(least[node], least[child], exponent)
    return False


def as_power_series(function: Node, dimension: int) -> Node:
    """The same function as a graph in which every node is a power series. Raises InputError if it is none."""
    if function.at_origin is not None or values_at_origin(function) is not None:
        return function
    try:
        return expand(function, dimension).to_graph()
    except TooLargeToExpand:
        raise InputError(
            "the function divides by something that vanishes at the origin, and is too large to expand and cancel; "
            "write it without that division"
        ) from None
