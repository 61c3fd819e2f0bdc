"""What the series of a graph that is not rational will cost. The estimates choose a method and never affect a value."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpz

from ...algebra.functions import BIG, Range, term_at
from ...algebra.graph import Kind, Node
from ...algebra.ranges import last_term
from ...algebra.walks import ordered, variables_of
from ...errors import Refusal, attempted
from ..cost import Cost, cells_in, number_bytes, product_seconds
from ..series import product_cost
from .expansion import Expander, walk

# Products of full series, with those of Newton's smaller boxes.
_PRODUCTS = {"exp": 9.0, "log": 4.0, "atan": 5.0, "asin": 6.0, "sin": 14.0, "cos": 14.0, "sinh": 18.0, "cosh": 18.0}
_RECIPROCAL, _RADICAL = 2.5, 4.5
_MOST_RANGE = 10**7
_MOST_SAMPLED, _SAMPLE_CELLS, _SAMPLE_TERMS = 4, 100, 500  # variables; cells and terms of a series


class _Sample(NamedTuple):
    """At this total degree a coefficient has so many terms, and they grow as this power of the degree."""

    degree: int
    terms: int
    exponent: float


def _sampled(function: Node, origin: Expander) -> _Sample:
    """From small boxes, since many constants may or may not combine freely."""
    dimension, side, sample = len(origin.bounds), 1, _Sample(0, 1, 0.0)
    while True:
        series = Expander(origin.constants, [side] * dimension, origin).series(function).polynomial
        terms = max(Counter(exponents[:dimension] for exponents in series.monoms()).values(), default=1)
        exponent = math.log(terms / sample.terms, (side * dimension + 1) / (sample.degree + 1))
        sample, side = _Sample(side * dimension, terms, max(exponent, 0.0)), side + 1 + side // 4
        if len(series) > _SAMPLE_TERMS or (side + 1) ** dimension > _SAMPLE_CELLS:
            return sample


class Growth:
    """The bits in a coefficient, and the factor by which irrational constants multiply the number of terms."""

    def __init__(self, function: Node, origin: Expander | None = None) -> None:
        nodes, common, rate, self.degree = ordered(function), fmpz(1), 1.0, 1
        for node in nodes:
            if node.kind is Kind.SUM and node.parts and not node.indices:
                weights = [weight / (node.constant or 1) for _, weight in node.parts]
                rate = max(rate, int(sum(map(abs, weights), fmpq()).ceil()).bit_length())
                for weight in weights:
                    common = common.lcm(weight.q)
            elif node.kind is Kind.POWER:
                common = common.lcm(node.constant.q**2)
        self.rate = rate + int(common).bit_length() / 2
        self.has_factorials = any(node.kind in (Kind.FUNCTION, Kind.FACTORIAL) for node in nodes)
        self.radicals, self.free = 1, 0
        self._sample: _Sample | None = None
        if origin is None or isinstance(attempted(origin.series, function), Refusal):
            return
        constants = origin.constants
        self.radicals = min(10**6, math.prod(order for order, _ in constants.radicals.values()))
        self.free = len(constants.symbols) - len(constants.radicals)
        if self.free > 2 and len(origin.bounds) <= _MOST_SAMPLED and variables_of(function):
            sample = attempted(_sampled, function, origin)
            self._sample = None if isinstance(sample, Refusal) else sample

    def bits(self, bounds: Sequence[int]) -> float:
        factorials = sum(math.lgamma(bound + 1.0) for bound in bounds) / math.log(2) if self.has_factorials else 0
        return 32 + self.rate * sum(bounds) + factorials

    def spread(self, bounds: Sequence[int]) -> float:
        return (2 * self.radicals - 1) * (1 + sum(bounds) / 2) ** min(self.free, 2)

    def with_all_constants(self, cost: Cost, bounds: Sequence[int]) -> Cost:
        """`spread` allows for two constants. More may make the coefficients far longer."""
        if self._sample is None:
            return cost
        degree, terms, exponent = self._sample
        longest = terms * min(sum(bounds) / degree, 1e4) ** min(exponent, self.free, 20)
        held = cells_in(bounds) * longest * number_bytes(self.bits(bounds)) / (1 + exponent)
        return Cost(cost.seconds * max(1, longest / self.spread(bounds)), max(cost.memory, held))


def _terms(node: Node) -> float:
    """Of a polynomial that is written out."""
    is_plain = node.kind is Kind.SUM and all(child.kind is Kind.MONOMIAL for child in node.children)
    return 1 if node.kind is Kind.MONOMIAL else len(node.parts) + 1 if is_plain else math.inf


def _products(node: Node) -> float:
    if node.kind is Kind.PRODUCT:
        powers = [(child, e) for child, e in node.parts if e < 0 or _terms(child) > 2 or e > 4]
        inverses = sum(_RECIPROCAL for child, e in powers if e < 0 and _terms(child) > 2)
        return max(0, len(powers) - 1) + inverses + sum(1.5 * math.log2(abs(e)) for _, e in powers)
    if node.kind is Kind.ROOT:
        return 3.0 * len(node.parts)
    if node.kind in (Kind.MONOMIAL, Kind.SUM) or _terms(node.children[0]) <= 2:
        return 0
    if node.label == "exp" and _terms(node.children[0]) <= 4:
        return 1
    return _PRODUCTS[node.label] if node.kind is Kind.FUNCTION else _RADICAL + math.log2(1 + abs(int(node.constant.p)))


def expansion_cost(function: Node, bounds: Sequence[int], growth: Growth, origin: Expander) -> Cost:
    seconds = held = peak = 0.0
    for node in walk(function, is_leaf=origin.is_singular):
        used = variables_of(node)
        sides = [bound for index, bound in enumerate(bounds) if index in used]
        bits, spread = growth.bits(sides), growth.spread(sides)
        cells = min(cells_in(sides), _terms(node)) * spread
        held += cells * number_bytes(bits)
        if origin.is_singular(node):
            own = _division_cost(node, bounds, growth, origin)
        elif node.kind in BIG:
            own = _range_cost(node, sides, bits)
        else:
            each = product_cost(sides, bits)
            own = Cost(each.seconds * _products(node), each.memory * bool(_products(node)))
        seconds += own.seconds * (1 if origin.is_singular(node) else spread) + 200e-6
        seconds += cells * (0.2e-6 + (0.1 if node.kind <= Kind.PRODUCT else 4) * product_seconds(bits, bits))
        peak = max(peak, own.memory * (1 if origin.is_singular(node) else spread))
    return Cost(seconds, held + peak)


def _range_cost(node: Node, sides: Sequence[int], bits: float) -> Cost:
    first = int(Range(*node.children).first.constant.p)
    count = last_term(node, sum(sides)) - first + 1 if sum(sides) < _MOST_RANGE else sum(sides)
    size = len(ordered(term_at(node, first + min(count, 50))))
    each = product_cost(sides, bits / 8)  # the coefficients of such sums and products grow slowly
    return Cost(count * (size * 80e-6 + each.seconds * (0.2 if node.kind is Kind.BIG_PRODUCT else 0.05)), each.memory)


def _division_cost(node: Node, bounds: Sequence[int], growth: Growth, origin: Expander) -> Cost:
    top, below = origin.quotient(node)
    lowest, *others = origin.lowest_terms(below)
    used = variables_of(top, below)
    sides = [bounds[index] for index in used]
    if others:
        wider = [(sum(sides) + sum(lowest)) * (index in used) for index in range(len(bounds))]
    else:
        wider = [bound + more for bound, more in zip(bounds, lowest, strict=True)]
    parts = [expansion_cost(part, wider, growth, origin) for part in (top, below)]
    each = product_cost(sides, growth.bits(sides))
    products = 0 if below.kind is Kind.MONOMIAL else 1 + _RECIPROCAL + sum(sides) / 8 * bool(others)
    seconds = sum(part.seconds for part in parts) + each.seconds * products * growth.spread(sides)
    return Cost(seconds, sum(part.memory for part in parts) + each.memory * bool(products))
