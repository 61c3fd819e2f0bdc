"""What the algebraic nature of a series proves about its singularities."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import lcm

from flint import arb, fmpq, fmpq_poly

from ...algebra.polynomials import TooLargeToExpand
from ...algebra.question import Question
from ...errors import Refusal, attempted
from ...numbers.precision import working_precision
from ...problem import Problem
from ..expand.witnesses import Approach, LocalForm, Witness
from .branches import Branches
from .following import MOST_STEPS, Collision, TooFar
from .gaps import Gaps
from .pinches import Contour
from .residues import diagonal_equation
from .root_sums import Relation

_BITS = (256, 1024)
_FEW_STEPS = 100  # branches that touch to a high order need very many
_MOST_DEGREE = 24  # of a diagonal's equation: beyond it the discriminant takes too long


def _least_power(branches: Branches) -> Fraction:
    """|z| ≤ 1 + Σ |c_k / c_m| bounds each root, and c_m vanishes to no higher order than its degree."""
    return Fraction(-branches.relation[-1].degree())


def _followed(branches: Branches, approach: Approach, steps: int) -> LocalForm | None:
    proof = "Following the series' branch of its algebraic equation round a singularity shows"
    for bits in _BITS:
        try:
            with working_precision(bits):
                turns, is_bounded = branches.near(approach.point(), approach.value, approach.reach, steps)
        except TooFar:
            break
        except Collision:
            continue
        if is_bounded and turns == 1:
            return LocalForm(f"{proof} that it is analytic there.")
        least = Fraction(1, turns) if is_bounded else _least_power(branches)
        return LocalForm(f"{proof} which powers it has there.", least, turns)
    return None


class BranchWitness(Witness):
    def __init__(self, relation: Callable[[], Relation | None]) -> None:
        self._relation = relation

    @cached_property
    def _branches(self) -> Branches | None:
        relation = self._relation()
        return Branches(relation) if relation else None

    @cached_property
    def _gaps(self) -> Gaps | None:
        return Gaps(self._branches.relation) if self._branches else None

    def local_form(self, approach: Approach) -> LocalForm | None:
        if (branches := self._branches) is None:
            return None
        proof = "The series' algebraic equation limits its powers."
        ramification = lcm(*range(1, len(branches.relation)))
        return _followed(branches, approach, _FEW_STEPS) or LocalForm(proof, _least_power(branches), ramification)

    def local_form_at_length(self, approach: Approach) -> LocalForm | None:
        return _followed(self._branches, approach, MOST_STEPS) if self._branches else None

    def gap(self, approach: Approach, exponent: fmpq) -> arb | None:
        return self._gaps.at(approach.polynomial, approach.point, exponent) if self._gaps else None


class DiagonalWitness(BranchWitness):
    """For a rational function of two variables. The contour is tried first, since it needs no equation."""

    def __init__(self, question: Question) -> None:
        super().__init__(self._equation)
        self.question = question

    def _equation(self) -> Relation | None:
        question = self.question
        problem = Problem(question.function, question.names, tuple(map(Fraction, question.direction)))
        found = attempted(diagonal_equation, problem)
        return (
            None if isinstance(found, Refusal) or len(found[0]) > _MOST_DEGREE + 1 else list(map(fmpq_poly, found[0]))
        )

    def local_form(self, approach: Approach) -> LocalForm | None:
        if self.question.quotient is not None:
            with working_precision(_BITS[0]), suppress(TooLargeToExpand):
                if Contour(self.question.quotient, self.question.direction).is_unpinched(approach.point()):
                    return LocalForm(
                        "At a singularity of the equation the poles of the diagonal's integrand do not pinch its "
                        "contour, so the series is analytic there."
                    )
        return super().local_form(approach)
