"""A proved equation for a diagonal: a certificate is sought modulo a prime, and then checked exactly."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from math import gcd

from flint import fmpq, fmpq_poly

from ..algebra.fractions import as_fraction
from ..algebra.functions import is_algebraic
from ..algebra.polynomials import TooLargeToExpand, terms_of
from ..algebra.question import Question
from ..algebra.walks import monomials_in
from ..errors import Reason, Refusal, attempted
from ..extraction.diagonal import diagonal_coefficients, estimate
from ..problem import Problem, bare_problem
from .effort import Effort
from .equation import DifferentialEquation
from .find.dependence import guess_dependence
from .find.reduction import certificates
from .fractions import fraction_of, is_a_long_section
from .integrand import Integrand, level_of
from .least import least_equation
from .operators import ONE, Operator, in_derivatives, of_fraction
from .periods import MOST_PERIOD, spread
from .powers import integrands_of
from .prove.certificates import System, certified_system, system_of_sum
from .prove.closure import section
from .prove.elimination import first_dependence
from .prove.relations import Relations
from .recurrences import Recurrence

_EXACT_SECONDS = 0.05
_HIGH_DEGREE = 100
_STRAY = "No term of the numerator can reach the diagonal, so every coefficient is zero."


def certified_equation(question: Question, effort: Effort) -> DifferentialEquation:
    """Raises Refusal."""
    if not all(question.direction):
        raise Refusal(Reason.NOT_APPLICABLE, "A certificate needs a direction with no entry 0.")
    if equation := _of_long_fraction(question, effort):
        return equation
    try:
        integrands = attempted(integrands_of, question)
        if not isinstance(integrands, Refusal):
            return _of_integrands(question, integrands, effort)
    except TooLargeToExpand:
        raise Refusal(Reason.TOO_LARGE, "The function is too large for a certificate.") from None
    if question.dimension == 1 and is_algebraic(question.function):
        return _of_algebraic(question, effort)
    raise integrands


def _first_terms(problem: Problem, effort: Effort, count: int) -> list[fmpq]:
    effort.spend(estimate(problem, count)[0].seconds, f"find the {count:,} first terms that the equation leaves open")
    return diagonal_coefficients(problem, count)


def _of_long_fraction(question: Question, effort: Effort) -> DifferentialEquation | None:
    """In one variable the function is its own diagonal, and polynomials of a high degree need not be factored."""
    function = question.function
    if question.direction != (1,) or not function.is_rational:
        return None
    if all(exponents[0] < _HIGH_DEGREE for exponents in monomials_in(function)):
        return None
    try:
        sides = [terms_of(side) for side in as_fraction(function, 1)]
    except TooLargeToExpand:
        return None
    if (degree := max(k for side in sides for (k,) in side)) > MOST_PERIOD:
        return None
    operator = of_fraction(*(fmpq_poly([side.get((k,), 0) for k in range(degree + 1)]) for side in sides))
    terms = Recurrence.of(operator).unrolled(partial(_first_terms, bare_problem(question), effort))
    return DifferentialEquation(in_derivatives(operator), terms, ("The series is the rational function itself.",))


def _proved_operator(integrand: Integrand, effort: Effort) -> tuple[Operator, int]:
    """With the number of relations in its certificate."""
    dimension = len(integrand.direction)
    # Separate factors give sparser relations, but each way to share the order of the pole among them needs its own.
    if dimension <= 2 or sum(level_of(order) for _, order in integrand.factors) > dimension + 1:
        integrand = integrand.merged()
    relations = Relations(integrand)
    proposals = certificates(relations, effort)
    while True:  # a proposal fails only where the prime or the value of t was unlucky
        certificate = next(proposals)
        system = certified_system(relations, certificate, effort)
        # With a system the operator is certain to exist, so its search is worth more.
        if system and (operator := _operator_of(system, Effort(2 * effort.left))):
            return operator, len(certificate.relations)


def _operator_of(system: System, effort: Effort) -> Operator | None:
    """A small operator is quickest found exactly."""
    exact = attempted(first_dependence, system.rows(effort), Effort(min(_EXACT_SECONDS, effort.left)))
    if not isinstance(exact, Refusal):
        return exact
    operator = guess_dependence(system.rows(effort), effort)
    return operator if operator and system.implies(operator, effort) else None


def _of_integrands(question: Question, integrands: list[Integrand], effort: Effort) -> DifferentialEquation:
    integrands = [kept for kept in map(Integrand.without_stray_terms, integrands) if not kept.numerator.is_zero()]
    if not integrands:
        return DifferentialEquation(ONE, lambda count: [fmpq()] * count, (_STRAY,))
    if (period := gcd(*map(Integrand.period, integrands))) > MOST_PERIOD:
        raise TooLargeToExpand
    problem, integrands = bare_problem(question, period), [part.every(period) for part in integrands]
    equation = _of_fraction(problem, integrands, effort) or _by_certificates(problem, integrands, effort)
    return spread(equation, period)


def _of_fraction(problem: Problem, integrands: list[Integrand], effort: Effort) -> DifferentialEquation | None:
    """With few factors and short steps a certificate is quick, and needs fewer exact terms."""
    is_few = len(integrands[0].factors) <= len(problem.steps) + 1 and not is_a_long_section(problem)
    if len(integrands) > 1 or is_few or not (found := fraction_of(problem, integrands[0], effort)):
        return None
    operator = of_fraction(found.numerator, found.denominator)
    terms = Recurrence.of(operator).unrolled(partial(_first_terms, problem, effort))
    return DifferentialEquation(in_derivatives(operator), terms, (found.proof,))


def _by_certificates(problem: Problem, integrands: list[Integrand], effort: Effort) -> DifferentialEquation:
    operators, sizes = zip(*(_proved_operator(part, effort) for part in integrands), strict=True)
    operator: Operator | None = operators[0]
    if len(operators) > 1:
        operator = _operator_of(system_of_sum(operators), effort)
    if not operator:
        raise TooLargeToExpand
    used = f", with {sum(sizes)} of the identities among its fractions and their derivatives" if any(sizes) else ""
    proof = f"An operator of order {len(operator) - 1} follows exactly from differentiating the function{used}."
    return least_equation(operator, partial(_first_terms, problem, effort), [proof])


def _of_algebraic(question: Question, effort: Effort) -> DifferentialEquation:
    from .algebraic.radicals import minimal_relation, operator_of

    every_term = partial(diagonal_coefficients, Problem(question.function, question.names, (Fraction(1),)))
    operator = operator_of(minimal_relation(question.function, every_term), every_term)
    terms = partial(diagonal_coefficients, bare_problem(question))
    if (step := question.direction[0]) > 1:
        operator = section(Recurrence.of(operator), step, effort).from_earliest(terms).operator()
    return least_equation(operator, terms, ["An operator annihilates each root of the function's algebraic equation."])
