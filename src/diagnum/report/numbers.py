"""Balls as decimals. Whatever is written here is true of every number in the ball.

Digits come from FLINT's integers, which convert in quasi-linear time and know nothing of Python's limit on them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction

from flint import acb, arb, fmpz

from ..numbers.precision import bits_for, working_precision

SPARE_DIGITS = 3  # in JSON, so that rounding costs none of the digits asked for
_LOG10_2 = math.log10(2)


def _binary_exponent(exact: arb) -> int:
    """The e with 2^e ≤ |exact| < 2^(e+1)."""
    mantissa, exponent = exact.man_exp()
    return int(exponent) + mantissa.bit_length() - 1


def _decade(exact: arb) -> int:
    """floor(log10 |exact|). Just below a power of ten it may be one too high; it only chooses where to round."""
    with working_precision(64 + _binary_exponent(exact).bit_length()):
        return int((abs(exact).log() / arb.const_log10()).upper().floor().unique_fmpz())


def _shifted(value: arb, places: int) -> arb:
    """value · 10^places."""
    return value * arb(10) ** places if places >= 0 else value / arb(10) ** -places


def _floor(exact: arb) -> fmpz:
    mantissa, exponent = exact.man_exp()
    if exponent >= 0:
        return mantissa << int(exponent)
    return mantissa >> min(int(-exponent), mantissa.bit_length() + 1)


def _round_at(value: arb, place: int, digits: int) -> tuple[fmpz, arb]:
    """The multiple of 10^place nearest the midpoint, and a bound on its distance from the ball, both in that unit."""
    with working_precision(bits_for(digits) + 64 + place.bit_length()):
        scaled = _shifted(value, -place)
        units = _floor((scaled.mid() + 0.5).mid())
        return units, (scaled - units).abs_upper()


def _spell(units: fmpz, place: int, trim: bool = False) -> str:
    """units · 10^place. Zeros at the end are digits like any other, unless `trim` drops them."""
    sign, figures = "-" if units < 0 else "", str(abs(units))
    point = len(figures) + place
    if -4 < point <= 0:
        whole, rest, scale = "0", "0" * -point + figures, ""
    elif 0 < point <= len(figures):
        whole, rest, scale = figures[:point], figures[point:], ""
    else:
        whole, rest, scale = figures[0], figures[1:], f"e{fmpz(point - 1)}"
    rest = rest.rstrip("0") if trim else rest
    return f"{sign}{whole}{'.' if rest else ''}{rest}{scale}"


def upper_bound(value: arb, digits: int = 2) -> str:
    """A short decimal that is at least |value|."""
    if value.is_zero():
        return "0"
    with working_precision(bits_for(digits) + 64):
        top = value.abs_upper()
    place = _decade(top) - digits + 1
    with working_precision(bits_for(digits) + 64 + place.bit_length()):
        return _spell(_shifted(top, -place).upper().ceil().unique_fmpz(), place, trim=True)


def _certified(value: arb, digits: int) -> tuple[fmpz, int, bool] | None:
    """Up to `digits` figures within one unit of their last place, that place, and whether they are exact."""
    if not value.is_finite() or value.contains(0):
        return None
    if not value.is_exact():
        digits = min(digits, int(value.rel_accuracy_bits() * _LOG10_2) + 2)
    decade = _decade(value.mid())
    while digits > 0:
        place = decade - digits + 1
        units, error = _round_at(value, place, digits)
        if abs(units) == fmpz(10) ** digits:  # 9.99… was rounded up to 10.00…
            decade += 1
        elif error < 1 and units:
            return units, place, error.is_zero()
        else:
            digits -= 1
    return None


def real_text(value: arb, digits: int) -> str:
    """At most `digits` digits, off by less than one unit of the last. A ball that fixes no digit is "0 ± bound"."""
    if value.is_zero():
        return "0"
    if found := _certified(value, digits):
        return _spell(*found)
    return f"0 ± {upper_bound(value)}" if value.is_finite() else "0 ± inf"


def leading_digits(value: arb, digits: int) -> str | None:
    """The start of the decimal expansion, as in 3.14159..., or None if the ball leaves it open, as round 4 it does."""
    found = _certified(value, digits)
    if found is None:
        return "0" if value.is_zero() else None
    units, place, exact = found
    if exact:
        return _spell(units, place, trim=True)
    with working_precision(bits_for(digits) + 64 + place.bit_length()):
        cut = _shifted(abs(value), -place).floor().unique_fmpz()
    if not cut:
        return None
    figures, letter, scale = _spell(cut if units > 0 else -cut, place).partition("e")
    return f"{figures}...{letter}{scale}"


def ball_text(value: acb | arb, digits: int) -> str:
    """A real or complex ball, with the certified digits of each part."""
    value = acb(value)
    real, imaginary = real_text(value.real, digits), real_text(value.imag, digits)
    if imaginary == "0":
        return real
    real, imaginary = (f"({part})" if "±" in part else part for part in (real, imaginary))
    if real == "0":
        return f"{imaginary}i"
    return f"{real} - {imaginary[1:]}i" if imaginary.startswith("-") else f"{real} + {imaginary}i"


def ball_to_json(value: acb | arb, digits: int) -> dict[str, str]:
    """A disc that contains the ball. A part is written "0" only if it is exactly zero."""
    value = acb(value)
    if not value.is_finite():
        return {"re": "0.0", "im": "0.0", "rad": "inf"}
    if value.is_zero():
        return {"re": "0", "im": "0", "rad": "0"}
    digits += SPARE_DIGITS
    with working_precision(64):
        size = value.abs_upper()
    place = _decade(size) - digits + 1
    if not value.is_exact():
        place = max(place, _decade(max(value.real.rad(), value.imag.rad())) - 1)
    disc, errors = {}, []
    for key, part in (("re", value.real), ("im", value.imag)):
        units, error = _round_at(part, place, digits)
        disc[key] = _spell(units, place, trim=error.is_zero()) if units else "0" if part.is_zero() else "0.0"
        errors.append(error)
    with working_precision(64 + place.bit_length()):
        return disc | {"rad": upper_bound(_shifted(acb(*errors).abs_upper(), place))}


def ball_from_json(disc: Mapping[str, str]) -> acb:
    """A ball that contains what the disc says."""
    with working_precision(bits_for(max(len(disc["re"]), len(disc["im"]))) + 64):
        spread = arb(0, arb(disc["rad"]).abs_upper())
        return acb(*(arb(0) if disc[key] == "0" else arb(disc[key]) + spread for key in ("re", "im")))


def fraction_to_json(number: Fraction) -> int | str:
    """A JSON number where every reader keeps it exact, and otherwise "p/q" or the digits as a string."""
    return int(number) if number.denominator == 1 and abs(number) < 2**53 else str(number)


def fraction_from_json(written: int | str) -> Fraction:
    above, _, below = str(written).partition("/")  # Fraction itself would work out 1e999999999
    return Fraction(int(above), int(below or 1))
