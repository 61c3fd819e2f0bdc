"""The lattice on which a law lives, and the weight of each of its cosets.

The poles (r, 1, …, 1)·g, for g in a finite group, each add a Gaussian with the amplitude A(g) and the phase g^-(n, k).
So P(Xₙ = k) is one Gaussian times Σ A(g)·g^-(n, k), over the same sum for those g that leave the marks at 1.
"""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from itertools import compress, product

from flint import acb, arb

from ...algebra.functions import outside_ranges
from ...algebra.graph import Kind, Node
from ...algebra.lattices import Congruences, combine, sparse
from ...algebra.polynomials import Quotient, exponents_of
from ...errors import Reason, Refusal
from ...numbers.precision import NeedsPrecision
from ...numbers.roots import root_of_unity
from ...runtime.budget import checkpoint
from .quasi_power import Offset, QuasiPower
from .signs import homogeneous_parts

Residue = frozenset[tuple[int, int]]

_MOST_POLES = 400


def _possible_residues(function: Node, angles: Congruences) -> set[Residue]:
    """Those of every exponent of the series, and perhaps more, since terms may cancel."""
    zero = angles.residue({})

    def sums(left: set[Residue], right: set[Residue]) -> set[Residue]:
        checkpoint("finding the cosets on which the law lives")
        return {angles.residue(combine(dict(one), dict(other))) for one in left for other in right}

    def power(base: set[Residue], exponent: int) -> set[Residue]:
        if exponent < 0:  # the group that they generate
            return base if (doubled := sums(base, base) | base | {zero}) == base else power(doubled, exponent)
        half = power(base, exponent // 2) if exponent > 1 else {zero}
        return sums(sums(half, half), base if exponent % 2 else {zero})

    found: dict[Node, set[Residue]] = {}
    for node in outside_ranges(function):
        if node.kind is Kind.MONOMIAL:
            found[node] = {angles.residue(dict(node.parts))}
        elif node.kind is Kind.SUM:
            found[node] = set().union({zero} if node.constant else (), *(found[child] for child in node.children))
        elif node.kind is Kind.PRODUCT:
            found[node] = reduce(sums, (power(found[child], exponent) for child, exponent in node.parts))
        else:
            from ...analytic.symbolic.support import support_of

            anchor, steps = support_of(node)
            found[node] = sums({angles.residue(anchor)}, power({zero, *map(angles.residue, steps)}, -1))
    return found[function]


def _endless_residues(quotient: Quotient, angles: Congruences, possible: set[Residue]) -> set[Residue]:
    """Those with infinitely many terms, or all the `possible` ones if it would take too long to tell.

    The terms of one residue sum to P/Q, where Q is the denominator times the other images of its part K that the group
    moves. So deg P ≤ p = deg numerator + (|G| - 1)·deg K, and P/Q is a polynomial if and only if it has no term of a
    degree in (p - deg Q, p].
    """
    zero, degrees = angles.residue({}), [int(factor.total_degree()) * order for factor, order in quotient.factors]
    moved = [any(angles.residue(sparse(e)) != zero for e in exponents_of(factor)) for factor, _ in quotient.factors]
    top = int(quotient.numerator.total_degree())
    last, seen = top + (angles.size - 1) * sum(compress(degrees, moved)), set()
    for degree, part in enumerate(homogeneous_parts(quotient, last)):
        if degree > top - sum(degrees):
            seen |= {angles.residue(sparse(exponents)) for exponents in exponents_of(part)}
        if degree == last or seen == possible:
            return seen
    return possible


def occupied_cosets(function: Node, quotient: Quotient | None, angles: Congruences) -> list[Offset]:
    """One exponent from each coset of the poles' lattice, but for those with only finitely many terms."""
    if angles.size > _MOST_POLES:
        raise Refusal(Reason.TOO_LARGE, f"The lattice of the exponents has an index above {_MOST_POLES}.")
    residues = _possible_residues(function, angles)
    if quotient is not None and len(residues) > 1:
        residues = _endless_residues(quotient, angles, residues)
    box = product(*(range(row[pivot]) for pivot, row in enumerate(angles.basis())))
    return [offset for offset in box if angles.residue(sparse(offset)) in residues]


def coset_weights(found: QuasiPower) -> list[arb]:
    offsets = found.offsets
    group = [(turns, found.amplitude(turns)) for turns in found.angles.solutions()]
    weights = []
    for offset in offsets:
        checkpoint("weighing the cosets of the lattice")
        everywhere = unmarked = acb(0)
        for turns, amplitude in group:
            phase = -sum((turn * entry for turn, entry in zip(turns, offset, strict=True)), Fraction(0)) % 1
            share = amplitude * root_of_unity(phase)
            everywhere += share
            unmarked += 0 if any(turns[1:]) else share
        if not unmarked.is_finite() or unmarked.contains(0):
            raise NeedsPrecision(
                "show that the singularity counts at every size that has objects: a factor may cancel it"
            )
        weights.append((everywhere / unmarked).real)
    if len(offsets) == 1:  # all the mass is on this coset, so its weight is the index of the lattice at one size
        return [arb(len(group) // sum(not any(turns[1:]) for turns, _ in group))]
    return weights
