"""Periodicity, exactly. A finite group of rotations fixes the denominator, and permutes the contributing points.

Summing over it keeps only those terms of the numerator that are congruent to a·n modulo the lattice, so one point of
each orbit is enough, however large the group, and cancellation between its points is exact.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ..errors import Reason, Refusal
from .diagonal import Diagonal, inner_denominators
from .graph import Node, add, monomial
from .lattices import Congruences, Vector, sparse
from .polynomials import MOST_TERMS, TooLargeToExpand, expand, exponents_of
from .univariate import size_of
from .walks import monomials_in

MOST_PERIOD = 20_000


def _terms_of(numerator: Node, dimension: int) -> list[tuple[Vector, fmpq]] | None:
    """None unless it is a polynomial that can be expanded."""
    if numerator.is_constant:
        return [({}, numerator.constant)] if numerator.constant else []
    if dimension == 1 and inner_denominators(numerator) and size_of(numerator) > MOST_TERMS:
        return None  # dividing by a cancelled pole would fill in a vast quotient
    try:
        quotient = expand(numerator, dimension)
    except TooLargeToExpand:
        return None
    terms = zip(map(sparse, exponents_of(quotient.numerator)), quotient.numerator.coeffs(), strict=True)
    return None if quotient.factors else list(terms)


class Periods:
    """`numerators[k]` is the part of the numerator that counts when n ≡ k modulo `period`; none means f[a·n] = 0."""

    def __init__(self, diagonal: Diagonal, contacts: Sequence[Congruences]) -> None:
        self.period, self.numerators = 1, {0: diagonal.numerator}
        if contacts and contacts[0].is_trivial:  # the group is no larger than any of these
            self.group = contacts[0]
            return
        generators = monomials_in(*diagonal.factors) + [vector for contact in contacts for vector in contact.basis()]
        self.group = Congruences.fixing(diagonal.dimension, generators)
        if self.group.size == 1:
            return
        if (terms := _terms_of(diagonal.numerator, diagonal.dimension)) is None:
            # The smaller group that fixes the numerator too will do.
            self.group = Congruences.fixing(diagonal.dimension, generators + monomials_in(diagonal.numerator))
        self.period = self.group.order_of(sparse(diagonal.direction))
        if self.period > MOST_PERIOD:
            message = f"The coefficients have period {self.period:,}; formulas are written up to {MOST_PERIOD:,}."
            raise Refusal(Reason.TOO_LARGE, message + " Multiply the direction by the period.")
        if terms is not None:
            classes = {self.group.residue(sparse([k * a for a in diagonal.direction])): k for k in range(self.period)}
            parts: dict[int, list] = {}
            for exponents, coefficient in terms:
                if (k := classes.get(self.group.residue(exponents))) is not None:
                    parts.setdefault(k, []).append((monomial(exponents.items()), coefficient))
            self.numerators = {k: add(part) for k, part in parts.items()}
