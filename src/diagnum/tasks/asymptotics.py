"""The main job, as a function."""

from __future__ import annotations

from typing import Any

from ..analysis.pipeline import investigate
from ..answer import Answer, answer_to
from ..reading import read_problem
from ..reading.settings import checked_digits, checked_method, checked_seed, checked_solver, checked_terms
from .timeouts import timed


@timed
def asymptotics(
    function: Any,
    direction: Any = None,
    variables: Any = None,
    *,
    digits: int = 15,
    terms: int = 1,
    method: str = "auto",
    solver: str = "auto",
    exact: bool = False,
    seed: int = 0,
    timeout: float | None = None,
) -> Answer:
    """The asymptotics of the coefficients f[direction·n] of a generating function, as n → ∞.

    function:   text, a SymPy expression, a python-flint polynomial, or an expression in `diagnum.variables`
    direction:  as (3, 2), {"x": 3, "y": 2} or "3,2"; all ones by default
    variables:  their order; alphabetical by default, with x2 before x10
    digits:     how many digits every ball holds
    terms:      how many successive orders in n to give, from the first that does not vanish
    method:     "points" for critical points, "recurrence" for the differential equation, "auto" for the cheapest proof
    solver:     what proposes the critical points: "auto", "numpy", "phcpy" or "groebner"
    exact:      whether to add minimal polynomials and closed forms, as `Answer.exact`
    seed:       for the solvers' random choices
    timeout:    seconds after which to refuse, even in the middle of one long step

    Raises InputError for bad input, and Refusal when the asymptotics of a valid function cannot be established.
    """
    digits, terms, solver = checked_digits(digits), checked_terms(terms), checked_solver(solver)
    seed, method = checked_seed(seed), checked_method(method, solver)
    problem = read_problem(function, direction, variables)
    investigation = investigate(problem, solver, seed, method=method)
    return answer_to(investigation, digits, terms, solver, exact)
