"""Divisors such as k + 1 absorbed in binomials, until those that are left depend on n alone.

A neighbour C' of a binomial C satisfies P·C = Q·C' for all whole entries, with products P and Q of linear forms. Let
the divisor L divide Q, and let P = S·L + R, where R is free of the last index in L. Then C/L = (Q/L·C' - S·C)/R.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import NamedTuple

from ...limits import MAX_SEQUENCE_TERMS, MAX_WEIGHT_DEGREE
from .linear import Eventually, Linear
from .terms import UNIT, Term, Written, untranslatable


class _Step(NamedTuple):
    place: int  # of the binomial
    neighbour: tuple[Linear, Linear]
    own: list[Linear]  # the factors of P
    other: list[Linear]  # and of Q


def without_divisors(term: Term, proofs: Eventually) -> list[Term]:
    done, pending = [], [term]
    while pending:
        term = pending.pop()
        divisor = max(term.divisors, key=lambda part: part.value.last, default=None)
        if term.weight == 0:
            continue
        if divisor is None or divisor.value.last < 1:
            done.append(term)
            continue
        if len(done) > MAX_SEQUENCE_TERMS:
            raise untranslatable(divisor.source, f"it gives more than {MAX_SEQUENCE_TERMS} terms, which is the limit")
        others = list(term.divisors)
        others.remove(divisor)
        pending += _absorbed(replace(term, divisors=tuple(others)), divisor, proofs)
    return done


def _absorbed(term: Term, divisor: Written[Linear], proofs: Eventually) -> list[Term]:
    form, index = divisor.value, divisor.value.last
    quotient, remainder = divmod(term.weight, form.polynomial())
    if remainder == 0:
        return [replace(term, weight=quotient)]
    usable = []
    for step in _steps(term, form):
        rests = [own - form * (Fraction(own[index]) / form[index]) for own in step.own]
        if all(rest.last < index and proofs.is_empty([*term.range, rest, -rest]) for rest in rests):
            usable.append((max(rest.last for rest in rests) > 0, len(rests), step.place, step, rests))
    if not usable:
        raise untranslatable(divisor.source, "as a divisor, it is absorbed by none of the binomials")
    *_, step, rests = min(usable, key=lambda choice: choice[:3])
    own, other, rest = (prod((f.polynomial() for f in forms), start=UNIT.weight) for forms in (*step[2:], rests))
    term *= replace(UNIT, divisors=tuple([Written(rest, divisor.source) for rest in rests]))
    binomials = list(term.binomials)
    binomials[step.place] = Written(step.neighbour, binomials[step.place].source)
    moved = replace(term, binomials=tuple(binomials))
    return [moved.times(other / form.polynomial()), term.times((rest - own) / form.polynomial())]


def _steps(term: Term, divisor: Linear) -> Iterator[_Step]:
    for place, ((top, k), _) in enumerate(term.binomials):
        rest = top - k
        if count := _distance(divisor, k, 1):
            yield _Step(place, (top, k + count), _run(rest, count), _run(k + count, count))
        if count := _distance(divisor, rest, 1):
            yield _Step(place, (top, k - count), _run(k, count), _run(rest + count, count))
        if count := _distance(divisor, top + 1, -1):
            yield _Step(place, (top - count, k - count), _run(k, count), _run(top, count))


def _distance(divisor: Linear, form: Linear, sign: int) -> int:
    """The j > 0 for which the divisor is a multiple of form + sign·j, or 0."""
    gap = divisor * (Fraction(form[divisor.last]) / divisor[divisor.last]) - form
    is_near = form[divisor.last] and gap.last < 0 and gap.denominator == 1
    return int(gap.constant * sign) if is_near and 0 < gap.constant * sign <= MAX_WEIGHT_DEGREE else 0


def _run(first: Linear, count: int) -> list[Linear]:
    return [first - step for step in range(count)]
