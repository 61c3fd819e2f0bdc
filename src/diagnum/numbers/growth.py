"""The growth that belongs to a radius."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb

from ..algebra.tape import integer_power

_BOUND_DIGITS = 10
_CLOSE = 0.01


def inverse_power(point: Sequence[Any], direction: Sequence[int]) -> Any:
    """point^(-direction). A ball that is repeated is raised only once."""
    totals: dict[int, int] = {}
    for entry, exponent in zip(point, direction, strict=True):
        totals[id(entry)] = totals.get(id(entry), 0) + exponent
    result = None
    for entry in point:
        if exponent := totals.pop(id(entry), 0):
            power = entry if exponent == 1 else integer_power(entry, exponent)
            result = power if result is None else result * power
    assert result is not None
    return 1 / result


def decimal_above(ball: arb) -> str:
    """A short decimal number that is at least as large as the positive ball."""
    middle, radius, exponent = (int(part) for part in ball.mid_rad_10exp(_BOUND_DIGITS))
    excess = max(0, len(str(middle + radius)) - _BOUND_DIGITS)
    digits = str(-(-(middle + radius) // 10**excess))
    power = exponent + excess + len(digits) - 1
    if 0 <= power < _BOUND_DIGITS - 1:
        return f"{digits[: power + 1]}.{digits[power + 1 :]}".rstrip("0").rstrip(".")
    return f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".") + f"e{power}"


def growth_bound(radii: Sequence[arb], direction: Sequence[int]) -> str:
    """By Cauchy's inequality, for a function with no pole in the open polydisk of these radii."""
    return decimal_above(inverse_power(radii, direction))


def notes_on_a_rival(growth: arb, rivals: Sequence[arb]) -> tuple[str, ...]:
    """A warning if the growth of another critical point is smaller, but only just."""
    gaps = [gap for rival in rivals if 0 < (gap := 1 - rival / growth) < _CLOSE]
    if not gaps:
        return ()
    gap = min(gap.mid() for gap in gaps)
    return (
        f"Another critical point has a growth rate that is smaller by only {gap.str(2, radius=False)} of this one. It "
        f"drops out in the limit, but may matter until n is well past {(1 / gap).str(2, radius=False)}.",
    )
