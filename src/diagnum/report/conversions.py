"""An answer in the numbers of mpmath and the expressions of SymPy. Both get the balls' midpoints."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, arb
from mpmath import libmp, mp

from ..findings import Findings, Point, Term
from .formula import Piece, real_form


class MpmathNumbers(NamedTuple):
    """The fields of an answer, with an mpf or mpc in the place of each ball."""

    growth: Any
    terms: tuple[Term, ...]
    points: tuple[Point, ...]


def _to_mpmath(ball: acb | arb | None) -> Any:
    """The exact midpoint, whatever mpmath's precision is."""
    if ball is None:
        return None
    ball = acb(ball)
    real, imaginary = (libmp.from_man_exp(*map(int, part.mid().man_exp())) for part in (ball.real, ball.imag))
    return mp.make_mpf(real) if ball.imag.is_zero() else mp.make_mpc((real, imaginary))


def as_mpmath(findings: Findings) -> MpmathNumbers:
    terms = [replace(t, base=_to_mpmath(t.base), coefficient=_to_mpmath(t.coefficient)) for t in findings.terms]
    points = [
        replace(
            point,
            coordinates=tuple(map(_to_mpmath, point.coordinates)),
            b0=_to_mpmath(point.b0),
            hessian_determinant=_to_mpmath(point.hessian_determinant),
        )
        for point in findings.points
    ]
    return MpmathNumbers(_to_mpmath(findings.growth), tuple(terms), tuple(points))


def as_sympy(findings: Findings, n: Any = None) -> Any:
    try:
        import sympy
    except ImportError:
        raise ImportError("to_sympy needs SymPy: pip install sympy") from None
    n = sympy.Symbol("n") if n is None else n

    def number(ball: arb) -> Any:
        if ball.contains(0):
            return sympy.Integer(0)
        if ball.is_integer() and ball.abs_upper() < 2**64:
            return sympy.Integer(int(ball.unique_fmpz()))
        return sympy.Float(_to_mpmath(ball), findings.digits)

    def expression(piece: Piece) -> Any:
        modulus = findings.growth if piece.modulus is None else piece.modulus
        product = number(piece.amplitude) * number(modulus) ** n * n ** sympy.Rational(piece.power)
        product *= sympy.log(n) ** piece.log_power
        if piece.angle is not None:
            exact = isinstance(piece.angle, Fraction)
            angle = 2 * sympy.pi * sympy.Rational(piece.angle) if exact else number(piece.angle)
            product *= sympy.cos(angle * n + (0 if piece.phase is None else number(piece.phase)))
        return product * (-1) ** n if piece.alternates else product

    factorial = sympy.factorial(n) ** sympy.Rational(findings.factorial_power)
    cases = [
        (
            factorial * sympy.Add(*map(expression, case.pieces)),
            case.period == 1 or sympy.Eq(sympy.Mod(n, case.period), case.residue),
        )
        for case in real_form(findings)
    ]
    return sympy.Piecewise(*cases, (0, True))
