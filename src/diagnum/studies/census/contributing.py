"""Which of the critical points the analysis found to contribute."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq_mpoly

from ...algebra.polynomials import to_graph
from ...algebra.tape import tape_of
from ...analysis.pipeline import investigate
from ...critical.certify.batch_distinct import may_coincide
from ...critical.expand.contributions import MOST_LISTED, Contributions
from ...findings import Findings, Point
from ...numbers.precision import bits_for, working_precision
from ...problem import Problem
from ...series.plans import leaves
from .results import CriticalPoint


def mark_contributors(
    problem: Problem,
    factors: Sequence[fmpq_mpoly],
    points: Sequence[CriticalPoint],
    digits: int,
    solver: str,
    seed: int,
) -> tuple[list[CriticalPoint], Findings]:
    """Raises the analysis's Refusal."""
    investigation = investigate(problem, solver, seed)
    findings = investigation.findings(max(digits, 15))
    if findings.reductions:
        return [replace(point, contributes=_after_reductions(point, findings)) for point in points], findings
    all_listed = all(
        isinstance(leaf, Contributions) and leaf.point_count <= MOST_LISTED for leaf in leaves(investigation.plan)
    )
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
            with working_precision(bits_for(findings.digits) + 64):
                values = [tape_of(to_graph(factor)).value(contributor.coordinates) for factor in factors]
            stratum = tuple(i for i, value in enumerate(values) if value.contains(0))
            missed.append(CriticalPoint(contributor.coordinates, findings.growth, stratum, True, True))
    place = sum(point.growth > findings.growth for point in marked)
    return marked[:place] + missed + marked[place:], findings


def _after_reductions(point: CriticalPoint, findings: Findings) -> bool | None:
    """The analysis's points belong to other functions, perhaps of some of the variables each."""
    if not point.growth.overlaps(findings.growth):
        return False
    by_name = dict(zip(findings.variables, point.coordinates, strict=True))

    def is_part(part: Point) -> bool:
        names = part.variables
        return set(names) <= set(by_name) and may_coincide([by_name[name] for name in names], part.coordinates)

    covered = {name for part in findings.points if is_part(part) for name in part.variables}
    return True if covered == set(by_name) else None
