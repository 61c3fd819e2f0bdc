"""The constants of a printed formula as algebraic numbers. Each raises TooComplicated where it is out of reach."""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from fractions import Fraction

from flint import acb, arb, fmpq

from ..findings import Findings
from ..numbers.algebraic import Algebraic, TooComplicated, decide
from ..numbers.rationals import as_fmpq
from ..report.constants import Named, constants_of
from ..report.formula import Piece, real_form
from ..series.factorials import Factorials
from ..series.plans import Plan, leaves
from .expansion import ExactExpansion, nearest_turn
from .parts import Scaled, product_of_powers

_MOST_PHASE_DENOMINATOR = 120
_MOST_EXACT_BITS = 256
_HALF = Algebraic.of(2) ** -1


def _checked(value: Scaled, ball: arb) -> Scaled:
    """The exact and the numerical expansion are computed apart, so each checks the other."""
    if not decide(value.ball).overlaps(acb(ball)):
        raise TooComplicated
    return value


def _if_exact(ball: arb) -> Scaled | None:
    """A ball of radius zero is its own proof."""
    if not ball.is_exact() or abs(ball.man_exp()[1]) > _MOST_EXACT_BITS:
        return None
    mantissa, exponent = ball.man_exp()
    return Scaled(Algebraic.of(mantissa * fmpq(2) ** int(exponent)))


def _piece(constant: Named) -> Piece:
    assert constant.piece is not None
    return constant.piece


def _real_part(number: Algebraic) -> Algebraic:
    return (number + number.conjugate()) * _HALF


def phase_in_turns(constant: Named) -> Fraction | None:
    """What the digits suggest, between -1/2 and 1/2."""
    turn = nearest_turn(acb(0, constant.value).exp(), _MOST_PHASE_DENOMINATOR)
    return turn and turn - (2 * turn > 1)


def _surely_gave(plan: Plan, findings: Findings) -> bool:
    """The equation of the whole may have spoken for any plan but that equation itself."""
    methods = [part.method for part in leaves(plan) if not isinstance(part, Factorials)]
    return methods == ["recurrence"] if findings.method == "recurrence" else "recurrence" not in methods


class Proofs:
    def __init__(self, findings: Findings, plan: Plan) -> None:
        self.findings, self.expansion = findings, ExactExpansion(plan)
        # What the findings say of their moduli is about this plan's bases only if they came from it.
        self.is_own = _surely_gave(plan, findings)
        cases = real_form(findings)
        self.constants = list(constants_of(findings, cases).values())
        self._amplitudes: dict[int, Scaled] = {}
        self._of_power: dict[Fraction, list[Piece]] = defaultdict(list)
        for piece in cases[0].pieces:
            self._of_power[piece.power].append(piece)

    def by(self, plan: Plan) -> Proofs:
        """For the same constants, from another plan for the same problem."""
        other = copy(self)
        other.expansion, other._amplitudes, other.is_own = ExactExpansion(plan), {}, False
        return other

    def growth(self) -> Scaled:
        if exact := _if_exact(self.findings.growth):
            return exact
        if not (self.is_own or self.expansion.is_level()):  # the findings may have dropped any of these moduli
            raise TooComplicated
        is_level = not (self.is_own and any(term.modulus_class for term in self.findings.terms))
        return _checked(Scaled(self.expansion.growth(is_level).root(self.findings.stride)), self.findings.growth)

    def _base(self, piece: Piece) -> acb:
        angle = 2 * arb.pi() * as_fmpq(piece.angle) if isinstance(piece.angle, Fraction) else piece.angle
        modulus = self.findings.growth if piece.modulus is None else piece.modulus
        return acb(0, 0 if angle is None else angle).exp() * modulus * (-1 if piece.alternates else 1)

    def _whole_base(self, piece: Piece) -> acb:
        return self._base(piece) ** self.findings.stride

    def _in_single_steps(self, value: Scaled, piece: Piece) -> Scaled:
        if piece.log_power:
            raise TooComplicated
        return value.times(Scaled(product_of_powers([(Fraction(self.findings.stride), -piece.power)])))

    def complex_amplitude(self, constant: Named) -> Scaled:
        """amplitude·exp(i·phase) of the constant's piece, which must have its base and the conjugate to itself."""
        piece = _piece(constant)
        if id(piece) not in self._amplitudes:
            self._amplitudes[id(piece)] = self._complex_amplitude(piece)
        return self._amplitudes[id(piece)]

    def _complex_amplitude(self, piece: Piece) -> Scaled:
        base = self._whole_base(piece)
        rivals = [self._whole_base(other) for other in self._of_power[piece.power] if other is not piece]
        if any(base.overlaps(rival) or base.overlaps(rival.conjugate()) for rival in rivals):
            raise TooComplicated
        value = self._in_single_steps(self.expansion.coefficient_of(base, piece.power), piece)
        if not base.imag.contains(0):
            return value.times(Scaled(Algebraic.of(2)))
        if piece.phase is not None or not self.expansion.base_in(base).is_real():
            raise TooComplicated
        return value

    def amplitude(self, constant: Named) -> Scaled:
        case, piece, stride = constant.case, constant.piece, self.findings.stride
        assert case and piece
        if exact := _if_exact(piece.amplitude):
            return exact
        if case.period > stride:
            if not (self.is_own or self.expansion.is_level()):
                raise TooComplicated
            value = self._in_single_steps(self.expansion.in_class(piece.power, case.residue // stride), piece)
        else:
            value = self.complex_amplitude(constant)
            if piece.phase is not None:
                if piece.amplitude.contains(0) and not value.number.is_zero():
                    raise TooComplicated
                value = value._replace(number=abs(value.number) * Algebraic.of(-1 if piece.amplitude < 0 else 1))
        return _checked(value, piece.amplitude)

    def phase(self, constant: Named) -> Scaled:
        """Where it is a rational multiple of π: a real power leaves few arguments, and its ball allows only one."""
        if (turn := phase_in_turns(constant)) is None:
            raise TooComplicated
        if not (self.complex_amplitude(constant).number ** (2 * turn).denominator).is_real():
            raise TooComplicated
        return _checked(Scaled(Algebraic.of(as_fmpq(2 * turn)), Fraction(1)), constant.value)

    def tangent(self, constant: Named) -> Scaled:
        """Of a phase."""
        number = self.complex_amplitude(constant).number
        if (real := _real_part(number)).is_zero():
            raise TooComplicated
        minus_i = Algebraic.of(-1).root(2, lambda: acb(0, -1))
        return _checked(Scaled(_real_part(number * minus_i) * real**-1), constant.value.tan())

    def base(self, constant: Named) -> Scaled:
        """modulus·exp(i·angle) of the constant's piece."""
        piece = _piece(constant)
        if piece.alternates:
            raise TooComplicated
        whole, near, stride = (
            self.expansion.base_in(self._whole_base(piece)),
            self._base(piece).mid(),
            self.findings.stride,
        )
        return Scaled(whole.root(stride, lambda: near * (whole.ball() / near**stride).root(stride)))

    def cosine(self, constant: Named) -> Scaled:
        """Of an angle between 0 and π."""
        base = self.base(constant).number
        if not constant.value > 0:
            raise TooComplicated
        return _checked(Scaled(_real_part(base) * abs(base) ** -1), constant.value.cos())
