"""The power series that solves a polynomial equation, as a node."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_poly

from ..errors import InputError
from .factoring import factored
from .fractions import as_fraction
from .functions import over, scaled, special
from .graph import Kind, Node, add, monomial, multiply
from .polynomials import TooLargeToExpand, terms_of
from .walks import rename, variables_of

_MOST_TERMS = 400  # that two solutions may share


class SeveralSolutions(InputError):
    """More than one real power series solves the equation and starts as was asked."""


class _Branch(NamedTuple):
    """The solution with these first terms, the last of which is the simple root at the origin of `rest`."""

    start: list[fmpq]
    rest: fmpq_mpoly


def _without_content(equation: fmpq_mpoly) -> fmpq_mpoly:
    """Less its repeated factors, and those that are free of the unknown, which is the last variable."""
    kept = equation.context().constant(1)
    for factor, _ in factored(equation)[1]:
        if factor.degrees()[-1] > 0:
            kept *= factor
    return kept


def _at_the_origin(equation: fmpq_mpoly) -> fmpq_poly:
    terms = {exponents[-1]: c for exponents, c in terms_of(equation).items() if not any(exponents[:-1])}
    return fmpq_poly([terms.get(i, 0) for i in range(max(terms, default=0) + 1)])


def _branches(equation: fmpq_mpoly, wanted: Sequence[fmpq]) -> tuple[list[_Branch], bool]:
    """The solutions over ℚ that start as wanted, and whether there may be other real ones."""
    found, has_others, pending = [], False, [_Branch([], equation)]
    while pending:
        start, rest = pending.pop()
        for factor, order in _at_the_origin(rest).factor()[1]:
            if factor.degree() > 1:
                is_real = any(root.imag.is_zero() for root, _ in factor.complex_roots())
                has_others |= is_real and len(start) >= len(wanted)
                continue
            value = -factor[0] / factor[1]
            if len(start) < len(wanted) and value != wanted[len(start)]:
                continue
            if order == 1 and len(start) + 1 >= len(wanted):
                found.append(_Branch([*start, value], rest))
            elif rest.context().nvars() != 2:
                raise InputError("in several variables, give one first term, which must be a simple root at the origin")
            elif len(start) > _MOST_TERMS + len(wanted):
                raise InputError(f"solutions of the equation share more than {_MOST_TERMS} terms, which is the limit")
            else:
                x, unknown = rest.context().gens()
                moved = rest.compose(x, value + x * unknown)
                pending.append(_Branch([*start, value], moved / x ** min(e[0] for e in moved.monoms())))
    return found, has_others


def _node_of(branch: _Branch, used: Sequence[int]) -> Node:
    factors = [factor for factor, _ in factored(branch.rest)[1]]
    own = next(factor for factor in factors if not _at_the_origin(factor)(branch.start[-1]))
    by_power: list[list[tuple[Node, fmpq]]] = [[] for _ in range(own.degrees()[-1] + 1)]
    for exponents, coefficient in terms_of(own).items():
        by_power[exponents[-1]].append((monomial(zip(used, exponents[:-1], strict=True)), coefficient))
    children = [add(terms) for terms in by_power]
    if len(children) == 2:
        root = scaled(over(children[0], children[1]), -1)
    else:
        root = special(Kind.ROOT, children, branch.start[-1])
    if len(branch.start) == 1:
        return root
    powers = [monomial([(used[0], i)]) for i in range(len(branch.start))]
    return add([*zip(powers, branch.start[:-1], strict=False), (multiply([(powers[-1], 1), (root, 1)]), 1)])


def series_root(equation: Node, unknown: int, first_terms: Sequence[fmpq] = ()) -> Node:
    """The power series A with equation = 0, where the equation is rational and variable `unknown` stands for A.

    `first_terms` are its coefficients from x⁰ on. Raises SeveralSolutions, or InputError if there is none.
    """
    if not equation.is_rational:
        raise InputError("an equation must be polynomial or rational in the unknown function and the variables")
    used = sorted(variables_of(equation) - {unknown})
    place = {old: new for new, old in enumerate([*used, unknown])}
    try:
        polynomial = _without_content(as_fraction(rename(equation, place), len(place))[0])
    except TooLargeToExpand:
        raise InputError("the equation is too large to expand") from None
    if not used or polynomial.degrees()[-1] < 1:
        raise InputError("the equation must hold both the unknown function and a variable")
    found, has_others = _branches(polynomial, [fmpq(term) for term in first_terms])
    if len(found) + has_others > 1:
        starts = [", ".join(map(str, branch.start)) for branch in sorted(found, key=lambda branch: branch.start)]
        listed = "; ".join(starts + ["an irrational number"] * has_others)
        raise SeveralSolutions(f"several power series solve the equation (they start with {listed})")
    if not found:
        condition = " and starts with these terms" * bool(first_terms)
        raise InputError(f"no power series with rational coefficients solves the equation{condition}")
    return _node_of(found[0], used)
