"""Polynomial equations in z over Q[t], and the factor of one that a given series satisfies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from math import prod

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from ...algebra.polynomials import exponents_of, ring
from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint
from .root_sums import STAGE, Relation

Terms = Callable[[int], list[fmpq]]  # the first so many of a series, exactly

RING = ring(3)
T, S, Z = RING.gens()
_FEWEST_TERMS = 8


def split(polynomial: fmpq_mpoly) -> Relation:
    """A polynomial in t and z, by powers of z."""
    rows: dict[int, dict[int, fmpq]] = defaultdict(dict)
    for (i, _, k), value in zip(exponents_of(polynomial), polynomial.coeffs(), strict=True):
        rows[k][i] = value
    return [fmpq_poly([rows[k].get(i, 0) for i in range(max(rows[k], default=0) + 1)]) for k in range(max(rows) + 1)]


def joined(relation: Relation) -> fmpq_mpoly:
    whole = normalised(relation)
    return RING.from_dict({(i, 0, k): c for k, part in enumerate(whole) for i, c in enumerate(part.coeffs()) if c})


def in_t(polynomial: fmpz_poly | fmpq_poly) -> fmpq_mpoly:
    return RING.from_dict({(k, 0, 0): value for k, value in enumerate(polynomial.coeffs()) if value})


def square_free(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return prod((factor for factor, _ in polynomial.factor_squarefree()[1]), start=polynomial**0)


def without_content(relation: Relation) -> Relation:
    whole, common = normalised(relation), fmpz_poly()
    for part in whole:
        checkpoint(STAGE)
        common = common.gcd(part)
    return [fmpq_poly(part // common) for part in whole]


def normalised(relation: Relation) -> list[fmpz_poly]:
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


def true_factor(relation: Relation, terms: Terms) -> Relation:
    """The irreducible factor that the series satisfies, given that it satisfies the product."""
    candidates = [split(factor) for factor, _ in joined(without_content(relation)).factor()[1]]
    count = _FEWEST_TERMS
    while True:
        known = terms(count)
        candidates = [candidate for candidate in candidates if _value(candidate, known).is_zero()]
        if not candidates:
            raise Refusal(Reason.COEFFICIENTS_DISAGREE, "The derived equation fails on the exact coefficients.")
        if len(candidates) == 1:
            return candidates[0]
        count *= 2


def first_terms(relation: Relation, terms: Terms) -> list[fmpq]:
    """If the derivative in z has order v at the root, then by Hensel's lemma no other root shares v + 1 terms."""
    derivative, count = [part * k for k, part in enumerate(relation) if k], _FEWEST_TERMS
    while _value(derivative, known := terms(count)).is_zero():
        count += count // 2
    return known
