"""Minimality from the roots of one polynomial: in one variable, and by the Grace–Walsh–Szegő theorem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flint import acb, arb, ctx, fmpq_poly, fmpz_poly

from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node
from ...algebra.lattices import Congruences
from ...algebra.symmetry import is_multilinear
from ...algebra.tape import tape_of
from ...algebra.univariate import Coprime
from ...algebra.walks import degree_bound
from ...errors import Reason, Refusal
from ...numbers.growth import growth_bound, inverse_power, notes_on_a_rival
from ...numbers.isolation import complex_roots
from ...numbers.precision import NeedsPrecision, with_enough_precision, working_precision
from ..certify.anchors import Anchor
from ..certify.isolated import IsolatedRoot
from ..certify.krawczyk import certify
from ..certify.roots_of_unity import RootOfUnity
from ..certify.symmetric import symmetry_of
from .contributors import Contributors, Orbit

Proposed = Sequence[Sequence[complex]]
Proposer = Callable[[fmpz_poly], Sequence[complex]]

_MOST_SYMMETRIC_DEGREE = 2000
_LEAST_COUNTED = 32  # the degree from which counting roots is quicker than isolating them all
_MOST_ISOLATED_BITS = 1000  # a lower degree times the bits of a coefficient, beyond which isolating is slow too
_LEAST_WALKED = 300  # the degree from which floats and a walk round the circle are tried before squaring the roots
_MOST_ISOLATED = 1500
_COMPARING_BITS = 160
_UNIVARIATE_PROOF = "Every root of the denominator is isolated in a ball, and those of least modulus give the terms."
_UNITY_PROOF = "The roots of the cyclotomic factors are roots of unity, and known exactly."
_COUNTING_PROOF = (
    "The nearest roots of each factor are isolated in balls, and those of least modulus give the terms. For a factor "
    "of high degree, the argument principle shows that a circle just beyond them holds no others."
)
_SYMMETRIC_PROOF = (
    "The denominator J is symmetric and of degree 1 in each variable.",
    "The roots of J(t, …, t) are isolated in balls. Those of least modulus are simple, and fewer than the variables.",
    "By the Grace–Walsh–Szegő theorem they are the only zeros of J on their closed polydisk.",
)


@dataclass(frozen=True)
class _Root:
    """The `period` roots t of factor number `factor` with t^period in `power`, a ball that isolates one such value.

    The factor is a multiple of `deflated`(t^period). A list of them has all its roots, or if `is_counted` the nearest.
    """

    factor: int
    deflated: fmpz_poly
    period: int
    power: acb
    multiplicity: int = 1
    is_counted: bool = False

    @cached_property
    def modulus(self) -> arb:
        return abs(self.power).root(self.period)


def _all_roots(number: int, polynomial: fmpz_poly) -> list[_Root]:
    if polynomial.degree() < 1:
        return []
    deflated, period = polynomial.deflation()
    return [_Root(number, deflated, period, z, count) for z, count in complex_roots(deflated)]


def _polynomial(factor: Node) -> fmpz_poly:
    return tape_of(factor).value([fmpq_poly([0, 1])]).numer()


def _near_roots(number: int, polynomial: fmpz_poly, propose: Proposer | None = None) -> list[_Root]:
    deflated, period = polynomial.deflation()
    degree = deflated.degree()
    if degree >= _LEAST_COUNTED or (degree > 1 and degree * deflated.height_bits() > _MOST_ISOLATED_BITS):
        from .nearest import roots_in_a_disc, roots_in_a_gap

        found = roots_in_a_disc(deflated, propose(deflated)) if propose and degree >= _LEAST_WALKED else None
        if found := found or roots_in_a_gap(deflated):
            return [_Root(number, deflated, period, ball, is_counted=True) for ball in found[0]]
    if degree > _MOST_ISOLATED:
        message = f"The nearest roots of a factor of degree {degree:,} could not be told from its others."
        raise Refusal(Reason.TOO_LARGE, message)
    return _all_roots(number, polynomial)


def _finest(roots: Sequence[_Root]) -> AbstractContextManager[None]:
    """The roots of a cluster come with more bits than were asked for, and it takes those to compare them."""
    return working_precision(max([ctx.prec, *(root.power.bits() for root in roots)]))


def _nearest(roots: Sequence[_Root]) -> list[_Root]:
    """Every root of least modulus, and any that balls cannot tell from one."""
    least = min(root.modulus.upper() for root in roots)
    return [root for root in roots if not root.modulus > least]


def _start(root: _Root, proposed: Proposed | None) -> acb:
    logarithm = acb(root.power.mid()).log() / root.period
    if root.power.imag.is_zero() and root.power.real < 0 and root.period % 2:
        logarithm = acb(logarithm.real, arb.pi())
    if proposed is None:
        return logarithm
    for guess in map(acb, proposed[root.factor]):
        if abs((guess - logarithm).exp() - 1) < 1e-9:
            return guess
    raise Refusal(Reason.SOLVER_FAILED, "The solver missed a root of least modulus of the denominator.")


def _anchor(root: _Root, logarithm: acb, factor: Node, others: Sequence[_Root], total: int, copies: int) -> Anchor:
    if copies == 1:
        return IsolatedRoot(root.deflated, root.power, root.period)
    certificate = certify([factor], [total], [logarithm])
    if certificate is not None:
        power = acb(certificate.coordinates()[0]) ** root.period
        met = [other for other in others if other.factor == root.factor and other.power.overlaps(power)]
        if met == [root]:
            return Anchor(certificate, copies)
    raise NeedsPrecision("separate the roots of the denominator")


def _contributors(
    roots: Sequence[_Root],
    lines: Sequence[Node],
    a: Sequence[int],
    proof: tuple[str, ...],
    proposed: Proposed | None = None,
) -> Contributors:
    orbits, nearest = [], _nearest(roots)
    for root in nearest:
        is_real = root.power.imag.is_zero()
        if not is_real and root.power.imag.contains(0):
            raise NeedsPrecision("separate the roots of the denominator")
        if is_real or root.power.imag > 0:
            last = len(a) - 1
            along_the_line = [{last: root.period}, *({i: 1, last: -1} for i in range(last))]
            anchor = _anchor(root, _start(root, proposed), lines[root.factor], roots, sum(a), len(a))
            orbits.append(Orbit(anchor, Congruences.fixing(len(a), along_the_line), (root.factor,), not is_real))
    rates = [inverse_power([root.modulus], [sum(a)]) for root in (nearest[0], *roots)]
    return Contributors(tuple(orbits), proof, notes=notes_on_a_rival(rates[0], rates[1:]))


def _proof(roots: Sequence[_Root]) -> tuple[str, ...]:
    return (_COUNTING_PROOF if any(root.is_counted for root in roots) else _UNIVARIATE_PROOF,)


def prove_univariate(diagonal: Diagonal, proposed: Proposed | None = None) -> Contributors:
    """For distinct irreducible factors in one variable. `proposed` has a solver's logarithms of each factor's roots."""

    def attempt() -> Contributors:
        roots = [root for j, factor in enumerate(diagonal.factors) for root in _near_roots(j, _polynomial(factor))]
        with _finest(roots):
            return _contributors(roots, diagonal.factors, diagonal.direction, _proof(roots), proposed)

    return with_enough_precision(attempt, _COMPARING_BITS)


def _roots_of_unity(factored: Coprime) -> list[Orbit]:
    diagonal, alone = factored.diagonal, Congruences.fixing(1, [{0: 1}])
    orbits = []
    for number, order in enumerate(factored.unity):
        if order:
            about = diagonal.factors[number], factored.polynomials[number].degree(), diagonal.direction
            orbits.append(Orbit(RootOfUnity(Fraction(1, order) % 1, *about), alone, (number,), order > 2))
    return orbits


def _roots_of_a_factor(factored: Coprime, number: int, propose: Proposer) -> list[_Root]:
    """Inside the unit circle, a multiple with fewer terms has the same roots."""
    if (multiple := factored.multiples[number]) is not None:
        roots = _near_roots(number, multiple.numer(), propose)
        if all(abs(root.power) < 1 and root.multiplicity == 1 for root in roots):
            return roots
    return _near_roots(number, factored.polynomials[number].numer(), propose)


def prove_nearest(factored: Coprime, propose: Proposer) -> Contributors:
    """For one variable and any degree. `propose` guesses at the logarithms of a polynomial's nearest roots."""
    diagonal, has_unity = factored.diagonal, any(factored.unity)

    def among(roots: Sequence[_Root]) -> Contributors:
        rates = [inverse_power([root.modulus], diagonal.direction) for root in roots]
        if all(root.modulus > 1 for root in roots) and has_unity:
            proof = (_UNITY_PROOF, *["Every other root lies outside the unit circle."] * bool(roots))
            return Contributors(tuple(_roots_of_unity(factored)), proof, notes=notes_on_a_rival(arb(1), rates))
        proof = (*[_UNITY_PROOF] * has_unity, *_proof(roots))
        found = _contributors(roots, diagonal.factors, diagonal.direction, proof)
        tied = [] if any(root.modulus < 1 for root in roots) else _roots_of_unity(factored)
        growth = inverse_power(found.orbits[0].anchor.radii(), diagonal.direction)
        notes = notes_on_a_rival(growth, rates + [arb(1)] * has_unity)
        return Contributors((*tied, *found.orbits), proof, notes=notes)

    def attempt() -> Contributors:
        others = [number for number, order in enumerate(factored.unity) if not order]
        roots = [root for j in others for root in _roots_of_a_factor(factored, j, propose)]
        with _finest(roots):
            return replace(among(roots), is_in_lowest_terms=factored.is_in_lowest_terms)

    return with_enough_precision(attempt, _COMPARING_BITS)


