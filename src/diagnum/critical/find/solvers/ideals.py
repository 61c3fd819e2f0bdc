"""The critical equations as an ideal, and what leading monomials say about it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import lcm

from flint import fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_ctx

from ....algebra.polynomials import exponents_of, ring
from ...certify.batch_terms import critical_weights

Monomial = tuple[int, ...]


def graded_ring(dimension: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("x", dimension), "degrevlex")


def critical_equations(polynomial: fmpq_mpoly, direction: Sequence[int]) -> list[fmpz_mpoly]:
    """With whole coefficients. Monomial factors, which change nothing in the torus, and zero equations are dropped."""
    exponents, coefficients = exponents_of(polynomial), polynomial.coeffs()
    common = lcm(*(int(coefficient.q) for coefficient in coefficients))
    whole = [(coefficient * common).p for coefficient in coefficients]
    ring = graded_ring(len(direction))
    equations = [
        ring.from_dict({e: c * w for e, c, w in zip(exponents, whole, weights, strict=True) if w})
        for weights in critical_weights(exponents, direction)
    ]
    return [equation / equation.term_content() for equation in equations if not equation.is_zero()]


def widened(polynomials: Iterable[fmpz_mpoly], ring: fmpz_mpoly_ctx) -> list[fmpz_mpoly]:
    """The same polynomials in a ring with one more variable, the last."""
    return [ring.from_dict({(*e, 0): c for e, c in polynomial.terms()}) for polynomial in polynomials]


def saturated(equations: Sequence[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """With one more unknown, the inverse of the product of the others, so that only solutions in the torus remain."""
    size = equations[0].context().nvars() + 1
    ring = graded_ring(size)
    return [*widened(equations, ring), ring.from_dict({(1,) * size: 1}) - 1]


def dimension_of(leading: Sequence[Monomial]) -> int:
    """The most variables of which no leading monomial is made; −1 for the whole ring."""
    supports = {frozenset(i for i, power in enumerate(monomial) if power) for monomial in leading}
    return -1 if frozenset() in supports else len(leading[0]) - _fewest_meeting(supports)


def _fewest_meeting(supports: set[frozenset[int]]) -> int:
    if not supports:
        return 0
    return 1 + min(_fewest_meeting({s for s in supports if i not in s}) for i in min(supports, key=len))


def times_variable(monomial: Monomial, index: int) -> Monomial:
    return (*monomial[:index], monomial[index] + 1, *monomial[index + 1 :])


def standard_monomials(leading: Sequence[Monomial]) -> list[Monomial]:
    """Those that no leading monomial divides, 1 first. The dimension must be 0."""
    found = [(0,) * len(leading[0])]
    seen = set(found)
    for monomial in found:
        for index in range(len(monomial)):
            if (multiple := times_variable(monomial, index)) not in seen:
                seen.add(multiple)
                if not any(all(a <= b for a, b in zip(lead, multiple, strict=True)) for lead in leading):
                    found.append(multiple)
    return found


def cayley_polynomial(factors: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """H₁ + m₂·H₂ + …. In the direction (a, 0, …, 0) its critical points are those of the factors' common zeros."""
    dimension = factors[0].context().nvars()
    larger = ring(dimension + len(factors) - 1)
    first, *others = (factor.compose(*larger.gens()[:dimension]) for factor in factors)
    return sum((marker * factor for marker, factor in zip(larger.gens()[dimension:], others, strict=True)), first)
