"""Findings with nothing spurious in them: no zero for a coefficient, no base under two names, no point twice."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from flint import acb

from ..findings import Findings, Point
from ..series.plans import Plan, leaves
from ..series.waves import Waves

if TYPE_CHECKING:
    from ..analysis.pipeline import Investigation
    from .settling import Settler


def settled_findings(investigation: Investigation, digits: int, orders: int) -> Findings:
    """Exact arithmetic is loaded and used only where balls leave a doubt."""
    settlers: dict[Plan, Settler] = {}

    def settle(waves: Waves, plan: Plan) -> Waves:
        if any(map(acb.is_zero, waves.terms.values())):
            waves = replace(waves, terms={key: value for key, value in waves.terms.items() if not value.is_zero()})
        if not _leave_a_doubt(waves):
            return waves
        if plan not in settlers:
            from .settling import Settler

            settlers[plan] = Settler(plan, orders)
        return settlers[plan].settled(waves)

    findings = investigation.findings(digits, orders, settle)
    return replace(findings, points=_once_each(findings.points)) if len(leaves(investigation.plan)) > 1 else findings


def _leave_a_doubt(waves: Waves) -> bool:
    phases = {base.phases for base in waves.bases if base.phases}
    is_mixed = any(len(own) > 1 for own in phases) or len({own[0][0] for own in phases}) > 1
    is_tied = len({base.moduli for base in waves.bases}) > 1
    return is_mixed or is_tied or any(coefficient.contains(0) for coefficient in waves.terms.values())


def may_lie_on_an_axis(ball: acb) -> bool:
    """Whether its real or imaginary part may be zero, and is not known to be."""
    return any(part.contains(0) and not part.is_zero() for part in (ball.real, ball.imag))


def is_in_doubt(point: Point) -> bool:
    balls = (*point.coordinates, point.b0, point.hessian_determinant)
    return any(may_lie_on_an_axis(ball) for ball in balls if ball is not None)


def _once_each(points: tuple[Point, ...]) -> tuple[Point, ...]:
    """A point that several summands share keeps its highest pole. Its b₀ and h were those of one summand only."""
    kept: dict[tuple[str, ...], list[Point]] = {}
    for point in points:
        others = kept.setdefault(point.variables, [])
        for place, other in enumerate(others):
            if all(left.overlaps(right) for left, right in zip(point.coordinates, other.coordinates, strict=True)):
                orders = max(other.pole_orders, point.pole_orders, key=sum)
                others[place] = replace(other, pole_orders=orders, b0=None, hessian_determinant=None)
                break
        else:
            others.append(point)
    return tuple(point for others in kept.values() for point in others)
