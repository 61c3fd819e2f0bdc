"""Where the function branches at, or divides by, polynomials: the minimal points are those of a rational function."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from ...algebra.functions import outside_ranges
from ...algebra.graph import Node, multiply
from ...algebra.question import Question
from ...algebra.tape import tape_of
from ...algebra.walks import degree_bound, monomials_in
from ...critical import routes
from ...critical.expand.contributions import Contributions
from ...numbers.precision import working_precision
from ...reductions.cone import outside_the_span, to_a_face, to_the_span
from ...series.parts import Request
from ...series.waves import Base
from ..symbolic.guards import canonical, guarded_by, guards_of, square_in
from ..symbolic.support import Periods
from .cells import turning
from .domain import Domain
from .points import RationalSite, Site, Sites, angles_in, turn_of

_MOST_DEGREE = 200  # in one variable: above it, the nearest roots may be too many to expand at each
_PROOF = (
    "The function is analytic wherever those polynomials are not zero, on the polydisk and near it, so the same points "
    "contribute to it. Each branch is followed along the ray from the origin."
)


def _argument(guard: Node, point: Sequence[acb], is_zero: bool) -> float | None:
    """The guard's argument at the point, or its limit there, continued from 0 at the origin."""
    on_ray = tape_of(guard).value([acb_poly([0, x]) for x in point])
    if is_zero:  # the partial sums are the coefficients of the quotient by 1 - t
        on_ray = acb_poly(list(accumulate(on_ray.coeffs()[:-1])))

    def ball_on(centre: float, width: float) -> acb:
        if width and on_ray.degree() <= _MOST_DEGREE:  # far tighter where the terms cancel
            return on_ray(acb_poly([centre, 1]))(acb(arb(0, width)))
        return on_ray(acb(arb(centre, width)))

    change = turning(ball_on, 1)
    return None if change is None else float(change)


def _sheets(
    function: Node, point: Sequence[acb], active: Sequence[Node], own: set[Node]
) -> Mapping[Node, float] | None:
    branches = [g.node for g in guards_of(function) if g.is_branch and g.node in own]
    angles = {node: angle for node in branches if (angle := _argument(node, point, node in active)) is not None}
    bases = [base for node in outside_ranges(function) for base in guarded_by(node) if base.is_rational]
    units = {base: canonical(base)[0] for base in bases if not base.is_constant}
    return (
        angles | {b: angles[unit] for b, unit in units.items() if unit in angles}
        if len(angles) == len(branches)
        else None
    )


def _contributions(question: Question, request: Request) -> Contributions | None:
    if found := routes.at_a_glance(question, request):
        return found
    if any(reduction(question) for reduction in (outside_the_span, to_the_span, to_a_face)):
        return None
    return routes.in_full(question, request)


def _as_guards(factors: Sequence[Node], own: set[Node], dimension: int) -> list[Node]:
    """Each factor as the guard that it equals, if any. In one variable `critical` writes long ones in its own way."""
    units = [canonical(factor)[0] for factor in factors]
    if dimension > 1 or set(units) == own:
        return units

    def expanded(node: Node) -> tuple[fmpq, ...]:
        polynomial = tape_of(node).value([fmpq_poly([0, 1])])
        return tuple((polynomial / polynomial[0]).coeffs())

    guards = {expanded(node): node for node in own}
    return [guards.get(expanded(unit), unit) for unit in units]


def prove_through_polynomials(function: Node, domain: Domain, question: Question, request: Request) -> Sites | None:
    squares = {canonical(square_in(node))[0] for node in outside_ranges(function) if node.label in ("asin", "atan")}
    own = {g.node for g in domain.guards if g.node.is_rational and g.node not in squares and not guards_of(g.node)}
    if question.dimension == 1 and sum(map(degree_bound, own)) > _MOST_DEGREE:
        return None
    found = _contributions(question.about(multiply([(node, -1) for node in own])), request) if own else None
    units = _as_guards(found.diagonal.factors, own, question.dimension) if found else []
    if found is None or set(units) != own:
        return None
    others = [guard.node for guard in domain.guards if guard.node not in own]
    # What stands inside another guard, or inside a majorised node, is checked again with it.
    rest = Domain(question.dimension, *others, *domain.majorised)
    extra = [guard for guard in domain.guards if guard.node not in own]
    group, sites = Periods(function, question.direction).group, []
    monomials = monomials_in(*own)
    cosets = [orbit.angles for orbit in found.contributors.orbits]
    if group and any(group.residue(vector) for coset in cosets for vector in coset.basis()):
        group = None  # it takes one orbit to another
    with working_precision(128):
        for orbit in found.contributors.orbits:
            if not rest.is_clear(orbit.anchor.radii(), extra=extra):
                return None
            guards = tuple(units[index] for index in orbit.vanishing)
            followed: dict[tuple, Mapping[Node, float] | None] = {}
            for angles in angles_in(orbit.angles, group):
                site = RationalSite(found.diagonal, orbit, angles)
                point = [acb(x) for x in site.coordinates()]
                is_real = all(entry.imag.is_zero() for entry in point)
                # Rotations that turn every monomial alike give the guards the same values along the ray.
                turns = tuple(sum(e * angles[i] for i, e in exponents.items()) % 1 for exponents in monomials)
                if not is_real and turns not in followed:
                    followed[turns] = _sheets(function, point, guards, own)
                if (sheets := {} if is_real else followed[turns]) is None:
                    return None

                def base(has_rivals: bool, site: RationalSite = site) -> Base:
                    label = found.label(site.orbit.anchor, has_rivals)
                    return label.base().turned(turn_of(site.angles, question.direction))

                sites.append(Site(guards, site.coordinates, base, orbit.with_conjugates, sheets, rational=site))
    return Sites(
        function, tuple(sites), (*found.proof, _PROOF), found.assumptions, found.contributors.notes, bool(group)
    )
