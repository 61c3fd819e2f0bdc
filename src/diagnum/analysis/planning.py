"""From a question to a plan: take the steps in order until one gives a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import prod
from typing import NamedTuple

from flint import arb

from ..algebra.polynomials import TooLargeToExpand
from ..algebra.question import Question
from ..errors import Reason, Refusal, attempted
from ..numbers.growth import decimal_above
from ..reductions.outcomes import Factors, Reduced, Summands, listed
from ..reductions.residue_classes import NO_CLASS
from ..runtime.budget import checkpoint, work_done, work_limit
from ..series.parts import Part, Request
from ..series.plans import Plan, growth_of, is_proved, is_zero, product_of, sum_of, uses_a_recurrence
from .step_kinds import Reduce, Solve
from .steps import steps_for

_MOST_SPLITS = 200
_SLACK = 6  # seconds of processor time, in all, for each second of a request's effort
# For each method, the searches that may fail before splitting stops. Each may take seconds, and more rarely help.
_MOST_FAILURES = {"points": 1, "recurrence": 1, "auto": 4}


class _Final(NamedTuple):
    plan: Plan


class _Conditional(NamedTuple):
    plan: Plan
    reductions: list[str]


def _best_bound(refusals: Sequence[Refusal]) -> str | None:
    return min(
        filter(None, (refusal.growth_bound for refusal in refusals)), key=lambda bound: arb(bound).mid(), default=None
    )


def together(refusals: Sequence[Refusal]) -> Refusal:
    """The first cause, then what else was tried."""
    messages = dict.fromkeys(refusal.message for refusal in refusals)
    return Refusal(refusals[0].reason, " ".join(messages), _best_bound(refusals))


class Planner:
    """`reductions` collects a sentence for each reduction that the plan rests on."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.reductions: list[str] = []
        self._seconds_left = _SLACK * request.effort
        self._splits_left = _MOST_SPLITS
        self._failures = dict.fromkeys(_MOST_FAILURES, 0)
        self._failures["points"] = int(request.method == "auto")  # a split into points follows one there

    def plan(self, question: Question) -> Plan:
        """Without a proof, a conditional answer stands, or else the refusals."""
        checkpoint("reducing the function")
        before = len(self.reductions)
        conditionals: list[_Conditional] = []
        refusals: list[Refusal] = []
        outcome: _Final | Plan | Refusal | None
        for step in steps_for(question, self.request.method):
            if isinstance(step, Reduce):
                outcome = self._reduce(step, question, is_untried=not (conditionals or refusals))
            elif step.is_last_resort and any(uses_a_recurrence(found.plan) for found in conditionals):
                continue
            else:
                outcome = self._solve(step, question, _best_bound(refusals) if refusals else None)
            if isinstance(outcome, Refusal):
                refusals.append(outcome)
            elif isinstance(outcome, _Final):
                return outcome.plan
            elif outcome is not None:
                if is_proved([outcome]):
                    return outcome
                conditionals.append(_Conditional(outcome, self.reductions[before:]))
            del self.reductions[before:]
        if not conditionals:
            raise together(refusals)
        # An equation that fits many exact terms is better evidence than points that only look minimal.
        best = max(conditionals, key=lambda found: uses_a_recurrence(found.plan))
        self.reductions += best.reductions
        return best.plan

    def _solve(self, step: Solve, question: Question, bound: str | None) -> Plan | Refusal | None:
        request = replace(self.request, growth_bound=bound) if bound else self.request
        outcome = self._timed(step, question, request) if step.is_timed else attempted(step.method, question, request)
        if isinstance(outcome, Refusal) or (outcome is not None and outcome.assumptions):
            self._failures[self.request.method] += not (
                isinstance(outcome, Refusal) and outcome.reason is Reason.NON_TRANSVERSE
            )
        elif outcome is not None and outcome.method == "points" and outcome.is_zero():
            self.reductions.append(NO_CLASS)
        return outcome

    def _timed(self, step: Solve, question: Question, request: Request) -> Part | Refusal | None:
        """The method counts its own work, and so gives the same answer on every machine. The clock backs that up."""
        start = work_done()
        try:
            with work_limit(self._seconds_left):
                return attempted(step.method, question, request)
        except Refusal as refusal:
            checkpoint("deriving the differential equation")  # the caller's own deadline is another matter
            if refusal.reason is not Reason.OUT_OF_TIME:
                raise
            message = f"The differential equation was not solved in {_SLACK * request.effort:.0f} s."
            return Refusal(Reason.TOO_LARGE, f"{message} With a longer timeout it is given more.")
        finally:
            self._seconds_left -= work_done() - start

    def _reduce(self, step: Reduce, question: Question, is_untried: bool) -> _Final | Plan | None:
        """A reduction that is certain settles the question, unless a method has had its say already."""
        try:
            reduced = step.reduction(question)
        except TooLargeToExpand:
            question.keep_unexpanded()
            return None
        if reduced is None:
            return None
        if is_untried and not reduced.is_tentative:
            return _Final(self._after(reduced))
        method = step.method or self.request.method
        if self._splits_left <= 0 or self._failures[method] > _MOST_FAILURES[method]:
            return None
        self._splits_left -= 1
        request = self.request
        self.request = replace(request, method=method, is_thorough=request.is_thorough and is_untried)
        try:
            outcome = attempted(self._after, reduced)
        finally:
            self.request = request
        return None if isinstance(outcome, Refusal) or (step.keeps and not step.keeps(outcome)) else outcome

    def _after(self, reduced: Reduced) -> Plan:
        if reduced.description:
            self.reductions.append(reduced.description)
        return self._combined(reduced.simpler)

    def _combined(self, simpler: Question | Factors | Summands) -> Plan:
        if isinstance(simpler, Question):
            return self.plan(simpler)
        return self._product(simpler.parts) if isinstance(simpler, Factors) else self._sum(simpler.parts)

    def _sum(self, summands: Sequence[Question | Factors]) -> Plan:
        outcomes = []
        for summand in summands:
            outcomes.append(attempted(self._combined, summand))
            if isinstance(outcomes[-1], Refusal) and not outcomes[-1].growth_bound:
                raise outcomes[-1]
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
