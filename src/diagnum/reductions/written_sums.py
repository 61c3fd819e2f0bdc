"""A sum of fractions, as it was written. Over one denominator its parts may cross in ways that none does alone."""

from __future__ import annotations

from collections import Counter

from ..algebra.dense import degree_of, dense_fraction, pieces_of
from ..algebra.diagonal import inner_denominators
from ..algebra.graph import Kind, Node, add
from ..algebra.question import Question
from ..algebra.univariate import is_too_long
from ..errors import Reason, Refusal
from .outcomes import Reduced, Summands

_MOST_ROOTS = 20_000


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


def as_a_long_sum(question: Question) -> Reduced | None:
    """In one variable, a sum that is too large to put over one denominator.

    If all the poles are roots of unity, and very many, no later step could list them: it refuses for them all.
    """
    if not is_too_long(question):
        return None
    orders = {
        piece for node in inner_denominators(question.function) for piece in pieces_of(dense_fraction(node).above)
    }
    if all(isinstance(order, int) for order in orders):
        count = degree_of(Counter(orders))
        if count > _MOST_ROOTS:
            message = f"The denominators vanish at {count:,} roots of unity, which are too many to work with."
            raise Refusal(Reason.TOO_LARGE, message)
    return as_a_sum(question)
