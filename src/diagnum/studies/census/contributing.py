"""Which of the critical points the analysis found to contribute."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from flint import acb, fmpq_mpoly

from ...algebra.lattices import sparse
from ...algebra.polynomials import Quotient, to_graph
from ...algebra.tape import monomial_value, tape_of
from ...analysis.pipeline import investigate
from ...critical.certify.batch_distinct import may_coincide
from ...critical.expand.contributions import MOST_LISTED, Contributions
from ...findings import Findings
from ...numbers.precision import bits_for, working_precision
from ...problem import Problem
from ...series.parts import Part
from ...series.plans import Plan, Product, leaves
from .numerator import Numerator
from .results import CriticalPoint


def mark_contributors(
    problem: Problem,
    quotient: Quotient,
    points: Sequence[CriticalPoint],
    is_complete: bool,
    digits: int,
    solver: str,
    seed: int,
) -> tuple[list[CriticalPoint], Findings]:
    """The points index the factors of `quotient`. Raises the analysis's Refusal."""
    # Factorials change the growth of a sequence, but not which points contribute to its diagonal.
    investigation = investigate(replace(problem, factorials=(), initial=()), solver, seed, method="points")
    findings, numerator = investigation.findings(max(digits, 15)), Numerator(quotient)
    with working_precision(bits_for(findings.digits) + 64):
        if findings.reductions:
            marked = [
                replace(p, contributes=_after_reductions(p, findings, investigation.plan, numerator)) for p in points
            ]
        else:
            marked = _as_found(points, findings, investigation.plan, [factor for factor, _ in quotient.factors])
        marked = [
            replace(point, contributes=False) if point.contributes is not False and numerator.cancels(point) else point
            for point in marked
        ]
        return _by_elimination(marked, findings, problem) if is_complete else marked, findings


def _by_elimination(points: list[CriticalPoint], findings: Findings, problem: Problem) -> list[CriticalPoint]:
    """A term of the answer must come from some point, so a point that alone can have its base contributes."""
    open_bases = {
        place: 1 / monomial_value(point.coordinates, list(sparse(problem.steps).items()))
        for place, point in enumerate(points)
        if point.contributes is not False
    }
    for term in findings.terms if any(point.contributes is None for point in points) else ():
        owners = [place for place, base in open_bases.items() if base.overlaps(term.base**problem.stride)]
        if len(owners) == 1 and not term.coefficient.contains(0):
            points[owners[0]] = replace(points[owners[0]], contributes=True)
    return points


def _as_found(
    points: Sequence[CriticalPoint], findings: Findings, plan: Plan, factors: Sequence[fmpq_mpoly]
) -> list[CriticalPoint]:
    all_listed = all(isinstance(leaf, Contributions) and leaf.point_count <= MOST_LISTED for leaf in leaves(plan))
    marked = [
        replace(point, contributes=False if all_listed or not point.growth.overlaps(findings.growth) else None)
        for point in points
    ]
    missed = []
    for contributor in findings.points:
        matches = [i for i, point in enumerate(points) if may_coincide(point.coordinates, contributor.coordinates)]
        for i in matches:
            # Balls that meet need not hold the same point, so the one that is marked is the analysis's own.
            own = replace(points[i], coordinates=contributor.coordinates, contributes=True)
            marked[i] = own if len(matches) == 1 else points[i]
        if not matches:  # the list was incomplete
            values = [tape_of(to_graph(factor)).value(contributor.coordinates) for factor in factors]
            stratum = tuple(i for i, value in enumerate(values) if value.contains(0))
            missed.append(CriticalPoint(contributor.coordinates, findings.growth, stratum, True, True))
    place = sum(point.growth > findings.growth for point in marked)
    return marked[:place] + missed + marked[place:]


def _holders(plan: Plan, point: dict[str, acb]) -> list[set[str]]:
    """For each product of parts that has the point, the variables whose coordinates it confirms."""
    if isinstance(plan, Part):
        names = plan.question.names
        if set(names) <= set(point):
            place = [point[name] for name in names]
            if any(may_coincide(place, own.coordinates) for own in plan.points()):
                return [set(names)]
        return []
    found = [_holders(part, point) for part in plan.parts]
    if isinstance(plan, Product):
        return [set().union(*choice) for choice in product(*found)]
    return [names for part in found for names in part]


def _after_reductions(point: CriticalPoint, findings: Findings, plan: Plan, numerator: Numerator) -> bool | None:
    """The analysis's points belong to other functions, so a point's own share may be 0 where the numerator is."""
    if not point.growth.overlaps(findings.growth):
        return False
    by_name = dict(zip(findings.variables, point.coordinates, strict=True))
    return True if set(by_name) in _holders(plan, by_name) and not numerator.may_vanish(point) else None
