"""What is tried on a question, in order. docs/reductions.md states each reduction, and how a method is chosen."""

from __future__ import annotations

from dataclasses import replace

from ..algebra.diagonal import inner_denominators
from ..algebra.question import Question
from ..critical import routes as critical
from ..reductions.antisymmetry import without_antisymmetric_part
from ..reductions.blocks import as_a_product, as_a_sum_of_products
from ..reductions.cone import outside_the_span, to_a_face, to_the_span, without_poles, without_zero_entries
from ..reductions.outcomes import Reduced
from ..reductions.partial_fractions import as_a_sum_of_strangers, by_a_relation, by_the_numerator
from ..reductions.residue_classes import by_residue_class
from ..reductions.written_sums import as_a_long_sum, as_a_sum, as_a_sum_with_poles_apart
from ..series.parts import Part, Request
from ..series.plans import Plan, Sum, zero_classes
from .step_kinds import MOST_DIMENSION, RECURRENCE, Reduce, Solve, Step, by_a_contour, by_counting_points

_BEYOND_THE_TORUS = 8  # variables


def _has_only_points(question: Question) -> bool:
    """Then nothing comes between the short search and the thorough one, which would repeat it."""
    return question.dimension > MOST_DIMENSION and question.quotient is not None and len(question.quotient.factors) == 1


def _points_briefly(question: Question, request: Request) -> Part | None:
    return critical.in_full(question, request if _has_only_points(question) else replace(request, is_thorough=False))


def _points_again(question: Question, request: Request) -> Part | None:
    return None if _has_only_points(question) else critical.in_full(question, request)


def _in_fewer_variables(question: Question) -> Reduced | None:
    """Where the torus is too large to check. With several divisors, a failure here would stop their being split."""
    if question.dimension < _BEYOND_THE_TORUS or len(inner_denominators(question.function)) > 1:
        return None
    from ..reductions.linear_forms import with_forms_merged

    return with_forms_merged(question)


def _has_one_leader(plan: Plan) -> bool:
    """Summands of equal growth may cancel, and only the whole function shows that, or which classes of n are zero."""
    return isinstance(plan, Sum) and len(plan.parts) == 1 and not zero_classes(plan.parts[0])[1]


# The graph as it is written comes first: it may be far smaller than its expansion, and show more structure.
_AS_WRITTEN = (Reduce(without_zero_entries), Reduce(as_a_product))
# After these the exponents span the space and the direction is inside their cone, which the methods rely on.
_TO_FULL_RANK = (
    Reduce(without_poles),
    Reduce(outside_the_span),
    Reduce(to_the_span),
    Reduce(to_a_face),
    Reduce(without_antisymmetric_part),
)
_SIMPLER_POLES = (
    Reduce(by_residue_class),
    Reduce(by_the_numerator),
    Reduce(as_a_sum_of_products),
    Reduce(as_a_sum_of_strangers),
)
_SIMPLER_CROSSINGS = (Reduce(as_a_sum), Reduce(by_a_relation))
_AT_A_GLANCE = (*_AS_WRITTEN, Reduce(as_a_sum_with_poles_apart, keeps=_has_one_leader), Solve(critical.at_a_glance))
_TOWARDS_POINTS = (Reduce(as_a_long_sum), *_TO_FULL_RANK)

RATIONAL: dict[str, tuple[Step, ...]] = {
    "points": (*_AT_A_GLANCE, *_TOWARDS_POINTS, *_SIMPLER_POLES, Solve(critical.in_full), *_SIMPLER_CROSSINGS),
    # A function is split only where it must be, since its parts may have singularities that cancel.
    "recurrence": (*_AS_WRITTEN, *_TO_FULL_RANK, RECURRENCE, *_SIMPLER_POLES, *_SIMPLER_CROSSINGS),
    "auto": (
        *_AT_A_GLANCE,
        Reduce(_in_fewer_variables, "points"),
        *_TOWARDS_POINTS,
        Reduce(by_counting_points),
        *_SIMPLER_POLES,
        Solve(_points_briefly),
        Reduce(as_a_sum, "points"),
        Reduce(by_a_relation, "points"),
        Solve(by_a_contour),
        RECURRENCE,
        Reduce(as_a_sum),
        Solve(_points_again, is_last_resort=True),
    ),
}


def steps_for(question: Question, method: str) -> tuple[Step, ...]:
    if question.function.is_rational:
        return RATIONAL[method]
    from .analytic_steps import NOT_RATIONAL

    return NOT_RATIONAL[method]
