"""Exact diagonal coefficients. They share nothing with the asymptotic analysis but the graph, so they can test it."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import fmpq

from ..algebra.graph import Node
from ..errors import Reason, Refusal
from ..problem import Problem
from ..runtime.budget import seconds_left
from .combining import without_zero_steps
from .cost import MOST_MEMORY, Cost, Method, Sizes, corner, origin_values
from .planning import plan
from .values import Value

MOST_COUNT = 10_000_000
MOST_SECONDS = 3600.0  # where the caller has set no time limit
_DOUBT = 5  # an estimate may be too high by this factor, and must not refuse work that would fit a time limit


@lru_cache(maxsize=2)  # callers ask what they can afford, then ask for it
def _plan(function: Node, steps: tuple[int, ...]) -> Method:
    if function.is_rational:
        return plan(function, steps)
    from .general.planning import General

    return General(function, steps)


def estimate(problem: Problem, count: int) -> tuple[Cost, str]:
    """What `count` coefficients would cost, and the method in words."""
    if count < 2:
        return Cost(0.0, 0.0), "evaluation at the origin"
    method = _plan(problem.function, problem.steps)
    return method.cost(count), method.describe(count)


def term_bits(problem: Problem, count: int) -> float:
    """About the most bits in one of the first `count` coefficients."""
    if problem.function.is_rational:
        return _sizes(problem.function, problem.steps).bits(count)
    from .general.estimates import Growth

    return Growth(problem.function).bits(corner(problem.steps, count))


@lru_cache(maxsize=1)
def _sizes(function: Node, steps: tuple[int, ...]) -> Sizes:
    return Sizes(*without_zero_steps(function, steps))


def _largest_count(cost_of: Callable[[int], Cost], seconds: float) -> int:
    def fits(count: int) -> bool:
        return count <= MOST_COUNT and (cost := cost_of(count)).seconds <= seconds and cost.memory <= MOST_MEMORY

    low, high = 1, 2
    while fits(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def affordable_count(problem: Problem, seconds: float) -> int:
    """How many coefficients fit in memory and in about `seconds`. The same on every machine and in every run."""
    return _largest_count(_plan(problem.function, problem.steps).cost, seconds) if seconds > 0 else 0


def diagonal_values(problem: Problem, count: int) -> list[Value]:
    """f[problem.steps·m] for m < count. Refuses at once if they would not fit in memory or in the time allowed."""
    if count < 2 and problem.function.is_rational:
        return [origin_values(problem.function)[problem.function]] * count
    if count < 2:
        return _plan(problem.function, tuple(min(step, 1) for step in problem.steps)).run(2)[:count]
    check_fit(count, lambda size: estimate(problem, size)[0])
    return _plan(problem.function, problem.steps).run(count)


def diagonal_coefficients(problem: Problem, count: int) -> list[fmpq]:
    """The same, for a caller that needs rational numbers."""
    values = diagonal_values(problem, count)
    rational = [value for value in values if isinstance(value, fmpq)]
    if len(rational) < count:
        raise Refusal(Reason.NOT_APPLICABLE, "The coefficients are not known to be rational.")
    return rational


def excess(cost: Cost) -> str | None:
    """Which limit the work would pass, in words that follow "would"."""
    left = seconds_left()
    if cost.memory > MOST_MEMORY:
        return f"need about {cost.memory / 1e9:.2g} GB of memory, and the limit is {MOST_MEMORY / 1e9:g} GB"
    if cost.seconds > (MOST_SECONDS if left is None else _DOUBT * left + 1):
        limit = "which is more than is left" if left is not None else "and over an hour needs an explicit timeout"
        return f"take about {cost.seconds:.2g} s, {limit}"
    return None


def check_fit(count: int, cost_of: Callable[[int], Cost], about: str = "About") -> None:
    if need := f"pass the limit of {MOST_COUNT:,}" if count > MOST_COUNT else excess(cost_of(count)):
        left = seconds_left()
        fitting = _largest_count(cost_of, MOST_SECONDS if left is None else left)
        raise Refusal(Reason.TOO_LARGE, f"{count:,} exact coefficients would {need}. {about} {fitting:,} would fit.")
