"""An expansion in real form: conjugate pairs become cosines, and periodic terms are summed in each residue class."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import acb, arb

from ..findings import Findings, Term
from ..numbers.precision import bits_for, working_precision
from .numbers import as_fmpq

_MOST_CASES = 12
_LONGEST_PERIOD = 100_000


class Piece(NamedTuple):
    """amplitude · modulus^n · n^power, times (-1)^n if `alternates`, times cos(angle·n + phase) if it has an angle.

    A modulus of None is the growth rate. An angle that is a Fraction counts whole turns. The classes are the term's.
    """

    amplitude: arb
    power: Fraction
    modulus: arb | None = None
    alternates: bool = False
    angle: arb | Fraction | None = None
    phase: arb | None = None
    base_class: int = 0
    modulus_class: int = 0


class Case(NamedTuple):
    """The expansion for n ≡ residue (mod period)."""

    residue: int
    period: int
    pieces: tuple[Piece, ...]

    @property
    def is_equivalent_to_its_piece(self) -> bool:
        """Whether "~" would be true: there is one piece, which is not zero and does not pass through zero."""
        return len(self.pieces) == 1 and self.pieces[0].angle is None and not self.pieces[0].amplitude.contains(0)


def _by_power(terms: Sequence[Term]) -> list[list[Term]]:
    groups: dict[Fraction, list[Term]] = {}
    for term in terms:
        groups.setdefault(term.power, []).append(term)
    return [groups[power] for power in sorted(groups, reverse=True)]


def _sum_in_class(terms: Sequence[Term], residue: int) -> Piece:
    rotations = (acb(as_fmpq(2 * ((term.turn or 0) * residue % 1))).exp_pi_i() for term in terms)
    total = sum(term.coefficient * rotation for term, rotation in zip(terms, rotations, strict=True))
    return Piece(total.real, terms[0].power)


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
    groups = _by_power(findings.terms)
    cases = []
    for residue in residues:
        pieces = [_sum_in_class(group, residue) for group in groups]
        cases.append(Case(residue, period, tuple(piece for piece in pieces if not piece.amplitude.is_zero())))
    return cases


def _real_part(term: Term, weight: int) -> Piece:
    base, coefficient = term.base, term.coefficient * weight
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


def _as_waves(terms: Sequence[Term]) -> list[Piece]:
    """The sum is real, so it is the sum of its real parts, and a conjugate pair is twice that of either term."""
    above = [term for term in terms if term.base.imag > 0]
    below = [term for term in terms if term.base.imag < 0]
    level = [term for term in terms if term.base.imag.contains(0)]
    weighted = [(term, 1) for term in level]
    weighted += [(term, 2) for term in above] if len(above) == len(below) else [(term, 1) for term in above + below]
    return [
        _real_part(term, weight)._replace(base_class=term.base_class, modulus_class=term.modulus_class)
        for term, weight in weighted
    ]


def real_form(findings: Findings) -> list[Case]:
    """The cases of the expansion. An n that none covers is no multiple of the stride, or has the coefficient 0."""
    with working_precision(bits_for(findings.digits) + 64):
        if findings.terms and (cases := _by_residue(findings)):
            return cases
        pieces = [piece for group in _by_power(findings.terms) for piece in _as_waves(group)]
        return [Case(0, findings.stride, tuple(pieces))]
