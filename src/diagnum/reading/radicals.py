"""An equation A = c + x·Φ(x, A) with fractional powers in Φ, as a polynomial equation and first terms."""

from __future__ import annotations

from fractions import Fraction
from math import prod

from flint import fmpq

from ..algebra.equations import SeveralSolutions, series_root
from ..algebra.fractions import as_fraction
from ..algebra.functions import ZERO, minus, power
from ..algebra.graph import Kind, Node, add, monomial, variable
from ..algebra.polynomials import TooLargeToExpand, to_graph
from ..algebra.walks import ordered, substitute
from ..analytic.origin import require_analytic
from ..errors import InputError, Refusal, attempted
from ..extraction.diagonal import diagonal_coefficients
from ..problem import Problem

Roots = dict[tuple[Node, int], int]  # the variable for each base and degree

_X, _A = variable(0), variable(1)
_MOST_SHEETS = 12
_MOST_TERMS = 200  # of a polynomial that enters a resultant
_FORM = "an equation with fractional powers must have the form A(x) = c + x*(…), with rational coefficients"


def radical_solution(equation: Node, given: list[fmpq]) -> Node:
    """Variable 0 is x, and 1 is A. Each round of the equation fixes one more term, so one solution starts with c."""
    right = minus(_A, equation)
    try:
        start = substitute(right, [ZERO, _A])
        if not start.is_constant:
            raise InputError(_FORM)
        require_analytic(substitute(right, [_X, add([(_A, 1)], start.constant)]))
        rational, roots = _with_roots_as_variables(equation)
        if not given and _may_start_otherwise(equation, rational, len(roots) + 2):
            raise SeveralSolutions(
                f"besides one that starts with {start.constant}, other series may solve the equation"
            )
        polynomial = _eliminated(rational, roots)
    except ZeroDivisionError:
        raise InputError(_FORM) from None
    except TooLargeToExpand:
        raise InputError("the equation is too large to be cleared of its fractional powers") from None
    terms = [start.constant]
    while True:
        if terms[: len(given)] != given[: len(terms)]:
            raise InputError("no power series solves the equation and starts with these terms")
        try:
            if len(terms) >= len(given):
                return series_root(polynomial, 1, terms)
        except SeveralSolutions:
            pass
        known = add([(monomial([(0, degree)]), term) for degree, term in enumerate(terms)])
        following = Problem(substitute(right, [_X, known]), ("x",), (Fraction(1),))
        if isinstance(longer := attempted(diagonal_coefficients, following, len(terms) + 1), Refusal):
            raise InputError(_FORM)
        terms = longer


def _may_start_otherwise(equation: Node, rational: Node, dimension: int) -> bool:
    """In x/A, a solution that starts with 0 cancels the x. No root is 0 at the origin."""
    if not any(
        node.kind in (Kind.MONOMIAL, Kind.PRODUCT) and min(e for _, e in node.parts) < 0 for node in ordered(equation)
    ):
        return False
    above, below = (side.subs({0: 0}) for side in as_fraction(minus(_A, rational), dimension, _MOST_TERMS))
    return len(below) != 1 or below.degrees()[1] > 0 or above.monoms() not in ([], below.monoms())


def _with_roots_as_variables(equation: Node) -> tuple[Node, Roots]:
    image: dict[Node, Node] = {}
    roots: Roots = {}
    for node in ordered(equation):
        children = [image[child] for child in node.children]
        if node.kind is Kind.POWER:
            index = roots.setdefault((children[0], int(node.constant.q)), len(roots) + 2)
            image[node] = power(variable(index), node.constant.p)
        else:
            image[node] = node.remade(children) if children else node
    return image[equation], roots


def _eliminated(equation: Node, roots: Roots) -> Node:
    if prod(degree for _, degree in roots) > _MOST_SHEETS:
        raise TooLargeToExpand
    polynomial = as_fraction(equation, len(roots) + 2, _MOST_TERMS)[0]
    for (base, degree), index in reversed(roots.items()):
        relation = as_fraction(minus(base, power(variable(index), degree)), len(roots) + 2, _MOST_TERMS)[0]
        if len(polynomial) > _MOST_TERMS or max(polynomial.degrees() + relation.degrees()) > _MOST_TERMS:
            raise TooLargeToExpand
        polynomial = polynomial.resultant(relation, index)
    return to_graph(polynomial)
