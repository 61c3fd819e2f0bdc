"""How many orders and how many exact coefficients a verification uses."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ...analysis.pipeline import investigate
from ...closed_forms.doubts import settled_findings
from ...errors import Reason, Refusal
from ...extraction.diagonal import affordable_count
from ...extraction.sequence import sequence_terms
from ...extraction.values import as_number
from ...findings import Findings
from ...numbers.precision import working_precision
from ...problem import Problem
from ...report.verification.result import Verification
from ...runtime.budget import seconds_left
from .horizon import Horizon, horizon_of
from .verdict import compare, fitting_bits

MOST_COUNT = 100_000
_USUAL_TERMS, _MOST_DIMENSION_FOR_TERMS = 3, 8
_ROUNDS = ((1.0, 400), (10.0, 2000))  # seconds, and the most coefficients in each residue class
_GOOD_DIGITS = 10  # of agreement, at which the first round is enough
_SPARE_DIGITS = 60  # extrapolation magnifies the error in the growth rate


def verification(
    problem: Problem, terms: int | None, count: int | None, digits: int, method: str, solver: str, seed: int
) -> Verification:
    findings, horizon = _findings(problem, digits + _SPARE_DIGITS, terms, method, solver, seed), horizon_of(problem)

    def judged(count: int) -> Verification:
        exact = sequence_terms(problem, count)  # never by a recurrence, which the method under test may share
        with working_precision(fitting_bits(findings)):
            return compare(findings, list(map(as_number, exact)), digits, horizon)

    first, *larger = [count] if count else _usual_counts(problem, findings, horizon)
    result = judged(first)
    if larger and (result.verdict != "agrees" or (findings.terms and (result.agreeing_digits or 0) < _GOOD_DIGITS)):
        with suppress(Refusal):  # if the time runs out, the first verdict stands
            result = judged(larger[0])
    return replace(result, warnings=problem.warnings)


def _findings(problem: Problem, digits: int, terms: int | None, method: str, solver: str, seed: int) -> Findings:
    investigation = investigate(problem, solver, seed, method=method)
    if terms is None and len(problem.variables) <= _MOST_DIMENSION_FOR_TERMS:
        try:
            return settled_findings(investigation, digits, _USUAL_TERMS)
        except Refusal as refusal:
            if refusal.reason is not Reason.TOO_LARGE:
                raise
    return settled_findings(investigation, digits, terms or 1)


def _usual_counts(problem: Problem, findings: Findings, horizon: Horizon) -> list[int]:
    turns = [(term.turn * findings.stride).denominator for term in findings.terms if term.turn is not None]
    classes = max(1, findings.period // findings.stride, *turns)
    left, past_the_degree = seconds_left(), 2 * horizon.onset // findings.stride
    counts = {
        min(
            affordable_count(problem, seconds if left is None else min(seconds, left / 4)),
            most * classes + past_the_degree,
            MOST_COUNT,
        )
        for seconds, most in _ROUNDS
    }
    return sorted(max(1, count) for count in counts)
