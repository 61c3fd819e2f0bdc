"""Diagonals that are known to be rational functions, with a known denominator, so that a few exact terms fix them."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from flint import fmpq_poly

from ..algebra.graph import Node, add, monomial, multiply
from ..algebra.polynomials import TooLargeToExpand
from ..algebra.question import Question
from ..errors import attempted
from ..extraction.diagonal import diagonal_coefficients, estimate
from ..problem import Problem, bare_problem
from ..reductions.outcomes import Reduced
from .effort import Effort
from .integrand import Integrand
from .operators import series_of
from .powers import integrands_of
from .prove.binomials import RationalBound, rational_bound
from .prove.sections import section_bound

_SHORT_STEP = 12  # up to which a certificate is quick in one variable
_HIGH_DEGREE = 30  # from which continuing a fraction is slower than finding its poles
_SECONDS = 16.0


class RationalSeries(NamedTuple):
    numerator: fmpq_poly
    denominator: fmpq_poly
    proof: str


def is_a_long_section(problem: Problem) -> bool:
    return problem.function.is_rational and len(problem.steps) == 1 and problem.steps[0] > _SHORT_STEP


def fraction_of(problem: Problem, integrand: Integrand, effort: Effort, least_degree: int = 0) -> RationalSeries | None:
    """The diagonal of the problem, which is the integrand's, if that takes at most half of the effort."""
    is_section = is_a_long_section(problem)
    try:
        bound = attempted(section_bound if is_section else rational_bound, integrand, Effort(effort.left / 2))
    except TooLargeToExpand:
        return None
    if not isinstance(bound, RationalBound) or bound.denominator.degree() < least_degree:
        return None
    if (seconds := estimate(problem, bound.length)[0].seconds) > effort.left / 2:
        return None
    effort.spend(seconds, "find the first terms")
    numerator = series_of(diagonal_coefficients(problem, bound.length)).mul_low(bound.denominator, bound.length)
    cause = "are equally spaced in a rational series" if is_section else "count lattice points"
    proof = f"The terms {cause}, so their series is a rational function that {bound.length} of them fix."
    return RationalSeries(numerator, bound.denominator, proof)


def _graph(polynomial: fmpq_poly) -> Node:
    return add((monomial([(0, power)]), value) for power, value in enumerate(polynomial.coeffs()))


def as_a_fraction(question: Question) -> Reduced | None:
    """For a function in lowest terms. A diagonal that is a long fraction becomes a question in one variable."""
    (integrand,) = map(Integrand.without_stray_terms, integrands_of(question))
    if integrand.numerator.is_zero():
        return None
    found = attempted(fraction_of, bare_problem(question), integrand, Effort(_SECONDS), _HIGH_DEGREE)
    if not isinstance(found, RationalSeries):
        return None
    common = found.numerator.gcd(found.denominator)
    function = multiply([(_graph(found.numerator / common), 1), (_graph(found.denominator / common), -1)])
    name = next(name for name in ("t" + "_" * n for n in count()) if name not in question.names)
    return Reduced(Question(function, (1,), (name,)), f"{found.proof} Its variable is {name}.", is_tentative=True)
