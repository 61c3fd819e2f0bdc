"""Equal graphs that show the singularities better."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq, fmpq_poly

from ...algebra.functions import (
    BIG,
    ONE,
    apply,
    at_index,
    minus,
    outside_ranges,
    over,
    plus,
    power,
    scaled,
    term_at,
    times,
)
from ...algebra.graph import Kind, Node, add, constant, multiply, split_product
from ...algebra.polynomials import TooLargeToExpand
from ...algebra.ranges import last_term, polynomial_in
from ...algebra.walks import ordered, variables_of
from ..origin import sign_of
from .atoms import InAtoms
from .taylor import at_origin

Factors = list[tuple[Node, int]]
Splitter = Callable[[Node], tuple[fmpq, Factors]]
_HALF = fmpq(1, 2)
_MOST_SUMMED_DEGREE = 12
_MOST_FACTORED = 600  # terms


def rewritten(root: Node, rule: Callable[[Node], Node]) -> Node:
    """The rule applied to each node outside the ranges, after its children."""
    image: dict[Node, Node] = {}
    for node in outside_ranges(root):
        children = [] if node.kind in BIG else [image[child] for child in node.children]
        image[node] = rule(node.remade(children) if children else node)
    return image[root]


def _raised(base: Node, exponent: fmpq | int) -> Node:
    """Exponentials and infinite products take the exponent inside, where it makes no guard of them."""
    if base.label == "exp":
        return apply("exp", scaled(base.children[0], exponent))
    if base.kind is Kind.BIG_PRODUCT and last_term(base, 0) < base.children[2].constant:
        factors = [power(factor, exponent * order) for factor, order in _unit_factors(base.children[0], exponent)]
        return base.remade([times(*factors), *base.children[1:]])
    return power(base, exponent)


def _unit_factors(term: Node, exponent: fmpq | int) -> Factors:
    """Of a term that is 1 at the origin. A fractional power goes to each factor only if each is 1 plus a multiple."""
    scalar, factors = split_product(term)
    if fmpq(exponent).q == 1:
        return [(constant(scalar), 1), *factors]
    is_plain = all(f.kind is Kind.SUM and f.constant == 1 and all(map(_is_small, f.children)) for f, _ in factors)
    return factors if scalar == 1 and is_plain else [(term, 1)]


def _is_small(node: Node) -> bool:
    is_power = node.kind is Kind.RAISED and node.children[0].kind is Kind.MONOMIAL
    return is_power or (node.kind is Kind.PRODUCT and any(e > 0 and _is_small(child) for child, e in node.parts))


def _positive_factors(base: Node, split: Splitter) -> Factors:
    """Of a base that is positive at the origin, each positive there too."""
    scalar, factors = split(base)
    signs = [sign_of(at_origin(factor)) or 0 for factor, _ in factors]
    if not all(signs):
        return [(base, 1)]
    return [(constant(abs(scalar)), 1), *[(scaled(f, sign), e) for (f, e), sign in zip(factors, signs, strict=True)]]


def _guards_split(node: Node, split: Splitter) -> Node:
    """Divisors, and the arguments of logarithms and of fractional powers, factor by factor."""
    if not variables_of(node):
        return node
    if node.kind is Kind.POWER:
        return times(*[_raised(f, node.constant * e) for f, e in _positive_factors(node.children[0], split)])
    if node.label == "log":
        return add([(apply("log", f), e) for f, e in _positive_factors(node.children[0], split)])
    scalar, parts = split_product(node)
    if all(exponent > 0 for _, exponent in parts):
        return node
    result = [constant(scalar)]
    for child, exponent in parts:
        number, factors = split(child) if exponent < 0 or child.is_rational else (fmpq(1), [(child, 1)])
        if exponent < 0 and not all(sign_of(at_origin(factor)) for factor, _ in factors):
            number, factors = fmpq(1), [(child, 1)]
        result.append(power(constant(number), exponent))
        result += [(_raised if e * exponent < 0 else power)(factor, e * exponent) for factor, e in factors]
    return times(*result)


def _by_radicals(node: Node) -> Node:
    """A root of a quadratic, in a form that does not divide by zero at the origin."""
    low, middle, high = node.children
    slope = add([(middle, 1), (high, 2 * node.constant)])
    value = add([(low, 1), (middle, node.constant), (high, node.constant**2)])
    root = power(add([(times(slope, slope), 1), (times(value, high), -4)]), _HALF)
    return add([(over(value, add([(slope, 1), (root, sign_of(at_origin(slope)) or 0)])), -2)], node.constant)


def _geometric(node: Node) -> Node | None:
    """Σ p(k)·c·rᵏ for a polynomial p, by Newton's series: Σ C(k, j)·rᵏ is rʲ/(1 - r)^(j + 1)."""
    term, counter, first = node.children
    start, (scalar, factors) = int(first.constant.p), split_product(term)
    polynomial, powers = fmpq_poly([scalar]), []
    for factor, order in factors:
        exponent = polynomial_in(factor.children[1], counter) if factor.kind is Kind.RAISED else None
        if not factor.indices or (exponent and exponent.degree() == 1 and not factor.children[0].indices):
            powers.append((factor, order))
        elif (own := polynomial_in(factor, counter)) and 0 < order * own.degree() <= _MOST_SUMMED_DEGREE:
            polynomial *= own**order
        else:
            return None
    lead, second = (at_index(multiply(powers), counter, constant(k)) for k in (start, start + 1))
    if second.is_constant:
        return None
    ratio, terms = over(second, lead), []
    for j in range(polynomial.degree() + 1):
        terms.append((multiply([(lead, 1), (ratio, j), (minus(ONE, ratio), -j - 1)]), polynomial(start)))
        polynomial = polynomial(fmpq_poly([1, 1])) - polynomial
    return add(terms)