def prove_symmetric(diagonal: Diagonal) -> Contributors | None:
    """For one symmetric factor of degree 1 in each variable, on the main diagonal. None if that is not the case."""
    dimension, direction = diagonal.dimension, diagonal.direction
    if len(diagonal.factors) != 1:
        return None
    (factor,) = diagonal.factors
    symmetry = symmetry_of(factor, direction) if is_multilinear(factor) else None
    if symmetry is None:
        return None
    line = symmetry.line
    if not 0 < degree_bound(line) <= _MOST_SYMMETRIC_DEGREE:
        return None

    def attempt() -> Contributors | None:
        roots = _all_roots(0, _polynomial(line))
        nearest = _nearest(roots) if roots else []
        if any(root.multiplicity > 1 for root in nearest):
            least = min(root.modulus.lower() for root in nearest)
            raise Refusal(
                Reason.NOT_SMOOTH,
                f"The denominator's variety is not smooth at a minimal point on the line x₁ = … = x_d, of modulus "
                f"{least.str(10, radius=False)}: a cone point or a worse singularity, where the smooth formula fails.",
                growth_bound([least] * dimension, direction),
            )
        # With all d roots on one circle the variety may meet the torus in more than these points.
        if not 0 < sum(root.period for root in nearest) < dimension:
            return None
        return _contributors(roots, [line], direction, _SYMMETRIC_PROOF)

    return with_enough_precision(attempt, _COMPARING_BITS)
