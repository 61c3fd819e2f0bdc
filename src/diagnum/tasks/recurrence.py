"""`diagnum recurrence`: the linear recurrence and the differential equation of a diagonal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpz_poly

from ..differential.derive import EFFORT, equation_of
from ..differential.sequences import of_sequence
from ..reading import read_problem
from ..report.recurrence import Recurrence, Table
from ..runtime.budget import seconds_left
from ..studies.terms import question_of
from .timeouts import timed

_FEWEST_TERMS = 8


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
    found, equation = of_sequence(problem, equation_of(question_of(problem), effort))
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
