"""What a reduction gives: simpler questions, and how their diagonals combine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..algebra.polynomials import Quotient
from ..algebra.question import Question


@dataclass(frozen=True)
class Factors:
    """Functions of disjoint sets of variables, whose diagonals multiply."""

    parts: tuple[Question, ...]


@dataclass(frozen=True)
class Summands:
    """With no parts, the coefficients are zero for all large n."""

    parts: tuple[Question | Factors, ...] = ()


@dataclass(frozen=True)
class Reduced:
    """A reduction that `is_tentative` may make the question harder, and is undone if its parts get no answer."""

    simpler: Question | Factors | Summands
    description: str | None = None
    is_tentative: bool = False


def split_into(question: Question, summands: Sequence[Quotient] | None, kind: str) -> Reduced | None:
    if not summands:
        return None
    parts = tuple(question.about(summand.to_graph()) for summand in summands)
    return Reduced(Summands(parts), f"The function is split into {kind}.", is_tentative=True)


def listed(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 8 else f"{names[0]}, {names[1]}, …, {names[-1]} ({len(names)} variables)"
