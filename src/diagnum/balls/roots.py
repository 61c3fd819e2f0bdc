"""Where the roots of a polynomial in one variable lie."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, arb_poly

from ..budget import checkpoint
from .precision import NeedsPrecision


def has_no_root_in_unit_disc(coefficients: Sequence[arb]) -> bool:
    """The Schur–Cohn test on the closed disc, constant term first. Raises NeedsPrecision if balls cannot decide."""
    current = list(coefficients)
    while len(current) > 1:
        checkpoint("counting roots inside the torus")
        reflection = current[-1] / current[0]
        if abs(reflection) >= 1:
            return False
        if not abs(reflection) < 1:
            raise NeedsPrecision("count the roots inside the torus")
        # By Rouché's theorem the difference has as many roots in the disc, and its degree is one less.
        reduced = (arb_poly(current) - arb_poly(current[::-1]) * reflection).coeffs()
        current = reduced[: len(current) - 1]
    return current[0].abs_lower() > 0
