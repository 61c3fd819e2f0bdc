"""The search for a real critical point at which a denominator of mixed signs is dominated by its falling terms."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, arb

from ...algebra.derivatives import add_multiple, monomial_weights
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node
from ...algebra.tape import tape_of
from ..prove.contributors import Contributors
from ..prove.dominance import steps_of
from ..prove.dominant import Turned, prove_dominant
from ..prove.forms import PositiveForm
from .positive_point import Surfaces, with_near_periods

_NEAR_THE_ORIGIN = 2.0**-80


def _rising(surface: Node, steps: dict[int, int]) -> dict[int, arb]:
    """The variables in which the function rises near the origin, with their slopes."""
    slopes: dict[int, arb] = {}
    point = {
        index: arb(_NEAR_THE_ORIGIN) ** (1 / step) if step > 1 else arb(_NEAR_THE_ORIGIN)
        for index, step in steps.items()
    }
    for exponents, weight in monomial_weights(tape_of(surface), point):  # type: ignore[arg-type]
        add_multiple(slopes, dict(exponents), weight)
    return {index: slope for index, slope in slopes.items() if slope > 0}


def turned_to_fall(factor: Node) -> Turned:
    """A guess at the signs: first those of the linear terms, and then one at a time those that only products show."""
    turned, steps = Turned.of(factor, set()), steps_of(factor)
    for _ in range(4):
        if not (rising := _rising(turned.surface, steps)):
            break
        linear = {index for index, slope in rising.items() if slope > _NEAR_THE_ORIGIN**1.5}
        turned = Turned.of(factor, set(turned.flips) ^ (linear or {max(rising, key=lambda index: rising[index].mid())}))
    return turned


def by_dominance(
    diagonal: Diagonal, forms: Sequence[PositiveForm | None], hint: Sequence[acb] | None = None
) -> Contributors | None:
    turned = [turned_to_fall(factor) for factor in diagonal.factors]
    nodes = [entry.surface for entry in turned]
    surfaces = Surfaces(nodes, nodes, lambda _: True, diagonal.direction)
    for active, anchor in surfaces.certified_guesses(careful=False, hint=hint):
        if found := prove_dominant(diagonal, turned, forms, active, anchor):
            return with_near_periods(found, diagonal)
    return None
