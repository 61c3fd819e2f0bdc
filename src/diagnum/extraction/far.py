"""One far coefficient of a rational function of one variable, by Bostan and Mori's halving of the index."""

from __future__ import annotations

from flint import fmpq, fmpq_poly

from ..algebra.polynomials import Quotient
from ..errors import Reason, Refusal
from ..runtime.budget import checkpoint
from .cost import MOST_MEMORY, STAGE
from .separated import dense

_COPIES = 8  # of the last polynomials, in a product
_SETTLED_BITS = 4096  # beyond the start, after which the bits of the denominator double with each step


def _bits(polynomial: fmpq_poly) -> int:
    return int(polynomial.numer().height_bits() + polynomial.denom().bit_length())


def _every_other(polynomial: fmpq_poly, first: int) -> fmpq_poly:
    return fmpq_poly(polynomial.numer().coeffs()[first::2], polynomial.denom())


def far_coefficient(quotient: Quotient, index: int) -> fmpq:
    """P(x)/Q(x) = P(x)·Q(-x) / (Q(x)·Q(-x)), whose denominator is even, so only half of the numerator matters."""
    above, below = dense(quotient.numerator), dense(quotient.denominator())
    start = _bits(below)
    while index:
        checkpoint(STAGE)
        length = min(index + 1, max(above.length(), below.length()))
        if _bits(below) > start + _SETTLED_BITS and _bits(below) * min(index, 1 << 100) * _COPIES > 8 * MOST_MEMORY:
            raise Refusal(Reason.TOO_LARGE, "This term is too long to fit in the limit of 2 GB of memory.")
        if 2 * _bits(below) * length * _COPIES > 8 * MOST_MEMORY:
            raise Refusal(Reason.TOO_LARGE, "The way to this term needs more than the limit of 2 GB of memory.")
        signed = [-value if power % 2 else value for power, value in enumerate(below.numer().coeffs())]
        mirror, kept = fmpq_poly(signed, below.denom()), min(index + 1, length + below.length())
        above = _every_other(above.mul_low(mirror, kept), index % 2)
        below, index = _every_other(below.mul_low(mirror, kept), 0), index // 2
    return above[0] / below[0]
