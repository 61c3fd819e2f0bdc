"""Exact diagonal coefficients. They share nothing with the asymptotic analysis but the graph, so they can test it."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from ..algebra.graph import Node
from ..errors import Reason, Refusal
from ..problem import Problem
from ..runtime.budget import seconds_left
from .cost import Cost, Method, origin_values
from .planning import MOST_MEMORY, plan

MOST_COUNT = 10_000_000
MOST_SECONDS = 3600.0  # where the caller has set no time limit
_DOUBT = 5  # an estimate may be too high by this factor, and must not refuse work that would fit a time limit


@lru_cache(maxsize=2)  # callers ask what they can afford, then ask for it
def _plan(function: Node, steps: tuple[int, ...]) -> Method:
    return plan(function, steps)


def estimate(problem: Problem, count: int) -> tuple[Cost, str]:
    """What `count` coefficients would cost, and the method in words."""
    if count < 2:
        return Cost(0.0, 0.0), "evaluation at the origin"
    method = _plan(problem.function, problem.steps)
    return method.cost(count), method.describe(count)


def affordable_count(problem: Problem, seconds: float) -> int:
    """How many coefficients fit in memory and in about `seconds`. The same on every machine and in every run."""
    if seconds <= 0:
        return 0
    method = _plan(problem.function, problem.steps)

    def fits(count: int) -> bool:
        cost = method.cost(count)
        return count <= MOST_COUNT and cost.seconds <= seconds and cost.memory <= MOST_MEMORY

    low, high = 1, 2
    while fits(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def diagonal_coefficients(problem: Problem, count: int) -> list[fmpq]:
    """f[problem.steps·m] for m < count. Refuses at once if they would not fit in memory or in the time allowed."""
    if count < 2:
        return [origin_values(problem.function)[problem.function]] * count
    _check_fit(problem, count)
    return _plan(problem.function, problem.steps).run(count)


def _check_fit(problem: Problem, count: int) -> None:
    left = seconds_left()
    allowed = MOST_SECONDS if left is None else left
    cost = estimate(problem, min(count, MOST_COUNT))[0]
    if count > MOST_COUNT:
        need = f"pass the limit of {MOST_COUNT:,}"
    elif cost.memory > MOST_MEMORY:
        need = f"need about {cost.memory / 1e9:.2g} GB of memory, and the limit is {MOST_MEMORY / 1e9:g} GB"
    elif cost.seconds > (allowed if left is None else _DOUBT * left + 1):
        limit = "which is more than is left" if left is not None else "and over an hour needs an explicit timeout"
        need = f"take about {cost.seconds:.2g} s, {limit}"
    else:
        return
    fitting = affordable_count(problem, allowed)
    raise Refusal(Reason.TOO_LARGE, f"{count:,} exact coefficients would {need}. About {fitting:,} would fit.")
