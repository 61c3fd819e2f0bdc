"""The algebraic equation of a diagonal in two variables, derived from residues.

The sum of the residues of the diagonal's integrand is a root of a polynomial that can be computed, so of exactly one of
its irreducible factors, and exact coefficients rule out all the others.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import comb, gcd, prod

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from ...algebra.polynomials import (
    Quotient,
    TooLargeToExpand,
    bounded_power,
    bounded_product,
    expand,
)
from ...errors import Reason, Refusal
from ...extraction.diagonal import diagonal_coefficients
from ...problem import Problem
from ...runtime.budget import checkpoint
from .integrand import MOST_EXPONENT, integrand_of
from .relations import RING, S, T, Terms, Z, first_terms, joined, normalised, split, true_factor, without_content
from .root_sums import MOST_DEGREE, STAGE, Relation, check_degree, sections, sums_of_roots


def diagonal_equation(problem: Problem) -> tuple[list[fmpz_poly], list[fmpq]]:
    """The minimal polynomial Σ c[k](t)·G^k of G = Σ f[steps·m]·t^m, and first terms that fit no other root of it."""
    period, terms = gcd(*problem.steps), partial(diagonal_coefficients, problem)
    a, b = (step // period for step in problem.steps)
    try:
        relation = _residue_relation(expand(problem.function, 2), a, b)
    except TooLargeToExpand:
        raise Refusal(Reason.TOO_LARGE, "The function or the direction is too large for an equation.") from None
    relation = true_factor(
        relation, partial(diagonal_coefficients, replace(problem, direction=(Fraction(a), Fraction(b))))
    )
    if period > 1:
        relation = section_of(relation, period, terms)
    return normalised(relation), first_terms(relation, terms)


def section_of(relation: Relation, period: int, terms: Terms) -> Relation:
    """The irreducible relation of Σ g[period·n]·tⁿ, whose terms are given, from that of Σ g[n]·tⁿ."""
    if period > MOST_EXPONENT:
        raise Refusal(Reason.TOO_LARGE, "The common factor of the direction's entries is too large for an equation.")
    check_degree((len(relation) - 1) ** period)
    norm = joined(relation[-1:]).resultant(T**period - S**period, 0)
    multiplier = split(norm.compose(S, T, Z))[0]
    return true_factor(sections(relation, period, multiplier), terms)


def _residue_relation(quotient: Quotient, a: int, b: int) -> Relation:
    above, poles, _ = integrand_of(quotient, a, b)
    if above.is_zero():
        return [fmpq_poly(), fmpq_poly([1])]
    check_degree(prod(comb(int(factor.degrees()[1]), inside) for factor, _, inside in poles))
    choices = []
    for place, (factor, order, inside) in enumerate(poles):
        if order and inside:
            others = RING.constant(1)
            for other, other_order, _ in poles[:place] + poles[place + 1 :]:
                others = bounded_product(others, bounded_power(other, other_order))
            choices.append((_residues(above, others, factor, order), inside))
    return sums_of_roots(choices) if choices else [fmpq_poly(), fmpq_poly([1])]


def _residues(above: fmpq_mpoly, below: fmpq_mpoly, factor: fmpq_mpoly, order: int) -> Relation:
    """Its roots are the residues of above / (below · factor^order) at the roots of the factor in s.

    At a root s, factor(s + z) = z·unit(z), so the residue is a Taylor coefficient of above / (below · unit^order).
    """
    if factor.degrees()[1] > MOST_DEGREE or order > MOST_EXPONENT:
        raise TooLargeToExpand

    def taylor(polynomial: fmpq_mpoly, start: int) -> fmpq_mpoly:
        total = RING.constant(0)
        for k in range(start + order):
            total += polynomial * Z ** (k - start) if k >= start else 0
            polynomial = polynomial.derivative(1) / (k + 1)
        return total

    tops, unit, bottom = taylor(above, 0), taylor(factor, 1), taylor(below, 0)
    for _ in range(order):
        bottom = bounded_product(bottom, unit) % Z**order
    start = bottom.subs({2: 0})
    # With z scaled by `start`, the denominator divided by `start` begins with 1, and long division needs no fractions.
    top_parts, bottom_parts = _by_powers(tops, order), _by_powers(bottom, order)
    quotient: list[fmpq_mpoly] = []
    scale = RING.constant(1)
    scaled = []
    for k in range(order):
        checkpoint(STAGE)
        if k:
            scaled.append(bounded_product(bottom_parts[k], scale))
            scale = bounded_product(scale, start)
        earlier = (bounded_product(left, right) for left, right in zip(scaled, reversed(quotient), strict=True))
        quotient.append(bounded_product(top_parts[k], scale) - sum(earlier))
    numerator, denominator = quotient[-1], scale * start
    common = numerator.gcd(denominator)
    return without_content(split(factor.resultant(Z * (denominator / common) - numerator / common, 1)))


def _by_powers(polynomial: fmpq_mpoly, count: int) -> list[fmpq_mpoly]:
    parts = []
    for _ in range(count):
        polynomial, part = divmod(polynomial, Z)
        parts.append(part)
    return parts
