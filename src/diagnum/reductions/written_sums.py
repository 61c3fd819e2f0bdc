"""A sum of fractions, as it was written. Over one denominator its parts may cross in ways that none does alone."""

from __future__ import annotations

from ..algebra.diagonal import inner_denominators
from ..algebra.graph import Kind, Node, add
from ..algebra.question import Question
from .outcomes import Reduced, Summands


def as_a_sum(question: Question) -> Reduced | None:
    """Terms with the same divisors stay together, since they may cancel."""
    function = question.function
    if function.kind is not Kind.SUM or not function.parts:
        return None
    groups: dict[frozenset[Node], list[tuple]] = {}
    for part in function.parts:
        groups.setdefault(frozenset(inner_denominators(part[0])), []).append(part)
    if len(groups) < 2:
        return None
    # The constant changes the coefficient at n = 0 alone, and a sum makes no claim about single coefficients.
    summands = Summands(tuple(question.about(add(group)) for group in groups.values()))
    return Reduced(summands, "The function is split into the terms of its sum.", is_tentative=True)
