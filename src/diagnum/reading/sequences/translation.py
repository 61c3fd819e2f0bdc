"""A formula for a(n) as factorials times one diagonal, from some n on. Every step is an identity."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ...algebra.graph import Node
from ...problem import Factorial
from ...quoting import quoted
from ..spelling import spell
from ..statements import Statement
from ..syntax import Misreading
from .assembly import assembled
from .diagonals import without_shift
from .divisors import without_divisors
from .factorials import IsOuter, check_defined, with_binomials
from .families import Family, gathered
from .flattening import Flattener
from .linear import Eventually, Linear
from .outer import DifferentFactorials, as_factorials, factor_text, taken_out
from .summation import summed
from .terms import Term, untranslatable

_REACHES = (1, 2, 4, 8, 16, 32, 64)


class Translated(NamedTuple):
    function: Node
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    factorials: tuple[Factorial, ...]
    factor: str
    start: int
    reach: int  # no term has an index past reach·(n + 1), or below its negative
    warnings: list[str]


def translated(statement: Statement) -> Translated:
    proofs = Eventually()
    flattener = Flattener(statement, proofs)
    terms = [term for term in flattener.terms() if not proofs.is_empty(term.range)]
    warnings = flattener.warnings
    for term in terms:
        check_defined(term, proofs)
        warnings += _conventions(term)
    try:
        factorials, linear, terms = taken_out(_simplified(terms, lambda form: form.last < 1, proofs), proofs)
    except DifferentFactorials:
        try:  # as with binomial(2*n, n) + 2^n, where the binomial must stay in the diagonal
            factorials, linear, terms = taken_out(_simplified(terms, lambda form: form.last < 0, proofs), proofs)
        except (DifferentFactorials, Misreading):
            raise untranslatable(statement.tree, "its terms have different factorials in n; ask for each") from None
    parts, reach = [], 1
    for family in gathered(terms):
        if not proofs.is_empty(support := family.support(proofs)):
            reach = max(reach, _reach(family, support))
            parts.append(without_shift(summed(family, support, flattener.names, statement.tree, proofs)))
    start = max([proofs.start, *[part.start for part in parts]])
    factor = factor_text(factorials, linear, statement.subject)
    return Translated(*assembled(parts), as_factorials(factorials, linear), factor, start, reach, warnings)


def _simplified(terms: list[Term], is_outer: IsOuter, proofs: Eventually) -> list[Term]:
    return [part for term in terms for part in without_divisors(with_binomials(term, is_outer, proofs), proofs)]


def _reach(family: Family, support: list[Linear]) -> int:
    most = 1
    for index, source in family.indices:
        for sign in (1, -1):
            fitting = (r for r in _REACHES if Eventually().implies(support, Linear.of({0: r, index: sign}, r)))
            if not (reach := next(fitting, 0)):
                raise untranslatable(source, f"it must have finitely many terms, with indices up to {_REACHES[-1]}*n")
            most = max(most, reach)
    return 4 * most  # with room for an index that an equation took the place of


def _conventions(term: Term) -> list[str]:
    warnings = []
    for place, ((top, k), source) in enumerate(term.binomials):
        others = [*term.range, *[part.value for part in term.below]]
        for other_top, other in (part.value for part in (*term.binomials[:place], *term.binomials[place + 1 :])):
            others += [other, other_top - other] if Eventually().implies(term.range, other_top) else []
        is_deliberate = top.denominator != 1 or Eventually().implies(term.range, -top - 1)
        if not is_deliberate and not all(Eventually().is_empty([*others, -top - 1, side]) for side in (k, top - k)):
            warnings.append(
                f"The upper entry of {quoted(spell(source))} may be negative. binomial(a, b) was then taken as "
                "a*(a-1)*...*(a-b+1)/b!, and as 0 for b < 0; to leave such terms out, shorten the range."
            )
    return warnings
