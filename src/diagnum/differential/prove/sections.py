"""Every k-th coefficient of a rational function of one variable.

Past the degree of the function, its coefficients are sums of polynomials in n times powers αⁿ, over the reciprocals α
of its poles. Every k-th one is then such a sum over the αᵏ, which are the eigenvalues of a companion matrix's power.
"""

from __future__ import annotations

from flint import fmpq_mat, fmpq_poly

from ...algebra.polynomials import terms_of
from ..effort import Effort
from ..integrand import Integrand
from .binomials import RationalBound


def section_bound(integrand: Integrand, effort: Effort) -> RationalBound:
    """For the integrand of a rational function of one variable. Raises Refusal."""
    (step,), denominator, excess = integrand.direction, fmpq_poly([1]), int(integrand.numerator.total_degree())
    for factor, order in integrand.factors:
        terms, size = terms_of(factor), int(factor.total_degree())
        bits = step * (1 + max(value.height_bits() for value in terms.values()))
        effort.spend(size**3 * (1e-7 * step.bit_length() + 3e-10 * bits) * int(order), "raise the poles to a power")
        companion = fmpq_mat(size, size)
        for k in range(size):
            companion[0, k] = -terms.get((k + 1,), 0)
            if k:
                companion[k, k - 1] = 1
        denominator *= fmpq_poly((companion**step).charpoly().coeffs()[::-1]) ** int(order)
        excess -= size * int(order)
    return RationalBound(denominator, denominator.degree() + max(0, excess // step + 1))
