"""A plan and its expansion, as the plain data of an answer."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from ..findings import Findings
from ..problem import Problem
from ..records import filled
from ..series.orders import Expansion
from ..series.plans import Plan, leaves, notes_on_summands, zero_classes

_NONE = Fraction(0)
_TIES = (
    "The moduli of some bases agree to every digit examined, but are not proved equal. The formula holds either way."
)


def findings_of(
    problem: Problem,
    plan: Plan,
    expansion: Expansion | None,
    digits: int,
    reductions: tuple[str, ...],
    checks: tuple[str, ...],
    seed: int,
) -> Findings:
    """No expansion means that the coefficients are zero for all large n."""
    stride, (period, zeros) = problem.stride, zero_classes(plan) if expansion else (1, set())
    expansion = expansion or Expansion(arb(0), (), None, (), False)
    if problem.initial:
        zeros -= {m % period for m, value in enumerate(problem.initial) if value}
    assumptions: tuple[str, ...] = ()
    proof: tuple[str, ...] = ()
    method = "points"
    for part in leaves(plan, with_smaller=True):
        assumptions, proof = assumptions + part.assumptions, proof + part.proof
        method = "recurrence" if part.method == "recurrence" else method
    notes = [*notes_on_summands(plan), *[_TIES] * expansion.has_unproved_ties]
    for leaf in leaves(plan):
        notes += leaf.notes()
    return filled(
        Findings,
        status="conditional" if assumptions else "proved",
        assumptions=tuple(dict.fromkeys(assumptions)),
        function=problem.reading,
        variables=problem.variables,
        direction=problem.direction,
        digits=digits,
        growth=expansion.growth,
        terms=expansion.terms,
        error_power=expansion.error_power,
        points=expansion.points,
        proof=(*dict.fromkeys(proof), *checks),
        reductions=reductions,
        seed=seed,
        notes=tuple(dict.fromkeys(notes)),
        stride=stride,
        period=period * stride if period > 1 else 1,
        zero_classes=tuple(sorted(map(stride.__mul__, zeros))),
        error_log_power=expansion.error_log_power,
        factorial_power=sum([slope * exponent for slope, _, exponent in problem.factorials], _NONE),
        translation=problem.translation,
        method=method,
    )
