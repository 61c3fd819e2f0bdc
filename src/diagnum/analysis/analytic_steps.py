"""What is tried on a function that is not rational, in order."""

from __future__ import annotations

from ..algebra.functions import is_algebraic
from ..algebra.graph import monomials_in
from ..algebra.question import Question
from ..analytic import reductions
from ..analytic.routes import solve
from ..reductions.blocks import as_a_product
from ..series.parts import Part, Request
from .step_kinds import RECURRENCE, Reduce, Solve, Step, by_recurrence

_LOW_DEGREE = 24


def _is_quick(question: Question) -> bool:
    """In one variable at a low degree the differential equation is quick, and sees every kind of singularity."""
    return question.dimension == 1 and all(abs(e[0]) <= _LOW_DEGREE for e in monomials_in(question.function))


def _if_quick(question: Question, request: Request) -> Part | None:
    return by_recurrence(question, request) if is_algebraic(question.function) and _is_quick(question) else None


def _if_not_tried(question: Question, request: Request) -> Part | None:
    return by_recurrence(question, request) if is_algebraic(question.function) and not _is_quick(question) else None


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
        Solve(_if_quick, is_timed=True),
        Solve(solve),
        Solve(_if_not_tried, is_timed=True),
        Reduce(reductions.as_a_residue),
        Reduce(reductions.term_by_term),
    ),
}
