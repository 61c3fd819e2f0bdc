"""The functions that count or round, at exact numbers."""

from __future__ import annotations

from math import prod

from flint import fmpq, fmpz

from ..limits import MAX_CONSTANT_BITS
from ..quoting import quoted
from .numbers import CONSTANT_TOO_LARGE
from .syntax import Call, Misreading


class Undefined(Misreading):
    """The formula has no value at these numbers."""


def counted(call: Call, arguments: list[fmpq]) -> fmpq:
    name, last = call.function, arguments[-1]
    if name in ("floor", "ceiling"):
        return fmpq(last.floor() if name == "floor" else last.ceil())
    if name in ("min", "max"):
        return min(arguments) if name == "min" else max(arguments)
    if name == "abs":
        return abs(last)
    for argument in arguments[name == "binomial" :]:
        if argument.q != 1:
            raise Undefined(f"the argument of {name} must be a whole number, not {quoted(str(argument))}", call.at)
    k = int(last.p)
    if name == "binomial":
        return _binomial(arguments[0], k, call.at)
    if min(arguments) < 0:
        raise Undefined(f"{name} is not defined here for a negative number", call.at)
    if name == "Catalan":
        return _binomial(2 * last, k, call.at) / (k + 1)
    if name in ("Fibonacci", "Lucas"):
        _check_size(k, call.at)
        return fmpq(fmpz.fib_ui(k) if name == "Fibonacci" else 2 * fmpz.fib_ui(k + 1) - fmpz.fib_ui(k))
    if name == "factorial":
        _check_size(k * (k.bit_length() - 2), call.at)
        return fmpq(fmpz.fac_ui(k))
    n = int(arguments[0].p)
    _check_size(n * n, call.at)
    return fmpq((fmpz.stirling_s1 if name == "Stirling1" else fmpz.stirling_s2)(n, k) if k <= n else 0)


def _binomial(top: fmpq, k: int, at: int) -> fmpq:
    """top·(top - 1)···(top - k + 1)/k!, and 0 for k < 0."""
    if k < 0 or (top.q == 1 and 0 <= top < k):
        return fmpq(0)
    if top.q != 1:
        _check_size(200 * k * (top.height_bits() + k.bit_length()), at)
        return prod([(top - i) / (i + 1) for i in range(k)], start=fmpq(1))
    if top < 0:
        return _binomial(k - 1 - top, k, at) * (-1 if k % 2 else 1)
    n = int(top.p)
    k = min(k, n - k)
    _check_size(k * (n.bit_length() - 2) if n.bit_length() <= 62 else 5 * MAX_CONSTANT_BITS, at)
    return fmpq(fmpz.bin_uiui(n, k))


def _check_size(bits: int, at: int) -> None:
    if bits > 4 * MAX_CONSTANT_BITS:
        raise Misreading(CONSTANT_TOO_LARGE, at)
