"""Large powers whose amplitude has poles: the contour moves past them, and each leaves a residue."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations

from flint import acb, arb

from ...numbers.precision import working_precision
from ..symbolic.guards import Guard, guards_of
from .cells import winding
from .contour import Powers
from .domain import CELL_BITS, Domain
from .points import Site, all_points


def passable(powers: Powers, domain: Domain) -> list[Guard]:
    """The guards in x that are only divided by, outside every other guard."""
    inner = {guard.node for guard in guards_of(*[guard.node for guard in domain.guards], *domain.majorised)}
    return [g for g in domain.guards if g != powers.guard and not g.is_branch and g.node not in inner]


def are_all_poles(
    powers: Powers, guards: Sequence[Guard], poles: Sequence[Site], vertices: Sequence[tuple[acb, bool]]
) -> bool:
    """Whether these are the guards' only zeros inside the polygon or on it. The guards must be analytic in its disc."""
    with working_precision(96):
        inner, outer = (reduce(bound, (w.real for w, _ in vertices)).exp() for bound in (arb.min, arb.max))
        zeros = [(site.guards[0], point[powers.index]) for site in poles for point in all_points([site])]
        if not all(abs(x) < inner for _, x in zeros) or any(a.overlaps(b) for (_, a), (_, b) in combinations(zeros, 2)):
            return False
    with working_precision(CELL_BITS):
        counts = (winding(guard, [radius] * 2) for guard in guards for radius in (inner.lower(), outer.upper()))
        wanted = (sum(node is guard.node for node, _ in zeros) for guard in guards for _ in range(2))
        return all(count == number for count, number in zip(counts, wanted, strict=True))


def highest(sites: Sequence[Site]) -> list[Site]:
    """Without those whose growth is proved smaller than another's."""
    with working_precision(192):
        moduli = [site.base(False).modulus for site in sites]
        return [site for site, own in zip(sites, moduli, strict=True) if not any(own < other for other in moduli)]
