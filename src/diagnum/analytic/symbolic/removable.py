"""Dividing out removable singularities that are not on the axes, where a critical point may lie on them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ...algebra.functions import ONE, ZERO, apply, minus, outside_ranges, over, plus, power, scaled, times
from ...algebra.graph import Kind, Node, add, multiply, split_product, variable
from ...algebra.polynomials import TooLargeToExpand
from ...algebra.walks import substitute, variables_of
from ..origin import regular, sign_of
from .atoms import InAtoms, is_zero
from .spellings import rewritten
from .taylor import at_origin

_MOST_PAIRED = 6  # variables


class _NoRule(Exception):
    pass


class _Hyperplane:
    """Where variable `index` equals `value`."""

    def __init__(self, dimension: int, index: int, value: Node) -> None:
        self.index, self.value, self.equation = index, value, minus(variable(index), value)
        self._images = [value if i == index else variable(i) for i in range(dimension)]

    def on(self, node: Node) -> Node:
        return substitute(node, self._images)

    def difference(self, node: Node) -> Node:
        """(node - its value on the hyperplane)/equation, for polynomials in exponentials."""
        if self.index not in variables_of(node):
            return ZERO
        if node is variable(self.index):
            return ONE
        if node.kind is Kind.SUM:
            return add([(self.difference(child), weight) for child, weight in node.parts])
        if node.label == "exp":
            slope = self.difference(node.children[0])
            return times(self.on(node), apply("exprel", times(slope, self.equation)), slope)
        if node.kind > Kind.PRODUCT or not all(0 < exponent < 20 for _, exponent in node.parts):
            raise _NoRule
        first = variable(node.parts[0][0]) if node.kind is Kind.MONOMIAL else node.parts[0][0]
        rest = over(node, first)
        return plus(times(self.difference(first), self.on(rest)), times(first, self.difference(rest)))

    def divided(self, node: Node) -> Node | None:
        try:
            quotient = self.difference(node)
            return quotient if quotient is not ZERO and is_zero(self.on(node)) else None
        except (_NoRule, ZeroDivisionError, ValueError):
            return None


def _hyperplanes(dimension: int) -> Iterator[_Hyperplane]:
    for index in range(min(dimension, _MOST_PAIRED)):
        yield _Hyperplane(dimension, index, ONE)
    for i, j in combinations(range(dimension) if dimension <= _MOST_PAIRED else [], 2):
        yield from (_Hyperplane(dimension, i, scaled(variable(j), sign)) for sign in (1, -1))


def _without_hyperplanes(node: Node, dimension: int) -> Node:
    for plane in _hyperplanes(dimension) if node.kind is Kind.PRODUCT and not node.is_rational else ():
        scalar, factors = split_product(node)
        quotients = {child: plane.divided(child) for child, exponent in factors if exponent < 0}
        if any(quotients.values()):
            quotients |= {child: plane.divided(child) for child, exponent in factors if exponent > 0}
            order = sum(exponent for child, exponent in factors if quotients[child])
            if order >= 0:
                parts = [(quotients[child] or child, exponent) for child, exponent in factors]
                node = scaled(multiply([*parts, (plane.equation, order)]), scalar)
    return node


def _by_conjugates(node: Node) -> Node:
    """(a + b·√H)/K as ((a² - b²·H)/K)/(a - b·√H), if the conjugate is not zero at the origin."""
    if node.kind is not Kind.DIVIDED or node.children[1].kind is Kind.MONOMIAL:
        return node
    above, below = node.children
    try:
        form = InAtoms(above)
        roots = [number for number, atom in enumerate(form.atoms) if not atom.is_rational]
        if len(roots) != 1 or (root := form.atoms[roots[0]]).kind is not Kind.POWER or root.constant.q != 2:
            return node
        if form.above.degrees()[roots[0]] != 1 or not form.below.is_constant():
            return node
        odd = form.graph_of(form.above.derivative(roots[0]) / form.below)
        even = form.graph_of(form.above.subs({roots[0]: 0}) / form.below)
        norm = minus(power(even, 2), times(odd, odd, root.children[0]))
        number, factors = InAtoms(over(norm, below)).factors()
    except TooLargeToExpand:
        return node
    factors.append((minus(even, times(odd, root)), -1))
    is_regular = all(exponent > 0 or sign_of(at_origin(factor)) for factor, exponent in factors)
    return scaled(multiply(factors), number) if is_regular else node


def divided_out(function: Node, dimension: int) -> Node | None:
    """An equal graph in which nothing that vanishes at the origin is divided by, except monomials in DIVIDED nodes."""
    result = rewritten(regular(rewritten(function, lambda node: _without_hyperplanes(node, dimension))), _by_conjugates)
    left = [node for node in outside_ranges(result) if node.kind is Kind.DIVIDED]
    return result if all(node.children[1].kind is Kind.MONOMIAL for node in left) else None
