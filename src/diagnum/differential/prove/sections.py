"""Every k-th coefficient of a rational function of one variable.

Past the degree of the function, its coefficients are sums of polynomials in n times powers αⁿ, over the reciprocals α
of its poles. Every k-th one is then such a sum over the αᵏ, which are the eigenvalues of a companion matrix's power.
"""

from __future__ import annotations

from math import gcd

from flint import fmpq_mat, fmpq_poly, fmpz_poly

from ...algebra.polynomials import terms_of
from ...numbers.number_field import primitive
from ..effort import Effort
from ..integrand import Integrand
from .binomials import RationalBound


def _powers_of_the_poles(factor: fmpq_poly, step: int, effort: Effort) -> fmpq_poly:
    """A polynomial that has each of them as a root."""
    shared = gcd(factor.numer().deflation()[1], step)
    factor, step = fmpq_poly(factor.coeffs()[::shared]), step // shared
    if order := primitive(factor).is_cyclotomic():
        return fmpq_poly(fmpz_poly.cyclotomic(order // gcd(order, step)))
    size, bits = factor.degree(), step * (1 + max(value.height_bits() for value in factor.coeffs()))
    effort.spend(size**3 * (1e-7 * step.bit_length() + 3e-10 * bits), "raise the poles to a power")
    companion = fmpq_mat(size, size)
    for k in range(size):
        companion[0, k] = -factor[k + 1]
        if k:
            companion[k, k - 1] = 1
    return fmpq_poly((companion**step).charpoly().coeffs()[::-1])


def section_bound(integrand: Integrand, effort: Effort) -> RationalBound:
    """For the integrand of a rational function of one variable, whose factors have simple roots and share none.

    Poles that have the same power give one pole, of the highest of their orders. Raises Refusal.
    """
    (step,), excess = integrand.direction, int(integrand.numerator.total_degree())
    denominator = fmpq_poly([1])
    for factor, order in integrand.factors:
        terms, size = terms_of(factor), int(factor.total_degree())
        powers = _powers_of_the_poles(fmpq_poly([terms.get((k,), 0) for k in range(size + 1)]), step, effort)
        simple = powers / powers.gcd(powers.derivative())
        effort.spend(1e-9 * (simple.degree() * int(order)) ** 2 * simple.numer().height_bits(), "multiply the poles")
        own = simple ** int(order)
        denominator *= own / own.gcd(denominator)
        excess -= size * int(order)
    return RationalBound(denominator / denominator[0], denominator.degree() + max(0, excess // step + 1))
