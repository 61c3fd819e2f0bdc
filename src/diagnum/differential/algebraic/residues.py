"""The algebraic equation of a diagonal in two variables, derived from residues.

For coprime a and b with u·a + v·b = 1, put x = t^u·s^b and y = t^v·s^(-a). Then Σ f[a·n, b·n]·tⁿ is the constant term
in s: the sum of the residues of F/s inside a circle on which x and y are small. That sum is a root of a polynomial that
can be computed, so of exactly one of its irreducible factors, and exact coefficients rule out all the others.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from math import comb, gcd, prod

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from ...algebra.polynomials import (
    Quotient,
    TooLargeToExpand,
    bounded_power,
    bounded_product,
    expand,
    exponents_of,
    ring,
)
from ...errors import Reason, Refusal
from ...extraction.diagonal import diagonal_coefficients
from ...problem import Problem
from ...runtime.budget import checkpoint
from .root_sums import MOST_DEGREE, STAGE, Relation, check_degree, sections, sums_of_roots

_RING = ring(3)
_T, _S, _Z = _RING.gens()
_MOST_EXPONENT = 2000  # after the substitution, and of a pole
_FIRST_TERMS = 8


def diagonal_equation(problem: Problem) -> tuple[list[fmpz_poly], list[fmpq]]:
    """The minimal polynomial Σ c[k](t)·G^k of G = Σ f[steps·m]·t^m, and first terms that fit no other root of it."""
    period = gcd(*problem.steps)
    a, b = (step // period for step in problem.steps)
    try:
        relation = _residue_relation(expand(problem.function, 2), a, b)
    except TooLargeToExpand:
        raise Refusal(Reason.TOO_LARGE, "The function or the direction is too large for an equation.") from None
    relation = _true_factor(relation, replace(problem, direction=(Fraction(a), Fraction(b))))
    if period > 1:
        if period > _MOST_EXPONENT:
            raise Refusal(
                Reason.TOO_LARGE, "The common factor of the direction's entries is too large for an equation."
            )
        check_degree((len(relation) - 1) ** period)
        norm = _joined(relation[-1:]).resultant(_T**period - _S**period, 0)
        multiplier = _split(norm.compose(_S, _T, _Z))[0]
        relation = _true_factor(sections(relation, period, multiplier), problem)
    return _normalised(relation), _first_terms(relation, problem)


def _substituted(polynomial: fmpq_mpoly, a: int, b: int, spacing: int) -> tuple[fmpq_mpoly, int, int]:
    """The image as a polynomial in t and s^spacing, and the powers of the two that it must be multiplied by."""
    u = pow(a, -1, b) if b else 1
    v = (1 - u * a) // b if b else 0
    images = [(u * i + v * j, (b * i - a * j) // spacing) for i, j in exponents_of(polynomial)]
    if max(abs(exponent) for image in images for exponent in image) > _MOST_EXPONENT:
        raise TooLargeToExpand
    low_t, low_s = map(min, zip(*images, strict=True))
    terms = {(i - low_t, j - low_s, 0): value for (i, j), value in zip(images, polynomial.coeffs(), strict=True)}
    return _RING.from_dict(terms), low_t, low_s


def _residue_relation(quotient: Quotient, a: int, b: int) -> Relation:
    # If the denominator holds only powers of s^spacing, the numerator's other terms add nothing to the constant term.
    spacing = gcd(*(b * i - a * j for factor, _ in quotient.factors for i, j in exponents_of(factor))) or 1
    terms = zip(exponents_of(quotient.numerator), quotient.numerator.coeffs(), strict=True)
    numerator = ring(2).from_dict({(i, j): value for (i, j), value in terms if (b * i - a * j) % spacing == 0})
    if numerator.is_zero():
        return [fmpq_poly(), fmpq_poly([1])]
    above, t_power, s_power = _substituted(numerator, a, b, spacing)
    s_power -= 1
    poles = []  # (factor, its order, how many of its roots lie inside the circle)
    for factor, order in quotient.factors:
        # On the circle the factor's constant term outweighs the rest, so Rouché's theorem counts the roots inside.
        image, low_t, low_s = _substituted(factor, a, b, spacing)
        poles.append((image, order, -low_s))
        t_power, s_power = t_power - low_t * order, s_power - low_s * order
    above *= _T ** max(t_power, 0) * _S ** max(s_power, 0)
    poles += [(_T, max(-t_power, 0), 0), (_S, max(-s_power, 0), 1)]
    check_degree(prod(comb(int(factor.degrees()[1]), inside) for factor, _, inside in poles))
    choices = []
    for place, (factor, order, inside) in enumerate(poles):
        if order and inside:
            others = _RING.constant(1)
            for other, other_order, _ in poles[:place] + poles[place + 1 :]:
                others = bounded_product(others, bounded_power(other, other_order))
            choices.append((_residues(above, others, factor, order), inside))
    return sums_of_roots(choices) if choices else [fmpq_poly(), fmpq_poly([1])]


def _residues(above: fmpq_mpoly, below: fmpq_mpoly, factor: fmpq_mpoly, order: int) -> Relation:
    """Its roots are the residues of above / (below · factor^order) at the roots of the factor in s.

    At a root s, factor(s + z) = z·unit(z), so the residue is a Taylor coefficient of above / (below · unit^order).
    """
    if factor.degrees()[1] > MOST_DEGREE or order > _MOST_EXPONENT:
        raise TooLargeToExpand

    def taylor(polynomial: fmpq_mpoly, start: int) -> fmpq_mpoly:
        total = _RING.constant(0)
        for k in range(start + order):
            total += polynomial * _Z ** (k - start) if k >= start else 0
            polynomial = polynomial.derivative(1) / (k + 1)
        return total

    tops, unit, bottom = taylor(above, 0), taylor(factor, 1), taylor(below, 0)
    for _ in range(order):
        bottom = bounded_product(bottom, unit) % _Z**order
    start = bottom.subs({2: 0})
    # With z scaled by `start`, the denominator divided by `start` begins with 1, and long division needs no fractions.
    top_parts, bottom_parts = _by_powers(tops, order), _by_powers(bottom, order)
    quotient: list[fmpq_mpoly] = []
    scale = _RING.constant(1)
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
    return _without_content(_split(factor.resultant(_Z * (denominator / common) - numerator / common, 1)))


def _by_powers(polynomial: fmpq_mpoly, count: int) -> list[fmpq_mpoly]:
    parts = []
    for _ in range(count):
        polynomial, part = divmod(polynomial, _Z)
        parts.append(part)
    return parts


def _split(polynomial: fmpq_mpoly) -> Relation:
    """A polynomial in t and z, by powers of z."""
    rows: dict[int, dict[int, fmpq]] = defaultdict(dict)
    for (i, _, k), value in zip(exponents_of(polynomial), polynomial.coeffs(), strict=True):
        rows[k][i] = value
    return [fmpq_poly([rows[k].get(i, 0) for i in range(max(rows[k], default=0) + 1)]) for k in range(max(rows) + 1)]


def _joined(relation: Relation) -> fmpq_mpoly:
    whole = _normalised(relation)
    return _RING.from_dict({(i, 0, k): c for k, part in enumerate(whole) for i, c in enumerate(part.coeffs()) if c})


def _without_content(relation: Relation) -> Relation:
    common = fmpq_poly()
    for part in relation:
        checkpoint(STAGE)
        common = common.gcd(part)
    return [fmpq_poly(part) for part in _normalised([part / common for part in relation])]


def _normalised(relation: Relation) -> list[fmpz_poly]:
    """With coprime whole coefficients, the very highest one positive."""
    denominator, content = fmpz(1), fmpz(0)
    for part in relation:
        denominator = denominator.lcm(part.denom())
    whole = [(part * denominator).numer() for part in relation]
    for part in whole:
        content = content.gcd(part.content())
    return [part / (content if whole[-1].leading_coefficient() > 0 else -content) for part in whole]


def _value(relation: Relation, terms: list[fmpq]) -> fmpq_poly:
    """The relation at a series, as far as the terms determine it."""
    series, total = fmpq_poly(terms), fmpq_poly()
    for part in reversed(relation):
        total = total.mul_low(series, len(terms)) + part.truncate(len(terms))
    return total


def _true_factor(relation: Relation, problem: Problem) -> Relation:
    """The irreducible factor that the diagonal satisfies, given that it satisfies the product."""
    candidates = [_split(factor) for factor, _ in _joined(_without_content(relation)).factor()[1]]
    count = _FIRST_TERMS
    while True:
        terms = diagonal_coefficients(problem, count)
        candidates = [candidate for candidate in candidates if _value(candidate, terms).is_zero()]
        if not candidates:
            raise Refusal(Reason.COEFFICIENTS_DISAGREE, "The derived equation fails on the exact coefficients.")
        if len(candidates) == 1:
            return candidates[0]
        count *= 2


def _first_terms(relation: Relation, problem: Problem) -> list[fmpq]:
    """If the derivative in G has order v at the root, then by Hensel's lemma no other root shares v + 1 terms."""
    derivative, count = [part * k for k, part in enumerate(relation) if k], _FIRST_TERMS
    while _value(derivative, terms := diagonal_coefficients(problem, count)).is_zero():
        count += count // 2
    return terms
