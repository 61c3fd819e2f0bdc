"""From which n on every part of a function shows in its diagonal. A guess from earlier terms would miss one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil

from flint import fmpq

from ..algebra.functions import scaled
from ..algebra.graph import Kind, Node
from ..algebra.origin import values_at_origin
from ..algebra.walks import ordered
from ..errors import InputError, Reason, Refusal, attempted
from ..extraction.diagonal import diagonal_values, estimate
from ..extraction.values import Value
from ..problem import Problem
from .effort import Effort
from .recurrences import Terms

_CANCELLATION = 8  # how many times later than its degree a part such as sin(x) - x may begin
_FEWEST_HEARD = 24
_DOING = "test that each part of the function shows in the terms of a guess"


def degree_along(function: Node, direction: Sequence[int]) -> int:
    """The n at which direction·n passes the degree of each part."""
    reach: dict[Node, Fraction] = {}
    for node in ordered(function):
        if node.kind is Kind.MONOMIAL:
            reach[node] = max(Fraction(abs(exponent), direction[i] or 1) for i, exponent in node.parts)
        elif node.kind is Kind.PRODUCT:
            reach[node] = sum((reach[child] * max(exponent, 1) for child, exponent in node.parts), Fraction())
        else:
            reach[node] = max((reach[child] for child in node.children), default=Fraction())
    return ceil(reach[function])


def _with_image(nodes: Sequence[Node], old: Node, new: Node) -> Node:
    image = {old: new}
    for node in nodes:
        if any(child in image for child in node.children):
            image[node] = node.remade([image.get(child, child) for child in node.children])
    return image[nodes[-1]]


def _values(problem: Problem, count: int) -> list[Value] | None:
    """None if the function is no power series as it is written, as when a part that cancelled a pole is doubled."""
    if problem.function.is_rational and values_at_origin(problem.function) is None:
        return None
    try:
        values = attempted(diagonal_values, problem, count)
    except (InputError, ZeroDivisionError):
        return None
    return None if isinstance(values, Refusal) else values


def _variants(problem: Problem) -> Iterator[Problem]:
    """What comes of doubling the function, or one summand or argument that is 0 at the origin."""
    yield replace(problem, function=scaled(problem.function, 2))
    nodes = ordered(problem.function)
    for node in (node for node in nodes if node.kind is not Kind.PRODUCT):
        for place, child in enumerate(node.children):
            with suppress(InputError, ZeroDivisionError):
                if child.is_constant or _values(replace(problem, function=child), 1) != [fmpq()]:
                    continue
                doubled = node.remade([*node.children[:place], scaled(child, 2), *node.children[place + 1 :]])
                variant = replace(problem, function=_with_image(nodes, node, doubled))
                if _values(variant, 2):
                    yield variant


def _first_change(variant: Problem, terms: Terms, limit: int, effort: Effort) -> int | None:
    count = 0
    while count < limit:
        count = min(limit, max(4, 2 * count))
        effort.spend(1e-3 + estimate(variant, count)[0].seconds, _DOING)
        if (values := _values(variant, count)) is None:
            return 0
        for n, (changed, own) in enumerate(zip(values, terms(count), strict=True)):
            if not isinstance(changed, fmpq) or changed != own:
                return n
    return None


def latest_entry(problem: Problem, terms: Terms, limit: int, effort: Effort) -> int:
    """The latest n at which a part first changes the diagonal. Refuses if one may do so only at the limit or past it.

    Exponents of size r in d variables may first add up to a point of the diagonal at about rᵈ, as in x⁴/(1 - x²⁹·y³⁰).
    A part that is silent well past that is taken to miss the diagonal.
    """
    dimension = len(problem.steps)
    patience = max(_FEWEST_HEARD, _CANCELLATION * degree_along(problem.function, [1] * dimension) ** dimension)
    latest = 0
    for variant in _variants(problem):
        entry = _first_change(variant, terms, min(limit, patience), effort)
        if entry is None and patience > limit:
            message = f"A part of the function does not show in the first {limit} terms, and a guess would ignore it."
            raise Refusal(Reason.TOO_LARGE, message)
        latest = max(latest, entry or 0)
    return latest
