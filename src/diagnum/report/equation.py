"""An algebraic equation for G(x), and the start of the series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from ..problem import Translation
from .coefficients import coefficient_name
from .notation import multiple_of
from .polynomials import multiple, polynomial_text, power_of, signed_sum
from .records import FORMAT, question_to_json
from .text import heading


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


@dataclass(frozen=True)
class Equation:
    """Σ polynomial[k][i]·x^i·G^k = 0 for G(x) = Σ f[direction·stride·m]·x^m. The polynomial is irreducible.

    G is its only root that begins with `first_terms`.
    """

    function: str
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    stride: int
    polynomial: tuple[tuple[int, ...], ...]
    first_terms: tuple[fmpq, ...]
    warnings: tuple[str, ...] = ()
    translation: Translation | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": "proved",
            **question_to_json(self.function, self.variables, self.direction, self.translation),
            "stride": self.stride,
            "equation": equation_text(self.polynomial),
            "polynomial": [[str(fmpz(value)) for value in part] for part in self.polynomial],
            "first_terms": [str(value) for value in self.first_terms],
            "warnings": list(self.warnings),
        }

    def to_latex(self) -> str:
        """The equation, for math mode."""
        return equation_text(self.polynomial, latex=True)

    def __str__(self) -> str:
        name = coefficient_name([entry * self.stride for entry in self.direction])
        name = f"a({multiple_of(Fraction(self.stride), 'n')})" if self.translation else name
        return "\n".join(
            [
                *heading(self.function, self.variables, self.warnings, self.translation, self.direction),
                "",
                f"G(x) = Σ {name} x^n satisfies the irreducible equation (proved)",
                "",
                f"    {equation_text(self.polynomial)}",
                "",
                f"and is its only solution that begins {series_text(self.first_terms)}.",
            ]
        )
