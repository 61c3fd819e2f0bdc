"""`diagnum recurrence`: the linear recurrence and the differential equation of a diagonal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpz_poly

from ..algebra.graph import rename
from ..algebra.question import Question
from ..differential.derive import EFFORT, equation_of
from ..differential.sequences import of_sequence
from ..problem import Problem
from ..reading import read_problem
from ..report.recurrence import Recurrence, Table
from ..runtime.budget import seconds_left
from .timeouts import timed

_FEWEST_TERMS = 8


def _question(problem: Problem) -> Question:
    question = Question(problem.function, problem.steps, problem.variables)
    if problem.function.is_rational or all(problem.steps):
        return question
    from ..analytic.origin import at_zero

    kept = [index for index, step in enumerate(problem.steps) if step]
    function = at_zero(problem.function, set(range(question.dimension)) - set(kept))
    return question.about(rename(function, {old: new for new, old in enumerate(kept)}), kept)


def _table(polynomials: Sequence[fmpz_poly]) -> Table:
    return tuple(tuple(map(int, part.coeffs())) for part in polynomials)


@timed
def recurrence(
    function: Any, direction: Any = None, variables: Any = None, *, timeout: float | None = None
) -> Recurrence:
    """A linear recurrence of f[direction·n], and the differential equation of its generating function.

    They are proved where a certificate is within reach, or else guessed and `conditional`. A long `timeout` widens
    the reach. The other arguments are those of `asymptotics`.
    """
    problem = read_problem(function, direction, variables)
    effort = max(EFFORT, round((seconds_left() or 0) / 5))
    found, equation = of_sequence(problem, equation_of(_question(problem), effort))
    valid_from = max(0, found.valid_from)
    return Recurrence(
        problem.reading,
        problem.variables,
        problem.direction,
        problem.stride,
        _table(found.coefficients),
        valid_from,
        _table(equation.coefficients),
        tuple(equation.terms(max(_FEWEST_TERMS, found.start, valid_from + found.order))),
        equation.proof,
        equation.assumptions,
        problem.warnings,
        problem.translation,
    )
