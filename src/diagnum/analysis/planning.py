"""From a question to a plan: take the steps in order until one gives a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import prod

from flint import arb

from ..algebra.polynomials import TooLargeToExpand
from ..algebra.question import Question
from ..errors import Reason, Refusal, attempted
from ..numbers.growth import decimal_above
from ..reductions.outcomes import Factors, Reduced, Summands, listed
from ..reductions.residue_classes import NO_CLASS
from ..runtime.budget import checkpoint
from ..series.parts import Request
from ..series.plans import Plan, growth_of, is_proved, is_zero, product_of, sum_of
from .steps import STEPS, Reduce, Solve

_MOST_SPLITS = 200
_MOST_FAILED_SEARCHES = 1  # each takes seconds, and splitting further rarely helps


class Planner:
    """`reductions` collects a sentence for each reduction that the plan rests on."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.reductions: list[str] = []
        self._splits_left = _MOST_SPLITS
        self._failed_searches = 0

    def plan(self, question: Question) -> Plan:
        """Without a proof, the first conditional answer stands, or else the first refusal."""
        checkpoint("reducing the function")
        setbacks: list[Plan | Refusal] = []
        for step in STEPS:
            if isinstance(step, Reduce):
                if (plan := self._reduce(step, question)) is not None:
                    return plan
            elif (outcome := self._solve(step, question)) is not None:
                if not isinstance(outcome, Refusal) and is_proved([outcome]):
                    return outcome
                setbacks.append(outcome)
        best = min(setbacks, key=lambda setback: isinstance(setback, Refusal))
        if isinstance(best, Refusal):
            raise best
        return best

    def _solve(self, step: Solve, question: Question) -> Plan | Refusal | None:
        outcome = attempted(step.method, question, self.request)
        if isinstance(outcome, Refusal) or (outcome is not None and outcome.assumptions):
            self._failed_searches += not (isinstance(outcome, Refusal) and outcome.reason is Reason.NON_TRANSVERSE)
            self.request = replace(self.request, is_thorough=False)
        elif outcome is not None and outcome.is_zero():
            self.reductions.append(NO_CLASS)
        return outcome

    def _reduce(self, step: Reduce, question: Question) -> Plan | None:
        try:
            reduced = step.reduction(question)
        except TooLargeToExpand:
            question.keep_unexpanded()
            return None
        if reduced is None or not reduced.is_tentative:
            return self._after(reduced) if reduced else None
        if self._splits_left <= 0 or self._failed_searches > _MOST_FAILED_SEARCHES:
            return None
        self._splits_left -= 1
        before = len(self.reductions)
        if not isinstance(outcome := attempted(self._after, reduced), Refusal):
            return outcome
        del self.reductions[before:]
        return None

    def _after(self, reduced: Reduced) -> Plan:
        if reduced.description:
            self.reductions.append(reduced.description)
        return self._combined(reduced.simpler)

    def _combined(self, simpler: Question | Factors | Summands) -> Plan:
        if isinstance(simpler, Question):
            return self.plan(simpler)
        return self._product(simpler.parts) if isinstance(simpler, Factors) else self._sum(simpler.parts)

    def _sum(self, summands: Sequence[Question | Factors]) -> Plan:
        outcomes = [attempted(self._combined, summand) for summand in summands]
        total = sum_of([part for part in outcomes if not isinstance(part, Refusal)])
        for refusal in (outcome for outcome in outcomes if isinstance(outcome, Refusal)):
            if not (refusal.growth_bound and arb(refusal.growth_bound) < growth_of(total)):
                raise Refusal(refusal.reason, refusal.message, refusal.growth_bound if len(summands) == 1 else None)
            self.reductions.append(f"One summand has a growth rate of at most {refusal.growth_bound}, and drops out.")
            total = replace(total, bounds=(*total.bounds, refusal.growth_bound))
        return total

    def _product(self, factors: Sequence[Question]) -> Plan:
        groups = [f"({listed(factor.names)})" for factor in factors]
        self.reductions.append(f"The diagonals of functions of separate variables multiply: {listed(groups)}.")
        outcomes = [attempted(self.plan, factor) for factor in factors]
        parts = [part for part in outcomes if not isinstance(part, Refusal)]
        refusals = {group: part for group, part in zip(groups, outcomes, strict=True) if isinstance(part, Refusal)}
        if not refusals or any(map(is_zero, parts)):
            return product_of(parts)
        bounds = [refusal.growth_bound for refusal in refusals.values()]
        is_bounded = all(bounds) and is_proved(parts)
        bound = decimal_above(prod([*map(growth_of, parts), *map(arb, bounds)])) if is_bounded else None
        group, refusal = next(iter(refusals.items()))
        raise Refusal(refusal.reason, f"In the factor that depends on {group}: {refusal.message}", bound)
