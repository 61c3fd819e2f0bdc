"""What is tried on a function that is not rational, in order."""

from __future__ import annotations

from math import prod

from ..algebra.functions import is_algebraic
from ..algebra.graph import Kind, Node, split_product
from ..algebra.question import Question
from ..algebra.walks import monomials_in, ordered
from ..analytic import reductions
from ..analytic.routes import solve
from ..reductions.blocks import as_a_product
from ..reductions.linear_forms import with_forms_merged
from ..reductions.outcomes import Reduced
from ..series.parts import Part, Request
from .second_opinion import is_a_short_algebraic
from .step_kinds import RECURRENCE, Reduce, Solve, Step, by_recurrence

_FEW_VARIABLES = 50  # with more, dense Hessians are slow
_SMALL_EQUATION = 400  # about how many coefficients the operator has


def _is_a_product_of_powers(node: Node) -> bool:
    bases = (part.children[0] if part.kind is Kind.POWER else part for part, _ in split_product(node)[1])
    return all(base.is_rational for base in bases)


def _order_bound(function: Node) -> int:
    """Of the differential equation: one for each product of powers in a sum, or else the number of branches."""
    summands = function.children if function.kind is Kind.SUM else [function]
    if all(map(_is_a_product_of_powers, summands)):
        return 1 + sum(not summand.is_rational for summand in summands)
    nodes = ordered(function)
    radicals = {(node.children[0], int(node.constant.q)) for node in nodes if node.kind is Kind.POWER}
    return prod(index for _, index in radicals) * prod(len(node.parts) - 1 for node in nodes if node.kind is Kind.ROOT)


def _is_quick(question: Question) -> bool:
    """In one variable a small differential equation is quick, and sees every kind of singularity."""
    if not is_a_short_algebraic(question):
        return False
    degree = max((abs(exponents[0]) for exponents in monomials_in(question.function)), default=0)
    return degree * (_order_bound(question.function) * question.direction[0]) ** 3 <= _SMALL_EQUATION


def _if_quick(question: Question, request: Request) -> Part | None:
    return by_recurrence(question, request) if _is_quick(question) else None


def _if_not_tried(question: Question, request: Request) -> Part | None:
    return by_recurrence(question, request) if is_algebraic(question.function) and not _is_quick(question) else None


def _as_a_residue_if_not_tried(question: Question) -> Reduced | None:
    return None if _is_quick(question) else reductions.as_a_residue(question)


def _in_fewer_variables(question: Question) -> Reduced | None:
    return with_forms_merged(question) if question.dimension > _FEW_VARIABLES else None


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
        Reduce(_in_fewer_variables, "points"),
        Solve(_if_quick, is_timed=True),
        Solve(solve),
        Reduce(_as_a_residue_if_not_tried, "points"),
        Solve(_if_not_tried, is_timed=True),
        Reduce(reductions.as_a_residue),
        Reduce(reductions.term_by_term),
    ),
}
