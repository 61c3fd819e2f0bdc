"""A proved rate for an error that is exponentially smaller, where it comes from the other poles of one variable."""

from __future__ import annotations

from functools import reduce
from math import prod

from flint import acb, acb_poly, arb, fmpq_mpoly, fmpq_poly, fmpz_poly

from ..algebra.polynomials import TooLargeToExpand, expand
from ..algebra.univariate import size_of
from ..critical.expand.contributions import Contributions
from ..findings import Findings
from ..numbers.algebraic import TooComplicated
from ..numbers.precision import working_precision
from ..numbers.roots import positive_root
from ..report.numbers import upper_bound
from ..series.factorials import Factorials
from ..series.parts import Part
from ..series.plans import Plan, Product, growth_of
from .expansion import ExactExpansion

_BITS = 192
_FEW_BITS = 1000  # in all the coefficients
_MOST_BITS = 512
_MOST_DEGREE = 200  # of what has to be factored
_MOST_PAIRS = 12_000  # of roots of one factor, in all: isolating them takes time in proportion


def decay_of(plan: Plan, findings: Findings) -> str | None:
    """A decimal δ < 1 for which the error is O((δ·growth)^n), or "0" if there is none for large n."""
    if findings.error_power is not None or findings.status != "proved" or not findings.terms:
        return None
    with working_precision(_BITS):
        if not growth_of(plan).overlaps(findings.growth**findings.stride):
            return None
        rest = _rest(plan)
        # The equation leaves out a pole that is a little further, where the points could not tell and kept it.
        if findings.method == "recurrence" and not ExactExpansion(plan).is_level():
            return None
        if rest.is_zero():
            return "0"
        # Strictly above the ratio, so that it absorbs every power of n.
        ratio = positive_root(rest.upper() / growth_of(plan), findings.stride) * (1 + arb(2) ** -100)
        bounds = (upper_bound(ratio, digits) for digits in (3, 6, 12, 24))
        return next((bound for bound in bounds if arb(bound) < 1), None)


def _largest(rates: list[arb]) -> arb:
    return reduce(arb.max, rates, arb(0))


def _rest(plan: Plan) -> arb:
    """At least the growth rate of the coefficients less all the orders of their expansion."""
    if isinstance(plan, Part):
        return _rest_of_part(plan)
    rests = [_rest(part) for part in plan.parts]
    if not isinstance(plan, Product):
        return _largest([*rests, *map(growth_of, plan.smaller), *map(arb, plan.bounds)])
    rates = [growth_of(part) for part in plan.parts]
    return _largest([rest / rate for rest, rate in zip(rests, rates, strict=True)]) * prod(rates)


def _rest_of_part(part: Part) -> arb:
    if isinstance(part, Factorials):  # its expansion has no error, or the answer's would not be exponentially small
        return arb(0)
    if not isinstance(part, Contributions) or part.diagonal.dimension > 1 or not part.question.function.is_rational:
        raise TooComplicated
    if max(map(size_of, [*part.diagonal.factors, part.diagonal.numerator])) > _MOST_DEGREE:
        raise TooComplicated
    try:
        poles = [factor for factor, _ in expand(part.question.function, 1).factors]
        zeros = [expand(factor, 1).numerator for factor in part.diagonal.factors]
    except TooLargeToExpand:
        raise TooComplicated from None
    factors = _irreducibles(poles + zeros)
    if sum(factor.deflation()[0].degree() ** 2 for factor in factors if not factor.is_cyclotomic()) > _MOST_PAIRS:
        raise TooComplicated
    moduli = [modulus for factor in factors for modulus in _moduli(factor)]
    radii = [site.orbit.anchor.radii()[0] for site in part.sites]
    limit = min(radius.upper() for radius in radii) * (1 + arb(2) ** -120)
    further = [modulus for modulus in moduli if modulus > limit]
    # Every contributing point is one of these roots and is within the limit, so if the counts agree no other root is.
    if len(moduli) - len(further) != part.point_count or not all(radius < limit for radius in radii):
        raise TooComplicated
    return _largest([modulus ** -part.diagonal.direction[0] for modulus in further])


def _irreducibles(polynomials: list[fmpq_mpoly]) -> list[fmpz_poly]:
    found: dict[tuple, fmpz_poly] = {}
    for polynomial in polynomials:
        dense = fmpq_poly([polynomial[k,] for k in range(polynomial.total_degree() + 1)])
        found |= {tuple(factor.coeffs()): factor for factor, _ in dense.numer().factor()[1]}
    return list(found.values())


def _moduli(irreducible: fmpz_poly) -> list[arb]:
    """Those of all its roots."""
    if irreducible.is_cyclotomic():
        return [arb(1)] * irreducible.degree()
    deflated, period = irreducible.deflation()
    return [abs(root).root(period) for root in _roots(deflated)] * period


def _roots(irreducible: fmpz_poly) -> list[acb]:
    """FLINT's own isolation goes on until it succeeds, which for a tight cluster can take minutes."""
    if irreducible.degree() > 1 and irreducible.degree() * irreducible.height_bits() > _FEW_BITS:
        try:
            acb_poly(irreducible).roots(maxprec=_MOST_BITS)
        except ValueError:
            raise TooComplicated from None
    return [root for root, _ in irreducible.complex_roots()]
