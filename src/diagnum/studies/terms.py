"""Long runs and far terms: by a proved recurrence where that is cheaper than the series, and never by a guessed one."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from ..algebra.polynomials import TooLargeToExpand, expand
from ..algebra.question import Question
from ..algebra.walks import rename
from ..errors import InputError, Reason, Refusal, attempted
from ..extraction.cost import MOST_MEMORY, Cost, number_bytes, product_seconds
from ..extraction.diagonal import MOST_COUNT, check_fit, diagonal_values, estimate, excess, term_bits
from ..extraction.far import far_coefficient
from ..extraction.sequence import factor_at, factorial_bits, listing_cost, sequence_terms, with_factorials
from ..extraction.values import Value
from ..problem import Problem
from ..runtime.budget import seconds_left

if TYPE_CHECKING:
    from ..differential.equation import DifferentialEquation
    from ..differential.recurrences import Recurrence

_LEAST_SECONDS = 0.5  # of the direct way, for a recurrence to be worth looking for
_LEAST_COUNT = 30  # below which finding the recurrence needs as many terms
_MOST_EFFORT = 20.0


def question_of(problem: Problem) -> Question:
    """For an equation. A function that is not rational loses the variables in which the direction is 0."""
    question = problem.question()
    if problem.function.is_rational or all(problem.steps):
        return question
    from ..analytic.origin import at_zero

    kept = [index for index, step in enumerate(problem.steps) if step]
    function = at_zero(problem.function, set(range(question.dimension)) - set(kept))
    return question.about(rename(function, {old: new for new, old in enumerate(kept)}), kept)


def _proved_recurrence(problem: Problem, count: int) -> tuple[Recurrence, DifferentialEquation] | None:
    """The search may spend a third of what the direct way would."""
    direct = estimate(problem, min(count, MOST_COUNT))[0]
    seconds = direct.seconds if direct.memory <= MOST_MEMORY and count <= MOST_COUNT else math.inf
    if seconds < _LEAST_SECONDS or count < _LEAST_COUNT:
        return None
    from ..differential.derive import proved_equation
    from ..differential.operators import from_derivatives
    from ..differential.recurrences import Recurrence

    effort = min(seconds / 3, _MOST_EFFORT, (seconds_left() or math.inf) / 2)
    equation = attempted(proved_equation, question_of(problem), effort)
    if isinstance(equation, Refusal) or equation.assumptions:
        return None
    return Recurrence.of(from_derivatives(equation.coefficients)), equation


def _bits_of(recurrence: Recurrence, index: int) -> float:
    """Of its coefficients at an index."""
    return max(part.height_bits() + part.degree() * math.log2(index + 2) for part in recurrence.coefficients)


def first_terms(problem: Problem, count: int) -> list[Value]:
    """a(stride·m) for m < count."""
    if excess(estimate(problem, count)[0]):  # no recurrence helps if the terms themselves do not fit
        check_fit(count, partial(listing_cost, problem), "At most")
    if not (found := _proved_recurrence(problem, count)):
        return sequence_terms(problem, count)
    recurrence, equation = found

    def cost(size: int) -> Cost:
        each = 3e-6 + 3 * product_seconds(term_bits(problem, size) / 2, _bits_of(recurrence, size))
        return listing_cost(problem, size).plus(Cost(size * (recurrence.order + 1) * each, 0))

    check_fit(count, cost)
    return with_factorials(problem, equation.terms(count))


def _require_fit(cost: Cost, n: int) -> None:
    if need := excess(cost):
        raise Refusal(Reason.TOO_LARGE, f"The term at n = {n:,} would {need}.")


def _far_diagonal(problem: Problem, m: int) -> Value:
    if len(problem.steps) == 1 and problem.function.is_rational:
        with suppress(TooLargeToExpand):
            return far_coefficient(expand(problem.function, 1), m * problem.steps[0])
    n = m * problem.stride
    _require_fit(Cost(0, 4 * number_bytes(term_bits(problem, m + 1))), n)
    if not (found := _proved_recurrence(problem, m + 1)):
        _require_fit(estimate(problem, m + 1)[0] if m < MOST_COUNT else Cost(0, 100.0 * MOST_COUNT * m), n)
        return diagonal_values(problem, m + 1)[m]
    recurrence, terms, m = found[0].thinned(found[1].terms, m)
    bits, order = m * _bits_of(recurrence, m) / 2, recurrence.order + 1
    seconds = m * order**2 * 1e-6 + order**3 * math.log2(m + 1) * product_seconds(bits, bits) / 8
    _require_fit(Cost(seconds, (order**2 + 8) * number_bytes(bits)), n)
    return recurrence.far_term(terms, m)


def term_at(problem: Problem, n: int) -> Value:
    """a(n)."""
    m, rest = divmod(n, problem.stride)
    if rest:
        raise InputError(f"n must be a multiple of {problem.stride}, or direction·n is not whole")
    if m < len(problem.initial):
        return problem.initial[m]
    bits = factorial_bits(problem, m)
    _require_fit(Cost(30 * product_seconds(bits, bits), 8 * number_bytes(bits)), n)
    return _far_diagonal(problem, m) * factor_at(problem, m)