def _plainly(node: Node) -> Node:
    if node.kind is Kind.ROOT and len(node.parts) == 3:
        return _by_radicals(node)
    if node.kind is Kind.BIG_SUM and (closed := _geometric(node)):
        return closed
    if node.kind is Kind.BIG_SUM:  # with fewer variables a sum is cheaper
        term, *rest = node.children
        outside = multiply([part for part in split_product(term)[1] if not part[0].indices and part[1] > 0])
        inside = over(term, outside)
        return times(outside, node.remade([inside, *rest])) if variables_of(inside) else node
    if node.label == "exp":
        argument = node.children[0]
        terms = argument.parts if argument.kind is Kind.SUM else ((argument, fmpq(1)),)
        if logs := [(term, weight) for term, weight in terms if term.label == "log"]:
            powers = [power(term.children[0], weight) for term, weight in logs]
            return times(apply("exp", minus(argument, add(logs))), *powers)
    return node


def as_written(function: Node) -> Node:
    """Nothing is expanded, so positive structure stays in sight."""
    return rewritten(rewritten(function, _plainly), lambda node: _guards_split(node, split_product))


def _double_zeros(factor: Node) -> Factors:
    """1 ± cos u, 1 ± sin u and 1 + cosh u are twice a square."""
    if factor.kind is Kind.SUM and len(factor.parts) == 1 and abs(factor.constant) == abs(factor.parts[0][1]):
        (wave, weight), double = factor.parts[0], constant(2 * factor.constant)
        is_plus = weight == factor.constant
        if wave.label in ("sin", "cos") or (wave.label == "cosh" and is_plus):
            half = scaled(wave.children[0], _HALF)
            if wave.label == "sin":
                return [
                    (constant(factor.constant), 1),
                    (add([(apply("cos", half), 1), (apply("sin", half), 1 if is_plus else -1)]), 2),
                ]
            return [(double, 1), (apply(wave.label if is_plus else "sin", half), 2)]
    return [(factor, 1)]


def _irreducible(base: Node) -> tuple[fmpq, Factors]:
    try:
        number, factors = InAtoms(base, _MOST_FACTORED).factors()
    except TooLargeToExpand:
        return split_product(base)
    squares = [(part, order * inner) for factor, order in factors for part, inner in _double_zeros(factor)]
    return split_product(scaled(multiply(squares), number))


def factored(function: Node) -> Node:
    """Guards free of fractions, and irreducible as polynomials in their atoms."""
    return rewritten(as_written(function), lambda node: _guards_split(node, _irreducible))


def peeled(function: Node, count: int) -> Node:
    """With the first terms written out, of each range whose terms have singularities of their own."""

    def rule(node: Node) -> Node:
        if node.kind not in BIG or not has_singular_terms(node):
            return node
        term, counter, first = node.children
        start = int(first.constant.p)
        parts = [
            *(term_at(node, k) for k in range(start, start + count)),
            node.remade([term, counter, constant(start + count)]),
        ]
        return plus(*parts) if node.kind is Kind.BIG_SUM else times(*parts)

    return rewritten(function, rule)


def has_singular_terms(node: Node) -> bool:
    return any(map(_may_be_singular, ordered(node.children[0])))


def _may_be_singular(node: Node) -> bool:
    if node.kind is Kind.PRODUCT:
        return any(exponent < 0 and variables_of(child) for child, exponent in node.parts)
    is_power = node.kind in (Kind.POWER, Kind.RAISED) and node.children[0].kind is not Kind.MONOMIAL
    return (is_power or node.label in ("log", "asin", "atan")) and bool(variables_of(node))
