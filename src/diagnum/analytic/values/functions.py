"""Taylor coefficients in balls of the primitive functions and of powers, on their principal branches."""

from __future__ import annotations

from typing import TypeAlias

from flint import acb, arb, fmpq

from ...algebra.tape import integer_power

Exponent: TypeAlias = int | fmpq | acb
Function: TypeAlias = str | Exponent  # the label of a primitive, or the exponent of a power
_SIGNS = {"sin": (1, 1, -1, -1), "cos": (1, -1, -1, 1), "sinh": (1, 1, 1, 1), "cosh": (1, 1, 1, 1)}


class OutsideDomain(ArithmeticError):
    """Balls do not show that the function is analytic there."""


def is_off_cut(ball: acb) -> bool:
    """Proved to avoid the half-line of numbers ≤ 0."""
    return ball.is_finite() and (ball.real > 0 or ball.imag > 0 or ball.imag < 0)


def proved_sign(ball: arb) -> int:
    if not (ball > 0 or ball < 0):
        raise OutsideDomain
    return 1 if ball > 0 else -1


def disc(radius: arb) -> acb:
    spread = arb(0, radius.abs_upper())
    return acb(spread, spread)


def logarithm(ball: acb) -> acb:
    if not is_off_cut(ball):
        raise OutsideDomain
    return ball.log()


def power_series(at: acb, exponent: Exponent, count: int, log: acb | None = None) -> list[acb]:
    """`log` is the logarithm of the base, on a branch that need not be the principal one."""
    if isinstance(exponent, int) and exponent >= 0:
        used = min(count - 1, exponent)
        powers = [integer_power(at, exponent - used) if exponent > used else acb(1)]
        for _ in range(used):
            powers.append(powers[-1] * at)
        found, binomial = [], 1
        for n in range(used + 1):
            found.append(powers[used - n] * binomial)
            binomial = binomial * (exponent - n) // (n + 1)
        return found + [acb(0)] * (count - 1 - used)
    if not at.abs_lower() > 0:
        raise OutsideDomain
    if isinstance(exponent, int):
        found = [integer_power(1 / at, -exponent)]
    else:
        found = [((logarithm(at) if log is None else log) * exponent).exp()]
    for n in range(1, count):
        found.append(found[-1] * (exponent - (n - 1)) / (at * n))
    return found


def _inverse_circular(name: str, at: acb, count: int) -> list[acb]:
    sign, exponent = (1, fmpq(-1)) if name == "atan" else (-1, fmpq(-1, 2))
    square = [1 + sign * at * at, 2 * sign * at, acb(sign)]
    slopes = [(logarithm(square[0]) * exponent).exp()]
    for n in range(1, count - 1):
        terms = (square[j] * slopes[n - j] * ((exponent + 1) * j - n) for j in (1, 2) if j <= n)
        slopes.append(sum(terms, acb(0)) / (square[0] * n))
    return [at.atan() if name == "atan" else at.asin(), *(slope / n for n, slope in enumerate(slopes, 1))][:count]


def _exprel(at: acb, count: int) -> list[acb]:
    """The n-th derivative is the integral of tⁿ·exp(t·u) over [0, 1], which also bounds its change across a ball."""
    middle, change = at.mid(), at.rad() * at.real.upper().max(arb(0)).exp()
    found = []
    for n in range(count):
        error = arb(0, change / (n + 2))
        value = middle.hypgeom_1f1(n + 1, n + 2) / (n + 1) + acb(error, 0 if at.imag.is_zero() else error)
        found.append(value / arb.fac_ui(n))
    return found


def taylor(function: Function, at: acb, count: int, log: acb | None = None) -> list[acb]:
    """The first `count` coefficients at every point of the ball. Raises OutsideDomain."""
    if not isinstance(function, str):
        return power_series(at, function, count, log)
    if function == "log":
        slopes = power_series(at, -1, count - 1) if count > 1 else []
        return [logarithm(at) if log is None else log, *(slope / n for n, slope in enumerate(slopes, 1))]
    if function in ("asin", "atan"):
        return _inverse_circular(function, at, count)
    if function == "exprel":
        return _exprel(at, count)
    if function == "i":
        return [at * acb(0, 1), acb(0, 1), *[acb(0)] * count][:count]
    if function == "exp":
        pair, signs = (at.exp(),) * 2, (1, 1, 1, 1)
    else:
        pair, signs = at.sinh_cosh() if function.endswith("h") else at.sin_cos(), _SIGNS[function]
    first = function.startswith("cos")
    return [pair[(n + first) % 2] * signs[n % 4] / arb.fac_ui(n) for n in range(count)]
