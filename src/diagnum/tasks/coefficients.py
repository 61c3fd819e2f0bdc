"""`diagnum coefficients`: the exact terms."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..extraction.diagonal import MOST_COUNT
from ..reading import read_problem
from ..reading.settings import whole
from ..report.coefficients import Coefficients, coefficients_of
from ..studies.terms import first_terms, term_at
from .timeouts import timed

_USUAL_COUNT = 10
_MOST_INDEX = 10**30
_MOST_DIGITS = 10_000


@timed
def coefficients(
    function: Any,
    direction: Any = None,
    variables: Any = None,
    *,
    count: int | None = None,
    at: int | None = None,
    digits: int = 15,
    timeout: float | None = None,
) -> Coefficients:
    """The coefficients f[direction·n], exactly, as a sequence. The other arguments are those of `asymptotics`.

    count:   how many, from n = 0; by default 10
    at:      instead, the one n whose term is wanted
    digits:  of the ball that comes with a coefficient that is not rational

    Refuses if they would need more than 2 GB, or far more time than `timeout` (an hour, if there is none).
    """
    if at is not None and count is not None:
        raise InputError("give either a count or one index, not both")
    count = whole("the count", _USUAL_COUNT if count is None else count, 1, MOST_COUNT)
    at = None if at is None else whole("the index", at, 0, _MOST_INDEX)
    digits = whole("digits", digits, 1, _MOST_DIGITS)
    problem = read_problem(function, direction, variables)
    return coefficients_of(problem, first_terms(problem, count) if at is None else [term_at(problem, at)], at, digits)
