"""Exact coefficients as a list, and what the reports on exact results share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias, overload

from flint import fmpq

from ..errors import Reason, Refusal
from ..extraction.values import Value
from ..problem import Problem, Translation
from .irrational import Irrational, irrational
from .notation import abridged, multiple_of
from .records import FORMAT, question_to_json
from .text import heading

Entry: TypeAlias = fmpq | Irrational

_MOST_CHARACTERS = 400_000_000  # printing holds several copies of the text


def coefficient_name(direction: Sequence[Fraction | int]) -> str:
    """As in f[3n, 2n]."""
    return f"f[{abridged([multiple_of(Fraction(entry), 'n') for entry in direction])}]"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]


@dataclass(frozen=True)
class Coefficients(Sequence[Entry]):
    """Entry m is f[direction·n] at n = stride·m, or the one entry is that at n = `at`.

    The stride is 1 unless the direction has fractions. An entry is an `fmpq` wherever it is known to be rational.
    """

    function: str
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    stride: int
    coefficients: tuple[Entry, ...]
    warnings: tuple[str, ...] = ()
    at: int | None = None
    translation: Translation | None = None

    def __len__(self) -> int:
        return len(self.coefficients)

    @overload
    def __getitem__(self, place: int) -> Entry: ...

    @overload
    def __getitem__(self, place: slice) -> tuple[Entry, ...]: ...

    def __getitem__(self, place: int | slice) -> Entry | tuple[Entry, ...]:
        return self.coefficients[place]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.coefficients)

    def _indices(self) -> range:
        return range(self.at or 0, (self.at or 0) + self.stride * len(self), self.stride)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            **question_to_json(self.function, self.variables, self.direction, self.translation),
            "stride": self.stride,
            **({} if self.at is None else {"at": self.at}),
            "coefficients": [str(value) if isinstance(value, fmpq) else value.to_dict() for value in self],
            "warnings": list(self.warnings),
        }

    def to_b_file(self) -> str:
        """The text of an OEIS b-file with offset 0. Refuses if a coefficient is not whole."""
        for n, value in zip(self._indices(), self, strict=True):
            if not isinstance(value, fmpq) or value.q != 1:
                kind = "a fraction" if isinstance(value, fmpq) else "not known to be rational"
                message = f"A b-file holds whole numbers, and the coefficient at n = {n} is {kind}."
                raise Refusal(Reason.NOT_APPLICABLE, message)
        return "".join(f"{n // self.stride} {value}\n" for n, value in zip(self._indices(), self, strict=True))

    def __str__(self) -> str:
        width, name = len(str(self._indices()[-1])), "a(n)" if self.translation else coefficient_name(self.direction)
        rows = [f"{n:>{width}}  {value}" for n, value in zip(self._indices(), self, strict=True)]
        opening = heading(self.function, self.variables, self.warnings, self.translation, self.direction)
        return "\n".join([*opening, "", f"{'n':>{width}}  {name}", *rows])


def coefficients_of(problem: Problem, values: Sequence[Value], at: int | None, digits: int) -> Coefficients:
    entries = tuple(value if isinstance(value, fmpq) else irrational(value, digits) for value in values)
    question = problem.reading, problem.variables, problem.direction, problem.stride
    return Coefficients(*question, entries, problem.warnings, at, problem.translation)


def require_printable(result: Coefficients) -> None:
    bits = sum(value.p.bit_length() + value.q.bit_length() for value in result if isinstance(value, fmpq))
    if (characters := bits * 0.302) > _MOST_CHARACTERS:
        sizes = f"{characters / 1e9:.2g} GB of digits, and the limit is {_MOST_CHARACTERS / 1e9:g} GB"
        raise Refusal(Reason.TOO_LARGE, f"These coefficients would print as {sizes}. Ask for fewer.")
