"""Route 1: minimality by the triangle inequality, when every factor has a positive form."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from operator import gt

from ...algebra.diagonal import Diagonal
from ...algebra.tape import tape_of
from ..certify.anchors import Anchor
from ..certify.symmetric import is_critical_on
from .contributors import Contributors
from .crossings import normals_point_outwards, orbits_on_torus, sign_at
from .forms import PositiveForm


def _guards_hold(form: PositiveForm, anchor: Anchor) -> bool:
    """Where the working precision leaves it open."""
    try:
        return all(sign_at(guard, anchor) == (1 if positive else -1) for guard, positive in form.guards)
    except ZeroDivisionError:  # the point is exactly a pole of a guard, so an inner guard fails
        return False


def prove_positive(
    diagonal: Diagonal, forms: Sequence[PositiveForm], active: Sequence[int], anchor: Anchor
) -> Contributors | None:
    """None unless the anchor is certified on the surfaces of the `active` forms, and the argument applies to it."""
    if not is_critical_on(anchor, [forms[index].surface for index in active], diagonal.direction):
        return None
    radii = anchor.coordinates()
    if not (anchor.is_real and all(map(gt, radii, repeat(0))) and normals_point_outwards(anchor)):
        return None
    for form in forms:
        if form.guards and not (form.guards_hold(radii) or _guards_hold(form, anchor)):
            return None
    touching = {}
    for index, form in enumerate(forms):
        if index not in active and tape_of(form.level).value(radii) > 0:
            continue
        sign = 0 if index in active else sign_at(form.level, anchor)
        if sign is None or sign < 0:
            return None
        if sign == 0:
            touching[index] = form.level, form.contact
    orbits = orbits_on_torus(anchor, active, touching, diagonal.direction)
    if not orbits:
        return None
    if len(forms) == 1:
        proof = [f"The denominator {forms[0].description}."]
    else:
        proof = [f"Each of the {len(forms)} factors of the denominator is bounded by a series P ≥ 0 of its own."]
    if anchor.copies > 1:
        proof.append(
            "In that form it is symmetric in its variables, so the critical equations reduce to one on the line "
            "x₁ = … = x_d."
        )
    proof += [
        "Krawczyk's test certifies a nondegenerate critical point with positive coordinates, where P = 1.",
        "By the triangle inequality the denominator has no zero inside its polydisk, and the zeros on its torus are "
        "exactly those that the lattice of P's exponents gives.",
    ]
    if len(active) > 1:
        proof.append(f"{len(active)} factors cross there transversally, with the direction strictly inside their cone.")
    return Contributors(tuple(orbits), tuple(proof))
