"""What is tried on a function that is not rational, in order."""

from __future__ import annotations

from ..algebra.functions import is_algebraic
from ..algebra.question import Question
from ..analytic import reductions
from ..analytic.routes import solve
from ..reductions.blocks import as_a_product
from ..series.parts import Part, Request
from .step_kinds import RECURRENCE, Reduce, Solve, Step, by_recurrence


def _in_one_variable(question: Question, request: Request) -> Part | None:
    """For an algebraic function the differential equation is quick, and sees every kind of singularity."""
    return by_recurrence(question, request) if question.dimension == 1 and is_algebraic(question.function) else None


def _in_several_variables(question: Question, request: Request) -> Part | None:
    return by_recurrence(question, request) if question.dimension > 1 and is_algebraic(question.function) else None


_REDUCTIONS = (
    Reduce(reductions.without_zero_entries),
    Reduce(reductions.beyond_the_support),
    Reduce(reductions.as_rational),
    Reduce(as_a_product),
    Reduce(reductions.to_the_span),
    Reduce(reductions.by_the_valuation),
)

NOT_RATIONAL: dict[str, tuple[Step, ...]] = {
    "points": (*_REDUCTIONS, Solve(solve), Reduce(reductions.as_a_residue), Reduce(reductions.term_by_term)),
    "recurrence": (*_REDUCTIONS, RECURRENCE),
    "auto": (
        *_REDUCTIONS,
        Solve(_in_one_variable, is_timed=True),
        Solve(solve),
        Solve(_in_several_variables, is_timed=True),
        Reduce(reductions.as_a_residue),
        Reduce(reductions.term_by_term),
    ),
}
