"""`diagnum equation`: the algebraic equation of a diagonal in two variables."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from ..differential.algebraic.residues import diagonal_equation
from ..errors import Reason, Refusal
from ..reading import read_problem
from ..reading.settings import checked_timeout
from ..report.coefficients import coefficient_name
from ..report.equation import equation_text, series_text
from ..report.records import FORMAT, question_to_json
from ..report.text import heading
from ..runtime.budget import time_limit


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

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": "proved",
            **question_to_json(self.function, self.variables, self.direction),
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
        return "\n".join(
            [
                *heading(self.function, self.variables, self.warnings),
                "",
                f"G(x) = Σ {name} x^n satisfies the irreducible equation (proved)",
                "",
                f"    {equation_text(self.polynomial)}",
                "",
                f"and is its only solution that begins {series_text(self.first_terms)}.",
            ]
        )


def equation(function: Any, direction: Any = None, variables: Any = None, *, timeout: float | None = None) -> Equation:
    """The minimal algebraic equation of the generating function of f[direction·n], for a function of two variables."""
    with time_limit(checked_timeout(timeout)):
        problem = read_problem(function, direction, variables)
        if len(problem.variables) != 2:
            message = f"An equation needs a function of two variables, and this one has {len(problem.variables)}."
            why = " In more variables a diagonal is seldom algebraic." if len(problem.variables) > 2 else ""
            raise Refusal(Reason.NOT_APPLICABLE, message + why)
        parts, terms = diagonal_equation(problem)
    polynomial = tuple(tuple(map(int, part.coeffs())) for part in parts)
    return Equation(
        problem.reading,
        problem.variables,
        problem.direction,
        problem.stride,
        polynomial,
        tuple(terms),
        problem.warnings,
    )
