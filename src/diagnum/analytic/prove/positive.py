"""Minimality by positive structure, in any number of variables."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb

from ...algebra.graph import Node
from ...numbers.precision import working_precision
from ..symbolic.guards import Guard
from ..symbolic.support import Periods
from .domain import Domain
from .points import Sites, angles_in, certify, orbit_of

_CLEAR = "Whatever else the function divides by or branches at is proved not to vanish on the closed polydisk."


def prove_positive(
    function: Node, domain: Domain, active: Sequence[Guard], direction: Sequence[int], logarithms: Sequence[arb]
) -> Sites | None:
    forms = [form for guard in active if (form := domain.form(guard))]
    contacts = [form.contact for form in forms if form.contact]
    if len(contacts) < len(active) or not (contact := contacts[0].meet(*contacts[1:])).is_finite:
        return None
    levels, guards = [form.level for form in forms], [guard.node for guard in active]
    if (point := certify(levels, direction, logarithms)) is None:
        return None
    with working_precision(128):
        radii = point.coordinates()
        if not all(radius > 0 for radius in radii) or not all(multiplier > 0 for multiplier in point.multipliers()):
            return None
        if not domain.is_clear(radii, but=guards):
            return None
    sites = orbit_of(point, guards, angles_in(contact, Periods(function, direction).group))
    which = "The function that vanishes at the point is" if len(active) == 1 else f"Each of {len(active)} factors is"
    proof = (
        "Krawczyk's test certifies a positive critical point, smooth and nondegenerate.",
        f"{which} 1 - P for a series P ≥ 0, or the cosine of such a series, so the point is minimal and the lattice "
        "of the exponents gives all the zeros on its torus.",
        *[_CLEAR] * (len(domain.guards) > len(active)),
        *["Majorants bound the infinite sums, products and roots on the polydisk."] * bool(domain.majorised),
    )
    return Sites(function, tuple(sites), proof, is_up_to_periods=True) if sites else None
