"""The pipeline: reduce, propose, certify and prove (once), then expand (to any digits and any order)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from flint import arb

from ..errors import Reason, Refusal, attempted
from ..findings import Findings
from ..numbers.growth import decimal_above
from ..numbers.precision import with_enough_precision, working_precision
from ..numbers.roots import positive_root
from ..problem import Problem
from ..records import filled
from ..runtime.budget import seconds_left, time_limit
from ..series.orders import Settle, expand_plan
from ..series.parts import Part, Request
from ..series.plans import Plan, is_proved, is_zero, leaves, product_of
from .assembly import findings_of
from .planning import Planner, together
from .second_opinion import (
    doubts_in,
    is_a_long_line,
    is_slow,
    less_doubtful,
    may_be_slow,
    may_cancel_along_the_step,
    may_settle_doubts,
    with_the_points_of,
)

_SEARCH_BITS = 64
_OPTIONAL_EFFORT = 1.0
_TIMEOUT_SHARE = 12  # a timeout above a minute raises the effort in proportion


@dataclass
class Investigation:
    """A problem with the plan that answers it. Where that plan cannot be expanded, another takes its place."""

    problem: Problem
    plan: Plan
    reductions: tuple[str, ...]
    checks: tuple[str, ...]
    request: Request

    def findings(self, digits: int = 15, terms: int = 1, settle: Settle | None = None) -> Findings:
        """What critical points give, unless the differential equation gives it sooner or more exactly."""
        if self.request.method != "auto" or is_zero(self.plan):
            return self._findings(digits, terms, settle)
        if may_be_slow(self.plan, terms) and (sooner := self._sooner(digits, terms, settle)):
            return sooner
        found = attempted(self._findings, digits, terms, settle)
        if isinstance(found, Refusal):
            return self._instead(found, digits, terms, settle)
        if self._is_one_equation or not doubts_in(found):
            return found
        from .zero_classes import with_zero_classes

        if settled := with_zero_classes(found, self.problem):
            return settled
        second = self._in_spare_time(digits, terms, settle) if may_settle_doubts(self.plan) else None
        return less_doubtful(found, second) if second else found

    def _sooner(self, digits: int, terms: int, settle: Settle | None) -> Findings | None:
        first = attempted(self._findings, digits, 1, settle)
        if isinstance(first, Refusal) or not is_slow(self.plan, terms):
            return None
        second = self._second_opinion(digits, terms, settle)
        return second and with_the_points_of(first, second)

    @property
    def _is_one_equation(self) -> bool:
        """The second method would then only repeat itself."""
        return isinstance(self.plan, Part) and self.plan.method == "recurrence"

    @cached_property
    def _by_recurrence(self) -> Investigation | Refusal:
        return attempted(
            _investigate, self.problem, Request(seed=self.request.seed, method="recurrence", effort=_OPTIONAL_EFFORT)
        )

    def _second_opinion(self, digits: int, terms: int, settle: Settle | None) -> Findings | None:
        """Only a proof is worth having, since there is an answer already."""
        other = self._by_recurrence
        if isinstance(other, Refusal) or not is_proved([other.plan]):
            return None
        found = attempted(other.findings, digits, terms, settle)
        return None if isinstance(found, Refusal) else found

    def _in_spare_time(self, digits: int, terms: int, settle: Settle | None) -> Findings | None:
        """A second opinion that does not cost the answer under a deadline."""
        left = seconds_left()
        try:
            with time_limit(None if left is None else left / 2):
                return self._second_opinion(digits, terms, settle)
        except Refusal as refusal:
            if refusal.reason is not Reason.OUT_OF_TIME:
                raise
            return None

    def _instead(self, refusal: Refusal, digits: int, terms: int, settle: Settle | None) -> Findings:
        # The equation would need as many digits, and in one variable would have as many singular points.
        if self._is_one_equation or refusal.reason is Reason.PRECISION_EXHAUSTED:
            raise refusal
        if not is_a_long_line(self.plan):
            other = attempted(_investigate, self.problem, replace(self.request, method="recurrence"))
        elif refusal.reason is Reason.ALL_ORDERS_VANISH and may_cancel_along_the_step(self.plan):
            other = self._by_recurrence
        else:
            raise refusal
        found = other if isinstance(other, Refusal) else attempted(other.findings, digits, terms, settle)
        if isinstance(found, Refusal):
            raise together([refusal, found])
        vars(self).update(vars(other))
        return found

    def _findings(self, digits: int, terms: int, settle: Settle | None) -> Findings:
        try:
            expansion = (
                None if is_zero(self.plan) else expand_plan(self.plan, digits, terms, self.problem.stride, settle)
            )
        except Refusal as refusal:
            raise _for_the_user(refusal, self.problem, is_proved([self.plan])) from None
        return findings_of(self.problem, self.plan, expansion, digits, self.reductions, self.checks, self.request.seed)


def _for_the_user(refusal: Refusal, problem: Problem, keep_bound: bool = True) -> Refusal:
    """Growth bounds are found for the whole-number direction. One that rests on an assumption, or that leaves
    out the factorials, is not kept.
    """
    bound = refusal.growth_bound if keep_bound and not problem.factorials else None
    if bound and problem.stride > 1:
        with working_precision(_SEARCH_BITS):
            bound = decimal_above(positive_root(arb(bound), problem.stride))
    return Refusal(refusal.reason, refusal.message, bound)


def investigate(
    problem: Problem,
    solver: str = "auto",
    seed: int = 0,
    near: Investigation | None = None,
    method: str = "auto",
) -> Investigation:
    """Find a plan, or raise a Refusal. The points of `near`, another direction, are the first guess."""
    hints = {leaf.question.names: own for leaf in leaves(near.plan) if (own := leaf.hints())} if near else {}
    request = filled(Request, solver=solver, seed=seed, hints=hints, method=method if solver == "auto" else "points")
    if (left := seconds_left()) and left > _TIMEOUT_SHARE * request.effort:
        request = replace(request, effort=left / _TIMEOUT_SHARE)
    return _investigate(problem, request)


def _investigate(problem: Problem, request: Request) -> Investigation:
    question = problem.question()
    guard = 16 + 2 * sum(question.direction).bit_length()

    def attempt() -> tuple[Plan, list[str]]:
        planner = Planner(request)
        return planner.plan(question), planner.reductions

    try:
        plan, reductions = with_enough_precision(attempt, _SEARCH_BITS, guard, 512)
    except Refusal as refusal:
        raise _for_the_user(refusal, problem) from None
    except RecursionError:
        raise Refusal(Reason.TOO_LARGE, "The function is nested too deeply to analyse.") from None
    checks: tuple[str, ...] = ()
    # An equation that is guessed fits the exact terms already, and no term could show a constant that balls cannot.
    if not is_zero(plan) and any(
        leaf.assumptions and leaf.method == "points" for leaf in leaves(plan, with_smaller=True)
    ):
        from .agreement import compare_with_exact

        try:
            checks = (compare_with_exact(problem, plan),)
        except Refusal as refusal:
            raise _for_the_user(refusal, problem, keep_bound=False) from None
    if problem.factorials:
        from ..series.factorials import Factorials

        plan = product_of([plan, Factorials(question, problem.factorials, problem.stride)])
    return Investigation(problem, plan, tuple(dict.fromkeys(reductions)), checks, request)
