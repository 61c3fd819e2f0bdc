"""What is tried on a question, in order. docs/reductions.md states each reduction."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..algebra.question import Question
from ..critical import routes as critical
from ..reductions.antisymmetry import without_antisymmetric_part
from ..reductions.blocks import as_a_product, as_a_sum_of_products
from ..reductions.cone import to_a_face, to_the_span, without_zero_entries
from ..reductions.outcomes import Reduced
from ..reductions.partial_fractions import by_a_relation, by_the_numerator
from ..reductions.residue_classes import by_residue_class
from ..series.parts import Method


class Reduce(NamedTuple):
    reduction: Callable[[Question], Reduced | None]


class Solve(NamedTuple):
    method: Method


STEPS: tuple[Reduce | Solve, ...] = (
    # The graph as it is written comes first: it may be far smaller than its expansion, and show more structure.
    Reduce(without_zero_entries),
    Reduce(as_a_product),
    Solve(critical.at_a_glance),
    # After these two the exponents span the space and the direction is inside their cone, which later steps rely on.
    Reduce(to_the_span),
    Reduce(to_a_face),
    Reduce(without_antisymmetric_part),
    Reduce(by_residue_class),
    Reduce(by_the_numerator),
    Reduce(as_a_sum_of_products),
    Solve(critical.in_full),
    Reduce(by_a_relation),
)
