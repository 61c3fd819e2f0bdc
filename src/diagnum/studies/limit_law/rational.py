"""The law of a rational function, from its dominant pole."""

from __future__ import annotations

from functools import partial

from flint import acb

from ...algebra.derivatives import gradient, hessian
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node, multiply
from ...algebra.lattices import Angles
from ...algebra.polynomials import TooLargeToExpand, expand
from ...algebra.tape import integer_power, tape_of
from ...critical.certify.anchors import rotated
from .lattice import occupied_cosets
from .pole import Pole, nearest_pole, prove_dominant
from .quasi_power import Derivatives, QuasiPower, signs_verdict
from .signs import is_nonnegative, search_for_negative


def _amplitude(diagonal: Diagonal, pole: Pole, turns: Angles) -> acb:
    point = rotated(pole.point(), turns)
    value = acb(tape_of(diagonal.numerator).value(point))
    for number, (factor, order) in enumerate(zip(diagonal.factors, diagonal.orders, strict=True)):
        tape = tape_of(factor)
        value /= integer_power(gradient(tape, point)[1][0] if number == pole.factor else tape.value(point), order)
    return value


def at_a_pole(function: Node, names: list[str]) -> QuasiPower:
    dimension = len(names)
    try:
        quotient = expand(function, dimension)
        quotient.denominator()  # the tests of the signs multiply it out
        diagonal = Diagonal.from_quotient(quotient, [1] * dimension, names)
    except TooLargeToExpand:
        quotient, diagonal = None, Diagonal.from_graph(function, [1] * dimension, names)

    if is_nonnegative(function, quotient, dimension):
        proof, assumptions = signs_verdict(True)
    else:
        proof, assumptions = signs_verdict(False, -1 if quotient is None else search_for_negative(quotient, names))
    pole = nearest_pole(diagonal)
    angles, dominance = prove_dominant(diagonal, pole)
    divisors = [(factor, -order) for factor, order in zip(diagonal.factors, diagonal.orders, strict=True)]
    offsets = occupied_cosets(multiply([(diagonal.numerator, 1), *divisors]), quotient, angles)
    proof += [
        f"With every mark at 1, one factor of the denominator has a simple root {names[0]} = r = 1/ρ, certified by "
        "Krawczyk's test, and the numerator does not cancel it.",
        dominance,
    ]

    def derivatives() -> Derivatives:
        return hessian(tape_of(diagonal.factors[pole.factor]), pole.point())[1:]

    return QuasiPower(pole.point, derivatives, partial(_amplitude, diagonal, pole), angles, offsets, proof, assumptions)
