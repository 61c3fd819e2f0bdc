"""Reductions that come from the denominator's exponents: their span, and the faces of their cone."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from ..algebra.cones import supporting_weights
from ..algebra.diagonal import inner_denominators
from ..algebra.graph import constant, variable
from ..algebra.lattices import Congruences, sparse
from ..algebra.polynomials import Quotient, bounded_power, bounded_product, by_weight, exponents_of, ring
from ..algebra.question import Question
from ..algebra.univariate import at_a_high_degree
from ..algebra.walks import monomials_in, substitute
from ..runtime.budget import checkpoint
from .outcomes import Reduced, Summands, listed

_POLYNOMIAL = Reduced(Summands(), "The function is a polynomial, so its coefficients are zero for all large n.")
_OUTSIDE = Reduced(
    Summands(),
    "The direction lies outside the span of the denominator's exponents, so the coefficients are zero for all large n.",
)


def without_zero_entries(question: Question) -> Reduced | None:
    direction, names = question.direction, question.names
    if all(direction):
        return None
    kept = tuple(index for index, entry in enumerate(direction) if entry)
    images = [constant(0)] * len(direction)
    for new, old in enumerate(kept):
        images[old] = variable(new)
    dropped = listed([name for name, entry in zip(names, direction, strict=True) if not entry])
    simpler = question.about(substitute(question.function, images), kept)
    return Reduced(simpler, f"The direction is 0 in {dropped}, set to 0 in the function.")


def _support(quotient: Quotient) -> list[tuple[int, ...]]:
    return sorted({exponents for factor, _ in quotient.factors for exponents in exponents_of(factor)})


def to_the_span(question: Question) -> Reduced | None:
    """Where the exponents span a subspace, some variables determine the others on it, which are set to 1."""
    quotient, direction, names = question.quotient, question.direction, question.names
    if quotient is None:
        return None
    lattice = Congruences.fixing(len(direction), map(sparse, _support(quotient)))
    if lattice.is_finite:
        return None
    if not quotient.factors:
        return _POLYNOMIAL
    if lattice.coordinates(sparse(direction)) is None:
        return _OUTSIDE
    kept = tuple(lattice.pivots)

    def projected(polynomial: fmpq_mpoly) -> fmpq_mpoly:
        terms = zip(exponents_of(polynomial), polynomial.coeffs(), strict=True)
        inside = {tuple(e[i] for i in kept): c for e, c in terms if lattice.coordinates(sparse(e)) is not None}
        return ring(len(kept)).from_dict(inside)

    smaller = Quotient(projected(quotient.numerator), tuple((projected(f), order) for f, order in quotient.factors))
    dropped = listed([name for index, name in enumerate(names) if index not in kept])
    description = (
        f"The denominator's exponents span only {len(kept)} of {len(direction)} dimensions. The numerator's terms "
        f"outside that span are dropped, and {dropped} set to 1."
    )
    return Reduced(question.about(smaller.to_graph(), kept), description)


def _weightless_part(quotient: Quotient, weights: Sequence[int]) -> Quotient:
    """The terms of the series that have weight 0. Those of the denominator have none below it."""
    zero = quotient.numerator * 0
    numerator = by_weight(quotient.numerator, weights)
    depth = max(0, -min(numerator, default=0))
    factors = []
    for factor, order in quotient.factors:
        parts = by_weight(factor, weights)
        face = parts.pop(0)
        parts = {weight: part for weight, part in parts.items() if weight <= depth}
        # With H = face + rest, 1/H^m is Σ C(-m, k)·rest^k/face^(m+k), and only so many k stay within the depth.
        most = depth // min(parts) if parts else 0
        series, power, binomial = {0: bounded_power(face, most)}, {0: zero + 1}, 1
        for k in range(1, most + 1):
            checkpoint("restricting to a face of the cone")
            power, binomial = _graded_product(power, parts, depth), binomial * (1 - order - k) // k
            for weight, part in power.items():
                series[weight] = (
                    series.get(weight, zero) + bounded_product(part, bounded_power(face, most - k)) * binomial
                )
        numerator = _graded_product(numerator, series, 0)
        factors.append((face, order + most))
    return Quotient(numerator.get(0, zero), tuple(factors))


def _graded_product(left: dict[int, fmpq_mpoly], right: dict[int, fmpq_mpoly], most: int) -> dict[int, fmpq_mpoly]:
    product: dict[int, fmpq_mpoly] = {}
    for first, part in left.items():
        for second, other in right.items():
            if first + second <= most:
                product[first + second] = bounded_product(part, other) + product.get(first + second, 0)
    return product


def to_a_face(question: Question) -> Reduced | None:
    """For exponents that span the space, and a direction that is not inside their cone."""
    quotient, direction, names = question.quotient, question.direction, question.names
    if quotient is None:
        return None
    weights = supporting_weights(_support(quotient), direction)
    if weights is None:
        return None
    if sum(w * a for w, a in zip(weights, direction, strict=True)) < 0:
        where = "outside the cone of the denominator's exponents"
        return Reduced(Summands(), f"The direction lies {where}, so the coefficients are zero for all large n.")
    weighted = listed([f"{name}: {weight}" for name, weight in zip(names, weights, strict=True) if weight])
    description = (
        f"The direction lies on a face of the cone of the denominator's exponents, so only the terms of weight 0 under "
        f"({weighted}) count."
    )
    return Reduced(question.about(_weightless_part(quotient, weights).to_graph()), description)


def outside_the_span(question: Question) -> Reduced | None:
    """As much of `to_the_span` as can be read off a graph that is too large to expand."""
    if question.quotient is not None:
        return None
    divisors = inner_denominators(question.function)
    if not divisors:
        return _POLYNOMIAL
    lattice = Congruences.fixing(question.dimension, monomials_in(*divisors))
    return None if lattice.is_finite or lattice.coordinates(sparse(question.direction)) is not None else _OUTSIDE


def without_poles(question: Question) -> Reduced | None:
    """In one variable at a high degree, where cancelling is far cheaper than expanding."""
    factored = at_a_high_degree(question)
    if factored is None or (factored.polynomials and factored.diagonal.numerator is not constant(0)):
        return None
    return _POLYNOMIAL
