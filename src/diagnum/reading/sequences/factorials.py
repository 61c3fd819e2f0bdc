"""Factorials gathered into binomials. Those that depend on n alone are left, to multiply the diagonal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from math import factorial

from ...limits import MAX_WEIGHT_DEGREE
from .linear import Eventually, Linear
from .terms import UNIT, Term, Written, falling, untranslatable

IsOuter = Callable[[Linear], bool]
Group = tuple[Written[Linear] | None, tuple[Written[Linear], ...]]  # a factorial, if any, over others
_MOST_BELOW = 12


def check_zero_powers(term: Term, proofs: Eventually) -> None:
    for form, source in term.zero_powers:
        others = list(term.range)
        others.remove(form)
        others.remove(-form)
        if not proofs.implies(others, form):
            raise untranslatable(source, "it has no value at the negative exponents that the range may reach")


def check_defined(term: Term, proofs: Eventually) -> None:
    for form, source in (*term.above, *term.natural):
        if not proofs.implies(term.range, form):
            raise untranslatable(source, "it has no value at the negative numbers that the range may reach")
    for form, source in term.divisors:
        if not proofs.is_empty([*term.range, form, -form]):
            raise untranslatable(source, "it is a divisor, and may be zero in the range")


def with_binomials(term: Term, is_outer: IsOuter, proofs: Eventually) -> Term:
    """An equal term whose factorials above are all outer. Some that are not may stay below."""
    term = _cancelled(_opened(term, lambda top, k: is_outer(top) and is_outer(k), proofs), is_outer)
    best = _grouped(term, is_outer, proofs)
    if best is None or any(not is_outer(part.value) for part in best.below):
        other = _grouped(_cancelled(_opened(term, lambda top, k: True, proofs), is_outer), is_outer, proofs)
        if other is not None and (best is None or all(is_outer(part.value) for part in other.below)):
            best = other
    if best is None:
        source = next(part.source for part in term.above if not is_outer(part.value))
        raise untranslatable(source, "the factorials do not combine into binomials")
    return best


def _opened(term: Term, is_wanted: Callable[[Linear, Linear], bool], proofs: Eventually) -> Term:
    """With the wanted binomials as factorials, and those that are polynomials as such."""
    result = replace(term, binomials=())
    for binomial in term.binomials:
        (top, k), source = binomial
        is_natural = top.denominator == 1 and proofs.implies(term.range, top)
        if is_natural and (top - k).last < 0 <= k.last:
            k = top - k
        if k.last < 0 and k.constant <= MAX_WEIGHT_DEGREE:
            count = int(k.constant)
            result = result.times(falling(top, count) / factorial(count) if count >= 0 else 0)
        elif is_natural and is_wanted(top, k):
            result *= replace(UNIT, above=(Written(top, source),), below=(Written(k, source), Written(top - k, source)))
        else:
            result *= replace(UNIT, binomials=(binomial,))
    return result


def _lowered(top: Written[Linear], by: int) -> Term:
    """top!/(top - by)!"""
    if abs(by) > MAX_WEIGHT_DEGREE:
        raise untranslatable(top.source, f"it differs from its match by more than {MAX_WEIGHT_DEGREE}, the limit")
    divisors = tuple([Written(top.value + step + 1, top.source) for step in range(-by)])
    return replace(UNIT, weight=falling(top.value, by), divisors=divisors)


def _cancelled(term: Term, is_outer: IsOuter) -> Term:
    result, below = replace(term, above=(), below=()), list(term.below)
    for top in term.above:
        near = [part for part in below if part.value.slopes == top.value.slopes and not is_outer(top.value)]
        if near:
            match = min(near, key=lambda part: abs(part.value.constant - top.value.constant))
            below.remove(match)
            result *= _lowered(top, int(top.value.constant - match.value.constant))
        else:
            result *= replace(UNIT, above=(top,))
    return replace(result, below=tuple(below))


def _groups(above: list[Written[Linear]], below: list[Written[Linear]], is_outer: IsOuter) -> Iterator[list[Group]]:
    """Each way to share out the factorials below, so that every one above exceeds its share by something outer."""
    if not above and not below:
        yield []
        return
    seen = set()
    top = above[0] if above else None
    for size in range(1, len(below) + 1):
        for places in combinations(range(len(below)), size):
            share = tuple([below[place] for place in places])
            total = sum((part.value for part in share), Linear())
            rest = top.value - total if top else total
            key = tuple(sorted(part.value for part in share))
            fits = is_outer(rest) and (rest[0] > 0 or (not rest[0] and (top is not None or rest.constant >= 0)))
            if key not in seen and (top or not places[0]) and (fits or (not top and size == 1)):
                seen.add(key)
                others = [part for place, part in enumerate(below) if place not in places]
                yield from ([(top, share), *more] for more in _groups(above[1:], others, is_outer))


def _grouped(term: Term, is_outer: IsOuter, proofs: Eventually) -> Term | None:
    above, below = ([part for part in side if not is_outer(part.value)] for side in (term.above, term.below))
    if len(below) > _MOST_BELOW:
        return None

    def cost(groups: list[Group]) -> tuple[int, int, int]:
        lone = sum(top is None and len(share) == 1 for top, share in groups)
        rests = [top.value - sum((part.value for part in share), Linear()) for top, share in groups if top]
        return lone, sum(rest.last < 0 and rest.constant < 0 for rest in rests), sum(rest.last == 0 for rest in rests)

    groups = min(
        (way for way, _ in zip(_groups(above, below, is_outer), range(200), strict=False)), key=cost, default=None
    )
    if groups is None:
        return None
    outer = [tuple([part for part in side if is_outer(part.value)]) for side in (term.above, term.below)]
    result = replace(term, above=outer[0], below=outer[1])
    for top, share in groups:
        result *= _multinomial(top, share, proofs)
    return result


def _multinomial(top: Written[Linear] | None, share: tuple[Written[Linear], ...], proofs: Eventually) -> Term:
    forms, source = [part.value for part in share], (top or share[0]).source
    total = sum(forms, Linear())
    if top is None and len(share) == 1:
        return replace(UNIT, below=share)
    if top is None:
        result = replace(UNIT, below=(Written(total, source),))
        outer = total
    elif (outer := top.value - total).last < 0:
        result, outer = _lowered(top, int(outer.constant)), Linear()
    else:
        result = replace(UNIT, above=(Written(outer, source),))
        forms, total = [*forms, outer], top.value
    if not proofs.implies((), outer):
        raise untranslatable(source, "the factorials do not combine into binomials")
    # With a total that is not negative, the chain of binomials is 0 wherever a factorial below has a pole.
    chain = []
    for form in forms[:-1]:
        chain.append(Written((total, form), source))
        total -= form
    return replace(result, binomials=tuple(chain))
