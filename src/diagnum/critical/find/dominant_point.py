"""The search for a real critical point at which a denominator of mixed signs is dominated by its falling terms."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, arb

from ...algebra.derivatives import add_multiple, monomial_weights
from ...algebra.diagonal import Diagonal, inner_denominators
from ...algebra.factoring import factored
from ...algebra.fractions import as_fraction
from ...algebra.graph import Node, multiply
from ...algebra.lumping import lumped
from ...algebra.polynomials import TooLargeToExpand, to_graph
from ...algebra.tape import tape_of
from ...algebra.walks import variables_of
from ..prove.contributors import Contributors
from ..prove.dominance import steps_of
from ..prove.dominant import Turned, prove_dominant
from ..prove.forms import PositiveForm
from .positive_point import Surfaces, with_near_periods

_NEAR_THE_ORIGIN = 2.0**-80
_MOST_HEAVY = 3  # variables
_MOST_TERMS = 300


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
    diagonal: Diagonal,
    forms: Sequence[PositiveForm | None],
    hint: Sequence[acb] | None = None,
    few: Sequence[int] | None = None,
) -> Contributors | None:
    turned = [turned_to_fall(factor) for factor in diagonal.factors]
    nodes = [entry.surface for entry in turned]
    surfaces = Surfaces(nodes, nodes, lambda _: True, diagonal.direction)
    for active, anchor in surfaces.certified_guesses(careful=False, hint=hint):
        if found := prove_dominant(diagonal, turned, forms, active, anchor, few):
            return with_near_periods(found, diagonal)
    return None


def _cleared_of(diagonal: Diagonal, few: Sequence[int]) -> Diagonal | None:
    """The same function, with its widest factor a polynomial in the few variables and one lump of the others."""
    widest = max(range(len(diagonal.factors)), key=lambda index: len(variables_of(diagonal.factors[index])))
    if (split := lumped(diagonal.factors[widest], few)) is None or inner_denominators(diagonal.numerator):
        return None
    if not inner_denominators(split.outer):
        return diagonal
    try:
        above, below = as_fraction(split.outer, len(few) + 1, _MOST_TERMS)
    except TooLargeToExpand:
        return None
    if below.degrees()[-1] > 0:
        return None
    unit, divisors = factored(below)
    order = diagonal.orders[widest]
    parts = [
        (factor, -own)
        for j, (factor, own) in enumerate(zip(diagonal.factors, diagonal.orders, strict=True))
        if j != widest
    ]
    parts += [
        (split.in_the_variables(to_graph(part)), count * order) for part, count in [(above / unit, -1), *divisors]
    ]
    return Diagonal.from_graph(multiply([(diagonal.numerator, 1), *parts]), diagonal.direction, diagonal.names)


def around_a_few(diagonal: Diagonal) -> tuple[Diagonal, Contributors] | None:
    """None of the variables, or those with the largest entries of the direction, are left to the torus check."""
    direction = diagonal.direction
    heaviest = sorted(range(len(direction)), key=lambda index: -direction[index])
    for count in range(_MOST_HEAVY + 1):
        few = heaviest[:count]
        cleared = _cleared_of(diagonal, few) if not few or direction[few[-1]] > direction[heaviest[count]] else None
        if cleared and (found := by_dominance(cleared, [None] * len(cleared.factors), few=few)):
            return cleared, found
    return None
