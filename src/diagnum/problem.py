"""A question as the user put it, once it has been read."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from operator import attrgetter
from typing import NamedTuple

from flint import fmpq

from .algebra.graph import Node
from .algebra.question import Question

_denominator = attrgetter("denominator")


class Factorial(NamedTuple):
    """((slope·n + offset)!)^exponent, with slope > 0. A fraction's factorial is Γ(1 + that fraction)."""

    slope: Fraction
    offset: Fraction
    exponent: int


class Translation(NamedTuple):
    """How a sequence was made a diagonal, for people: a(n) = factor · f[direction·n] for n ≥ valid_from."""

    function: str  # the function whose coefficients are f, in the problem's variables
    factor: str  # the factorials as text, or "" if there are none
    valid_from: int
    first_terms: tuple[str, ...]  # a(0), a(stride), …; none where they are not rational


@dataclass(frozen=True)
class Problem:
    """The coefficients f[direction·n] of `function`, a power series whose variable i is named `variables[i]`.

    Where the user wrote a sequence, `reading` is its formula, `a(n) = …`, and the function, variables and direction are
    those of the diagonal that it was translated to. The index n is the user's own.
    """

    function: Node
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]  # non-negative, and not all zero
    reading: str = ""  # the function as it was understood, in explicit spelling
    warnings: tuple[str, ...] = ()
    factorials: tuple[Factorial, ...] = ()  # the sequence asked about is the coefficients times these
    # The first terms a(0), a(stride), …, where they are not given by the above. Past them no factorial has a pole.
    initial: tuple[fmpq, ...] = ()
    translation: Translation | None = None

    @property
    def stride(self) -> int:
        """The indices direction·n are whole exactly when n is a multiple of this."""
        return lcm(*map(_denominator, self.direction))

    @property
    def steps(self) -> tuple[int, ...]:
        """The whole direction, stride·direction."""
        above, below = zip(*map(Fraction.as_integer_ratio, self.direction), strict=True)
        stride = lcm(*below)
        return above if stride == 1 else tuple([p * (stride // q) for p, q in zip(above, below, strict=True)])

    def question(self) -> Question:
        """Its bare diagonal, along the whole direction."""
        return Question(self.function, self.steps, self.variables)


def bare_problem(question: Question, period: int = 1) -> Problem:
    """For the exact coefficients at the multiples of a period."""
    return Problem(question.function, question.names, tuple(Fraction(period * entry) for entry in question.direction))
