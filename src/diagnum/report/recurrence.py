"""A recurrence and its differential equation, as text, LaTeX, JSON and a line for the OEIS."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

from ..problem import Translation
from .coefficients import coefficient_name
from .polynomials import multiple, power_of, signed_sum
from .records import FORMAT, question_to_json
from .text import folded, heading

Table = tuple[tuple[int, ...], ...]

_BREAKS = r" (?=[-+=] )"
_MOST_FACTORED = 200  # past this degree, irreducible factors may take minutes to find


def _factors(polynomial: fmpz_poly, symbol: str, latex: bool) -> tuple[fmpz, list[str]]:
    """Its content, and its factors as text. Those have no spaces, so a line breaks only between terms."""
    content, factors = polynomial.factor() if polynomial.degree() <= _MOST_FACTORED else polynomial.factor_squarefree()
    texts = []
    for factor, order in sorted(factors, key=lambda pair: (len(pair[0]), bool(pair[0][0]), pair[0].coeffs()[::-1])):
        terms = [
            multiple(c, power_of(symbol, k, latex), "" if latex else "*") for k, c in enumerate(factor.coeffs()) if c
        ]
        text = signed_sum(reversed(terms)).replace(" ", "")
        texts.append(power_of(f"({text})" if len(terms) > 1 else text, order, latex))
    return content, texts


def _term(polynomial: fmpz_poly, symbol: str, name: str, latex: bool) -> str:
    (content, factors), times = _factors(polynomial, symbol, latex), " " if latex else "*"
    return multiple(content, times.join([*factors, name]), times)


def _derivative(order: int) -> str:
    return "G" + ("'" * order if order < 4 else f"^({order})") + "(x)"


@dataclass(frozen=True)
class Recurrence:
    """Σ recurrence[i][j]·nʲ·a(n + i) = 0 for n ≥ valid_from, where a(n) is the term at stride·n.

    Σ differential_equation[i][j]·xʲ·G⁽ⁱ⁾(x) = 0 for G(x) = Σ a(n)·xⁿ. The recurrence and `first_terms` fix every term.
    """

    function: str
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    stride: int
    recurrence: Table
    valid_from: int
    differential_equation: Table
    first_terms: tuple[fmpq, ...]
    proof: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    translation: Translation | None = None

    @property
    def status(self) -> str:
        """`proved`, or `conditional` if the recurrence was guessed."""
        return "conditional" if self.assumptions else "proved"

    @property
    def order(self) -> int:
        return len(self.recurrence) - 1

    @property
    def _name(self) -> str:
        return "b" if self.translation and self.stride > 1 else "a"

    def _solved(self, latex: bool = False) -> str:
        """With the latest term, called a(n), alone on the left."""
        last, *earlier = (fmpz_poly(list(part))(fmpz_poly([-self.order, 1])) for part in reversed(self.recurrence))
        right = [_term(-part, "n", f"{self._name}(n-{k})", latex) for k, part in enumerate(earlier, 1) if part]
        return f"{_term(last, 'n', f'{self._name}(n)', latex)} = {signed_sum(right)}"

    def _differential(self) -> str:
        parts = reversed(list(enumerate(self.differential_equation)))
        return (
            signed_sum(_term(fmpz_poly(list(part)), "x", _derivative(k), False) for k, part in parts if part) + " = 0"
        )

    def to_oeis(self) -> str:
        """A line for the FORMULA section of an entry with offset 0."""
        start = "Conjecture: " if self.assumptions else ""
        return f"{start}D-finite with recurrence: {self._solved()} for n >= {self.valid_from + self.order}."

    def to_latex(self) -> str:
        """The recurrence, for math mode."""
        guessed = r" \quad \text{(guessed)}" if self.assumptions else ""
        return rf"{self._solved(latex=True)} \qquad (n \ge {self.valid_from + self.order}){guessed}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": self.status,
            "assumptions": list(self.assumptions),
            **question_to_json(self.function, self.variables, self.direction, self.translation),
            "stride": self.stride,
            "recurrence": _as_strings(self.recurrence),
            "valid_from": self.valid_from,
            "differential_equation": _as_strings(self.differential_equation),
            "first_terms": [str(value) for value in self.first_terms],
            "oeis": self.to_oeis(),
            "proof": list(self.proof),
            "warnings": list(self.warnings),
        }

    def _subject(self) -> str:
        if self.translation:
            return "a(n)" if self.stride == 1 else f"b(n) = a({self.stride}n)"
        return f"a(n) = {coefficient_name([entry * self.stride for entry in self.direction])}"

    def __str__(self) -> str:
        how = "guessed" if self.assumptions else "proved"
        return "\n".join(
            [
                *heading(self.function, self.variables, self.warnings, self.translation, self.direction),
                "",
                f"For n >= {self.valid_from + self.order}, {self._subject()} satisfies ({how})",
                "",
                *folded(f"    {self._solved()}", _BREAKS, " " * 8),
                "",
                *folded(f"and it begins {', '.join(map(str, self.first_terms))}.", r"(?<=,) ", " " * 4),
                "",
                f"G(x) = Σ {self._name}(n) x^n satisfies",
                "",
                *folded(f"    {self._differential()}", _BREAKS, " " * 8),
                *(f"\nAssumed: {assumption}" for assumption in self.assumptions),
                "",
                f"For the OEIS: {self.to_oeis()}",
            ]
        )


def _as_strings(table: Sequence[Sequence[int]]) -> list[list[str]]:
    return [[str(fmpz(value)) for value in part or (0,)] for part in table]
