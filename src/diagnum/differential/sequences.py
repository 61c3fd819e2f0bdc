"""The recurrence of the user's own sequence: the diagonal times factorials, after any first terms that are given."""

from __future__ import annotations

from flint import fmpq, fmpz_poly

from ..errors import Reason, Refusal
from ..extraction.sequence import with_factorials
from ..problem import Problem
from .derive import EFFORT, recurrence_of
from .effort import Effort
from .equation import DifferentialEquation
from .least import least_equation, short_recurrence
from .prove.closure import product
from .recurrences import Recurrence

_MOST_DEGREE = 400


def _of_factorials(problem: Problem) -> Recurrence:
    """From one term to the next, each factorial gains a few linear factors."""
    if sum(f.slope * problem.stride * abs(f.exponent) for f in problem.factorials) > _MOST_DEGREE:
        raise Refusal(Reason.TOO_LARGE, f"The factorials would give the recurrence a degree above {_MOST_DEGREE}.")
    sides = [fmpz_poly([-1]), fmpz_poly([1])]
    for factorial in problem.factorials:
        slope = int(factorial.slope * problem.stride)
        for k in range(1, slope + 1):
            sides[factorial.exponent < 0] *= fmpz_poly([int(factorial.offset) + k, slope]) ** abs(factorial.exponent)
    return Recurrence(tuple(sides), len(problem.initial))


def of_sequence(problem: Problem, diagonal: DifferentialEquation) -> tuple[Recurrence, DifferentialEquation]:
    """For the terms at n = stride·m, given the equation of the bare diagonal."""
    recurrence = recurrence_of(diagonal)
    if not problem.factorials and not problem.initial:
        return recurrence, diagonal

    def terms(count: int) -> list[fmpq]:
        return with_factorials(problem, diagonal.terms(count))

    recurrence = short_recurrence(product(recurrence, _of_factorials(problem), Effort(EFFORT)), terms)
    proof = [*diagonal.proof, "The sequence is that diagonal times a term whose ratio is a rational function of n."]
    return recurrence, least_equation(recurrence.operator(), terms, proof, diagonal.assumptions)
