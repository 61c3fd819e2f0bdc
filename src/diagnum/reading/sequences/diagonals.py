"""Diagonals of Laurent series, and their way to diagonals of power series with the same index."""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly

from ...algebra.fractions import as_fraction
from ...algebra.functions import ONE, ZERO, minus, outside_ranges, over, times
from ...algebra.graph import Kind, Node, monomial, multiply, split_product, variable
from ...algebra.polynomials import TooLargeToExpand, bounded_power, constant_term, to_graph
from ...algebra.walks import rebuild, variables_of
from ...errors import InputError, Refusal
from ...limits import MAX_FIRST_TERMS
from ..syntax import Misreading
from .laurent import Change, Shifted, as_shifted, changed, combined, pulled

_TOO_FAR = f"the coefficient is shifted by more than {MAX_FIRST_TERMS} terms, which is the limit"


class Diagonal(NamedTuple):
    """[x^(direction·n)] function, which stands for a part of a(n) from `start` on."""

    function: Shifted
    direction: dict[int, Fraction]
    names: tuple[str, ...]  # "" for a variable that is not the user's
    start: int = 0

    def after(self, change: Change) -> Diagonal:
        offset, series = self.function
        function = Shifted(changed(offset, change), _substituted(series, change))
        return self._replace(function=function, direction=changed(self.direction, change))


def _substituted(node: Node, change: Change) -> Node:
    return rebuild(node, lambda parts: monomial(changed(dict(parts), change).items())) if change else node


