"""The pipeline: reduce, propose, certify and prove (once), then expand (to any digits and any order)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ..algebra.question import Question
from ..errors import Reason, Refusal
from ..findings import Findings
from ..numbers.growth import decimal_above
from ..numbers.precision import with_enough_precision, working_precision
from ..numbers.roots import positive_root
from ..problem import Problem
from ..series.orders import Expansion, Settle, expand_plan
from ..series.parts import Request
from ..series.plans import Plan, is_proved, is_zero, leaves, product_of, zero_classes
from .planning import Planner

_SEARCH_BITS = 64
_TIES = (
    "The moduli of some bases agree to every digit examined, but are not proved equal. The formula holds either way."
)


@dataclass(frozen=True)
class Investigation:
    """A problem with its contributing points."""

    problem: Problem
    plan: Plan
    reductions: tuple[str, ...]
    checks: tuple[str, ...]
    seed: int

    def findings(self, digits: int = 15, terms: int = 1, settle: Settle | None = None) -> Findings:
        problem, stride = self.problem, self.problem.stride
        if is_zero(self.plan):
            expansion, (period, zeros) = Expansion(arb(0), (), None, (), False), (1, set[int]())
        else:
            expansion, (period, zeros) = self._expansion(digits, terms, settle), zero_classes(self.plan)
        found = leaves(self.plan, with_smaller=True)
        notes = [_TIES] * expansion.has_unproved_ties
        for leaf in leaves(self.plan):
            notes += leaf.notes()
        assumptions = tuple(dict.fromkeys(text for part in found for text in part.assumptions))
        return Findings(
            status="conditional" if assumptions else "proved",
            assumptions=assumptions,
            function=problem.reading,
            variables=problem.variables,
            direction=problem.direction,
            digits=digits,
            growth=expansion.growth,
            terms=expansion.terms,
            error_power=expansion.error_power,
            points=expansion.points,
            proof=(*dict.fromkeys(step for part in found for step in part.proof), *self.checks),
            reductions=self.reductions,
            notes=tuple(dict.fromkeys(notes)),
            stride=stride,
            period=period * stride if period > 1 else 1,
            zero_classes=tuple(sorted(residue * stride for residue in zeros)),
            seed=self.seed,
            error_log_power=expansion.error_log_power,
            factorial_power=sum((slope * exponent for slope, _, exponent in problem.factorials), Fraction(0)),
            method="recurrence" if any(part.method == "recurrence" for part in found) else "points",
        )

    def _expansion(self, digits: int, terms: int, settle: Settle | None) -> Expansion:
        try:
            return expand_plan(self.plan, digits, terms, self.problem.stride, settle)
        except Refusal as refusal:
            raise _for_the_user(refusal, self.problem, is_proved([self.plan])) from None


def _for_the_user(refusal: Refusal, problem: Problem, keep_bound: bool = True) -> Refusal:
    """Growth bounds are found for the whole-number direction. One that rests on an assumption is not kept."""
    bound = refusal.growth_bound if keep_bound else None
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
    orders: int = 1,
) -> Investigation:
    """Find the contributing points, or raise a Refusal. Those of `near`, another direction, are the first guess."""

    question = Question(problem.function, problem.steps, problem.variables)

    def attempt() -> tuple[Plan, list[str]]:
        earlier = leaves(near.plan) if near else []
        hints = {leaf.question.names: leaf.hints() for leaf in earlier}
        planner = Planner(Request(solver, seed, hints, method=method, orders=orders))
        return planner.plan(question), planner.reductions

    try:
        plan, reductions = with_enough_precision(attempt, _SEARCH_BITS, 16 + 2 * sum(problem.steps).bit_length(), 512)
    except Refusal as refusal:
        raise _for_the_user(refusal, problem) from None
    except RecursionError:
        raise Refusal(Reason.TOO_LARGE, "The function is nested too deeply to analyse.") from None
    checks: tuple[str, ...] = ()
    if not is_zero(plan) and not is_proved([plan]):
        from .agreement import compare_with_exact

        try:
            checks = (compare_with_exact(problem, plan),)
        except Refusal as refusal:
            raise _for_the_user(refusal, problem, keep_bound=False) from None
    if problem.factorials:
        from ..series.factorials import Factorials

        plan = product_of([plan, Factorials(question, problem.factorials, problem.stride)])
    return Investigation(problem, plan, tuple(dict.fromkeys(reductions)), checks, seed)
