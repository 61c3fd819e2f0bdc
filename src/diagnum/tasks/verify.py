"""`diagnum verify`: the expansion against exact coefficients."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..analysis.pipeline import Investigation, investigate
from ..errors import Reason, Refusal
from ..extraction.diagonal import affordable_count, diagonal_coefficients
from ..findings import Findings
from ..problem import Problem
from ..reading import read_problem
from ..reading.settings import checked_seed, checked_solver, checked_terms, checked_timeout, whole
from ..runtime.budget import seconds_left, time_limit
from ..studies.verification.verdict import Verification, compare

_USUAL_TERMS, _MOST_DIMENSION_FOR_TERMS = 3, 8
_ROUNDS = ((1.0, 400), (10.0, 2000))  # seconds, and the most coefficients in each residue class
_MOST_COUNT = 100_000
_MOST_DIGITS = 1000
_SPARE_DIGITS = 60  # extrapolation magnifies the error in the growth rate


def verify(
    function: Any,
    direction: Any = None,
    variables: Any = None,
    *,
    terms: int | None = None,
    count: int | None = None,
    digits: int = 30,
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
    count = None if count is None else whole("the count", count, 2, _MOST_COUNT)
    digits, solver, seed = whole("digits", digits, 1, _MOST_DIGITS), checked_solver(solver), checked_seed(seed)
    with time_limit(checked_timeout(timeout)):
        problem = read_problem(function, direction, variables)
        findings = _findings(investigate(problem, solver, seed), digits + _SPARE_DIGITS, terms)
        first, *larger = [count] if count else _usual_counts(problem, findings)
        result = compare(findings, diagonal_coefficients(problem, first), digits)
        if larger and result.verdict != "agrees":
            with suppress(Refusal):  # if the time runs out, the first verdict stands
                result = compare(findings, diagonal_coefficients(problem, larger[0]), digits)
    return replace(result, warnings=problem.warnings)


def _findings(investigation: Investigation, digits: int, terms: int | None) -> Findings:
    if terms is None and len(investigation.problem.variables) <= _MOST_DIMENSION_FOR_TERMS:
        try:
            return investigation.findings(digits, _USUAL_TERMS)
        except Refusal as refusal:
            if refusal.reason is not Reason.TOO_LARGE:
                raise
    return investigation.findings(digits, terms or 1)


def _usual_counts(problem: Problem, findings: Findings) -> list[int]:
    turns = [(term.turn * findings.stride).denominator for term in findings.terms if term.turn is not None]
    classes = max(1, findings.period // findings.stride, *turns)
    left = seconds_left()
    counts = {
        min(affordable_count(problem, seconds if left is None else min(seconds, left / 4)), most * classes, _MOST_COUNT)
        for seconds, most in _ROUNDS
    }
    return sorted(max(1, count) for count in counts)
