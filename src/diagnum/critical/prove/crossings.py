"""Which points of a minimal torus contribute, when each factor that touches it does so along a coset."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from ...algebra.derivatives import gradient
from ...algebra.graph import Node
from ...algebra.lattices import Congruences
from ...algebra.tape import tape_of
from ...errors import Reason, Refusal
from ...numbers.growth import growth_bound
from ...numbers.linear import dot, is_nonzero, largest_minor
from ...numbers.precision import working_precision
from ..certify.anchors import Anchor
from .contributors import Orbit

_MOST_TOUCHING = 10


def normals_point_outwards(anchor: Anchor) -> bool:
    """Whether each -μ·∇G has a positive sum. They add up to the direction, which then lies inside their cone."""
    certificate = anchor.certificate
    if len(certificate.system.factors) == 1:
        return True
    point = certificate.coordinates()
    pairs = zip(certificate.system.tapes, certificate.multipliers(), strict=True)
    return all((multiplier * sum(gradient(tape, point)[1])).real < 0 for tape, multiplier in pairs)


def sign_at(node: Node, anchor: Anchor) -> int | None:
    """The sign of a function at a real point, proved; None if balls leave it open and the point is not recognised."""
    tape = tape_of(node)
    for bits in (96, 512, 4096, 1 << 16):
        with working_precision(bits):
            value = tape.value(anchor.coordinates())
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
        if bits == 512 and (exact := anchor.exact_coordinates()) and tape.value(exact).is_zero():
            return 0
    return None


def _strictly_spans(normals: list[list[Any]], direction: Sequence[int]) -> bool:
    """Whether exact normals are independent, and the direction is a combination of them with positive weights."""
    minor = largest_minor(normals)
    if minor is None:
        return False
    weights = minor.combination(direction)
    if any(is_nonzero(dot(weights, column) - entry) for *column, entry in zip(*normals, direction, strict=True)):
        return False
    return all(is_nonzero(weight) and _is_positive(weight) for weight in weights)


def _is_positive(nonzero: Any) -> bool:
    from ...numbers.algebraic import sign_of

    return sign_of(lambda: nonzero.ball().real) > 0


def orbits_on_torus(
    anchor: Anchor, active: Sequence[int], touching: dict[int, tuple[Node, Congruences]], direction: Sequence[int]
) -> list[Orbit]:
    """The critical points on the torus of a real, minimal anchor. Raises a Refusal if one of them is not simple.

    `touching` holds every factor with a zero on the torus: a function that vanishes at the anchor, falls outwards and
    has the factor's normal there, and the angles of the factor's zeros. `active` are those that certify the anchor.
    """

    def bound() -> str:
        return growth_bound(anchor.radii(), direction)

    normals: dict[int, list[Any]] = {}
    if len(touching) == len(active):
        spanning = [tuple(active)]
    else:
        exact = anchor.exact_coordinates()
        if exact is None or len(touching) > _MOST_TOUCHING:
            raise Refusal(Reason.TOO_LARGE, "Too many factors of the denominator touch the minimal torus.", bound())
        normals = {j: [-slope for slope in gradient(tape_of(node), exact)[1]] for j, (node, _) in touching.items()}
        subsets = (s for size in range(1, len(direction) + 1) for s in combinations(touching, size))
        spanning = [subset for subset in subsets if _strictly_spans([normals[j] for j in subset], direction)]
    orbits = []
    for subset in spanning:
        angles = touching[subset[0]][1]
        if len(subset) > 1:
            angles = angles.meet(*[touching[j][1] for j in subset[1:]])
        if not angles.solvable:
            continue
        if not angles.is_finite:
            raise Refusal(Reason.INFINITELY_MANY, "The minimal torus holds infinitely many critical points.", bound())
        if len(subset) < len(touching) and (
            extra := [j for j in touching if j not in subset and angles.meet(touching[j][1]).solvable]
        ):
            raise not_simple([normals[j] for j in (*subset, *extra)], bound())
        orbits.append(Orbit(anchor, angles, subset))
    return orbits


def not_simple(normals: list[list[Any]], bound: str | None) -> Refusal:
    """For a critical point that lies on more factors than its direction needs."""
    if largest_minor(normals) is None:
        cause = f"{len(normals)} factors of the denominator meet at the minimal critical point, and not transversally."
        return Refusal(Reason.NON_TRANSVERSE, cause, bound)
    cause = (
        f"{len(normals)} factors of the denominator cross at the minimal critical point, and the direction lies on the "
        "boundary of the cone of their normals, where the asymptotics change form. Nearby directions can be answered."
    )
    return Refusal(Reason.CONE_BOUNDARY, cause, bound)
