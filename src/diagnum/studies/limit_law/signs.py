"""Whether the coefficients are non-negative, as those of a probability law must be."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product

from flint import fmpq_mpoly

from ...algebra.graph import Node, constant, multiply
from ...algebra.polynomials import Quotient, TooLargeToExpand, bounded_product, by_weight, to_graph
from ...critical.prove.division import rewritings
from ...critical.prove.positivity import SignReader
from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint

_MOST_SPELLINGS = 24
_MOST_DEGREE = 120
_MOST_COEFFICIENTS = 100_000
_MOST_PEELED = 12
_MOST_FACTORED_DEGREE = 60


def homogeneous_parts(quotient: Quotient, most_degree: int = _MOST_DEGREE) -> Iterator[fmpq_mpoly]:
    """The series, one total degree at a time, for as long as that is cheap."""
    ones = [1] * quotient.numerator.context().nvars()
    above, below = by_weight(quotient.numerator, ones), by_weight(quotient.denominator(), ones)
    zero = quotient.numerator * 0
    parts: list[fmpq_mpoly] = []
    while len(parts) <= most_degree and sum(map(len, parts)) < _MOST_COEFFICIENTS:
        checkpoint("looking for a negative coefficient")
        degree = len(parts)
        try:
            products = [bounded_product(part, parts[degree - j]) for j, part in below.items() if 0 < j <= degree]
        except TooLargeToExpand:
            return
        parts.append(above.get(degree, zero) - sum(products, zero))
        yield parts[-1]


def negative_term(names: Sequence[str], exponents: Sequence[int]) -> Refusal:
    term = "*".join(f"{name}^{e}" for name, e in zip(names, exponents, strict=True) if e) or "1"
    message = f"The coefficient of {term} is negative, so the coefficients are not those of a law."
    return Refusal(Reason.NOT_APPLICABLE, message)


def search_for_negative(quotient: Quotient, names: Sequence[str]) -> int:
    """Refuse if an early coefficient is negative. Returns the total degree up to which none is."""
    degree = -1
    for part in homogeneous_parts(quotient):
        degree += 1
        for exponents, coefficient in part.terms():
            if coefficient < 0:
                raise negative_term(names, exponents)
    return degree


def _factored(polynomial: fmpq_mpoly) -> Node:
    if polynomial.total_degree() > _MOST_FACTORED_DEGREE:
        return to_graph(polynomial)
    unit, parts = polynomial.factor()
    return multiply([(constant(unit), 1), *((to_graph(part), int(count)) for part, count in parts)])


def _numerators(quotient: Quotient) -> Iterator[fmpq_mpoly]:
    """The numerator of the series, then of what is left as its first terms, all non-negative, are taken away."""
    numerator, denominator = quotient.numerator, quotient.denominator()
    yield numerator
    for part in islice(homogeneous_parts(quotient), _MOST_PEELED):
        if any(coefficient < 0 for coefficient in part.coeffs()):
            return
        if not part.is_zero():
            numerator = numerator - part * denominator
            yield numerator


def _spellings(function: Node, quotient: Quotient | None, dimension: int, reader: SignReader) -> Iterator[Node]:
    """Graphs of which any one, if its series is non-negative, shows that the function's is."""
    yield function
    if quotient is None:
        return
    choices = []
    for polynomial, order in quotient.factors:
        factor = to_graph(polynomial)
        others = (multiply([(unit, order), (level, -order)]) for unit, level in rewritings(factor, dimension, reader))
        choices.append([multiply([(factor, -order)]), *islice(others, 3)])
    reciprocals = [multiply([(part, 1) for part in choice]) for choice in islice(product(*choices), _MOST_SPELLINGS)]
    for numerator in _numerators(quotient):
        for top in dict.fromkeys([to_graph(numerator), _factored(numerator)]):
            yield from (multiply([(top, 1), (reciprocal, 1)]) for reciprocal in reciprocals)


def is_nonnegative(function: Node, quotient: Quotient | None, dimension: int) -> bool:
    """True is a proof, and False means that none was found."""
    reader = SignReader()
    for spelling in _spellings(function, quotient, dimension, reader):
        checkpoint("reading the signs of the coefficients")
        if (definite := reader.read(spelling)) is not None and definite.sign > 0:
            return True
    return False
