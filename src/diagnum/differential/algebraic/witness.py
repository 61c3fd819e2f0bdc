"""What the algebraic nature of a series proves about its singularities."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from math import lcm

from flint import arb, fmpq, fmpq_poly

from ...algebra.polynomials import TooLargeToExpand
from ...algebra.question import Question
from ...errors import Refusal, attempted
from ...numbers.precision import working_precision
from ...problem import bare_problem
from ..expand.witnesses import Approach, LocalForm, Witness
from .branches import near
from .following import MOST_STEPS, Collision, TooFar
from .gaps import Gaps
from .pinches import Contour
from .residues import diagonal_equation
from .root_sums import Relation

_BITS = (256, 1024)
_FEW_STEPS = 100  # branches that touch to a high order need very many
_LITTLE_WORK = 300_000  # steps, times the degree squared, times that in t
_MOST_DEGREE = 24  # of a diagonal's equation: beyond it the roots take too long to follow


def _least_power(relation: Relation) -> Fraction:
    """|z| ≤ 1 + Σ |c_k / c_m| bounds each root, and c_m vanishes to no higher order than its degree."""
    return Fraction(-relation[-1].degree())


def _followed(relation: Relation, approach: Approach, steps: int) -> LocalForm | None:
    proof = "Following the series' branch of its algebraic equation round a singularity shows"
    for bits in _BITS:
        try:
            with working_precision(bits):
                turns, is_bounded = near(relation, approach.point(), approach.value, approach.reach, steps)
        except TooFar:
            break
        except Collision:
            continue
        if is_bounded and turns == 1:
            return LocalForm(f"{proof} that it is analytic there.")
        least = Fraction(1, turns) if is_bounded else _least_power(relation)
        return LocalForm(f"{proof} which powers it has there.", least, turns)
    return None


class BranchWitness(Witness):
    def __init__(self, relation: Callable[[], Relation | None]) -> None:
        self._relation = cache(relation)

    @cached_property
    def _gaps(self) -> Gaps | None:
        return Gaps(relation) if (relation := self._relation()) else None

    def local_form(self, approach: Approach) -> LocalForm | None:
        if not (relation := self._relation()):
            return None
        proof, ramification = "The series' algebraic equation limits its powers.", lcm(*range(1, len(relation)))
        steps = min(_FEW_STEPS, _LITTLE_WORK // (len(relation) ** 2 * max(map(len, relation))))
        return _followed(relation, approach, steps) or LocalForm(proof, _least_power(relation), ramification)

    def local_form_at_length(self, approach: Approach) -> LocalForm | None:
        return _followed(relation, approach, MOST_STEPS) if (relation := self._relation()) else None

    def gap(self, approach: Approach, exponent: fmpq) -> arb | None:
        return self._gaps.at(approach.polynomial, approach.point, exponent) if self._gaps else None


class DiagonalWitness(BranchWitness):
    """For a rational function of two variables. The contour is tried first, since it needs no equation."""

    def __init__(self, question: Question) -> None:
        super().__init__(self._equation)
        self.question = question

    def _equation(self) -> Relation | None:
        found = attempted(diagonal_equation, bare_problem(self.question))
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
