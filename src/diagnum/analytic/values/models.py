"""A function of one variable as a polynomial and a bound on the rest: far cheaper on cells than a long product."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, comb

from flint import acb, acb_poly, arb, arb_poly

from ...algebra.graph import Node
from ...numbers.precision import working_precision
from .functions import OutsideDomain, disc
from .majorants import Majorant

MODEL_BITS = 64  # the highest working precision at which models serve
_ACCURACY = 46  # bits
_MOST_DEGREE = 1200
_HIGHEST = 2  # derivative that a model gives
_SPARE = 3  # further Taylor coefficients, which carry it across a ball


@dataclass(frozen=True)
class Model:
    """On the disc of that radius, the j-th Taylor coefficient is that of a polynomial, up to errors[j]."""

    radius: arb
    bits: int
    polynomials: list[acb_poly]  # the derivatives over their factorials
    majorant: arb_poly  # of the next one
    errors: list[arb]

    def taylor(self, at: acb, count: int) -> list[acb]:
        if not at.abs_upper() <= self.radius:
            raise OutsideDomain
        middle = at.mid()
        step, last = at - middle, len(self.polynomials)
        with working_precision(self.bits):
            exact = [polynomial(middle) for polynomial in self.polynomials]
        found = []
        for j in range(count):
            total = disc(self.majorant(at.abs_upper()) * comb(last, j))
            for i in range(last - 1, j - 1, -1):
                total = total * step + exact[i] * comb(i, j)
            found.append(total + disc(self.errors[j]))
        return found


def model_of(node: Node, index: int, radius: arb, series: Callable[[int], list[acb]]) -> Model | None:
    """`series` gives that many coefficients at the origin. None if the degree would be too high."""
    middle = radius * (1 + arb(2) ** -8)
    options: list[tuple[int, arb]] = []
    for gain in (2, 1.4, 1.2, 1.1, 1.05, 1.025):
        try:
            bound = Majorant([middle * gain] * (index + 1)).disc(node).spread.upper()
        except OutsideDomain:
            continue
        degree = ceil(float((bound.max(arb(1)).log() + _ACCURACY * arb(2).log()) / arb(gain).log()))
        if options and degree > options[-1][0]:
            break
        options.append((degree, bound / arb(gain) ** degree))
    if not options or options[-1][0] > _MOST_DEGREE:
        return None
    degree, rest = options[-1]
    bits = 2 * MODEL_BITS + degree // 2  # Horner's rule on rectangles loses up to half a bit in each step
    with working_precision(2 * MODEL_BITS):
        coefficients = series(degree)
        rest += arb_poly([entry.rad() for entry in coefficients])(middle)
    with working_precision(bits):
        polynomials = [acb_poly([entry.mid() for entry in coefficients])]
        for j in range(1, _HIGHEST + _SPARE + 2):
            polynomials.append(polynomials[-1].derivative() * (acb(1) / j))
    majorant = arb_poly([entry.abs_upper() for entry in polynomials.pop().coeffs()])
    return Model(radius, bits, polynomials, majorant, [rest / (middle - radius) ** j for j in range(_HIGHEST + 1)])
