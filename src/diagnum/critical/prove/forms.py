"""Positive forms: a series P ≥ 0 that says where a factor can vanish on a polydisk."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_mpoly

from ...algebra.derivatives import gradient
from ...algebra.diagonal import inner_denominators
from ...algebra.graph import ONE, Kind, Node, add, monomial
from ...algebra.lattices import Congruences, Vector, sparse
from ...algebra.polynomials import TooLargeToExpand, expand, terms_of
from ...algebra.tape import tape_of
from ...algebra.walks import rebuild
from .division import rewritings
from .positivity import SignReader

_MOST_TERMS = 3000
_BY_A_SERIES = "is 1 - P for a series P ≥ 0"


class PositiveForm(NamedTuple):
    """Let r > 0 be a radius at which the guards hold, and let level = 1 - P.

    If level(r) > 0, the factor has no zero on the closed polydisk. If level(r) = 0, its zeros there are the points
    r·exp(2πiθ) with θ in `contact`; it is smooth at them, with the logarithmic normal of P at r. Where the guards
    hold, `surface` is `level` times a positive function.
    """

    level: Node
    surface: Node
    guards: tuple[tuple[Node, bool], ...]  # each with whether it has to be positive or negative
    contact: Congruences
    description: str

    def guards_hold(self, radii: Sequence[Any]) -> bool:
        for guard, positive in self.guards:
            value = tape_of(guard).value(radii)
            if not (value > 0 if positive else value < 0):
                return False
        return True

    def is_clear(self, radii: Sequence[Any]) -> bool:
        return self.guards_hold(radii) and tape_of(self.level).value(radii) > 0


def _flipped(node: Node, variables: set[int]) -> Node:
    return rebuild(node, lambda parts: add([(monomial(parts), (-1) ** sum(e for i, e in parts if i in variables))]))


def _checked_form(
    surface: Node, reciprocal: Node, level: Node, dimension: int, reader: SignReader, flips: set[int]
) -> PositiveForm | None:
    """The form for surface = level / reciprocal, if the graph shows that 1/level and the reciprocal are positive."""
    series = reader.read_reciprocal(level)
    if series is None or series.sign < 0:
        return None
    guards = dict.fromkeys(series.all_guards())
    if reciprocal is not ONE:
        unit = reader.read(reciprocal)
        if unit is None or unit.sign < 0 or level in (own := unit.all_guards()):
            return None
        guards.update(dict.fromkeys(own))
    del guards[level]
    # The divisor must have no poles, and the factor none that the guards do not keep off the polydisk.
    has_zeros = reciprocal.kind is Kind.PRODUCT and any(exponent > 0 for _, exponent in reciprocal.parts)
    if has_zeros or (reciprocal.kind is Kind.SUM and not reciprocal.is_constant):
        return None
    if not inner_denominators(surface) <= guards.keys():
        return None
    contact = Congruences.fixing(dimension, series.lattice())
    steps = ["a change of signs"] * bool(flips) + ["division by a factor with no zero there"] * (level is not surface)
    description = _BY_A_SERIES + (", after " + " and ".join(steps) if steps else "")
    signed = tuple([(guard, reader.at_origin(guard).p > 0) for guard in guards])
    return PositiveForm(level, surface, signed, contact.shifted(flips) if flips else contact, description)


def _form_as_it_stands(surface: Node, dimension: int, reader: SignReader, flips: set[int]) -> PositiveForm | None:
    """For a surface that is 1 at the origin. An expanded polynomial shows P, and needs no guards."""
    if not surface.is_expanded:
        return _checked_form(surface, ONE, surface, dimension, reader, flips)
    if surface.constant != 1 or max(surface.ratios, default=(0,))[0] > 0:
        return None
    contact = Congruences.fixing(dimension, [dict(term.parts) for term, _ in surface.parts])
    description = _BY_A_SERIES + ", after a change of signs" * bool(flips)
    return PositiveForm(surface, surface, (), contact.shifted(flips) if flips else contact, description)


def _polynomial_of(factor: Node, dimension: int) -> fmpq_mpoly | None:
    """None if the factor is no polynomial of moderate size."""
    try:
        return None if inner_denominators(factor) else expand(factor, dimension, _MOST_TERMS).numerator
    except TooLargeToExpand:
        return None


def _terms_of(factor: Node, polynomial: fmpq_mpoly | None) -> list[tuple[Vector, fmpq]]:
    """All but the constant."""
    if factor.is_expanded:
        return [(dict(term.parts), coefficient) for term, coefficient in factor.parts]
    terms = terms_of(polynomial) if polynomial is not None else {}
    return [(sparse(exponents), coefficient) for exponents, coefficient in terms.items() if any(exponents)]


def _majorant(terms: list[tuple[Vector, fmpq]], aligned: Congruences) -> PositiveForm:
    """The triangle inequality on the terms of a polynomial. It is sharp where they all point the same way."""
    level = add([(monomial(exponents.items()), -abs(coefficient)) for exponents, coefficient in terms], 1)
    return PositiveForm(level, level, (), aligned, "is 1 - P for a polynomial P ≥ 0, after rotating the variables")


def _rising_variables(factor: Node, dimension: int) -> set[int]:
    """A guess at the signs to change: those of the variables in which the factor rises near the origin."""
    _, slopes = gradient(tape_of(factor), [arb(2) ** -24] * dimension)
    return {index for index, slope in enumerate(slopes) if slope > 0}


def positive_form(factor: Node, dimension: int) -> PositiveForm | None:
    reader = SignReader()
    if (start := reader.at_origin(factor)) != 1:
        factor = add([(factor, 1 / start)])
    if factor.kind is not Kind.SUM or factor.is_constant:
        return None
    if form := _form_as_it_stands(factor, dimension, reader, set()):
        return form
    polynomial = None if factor.is_expanded else _polynomial_of(factor, dimension)
    terms = _terms_of(factor, polynomial)
    aligned = Congruences(dimension, [(exponents, coefficient.p > 0) for exponents, coefficient in terms])
    if terms and aligned.solvable:
        return _majorant(terms, aligned)
    linear = {min(e): c.p for e, c in terms if len(e) == 1 and 1 in e.values()}
    is_plain = len(linear) == dimension  # then the linear terms decide
    rising = {i for i, slope in linear.items() if slope > 0} if is_plain else _rising_variables(factor, dimension)
    for flips in [rising, set()] if rising else [rising]:
        surface = _flipped(factor, flips) if flips else factor
        if flips and (form := _form_as_it_stands(surface, dimension, reader, flips)):
            return form
        for reciprocal, level in rewritings(surface, dimension, reader, None if flips else polynomial):
            if form := _checked_form(surface, reciprocal, level, dimension, reader, flips):
                return form
    return _majorant(terms, aligned) if terms else None
