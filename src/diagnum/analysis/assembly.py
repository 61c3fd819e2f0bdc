"""A plan and its expansion, as the plain data of an answer."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from ..findings import Findings
from ..problem import Problem
from ..series.orders import Expansion
from ..series.plans import Plan, leaves, uses_a_recurrence, zero_classes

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
    stride, (period, zeros) = problem.stride, zero_classes(plan) if expansion else (1, set[int]())
    expansion = expansion or Expansion(arb(0), (), None, (), False)
    zeros -= {m % period for m, value in enumerate(problem.initial) if value}
    found = leaves(plan, with_smaller=True)
    notes = [_TIES] * expansion.has_unproved_ties
    for leaf in leaves(plan):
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
        proof=(*dict.fromkeys(step for part in found for step in part.proof), *checks),
        reductions=reductions,
        seed=seed,
        notes=tuple(dict.fromkeys(notes)),
        stride=stride,
        period=period * stride if period > 1 else 1,
        zero_classes=tuple(sorted(residue * stride for residue in zeros)),
        error_log_power=expansion.error_log_power,
        factorial_power=sum((slope * exponent for slope, _, exponent in problem.factorials), Fraction(0)),
        translation=problem.translation,
        method="recurrence" if uses_a_recurrence(plan) else "points",
    )