def without_shift(diagonal: Diagonal) -> Diagonal:
    """With a power series, a direction that is not negative, and no offset."""
    offset, direction = diagonal.function.offset, diagonal.direction
    if ends := [offset.get(index, 0) // entry + 1 for index, entry in direction.items() if entry < 0]:
        return Diagonal(Shifted({}, ZERO), {0: Fraction(1)}, diagonal.names, max(diagonal.start, min(ends)))
    if min(offset.values(), default=0) < 0:
        moved = _by_a_geometric_series(diagonal) if len(diagonal.names) > 1 else None
        diagonal = moved or diagonal._replace(function=_less_its_poles(diagonal.function))
    return diagonal._replace(function=Shifted({}, diagonal.function.node()))


def _by_a_geometric_series(diagonal: Diagonal) -> Diagonal | None:
    """R/(1 - Q) and R·Q^m/(1 - Q) differ by a polynomial in a variable t that divides Q, so in a few terms only.

    After t → t·x, the power of Q cancels a negative power of x. The denominator keeps its form.
    """
    offset, series = diagonal.function
    clocks = sorted(
        diagonal.direction, key=lambda index: (offset.get(index, 0) >= 0, bool(diagonal.names[index]), index)
    )
    for clock in clocks:
        if (found := _as_written(series, clock)) is not None:
            return _moved(diagonal, clock, *found)
    if not series.is_rational:
        return None
    try:
        above, below = as_fraction(series, len(diagonal.names))
        factors = [(factor / constant_term(factor), int(order)) for factor, order in below.factor()[1]]
        for clock in clocks:
            own = [(factor, order) for factor, order in factors if factor.degrees()[clock] > 0]
            if all(factor.subs({clock: 0}) == 1 for factor, _ in own):
                ratio = 1 - prod((bounded_power(factor, order) for factor, order in own), start=below**0)
                return _moved(diagonal, clock, to_graph(ratio), *_degrees(clock, above, ratio))
    except TooLargeToExpand:
        return None
    # Once one variable counts the total degree, it divides Q.
    clock = min(clocks, key=lambda index: offset.get(index, 0))
    others = variables_of(series) - {clock}
    return _by_a_geometric_series(diagonal.after({index: {index: 1, clock: 1} for index in others}))


def _degrees(index: int, *polynomials: fmpq_mpoly) -> list[int]:
    return [max(0, int(polynomial.degrees()[index])) for polynomial in polynomials]


def _as_written(series: Node, clock: int) -> tuple[Node, int, int] | None:
    """Q, and the degrees of R and Q in the clock."""
    factors = split_product(series)[1]
    divisors = [(factor, exponent) for factor, exponent in factors if exponent < 0 and clock in variables_of(factor)]
    if len(divisors) != 1 or divisors[0][1] != -1:
        return None
    ratio = minus(ONE, divisors[0][0])
    degrees = _degree(times(series, divisors[0][0]), clock), _degree(ratio, clock)
    if degrees[0] is None or degrees[1] is None or pulled(ratio, {})[ratio].offset.get(clock, 0) < 1:
        return None
    return ratio, degrees[0], degrees[1]


def _degree(root: Node, index: int) -> int | None:
    """A bound on the degree in one variable, if it is a polynomial in that."""
    degrees: dict[Node, int] = {}
    for node in outside_ranges(root):
        if node.kind is Kind.MONOMIAL:
            degrees[node] = dict(node.parts).get(index, 0)
        elif node.kind is Kind.SUM:
            degrees[node] = max((degrees[child] for child in node.children), default=0)
        elif node.kind is Kind.PRODUCT and not any(exponent < 0 < degrees[child] for child, exponent in node.parts):
            degrees[node] = sum(degrees[child] * exponent for child, exponent in node.parts)
        elif index in variables_of(node):
            return None
        if degrees.setdefault(node, 0) < 0:
            return None
    return degrees[root]


def _moved(diagonal: Diagonal, clock: int, ratio: Node, degree: int, step: int) -> Diagonal:
    offset, series = diagonal.function
    own, factor = offset.get(clock, 0), pulled(ratio, {})[ratio]
    if ratio is ZERO:
        power, function = 1, Shifted({}, ZERO)
    else:
        least = max(0, -(own // factor.offset[clock]))
        offsets = {m: combined([(offset, 1), (factor.offset, m)]) for m in range(least, least + 3)}
        enough = (m for m, total in offsets.items() if min(total.values(), default=0) >= 0)
        power = next(enough, least if clock in offsets[least] else least + 1)
        function = Shifted(offsets[power], multiply([(series, 1), (factor.series, power)]))
    last = own + degree + (power - 1) * step if power else -1
    start = max(diagonal.start, last // diagonal.direction[clock] + 1)
    if start > MAX_FIRST_TERMS:
        raise Misreading(_TOO_FAR)
    lifts = {index: -(entry // function.offset[clock]) for index, entry in function.offset.items() if entry < 0}
    return diagonal._replace(function=function, start=start).after({clock: {clock: 1} | lifts})


def _less_its_poles(function: Shifted) -> Shifted:
    """Terms with a negative power are never asked for."""
    offset, series = function
    if -sum(min(0, entry) for entry in offset.values()) > MAX_FIRST_TERMS:
        raise Misreading(_TOO_FAR)
    for index, entry in offset.items():
        for _ in range(-entry):
            series = over(minus(series, _at_zero(series, index)), variable(index))
            if series.is_rational:
                if (cancelled := as_shifted(series)) is None or min(cancelled.offset.values(), default=0) < 0:
                    cancelled = _expanded(series)
                series = cancelled.node()
    return Shifted({index: entry for index, entry in offset.items() if entry > 0}, series)


def _expanded(series: Node) -> Shifted:
    from ...algebra.origin import as_power_series

    return Shifted({}, as_power_series(series, max(variables_of(series), default=0) + 1))


def _at_zero(series: Node, index: int) -> Node:
    if series.is_rational:
        return rebuild(series, lambda parts: ZERO if index in dict(parts) else monomial(parts))
    from ...analytic.origin import at_zero

    try:
        return at_zero(series, [index])
    except Refusal:
        raise InputError("the shifted coefficient of this function cannot be made a diagonal") from None
