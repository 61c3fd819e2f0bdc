"""`diagnum verify`: the expansion against exact coefficients."""

from __future__ import annotations

from typing import Any

from ..reading import read_problem
from ..reading.settings import checked_method, checked_seed, checked_solver, checked_terms, whole
from ..report.verification.result import Verification
from ..studies.verification.rounds import MOST_COUNT, verification
from .timeouts import timed

_MOST_DIGITS = 1000


@timed
def verify(
    function: Any,
    direction: Any = None,
    variables: Any = None,
    *,
    terms: int | None = None,
    count: int | None = None,
    digits: int = 30,
    method: str = "auto",
    solver: str = "auto",
    seed: int = 0,
    timeout: float | None = None,
) -> Verification:
    """Compare the asymptotics with exact coefficients. A disagreement is the result's `verdict`, not an exception.

    terms:   how many orders to tabulate; by default 3, or 1 where more would be costly
    count:   how many exact coefficients to use; by default a second's worth, and ten if those do not agree
    digits:  the most digits on which to compare the constants

    The other arguments are those of `asymptotics`.
    """
    terms = None if terms is None else checked_terms(terms)
    count = None if count is None else whole("the count", count, 2, MOST_COUNT)
    digits, solver, seed = whole("digits", digits, 1, _MOST_DIGITS), checked_solver(solver), checked_seed(seed)
    method = checked_method(method, solver)
    return verification(read_problem(function, direction, variables), terms, count, digits, method, solver, seed)
