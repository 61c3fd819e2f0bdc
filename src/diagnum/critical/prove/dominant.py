"""Route 6: minimality by dominance, for factors of mixed signs in any number of variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, fmpq

from ...algebra.diagonal import Diagonal, inner_denominators
from ...algebra.graph import Node, add, monomial
from ...algebra.lattices import Congruences, Vector
from ...algebra.origin import values_at_origin
from ...algebra.polynomials import TooLargeToExpand, expand
from ...algebra.tape import tape_of
from ...algebra.walks import rebuild, rename, variables_of
from ...runtime.budget import checkpoint
from ..certify.anchors import Anchor
from ..certify.symmetric import is_critical_on
from .circle import Circles
from .contributors import Contributors
from .crossings import normals_point_outwards, orbits_on_torus
from .dominance import dominance_at, steps_of
from .forms import PositiveForm
from .majorants import majorant_of

_MOST_CHECKED = 4  # variables of a further factor, for the torus check
_MOST_TORUS_WORK = 5_000_000
_BY_DOMINANCE = (
    "There the terms that lower the denominator outweigh those that raise it, so its real part is positive on the "
    "closed polydisk, except at the point and its images under the lattice of the exponents."
)
_BY_A_DISC = (
    "The variables{} enter through one function, whose falling terms outweigh the rest and confine it to a "
    "disc. With one variable for that disc, branch and bound shows that the closed polydisk holds no other zero."
)


@dataclass(frozen=True)
class Turned:
    """`surface` is the factor over its constant term, after x_i^g ↦ -x_i^g for each i and g in `flips`."""

    factor: Node
    surface: Node
    flips: dict[int, int]

    @classmethod
    def of(cls, factor: Node, flipped: set[int]) -> Turned:
        starts, steps = values_at_origin(factor), steps_of(factor)
        assert starts is not None
        flips = {index: steps[index] for index in flipped}
        turned = factor
        if flips:
            turned = rebuild(factor, lambda parts: add([(monomial(parts), (-1) ** _half_turns(dict(parts), flips))]))
        return cls(factor, add([(turned, 1 / starts[factor])]), flips)

    def contact(self, exponents: Sequence[Vector], dimension: int) -> Congruences:
        """The angles at which the factor is as the surface is where these monomials are positive."""
        return Congruences(dimension, [(vector, _half_turns(vector, self.flips)) for vector in exponents])


def _half_turns(exponents: dict[int, int], flips: dict[int, int]) -> int:
    return sum(exponent // flips[index] for index, exponent in exponents.items() if index in flips)


def _passes_the_torus_check(polynomial: Node, used: list[int], radii: Sequence[arb]) -> bool:
    from .torus import ReducedPolynomial, check_torus  # it imports NumPy

    try:
        expanded = expand(rename(polynomial, {old: new for new, old in enumerate(used)}), len(used)).numerator
    except TooLargeToExpand:
        return False
    if expanded.is_constant():
        return True
    return check_torus(ReducedPolynomial(expanded), [[radii[i] for i in used]], most_work=_MOST_TORUS_WORK).proved


def is_clear(turned: Turned, radii: Sequence[arb], circles: Circles) -> bool:
    """True proves that neither the factor nor a divisor in it has a zero on the closed polydisk."""
    factor = turned.factor
    used, divisors = sorted(variables_of(factor)), inner_denominators(factor)
    if len(used) == 1 and all(circles.has_no_zero(node, used[0], radii[used[0]]) for node in (factor, *divisors)):
        return True
    majorant = majorant_of(turned.surface)
    if majorant.converges(radii) and tape_of(majorant.bound).value(radii) < fmpq(2):
        return True
    if tape_of(turned.surface).value(radii) > 0 and dominance_at(turned.surface, radii, circles):
        return True
    return 1 < len(used) <= _MOST_CHECKED and not divisors and _passes_the_torus_check(factor, used, radii)


def prove_dominant(
    diagonal: Diagonal,
    turned: Sequence[Turned],
    forms: Sequence[PositiveForm | None],
    active: Sequence[int],
    anchor: Anchor,
    few: Sequence[int] | None = None,
) -> Contributors | None:
    """None unless the anchor is certified on the `active` surfaces, these show dominance, and the rest are clear.

    With one active factor, `few` asks for the torus check on those variables and one lump of the others.
    """
    if tuple(entry.factor for entry in turned) != diagonal.factors:
        return None
    if not is_critical_on(anchor, [turned[index].surface for index in active], diagonal.direction):
        return None
    radii, circles = anchor.coordinates(), Circles()
    if not (anchor.is_real and all(entry > 0 for entry in radii) and normals_point_outwards(anchor)):
        return None
    touching = {}
    for index in active:
        surface = turned[index].surface
        if few is not None and len(active) == 1:
            from .few_heavy import contact_by_a_disc  # it imports NumPy

            exponents = contact_by_a_disc(surface, few, radii, anchor.certificate.multipliers()[0], circles)
        else:
            exponents = fact.exponents if few is None and (fact := dominance_at(surface, radii, circles)) else None
        if exponents is None:
            return None
        touching[index] = surface, turned[index].contact(exponents, diagonal.dimension)
    for index, form in enumerate(forms):
        checkpoint("checking the other factors")
        if not (index in touching or (form and form.is_clear(radii)) or is_clear(turned[index], radii, circles)):
            return None
    orbits = orbits_on_torus(anchor, active, touching, diagonal.direction)
    if not orbits:
        return None
    flipped = ", after a change of signs" * any(turned[index].flips for index in active)
    names = ", ".join(diagonal.names[index] for index in few or ())
    proof = [f"Krawczyk's test certifies a nondegenerate critical point with positive coordinates{flipped}."]
    proof.append(_BY_DOMINANCE if few is None else _BY_A_DISC.format(" other than " * bool(few) + names))
    if len(active) > 1:
        proof.append(f"{len(active)} factors cross there transversally, with the direction strictly inside their cone.")
    if len(active) < len(turned):
        proof.append("The other factors have no zero on the closed polydisk.")
    return Contributors(tuple(orbits), tuple(proof))
