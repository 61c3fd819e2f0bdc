"""The factor in n alone that all terms share, which is taken out of the diagonal as factorials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import factorial, prod

from flint import fmpq_mpoly

from ...limits import MAX_FIRST_TERMS, MAX_WEIGHT_DEGREE
from ...numbers.rationals import as_fmpq
from ...problem import Factorial
from ..syntax import Misreading
from .linear import Eventually, Linear
from .terms import UNIT, Term, falling, untranslatable

_MOST_CONSTANT = 10_000


def taken_out(terms: list[Term], proofs: Eventually) -> tuple[Counter[Linear], Counter[Linear], list[Term]]:
    """The exponents of the shared factorials and of the shared linear factors, and the terms without either."""
    split = [pair for term in terms if (pair := _split(term, proofs))[1].weight != 0]
    if not split:
        return Counter(), Counter(), []
    shared = split[0][0]
    over = [_rational_part(term, own, shared, proofs) for own, term in split]
    common = reduce(Counter.__or__, [divisors for divisors, _ in over])
    rest = [term.times(_product((common - divisors).elements())) for divisors, term in over]
    linear = Counter({form: -order for form, order in common.items()})
    is_summed = any(term.indices or term.binomials or term.powers for term in rest)
    for factor, order in reduce(lambda a, b: a.gcd(b), [term.weight for term in rest]).factor()[1]:
        if factor.total_degree() == 1 and (form := Linear.from_polynomial(factor)).last == 0:
            order = order if is_summed else min(order, -linear[form])
            if order and proofs.implies((), form - 1):
                linear[form] += int(order)
                rest = [replace(term, weight=term.weight / factor**order) for term in rest]
    return shared, linear, rest


def _product(forms: Iterable[Linear]) -> fmpq_mpoly:
    return prod((form.polynomial() for form in forms), start=UNIT.weight)


def _split(term: Term, proofs: Eventually) -> tuple[Counter[Linear], Term]:
    own: Counter[Linear] = Counter()
    kept = []
    for part, exponent in [*[(part, 1) for part in term.above], *[(part, -1) for part in term.below]]:
        form = part.value
        if form.last > 0:
            kept.append(part)
        elif exponent < 0 and proofs.implies((), -form - 1):
            term = term.times(0)
        elif not proofs.implies((), form) or (form.last < 0 and form.constant > _MOST_CONSTANT):
            raise untranslatable(
                part.source, f"its constant is past a limit, or its argument is negative beyond n = {MAX_FIRST_TERMS}"
            )
        elif form.last < 0:
            term = term.times(UNIT.weight * as_fmpq(Fraction(factorial(int(form.constant))) ** exponent))
        else:
            own[form] += exponent
    return own, replace(term, below=tuple(kept))


def _rational_part(
    term: Term, own: Counter[Linear], shared: Counter[Linear], proofs: Eventually
) -> tuple[Counter[Linear], Term]:
    """The term over the shared factorials, as its divisors, each primitive and rising, and the rest."""
    ratio = own.copy()
    ratio.subtract(shared)
    forms = [form for form, exponent in ratio.items() if exponent]
    divisors = [part.value for part in term.divisors]
    for form in forms:
        alike = [other for other in forms if other.slopes == form.slopes]
        count = int(form.constant - min(alike).constant)
        if sum(ratio[other] for other in alike) or count > MAX_WEIGHT_DEGREE:
            raise DifferentFactorials
        if ratio[form] > 0:
            term = term.times(falling(form, count) ** ratio[form])
        else:
            divisors += [form - step for step in range(count)] * -ratio[form]
    counted: Counter[Linear] = Counter()
    for form in divisors:
        unit, factors = form.polynomial().factor()
        term = term.times(UNIT.weight / unit)
        for factor, _ in factors:
            if not proofs.implies((), (primitive := Linear.from_polynomial(factor)) - 1):
                raise Misreading(f"a divisor must be positive from n = {MAX_FIRST_TERMS} on, which is the limit")
            counted[primitive] += 1
    return counted, replace(term, above=(), divisors=())


class DifferentFactorials(Exception):
    """The terms' factorials in n do not differ by rational functions."""


def as_factorials(factorials: Counter[Linear], linear: Counter[Linear]) -> tuple[Factorial, ...]:
    exponents = factorials.copy()
    for form, order in linear.items():
        exponents.update({form: order, form - 1: -order})
    return tuple([Factorial(Fraction(f[0]), Fraction(f.constant), e) for f, e in sorted(exponents.items()) if e])


def factor_text(factorials: Counter[Linear], linear: Counter[Linear], letter: str) -> str:
    sides: dict[bool, list[str]] = {True: [], False: []}
    for forms, mark in ((linear, ""), (factorials, "!")):
        for form, exponent in sorted(forms.items(), reverse=True):
            text = f"{form[0]}*" * (form[0] != 1) + letter + (f"{int(form.constant):+}" if form.constant else "")
            text = (text if text == letter else f"({text})") + mark + f"^{abs(exponent)}" * (abs(exponent) > 1)
            sides[exponent > 0] += [text] * bool(exponent)
    above, below = ("*".join(sides[side]) for side in (True, False))
    return f"{above or 1}/{f'({below})' if sides[False][1:] else below}" if below else above
