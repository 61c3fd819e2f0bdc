"""Hankel's integral, and its derivatives in the exponent."""

from __future__ import annotations

from fractions import Fraction
from math import comb, factorial

from flint import acb, acb_series

from ...numbers.rationals import as_fmpq
from ..values.at_point import series_of_length


def hankel(exponent: Fraction, logs: int, shift: int, log_scale: acb) -> dict[int, acb]:
    """The integral of y^shift·H^exponent·(log H)^logs·exp(n·y)/(2πi), where log H = log y + log_scale.

    It is n^(-exponent - shift - 1) times a polynomial in log n, whose coefficients are returned, but for zeros.
    """
    at = as_fmpq(exponent)
    with series_of_length(logs + 1):
        scale = (acb_series([at, 1], prec=logs + 1) * log_scale).exp()
        series = acb_series([-at - shift, -1], prec=logs + 1).rgamma() * scale
    is_root = at.q == 1 and at + shift >= 0  # of 1/Γ
    degrees = range(logs + 1 - is_root)
    return {k: series[logs - k] * ((-1) ** k * comb(logs, k) * factorial(logs - k)) for k in degrees}
