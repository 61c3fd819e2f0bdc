"""A sum of fractions, as it was written. Over one denominator its parts may cross in ways that none does alone."""

from __future__ import annotations

from collections import Counter

from ..algebra.dense import Piece, degree_of, dense_fraction, pieces_of
from ..algebra.diagonal import inner_denominators
from ..algebra.graph import Kind, Node, add
from ..algebra.polynomials import TooLargeToExpand
from ..algebra.question import Question
from ..algebra.univariate import is_too_long
from ..errors import Reason, Refusal
from .outcomes import Reduced, Summands

_MOST_ROOTS = 20_000
_MANY = 64  # terms
_HIGH_DEGREE = 6000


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


def as_a_sum_with_poles_apart(question: Question) -> Reduced | None:
    """In one variable, many fractions whose nearest poles are not likely to cancel.

    Over one denominator, about as many bits as its degree would cancel in each value of the numerator.
    """
    function = question.function
    if question.dimension > 1 or function.kind is not Kind.SUM or len(function.parts) <= _MANY:
        return None
    pieces = Counter[Piece]()
    try:
        for term in function.children if function.is_rational else ():
            pieces.update(piece for piece in dense_fraction(term).below if isinstance(piece, tuple))
    except TooLargeToExpand:
        return None
    if degree_of(pieces) < _HIGH_DEGREE or max(pieces.values()) > 1:
        return None
    # Roots of unity may be shared. By Kronecker's theorem, a piece that is ±1 at the origin has a nearer root.
    return as_a_sum(question) if any(isinstance(piece, tuple) and abs(piece[0]) == 1 for piece in pieces) else None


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
