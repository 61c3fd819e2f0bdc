"""Exact numbers as the records that `--exact` keeps."""

from __future__ import annotations

from fractions import Fraction

from flint import acb, ctx

from ..numbers.algebraic import Algebraic, decide
from ..numbers.precision import NeedsPrecision
from ..numbers.radicals import Spelling, radicals
from ..report.numbers import ball_from_json, ball_to_json
from ..report.polynomials import power_of
from .parts import Scaled
from .record import ClosedForm, Constant


def form_of(value: Scaled, proved: bool = True, otherwise: Spelling | None = None) -> ClosedForm:
    """Without its Γ's."""

    def disc() -> dict[str, str]:
        ball = acb(0 if is_imaginary else number.ball().real, 0 if is_real else number.ball().imag)
        written = ball_to_json(ball, ctx.prec // 6)
        if ball.rel_accuracy_bits() < 64 or not number.isolates(ball_from_json(written)):
            raise NeedsPrecision("isolate a root")
        return written

    number, is_real = value.number, value.number.is_real()
    is_imaginary = not is_real and number.conjugate() == number * Algebraic.of(-1)
    text, latex = radicals(number) or otherwise or (None, None)
    minpoly, pi_power = tuple(map(int, number.polynomial.coeffs())), Fraction(0) if number.is_zero() else value.pi_power
    return ClosedForm(minpoly, tuple(decide(disc).values()), text, latex, pi_power, proved)


def constant_of(name: str, latex_name: str, value: Scaled) -> Constant:
    """A form has no place for Γ's, so they go to the other side, into the name."""
    for x, exponent in value.gammas:
        name += ("/" if exponent > 0 else "·") + power_of(f"Γ({x})", abs(exponent))
        latex_name += ("/" if exponent > 0 else r"\,") + power_of(rf"\Gamma({x})", abs(exponent), latex=True)
    return Constant(name, latex_name, form_of(value), value.gammas)
