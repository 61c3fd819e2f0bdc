"""The second method's doors: find the differential equation, and expand its solution."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ..algebra.functions import is_algebraic
from ..algebra.question import Question
from ..errors import Reason, Refusal, attempted
from ..extraction.diagonal import diagonal_coefficients
from ..problem import Problem
from ..series.parts import Part, Request
from .algebraic.radicals import minimal_relation
from .algebraic.relations import Terms
from .algebraic.residues import section_of
from .algebraic.root_sums import Relation
from .algebraic.witness import BranchWitness, DiagonalWitness
from .derive import equation_of
from .expand.part import part_from
from .expand.witnesses import Witness
from .scaling import Scaled, without_roots_of_numbers


def solve(question: Question, request: Request, witnesses: Sequence[Witness] = ()) -> Part:
    """`witnesses` may prove, from outside the equation, that a connection constant vanishes."""
    if not is_algebraic(question.function):
        raise Refusal(Reason.NOT_APPLICABLE, "The recurrence method takes only rational and algebraic functions.")
    if not question.function.is_rational:
        function, roots = without_roots_of_numbers(question.function)
        if roots:
            return Scaled(question, solve(question.about(function), request), roots)
    if question.function.is_rational and question.dimension == 2:
        witnesses = [DiagonalWitness(question), *witnesses]
    elif not question.function.is_rational and question.dimension == 1:
        witnesses = [BranchWitness(partial(_relation_within_reach, question)), *witnesses]
    return part_from(question, equation_of(question, request.effort), witnesses)


def _terms_along(question: Question, step: int) -> Terms:
    return partial(diagonal_coefficients, Problem(question.function, question.names, (Fraction(step),)))


def algebraic_relation(question: Question) -> Relation:
    """The irreducible equation of the diagonal of an algebraic function of one variable."""
    (step,) = question.direction
    relation = minimal_relation(question.function, _terms_along(question, 1))
    return section_of(relation, step, _terms_along(question, step)) if step > 1 else relation


def _relation_within_reach(question: Question) -> Relation | None:
    relation = attempted(algebraic_relation, question)
    return None if isinstance(relation, Refusal) else relation
