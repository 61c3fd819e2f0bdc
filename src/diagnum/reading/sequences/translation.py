"""A formula for a(n) as factorials times one diagonal, from some n on. Every step is an identity."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ...algebra.functions import ONE, over
from ...algebra.graph import Node
from ...problem import Factorial
from ...quoting import quoted
from ..spelling import spell
from ..statements import Statement
from ..syntax import Misreading
from .assembly import assembled
from .diagonals import without_shift
from .divisors import without_divisors
from .factorials import IsOuter, check_defined, check_zero_powers, with_binomials
from .families import Family, gathered
from .flattening import Flattener
from .laurent import expansion_warnings
from .linear import Eventually, Linear
from .outer import DifferentFactorials, as_factorials, factor_text, taken_out
from .summation import summed
from .terms import Term, untranslatable

_FAR = 10**9


class Translated(NamedTuple):
    function: Node
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    factorials: tuple[Factorial, ...]
    factor: str
    start: int
    terms: list[Term]  # as they were written
    warnings: list[str]


def translated(statement: Statement) -> Translated:
    proofs = Eventually()
    flattener = Flattener(statement, proofs)
    written = flattener.terms()
    for term in written:
        check_zero_powers(term, proofs)
    terms = [term for term in map(Term.without_equations, written) if not proofs.is_empty(term.range)]
    warnings = flattener.warnings
    for term in terms:
        check_defined(term, proofs)
        warnings += _conventions(term) + _chosen_expansions(term)
    try:
        factorials, linear, terms = taken_out(_simplified(terms, lambda form: form.last < 1, proofs), proofs)
    except DifferentFactorials:
        try:  # as with binomial(2*n, n) + 2^n, where the binomial must stay in the diagonal
            factorials, linear, terms = taken_out(_simplified(terms, lambda form: form.last < 0, proofs), proofs)
        except (DifferentFactorials, Misreading):
            raise untranslatable(statement.tree, "its terms have different factorials in n; ask for each") from None
    parts = []
    for family in gathered(terms):
        if not proofs.is_empty(support := family.support(proofs)):
            _check_finite(family, support, proofs)
            parts.append(without_shift(summed(family, support, flattener.names, statement.tree, proofs)))
    start = max([proofs.start, *[part.start for part in parts]])
    factor = factor_text(factorials, linear, statement.subject)
    return Translated(*assembled(parts), as_factorials(factorials, linear), factor, start, written, warnings)


def _simplified(terms: list[Term], is_outer: IsOuter, proofs: Eventually) -> list[Term]:
    return [part for term in terms for part in without_divisors(with_binomials(term, is_outer, proofs), proofs)]


def _check_finite(family: Family, support: list[Linear], proofs: Eventually) -> None:
    for index, source in family.indices:
        if not all(proofs.implies(support, Linear.of({0: _FAR, index: sign}, _FAR)) for sign in (1, -1)):
            raise untranslatable(source, "for each n it must have only finitely many terms that are not zero")


def _chosen_expansions(term: Term) -> list[str]:
    """A divisor such as 1 - 1/x, beside a factor that depends on n, is a power of its own."""
    divisors = [base for (base, exponent), _ in term.powers if not Eventually().implies(term.range, exponent)]
    return [warning for base in divisors for warning in expansion_warnings(over(ONE, base))]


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
