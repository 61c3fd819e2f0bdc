"""Numbers read exactly, from text or from Python."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from numbers import Rational

from flint import fmpq, fmpz

from ..errors import InputError
from ..limits import MAX_CONSTANT_BITS, MAX_TOTAL_BITS
from ..quoting import quoted
from .characters import plain_characters

CONSTANT_TOO_LARGE = f"a constant would have more than {MAX_CONSTANT_BITS:,} bits, which is the limit"

CONSTANTS_TOO_LARGE = f"the constants would take more than {MAX_TOTAL_BITS:,} bits in all, which is the limit"

_MOST_DIGITS = int(MAX_CONSTANT_BITS * math.log10(2))
_DECIMAL = r"([-+]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?"
_MOST_FLOAT_DIGITS = 12  # a float with more was probably rounded, as 1/3 is


def read_decimal(text: str) -> fmpq:
    """The exact value of 12, -0.25 or 1e-3."""
    decimal = re.fullmatch(_DECIMAL, text.strip())
    if not decimal:
        raise InputError(f"{quoted(text)} is not a number")
    sign, whole, fraction, exponent = decimal.groups("0")
    if len(exponent.lstrip("+-")) > 4:
        raise InputError(f"the power of ten in {quoted(text)} has more than 4 digits; write it as 10^k")
    if len(whole) + len(fraction) + abs(int(exponent)) > _MOST_DIGITS:
        raise InputError(CONSTANT_TOO_LARGE)
    value = fmpz(whole + fraction) * fmpq(10) ** (int(exponent) - len(fraction))
    return -value if sign == "-" else value


def read_float(text: str) -> fmpq:
    """The decimal that a binary floating-point number was typed as."""
    value = read_decimal(text)
    if len(re.sub(r"[eE].*|\D", "", text).strip("0")) > _MOST_FLOAT_DIGITS:
        raise InputError(f"the float {quoted(text)} looks rounded; give it exactly, as in Fraction(1, 3)")
    return value


def exact_number(value: object) -> fmpq | None:
    """A Python, NumPy, SymPy or FLINT number as a fraction, or None if `value` is no real number."""
    if isinstance(value, (int, fmpz, fmpq)):
        return fmpq(value)
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, float) or getattr(value, "is_Float", False):
        return read_float(str(value))
    return read_decimal(str(value)) if type(value).__name__ == "Decimal" else None


def read_fraction(value: object) -> Fraction:
    """A number, or text such as 3, 0.5 or 2/3."""
    if isinstance(value, str):
        above, slash, below = plain_characters(value).partition("/")
        divisor = read_decimal(below) if slash else 1
        if not divisor:
            raise InputError(f"{quoted(value)} divides by zero")
        number = read_decimal(above) / divisor
    elif isinstance(value, bool) or (number := exact_number(value)) is None:
        raise InputError(f"{quoted(str(value))} is not a number")
    return Fraction(int(number.p), int(number.q))
