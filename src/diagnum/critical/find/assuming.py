"""Conditional answers: the assumption, and the checks that must not contradict it."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.diagonal import Diagonal
from ...numbers.precision import NeedsPrecision
from ..certify.anchors import Anchor
from ..certify.symmetric import symmetry_of
from ..expand.saddle import Saddle
from ..prove.contributors import Contributors, Orbit

_ASSUMPTION = (
    "The listed points are minimal (the denominator has no zero in their open polydisk), and the rest of their torus "
    "holds no critical or singular point."
)


def assumed(orbits: Sequence[Orbit], why: str, notes: tuple[str, ...] = ()) -> Contributors:
    steps = (
        "Krawczyk's test certifies each point as a critical point with a nondegenerate Hessian.",
        f"{why}, so minimality is assumed. A floating-point search found no zero inside the polydisk.",
    )
    return Contributors(tuple(orbits), steps, (_ASSUMPTION,), notes)


def descends(anchor: Anchor, diagonal: Diagonal, active: Sequence[int]) -> bool:
    """False if the Hessian shows that the point is not minimal: a pivot lies in the left half-plane."""
    factors = [diagonal.factors[index] for index in active]
    symmetry = symmetry_of(factors[0], diagonal.direction) if anchor.copies > 1 else None
    saddle = Saddle(anchor.coordinates(), factors, diagonal.direction, symmetry)
    try:
        pivots = [saddle.symmetric_eigenvalue()] if saddle.is_symmetric else saddle.diagonalised()[0]
    except NeedsPrecision:
        return False
    return not any(pivot.real < 0 for pivot in pivots)
