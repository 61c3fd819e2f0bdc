"""The lattice on which a law lives, and the weight of each of its cosets.

The poles (r, 1, …, 1)·g, for g in a finite group, each add a Gaussian with the amplitude A(g) and the phase g^-(n, k).
So P(Xₙ = k) is one Gaussian times Σ A(g)·g^-(n, k), over the same sum for those g that leave the marks at 1.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import product

from flint import acb, arb

from ...algebra.derivatives import gradient
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Kind, Node, multiply, ordered
from ...algebra.lattices import Congruences, Vector, combine, sparse
from ...algebra.tape import integer_power, tape_of
from ...critical.certify.anchors import rotated
from ...errors import Reason, Refusal
from ...numbers.precision import NeedsPrecision
from ...numbers.roots import root_of_unity
from ...runtime.budget import checkpoint
from .pole import Pole

Offset = tuple[int, ...]

_MOST_POLES = 400


def _support(function: Node) -> tuple[Vector, list[Vector]]:
    """An exponent and generators of a lattice, such that every exponent of the series lies in that coset."""
    anchors: dict[Node, Vector] = {}
    generators = []
    for node in ordered(function):
        if node.kind is Kind.MONOMIAL:
            anchors[node] = dict(node.parts)
        elif node.kind is Kind.SUM:
            anchors[node] = {} if node.constant or node.is_constant else anchors[node.children[0]]
            generators += [combine(anchors[child], anchors[node], -1) for child in node.children]
        else:
            anchors[node] = {}
            for child, exponent in node.parts:
                anchors[node] = combine(anchors[node], anchors[child], exponent)
    return anchors[function], generators


def occupied_cosets(diagonal: Diagonal, angles: Congruences) -> list[Offset]:
    """One exponent from each coset of the poles' lattice, but for those on which every coefficient is zero."""
    if angles.size > _MOST_POLES:
        raise Refusal(Reason.TOO_LARGE, f"The lattice of the exponents has an index above {_MOST_POLES}.")
    divisors = [(factor, -order) for factor, order in zip(diagonal.factors, diagonal.orders, strict=True)]
    anchor, generators = _support(multiply([(diagonal.numerator, 1), *divisors]))
    coarse = Congruences.fixing(diagonal.dimension, [*angles.basis(), *generators])
    box = product(*(range(row[pivot]) for pivot, row in enumerate(angles.basis())))
    return [offset for offset in box if coarse.residue(sparse(offset)) == coarse.residue(anchor)]


def _amplitude(diagonal: Diagonal, pole: Pole, point: list[acb]) -> acb:
    value = acb(tape_of(diagonal.numerator).value(point))
    for number, (factor, order) in enumerate(zip(diagonal.factors, diagonal.orders, strict=True)):
        tape = tape_of(factor)
        value /= integer_power(gradient(tape, point)[1][0] if number == pole.factor else tape.value(point), order)
    return value


def coset_weights(diagonal: Diagonal, pole: Pole, angles: Congruences, offsets: list[Offset]) -> list[arb]:
    group = [(turns, _amplitude(diagonal, pole, rotated(pole.point(), turns))) for turns in angles.solutions()]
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
                "show that the pole contributes to every size that has objects: the numerator may cancel it"
            )
        weights.append((everywhere / unmarked).real)
    if len(offsets) == 1:  # all the mass is on this coset, so its weight is the index of the lattice at one size
        return [arb(len(group) // sum(not any(turns[1:]) for turns, _ in group))]
    return weights
