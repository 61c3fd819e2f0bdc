"""The second method's door: find the differential equation, and expand its solution."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ..algebra.functions import is_algebraic
from ..algebra.question import Question
from ..errors import Reason, Refusal
from ..extraction.diagonal import diagonal_coefficients
from ..problem import Problem
from ..series.parts import Part, Request
from .algebraic.radicals import minimal_relation, operator_of
from .algebraic.relations import Terms
from .algebraic.residues import section_of
from .algebraic.witness import BranchWitness, DiagonalWitness
from .derive import equation_of
from .expand.part import part_from
from .expand.witnesses import Witness
from .least import least_equation


def solve(question: Question, request: Request, witnesses: Sequence[Witness] = ()) -> Part:
    """`witnesses` may prove, from outside the equation, that a connection constant vanishes."""
    if not question.function.is_rational:
        raise Refusal(Reason.NOT_APPLICABLE, "No differential equation is known for a function of this kind.")
    if question.dimension == 2:
        witnesses = [DiagonalWitness(question), *witnesses]
    return part_from(question, equation_of(question, request.effort), witnesses)


def solve_algebraic(question: Question, request: Request) -> Part | None:
    """For radicals and roots of equations in one variable."""
    if question.dimension > 1 or not is_algebraic(question.function):
        return None

    def terms_along(step: int) -> Terms:
        return partial(diagonal_coefficients, Problem(question.function, question.names, (Fraction(step),)))

    (step,) = question.direction
    relation, terms = minimal_relation(question.function, terms_along(1)), terms_along(step)
    if step > 1:
        relation = section_of(relation, step, terms)
    proof = (
        f"Resultants give the series a polynomial equation of degree {len(relation) - 1}, and exact division shows "
        "that all its roots satisfy a linear differential equation."
    )
    equation = least_equation(operator_of(relation, terms), terms, [proof])
    return part_from(question, equation, [BranchWitness(lambda: relation)])
