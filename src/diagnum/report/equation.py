"""An algebraic equation for G(x), and the start of the series."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from .polynomials import multiple, polynomial_text, power_of, signed_sum


def equation_text(polynomial: Sequence[Sequence[int]], latex: bool = False) -> str:
    """As in (x^2 - 3x + 1) G^2 = x^2 + x + 1."""
    terms = []
    for power, part in reversed(list(enumerate(polynomial))):
        if power and any(part):
            sign = "-" if part[-1] < 0 else ""
            factor = polynomial_text([-value for value in part] if sign else part, "x", latex)
            terms.append(sign + multiple(f"({factor})" if " " in factor else factor, power_of("G", power, latex), " "))
    return f"{signed_sum(terms)} = {polynomial_text([-value for value in polynomial[0]], 'x', latex)}"


def series_text(terms: Sequence[fmpq]) -> str:
    shown = [multiple(value, power_of("x", k), "" if value.q == 1 else " ") for k, value in enumerate(terms) if value]
    return signed_sum([*shown, f"O(x^{len(terms)})"])
