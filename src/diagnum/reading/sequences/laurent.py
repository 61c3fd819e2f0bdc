"""Laurent series as a monomial times a power series, and the monomial substitutions that make them so."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeVar

from flint import fmpq

from ...algebra.fractions import as_fraction
from ...algebra.functions import BIG, ONE, outside_ranges
from ...algebra.graph import Kind, Node, add, monomial, multiply
from ...algebra.origin import values_at_origin
from ...algebra.polynomials import TooLargeToExpand, constant_term, exponents_of, to_graph
from ...algebra.walks import rebuild, variables_of
from ...errors import InputError

Entry = TypeVar("Entry", int, Fraction)
Vector = dict[int, int]  # exponents by variable
Change = dict[int, Vector]  # the monomial that replaces each variable that does not stay
_MOST_LIFTS = 40
_SEVERAL_EXPANSIONS = (
    "A denominator holds negative powers, so the function has several expansions. The power series at the origin was "
    "taken; a lattice Green's function means another, on the unit circles."
)


class Shifted(NamedTuple):
    offset: Vector
    series: Node

    def node(self) -> Node:
        return multiply([(monomial(self.offset.items()), 1), (self.series, 1)])


def combined(vectors: Iterable[tuple[Mapping[int, int], Entry]]) -> dict[int, Entry]:
    total: dict[int, Entry] = {}
    for vector, times in vectors:
        for index, entry in vector.items():
            total[index] = total.get(index, times * 0) + entry * times
    return {index: entry for index, entry in total.items() if entry}


def changed(vector: Mapping[int, Entry], change: Change) -> dict[int, Entry]:
    return combined((change.get(index, {index: 1}), entry) for index, entry in vector.items())


def is_series(node: Node) -> bool:
    """Whether it is a power series as it stands. A rational function may divide by nothing that is 0 at the origin."""
    if node.is_rational:
        return values_at_origin(node) is not None
    from ...analytic.origin import require_analytic

    try:
        require_analytic(node)
    except InputError:
        return False
    return True


def pulled(root: Node, change: Change) -> dict[Node, Shifted]:
    """Each node after the change, with the monomial that its terms share taken out."""
    done: dict[Node, Shifted] = {}
    for node in outside_ranges(root):
        if node.kind is Kind.MONOMIAL:
            done[node] = Shifted(changed(dict(node.parts), change), ONE)
        elif node.kind is Kind.SUM:
            done[node] = _sum([(done[child], weight) for child, weight in node.parts], node)
        elif node.kind is Kind.PRODUCT:
            offset = combined((done[child].offset, exponent) for child, exponent in node.parts)
            done[node] = Shifted(offset, multiply([(done[child].series, exponent) for child, exponent in node.parts]))
        elif node.kind in BIG:
            done[node] = Shifted({}, rebuild(node, lambda parts: monomial(changed(dict(parts), change).items())))
        else:
            done[node] = Shifted({}, node.remade([done[child].node() for child in node.children]))
        if not node.is_rational and done[node].offset:
            done[node] = _keeping_removable(done[node])
    return done


def _sum(parts: list[tuple[Shifted, fmpq]], node: Node) -> Shifted:
    parts = parts + [(Shifted({}, ONE), node.constant)] * bool(node.constant)
    indices = {index for part, _ in parts for index in part.offset}
    least = {index: low for index in indices if (low := min(part.offset.get(index, 0) for part, _ in parts))}
    terms = [(Shifted(combined([(part.offset, 1), (least, -1)]), part.series).node(), c) for part, c in parts]
    return Shifted(least, add(terms))


def _keeping_removable(shifted: Shifted) -> Shifted:
    """(1 - sqrt(1 - 4x))/x and x/(exp(x) - 1) need their monomials."""
    inside = variables_of(shifted.series)
    shared = {index: entry for index, entry in shifted.offset.items() if index in inside}
    if shared and (min(shared.values()) < 0 or not is_series(shifted.series)):
        whole = Shifted(shared, shifted.series).node()
        if is_series(whole):
            return Shifted(combined([(shifted.offset, 1), (shared, -1)]), whole)
    return shifted


def as_shifted(node: Node) -> Shifted | None:
    """The function as a power series times a monomial, if it is one."""
    shifted = pulled(node, {})[node]
    if is_series(shifted.series):
        return shifted
    if not node.is_rational:
        return None
    try:
        above, below = as_fraction(node, max(variables_of(node)) + 1)
    except (TooLargeToExpand, ZeroDivisionError):
        return None
    content = below.term_content()
    if not constant_term(below := below / content):
        return None
    offset = {index: -entry for index, entry in enumerate(exponents_of(content)[0]) if entry}
    return Shifted(offset, multiply([(to_graph(above), 1), (to_graph(below), -1)]))


def _guards(root: Node) -> dict[Node, bool]:
    """What must be a power series for the root to be one, and whether each is a divisor."""
    guards: dict[Node, bool] = {}
    for node in outside_ranges(root):
        if node.kind is Kind.PRODUCT:
            guards |= {child: True for child, exponent in node.parts if exponent < 0}
        elif node.kind > Kind.PRODUCT and node.kind not in BIG:
            guards = dict.fromkeys(node.children, False) | guards
    return guards


def _laurent_guards(root: Node) -> list[Node]:
    """The divisors and the arguments of functions that hold negative powers."""
    before = pulled(root, {})
    return [guard for guard in _guards(root) if min(before[guard].offset.values(), default=0) < 0]


def as_series_in_a_variable(root: Node) -> tuple[Shifted, Change] | None:
    """For 1/(1 - t·S) and its like: the series in t, made a power series by t → t·m for a monomial m."""
    before, laurent = pulled(root, {}), _laurent_guards(root)
    negative = {index for guard in laurent for index, entry in before[guard].offset.items() if entry < 0}
    clocks = sorted(variables_of(*laurent) - negative, reverse=True)
    for chosen in [[clock] for clock in clocks[:8]] + [clocks] * (len(clocks) > 1):
        if (change := _lifting(root, laurent, chosen, negative)) is None:
            continue
        after = pulled(root, change)
        # A divisor must keep its constant term in front, or the expansion would be a choice of ours.
        divisors = [guard for guard, is_divisor in _guards(root).items() if is_divisor]
        if all(after[g].offset == ({} if g in laurent else changed(before[g].offset, change)) for g in divisors):
            return (after[root], change) if is_series(after[root].series) else None
    return None


def _lifting(root: Node, guards: list[Node], clocks: list[int], negative: set[int]) -> Change | None:
    lifts = dict.fromkeys(negative, 0)
    earlier: dict[int, tuple[int, int]] = {}  # the last lift of each, and what it then lacked
    for _ in range(_MOST_LIFTS):
        change = {clock: {clock: 1} | lifts for clock in clocks}
        after = pulled(root, change)
        lacking = {index: -min(after[guard].offset.get(index, 0) for guard in guards) for index in negative}
        if max(lacking.values()) <= 0:
            return change
        for index, lack in lacking.items():
            if lack > 0:
                lift, last_lack = earlier.get(index, (-1, 2 * lack))
                if last_lack <= lack:
                    return None
                earlier[index] = lifts[index], lack
                lifts[index] += max(1, lack * (lifts[index] - lift) // (last_lack - lack))
    return None


def is_laurent_series(node: Node) -> bool:
    return as_shifted(node) is not None or as_series_in_a_variable(node) is not None


def expansion_warnings(node: Node) -> list[str]:
    return [_SEVERAL_EXPANSIONS] if _laurent_guards(node) and as_shifted(node) else []
