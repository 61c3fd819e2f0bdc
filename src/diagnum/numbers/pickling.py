"""Importing this module lets FLINT's balls be pickled and copied, bit for bit, and so every result that holds them."""

from __future__ import annotations

import copyreg

from flint import acb, arb


def _pair(exact: arb) -> tuple[int, int]:
    mantissa, exponent = exact.man_exp()
    return int(mantissa), int(exponent)


def _reduce_real(ball: arb) -> tuple[type, tuple[object, ...]]:
    if not ball.is_finite():
        return arb, ("nan",)
    mantissa, exponent = _pair(ball.rad())
    # FLINT rounds a radius up to the next of its 30-bit numbers even if it is one, so hand it a hair less.
    radius = ((mantissa << 40) - 1, exponent - 40) if mantissa else 0
    return arb, (_pair(ball.mid()), radius)


copyreg.pickle(arb, _reduce_real)
copyreg.pickle(acb, lambda ball: (acb, (ball.real, ball.imag)))
