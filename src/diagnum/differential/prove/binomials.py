"""Products of binomials 1/(1 - c·xᵐ), which count weighted lattice points in polytopes. Their diagonals are rational.

With the exponents m as the columns of M, a term xᵉ of the numerator gives Σ cᵘ·tⁿ over the whole points (u, n) ≥ 0 with
M·u + e = a·n. Triangulating that polyhedron writes the sum in fractions t^k / ∏ (1 - cᵘ·tⁿ), over points (u, n) on the
extreme rays of M·u = a·n. Each uses distinct rays, at most as many as that cone has dimensions, and has a degree no
higher than the greatest n at a vertex of the polyhedron.
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from math import comb, floor, gcd, lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, fmpz_mat

from ...algebra.echelon import pivot_rows
from ...algebra.factoring import may_divide
from ...algebra.polynomials import TooLargeToExpand, bounded_product, exponents_of, terms_of
from ..effort import Effort
from ..integrand import Integrand, Vector

_MOST_POWER = 210
_MOST_DEGREE = 4000


class RationalBound(NamedTuple):
    """denominator·G is a polynomial with at most `length` terms."""

    denominator: fmpq_poly
    length: int


def _binomial_multiple(factor: fmpq_mpoly) -> tuple[Vector, fmpq] | None:
    """The m and c of the lowest 1 - c·xᵐ that the factor divides."""
    terms = terms_of(factor)
    top = max(terms)
    step = tuple(entry // gcd(*top) for entry in top)
    if any(exponents != tuple(gcd(*exponents) * entry for entry in step) for exponents in terms):
        return None
    if len(terms) == 2:
        return top, -terms[top]
    if gcd(*top) > _MOST_POWER:
        return None
    on_line = fmpq_poly([terms.get(tuple(k * entry for entry in step), 0) for k in range(gcd(*top) + 1)])
    rest = fmpq_poly([1])
    for k in range(1, _MOST_POWER + 1):
        if (rest := rest.left_shift(1) % on_line).degree() == 0:
            return tuple(k * entry for entry in step), 1 / rest[0]
    return None


def _over_binomials(integrand: Integrand) -> tuple[fmpq_mpoly, list[tuple[Vector, fmpq]]] | None:
    """The numerator and the binomials, with repeats, of the same function."""
    wanted = []
    for factor, order in integrand.factors:
        if order.denominator != 1 or order > _MOST_POWER or not (multiple := _binomial_multiple(factor)):
            return None
        wanted += [(multiple, factor)] * int(order)
    numerator, binomials = integrand.numerator, []
    for (exponents, value), factor in sorted(wanted, key=lambda pair: -sum(pair[0][0])):
        if may_divide(factor, numerator) and not (division := divmod(numerator, factor))[1]:
            numerator = division[0]
        else:
            binomials.append((exponents, value))
            numerator = bounded_product(numerator, (1 - factor.context().from_dict({exponents: value})) / factor)
    return numerator, binomials


def _stack(layers: list[fmpq_poly], squarefree: fmpq_poly) -> None:
    """Each irreducible factor joins the first layer that lacks it, if there is one."""
    for place, layer in enumerate(layers):
        shared = layer.gcd(squarefree)
        layers[place], squarefree = layer * (squarefree / shared), shared
    if sum(layer.degree() for layer in layers) > _MOST_DEGREE:
        raise TooLargeToExpand


def rational_bound(integrand: Integrand, effort: Effort) -> RationalBound | None:
    """None if the integrand is not of this kind. It must have no stray terms. Raises Refusal or TooLargeToExpand."""
    if integrand.exponent or not (found := _over_binomials(integrand)):
        return None
    numerator, binomials = found
    repeats = Counter(binomials)
    distinct = list(repeats)
    rows = list(pivot_rows(fmpz_mat([*(list(exponents) for exponents, _ in distinct), list(integrand.direction)])))

    def columns(vectors: list[Vector]) -> fmpq_mat:
        return fmpq_mat([[vector[i] for vector in vectors] for i in rows])

    rank, direction = len(rows), columns([integrand.direction])
    starts = columns([integrand.lowered(exponents) for exponents in exponents_of(numerator)])
    effort.spend(comb(len(distinct) + 1, rank) * (rank + len(numerator)) * rank * 3e-6, "list the polytope's vertices")
    layers, supports, latest = [fmpq_poly([1])] * (len(binomials) - rank + 1), set(), 0
    for chosen in combinations(distinct, rank):
        basis = columns([exponents for exponents, _ in chosen])
        if basis.det() and min(vertex := basis.solve(direction).entries()) >= 0:
            support = tuple(binomial for binomial, entry in zip(chosen, vertex, strict=True) if entry)
            if support in supports:
                continue
            supports.add(support)
            if (period := lcm(*(int(entry.q) for entry in vertex))) > _MOST_DEGREE:
                raise TooLargeToExpand
            weight = prod(value ** int(entry * period) for (_, value), entry in zip(chosen, vertex, strict=True))
            # Each choice among equal binomials is a ray of its own.
            for _ in range(min(len(layers), prod(repeats[binomial] for binomial in support))):
                _stack(layers, 1 - fmpq_poly([weight]).left_shift(period))
    for chosen in combinations(distinct, rank - 1):
        basis = columns([integrand.direction, *(exponents for exponents, _ in chosen)])
        if basis.det():
            for n, *negated in basis.solve(starts).transpose().tolist():
                latest = max(latest, floor(n)) if all(entry <= 0 for entry in negated) else latest
    denominator = prod(layers, start=fmpq_poly([1]))
    return RationalBound(denominator, denominator.degree() + int(latest) + 1)
