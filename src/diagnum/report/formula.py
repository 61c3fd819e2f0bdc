"""An expansion in real form: conjugate pairs become cosines, and periodic terms are summed in each residue class."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import acb, arb

from ..findings import Findings, Term
from ..numbers.precision import bits_for, working_precision
from ..numbers.rationals import as_fmpq
from .leading import size_of

_MOST_CASES = 12
_LONGEST_PERIOD = 100_000


class Piece(NamedTuple):
    """amplitude · modulus^n · n^power · (log n)^log_power, times (-1)^n if it `alternates`, times
    cos(angle·n + phase) if it has an angle.

    A modulus of None is the growth rate. An angle that is a Fraction counts whole turns. Pieces of one `angle_class`
    are proved to have equal angles, and those of one `modulus_class` equal moduli.
    """

    amplitude: arb
    power: Fraction
    modulus: arb | None = None
    alternates: bool = False
    angle: arb | Fraction | None = None
    phase: arb | None = None
    angle_class: Hashable = 0
    modulus_class: int = 0
    log_power: int = 0


class Case(NamedTuple):
    """The expansion for n ≡ residue (mod period)."""

    residue: int
    period: int
    pieces: tuple[Piece, ...]

    @property
    def is_equivalent_to_its_piece(self) -> bool:
        """Whether "~" would be true: there is one piece, which is not zero and does not pass through zero."""
        return len(self.pieces) == 1 and self.pieces[0].angle is None and not self.pieces[0].amplitude.contains(0)


def _by_size(terms: Sequence[Term]) -> list[list[Term]]:
    groups: dict[tuple[Fraction, int], list[Term]] = {}
    for term in terms:
        groups.setdefault(size_of(term), []).append(term)
    return [groups[size] for size in sorted(groups, reverse=True)]


def _sum_in_class(terms: Sequence[Term], residue: int) -> Piece:
    rotations = (acb(as_fmpq(2 * ((term.turn or 0) * residue % 1))).exp_pi_i() for term in terms)
    total = sum(term.coefficient * rotation for term, rotation in zip(terms, rotations, strict=True))
    return Piece(total.real, terms[0].power, log_power=terms[0].log_power)


def _by_residue(findings: Findings) -> list[Case] | None:
    turns = {term.turn for term in findings.terms}
    if None in turns or (len(turns) == 1 and not findings.zero_classes):
        return None
    period = lcm(findings.stride, findings.period, *(turn.denominator for turn in turns if turn))
    if period // findings.stride > _LONGEST_PERIOD:
        return None
    zeros = set(findings.zero_classes)
    residues = [residue for residue in range(0, period, findings.stride) if residue % findings.period not in zeros]
    if not 0 < len(residues) <= _MOST_CASES:
        return None
    groups = _by_size(findings.terms)
    cases = []
    for residue in residues:
        pieces = [_sum_in_class(group, residue) for group in groups]
        cases.append(Case(residue, period, tuple(piece for piece in pieces if not piece.amplitude.is_zero())))
    return cases


def _real_part(term: Term) -> Piece:
    base, coefficient = term.base, term.coefficient
    modulus = abs(base) if term.modulus_class else None
    if base.imag.is_zero() or term.turn in (0, Fraction(1, 2)):
        return Piece(coefficient.real, term.power, modulus, alternates=bool(base.real < 0))
    # Both arguments are taken away from the negative axis, across which their balls would be useless.
    alternates = bool(base.imag.contains(0) and base.real < 0)
    angle = term.turn or (-base if alternates else base).arg()
    alternates &= not term.turn
    if coefficient.imag.is_zero():
        return Piece(coefficient.real, term.power, modulus, alternates, angle)
    if coefficient.contains(0):
        return Piece(arb(0, coefficient.abs_upper()), term.power, modulus, alternates, angle, arb(0, 4))
    sign = -1 if coefficient.real < 0 else 1
    return Piece(abs(coefficient) * sign, term.power, modulus, alternates, angle, (coefficient * sign).arg())


def _conjugate(term: Term) -> Term:
    turn = None if term.turn is None else -term.turn % 1
    return replace(term, base=term.base.conjugate(), coefficient=term.coefficient.conjugate(), turn=turn)


def _as_waves(terms: Sequence[Term]) -> list[Piece]:
    """Terms of one size. Their sum is real, so it is the sum of their real parts, and a term may give way to its own
    conjugate. Two are then added only where their class, and the side of the axis, prove their bases equal.
    """
    merged: dict[Hashable, Term] = {}
    for place, term in enumerate(terms):
        term = _conjugate(term) if term.base.imag < 0 else term
        key: Hashable = term.base_class
        if not term.base.imag > 0 or (key in merged and not merged[key].base.overlaps(term.base)):
            key = size_of(term), place
        merged[key] = replace(term, coefficient=term.coefficient + merged[key].coefficient) if key in merged else term
    return [
        _real_part(term)._replace(angle_class=key, modulus_class=term.modulus_class, log_power=term.log_power)
        for key, term in merged.items()
        if not term.coefficient.is_zero()
    ]


def real_form(findings: Findings) -> list[Case]:
    """The cases of the expansion. An n that none covers is no multiple of the stride, or has the coefficient 0."""
    with working_precision(bits_for(findings.digits) + 64):
        if findings.terms and (cases := _by_residue(findings)):
            return cases
        pieces = [piece for group in _by_size(findings.terms) for piece in _as_waves(group)]
        return [Case(0, findings.stride, tuple(pieces))]
