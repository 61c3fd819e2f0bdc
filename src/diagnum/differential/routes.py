"""The second method's door: find the differential equation, and expand its solution."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra.question import Question
from ..series.parts import Part, Request
from .algebraic.witness import DiagonalWitness
from .derive import equation_of
from .expand.part import part_from
from .expand.witnesses import Witness


def solve(question: Question, request: Request, witnesses: Sequence[Witness] = ()) -> Part:
    """`witnesses` may prove, from outside the equation, that a connection constant vanishes."""
    if question.function.is_rational and question.dimension == 2:
        witnesses = [DiagonalWitness(question), *witnesses]
    return part_from(question, equation_of(question, request.effort), witnesses)
