"""How small the first singular coefficient of a branch can be, unless it is zero: the Newton polygon knows."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import prod

from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly

from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint
from .relations import S, T, Z, joined, split, square_free, without_content
from .root_sums import STAGE, Relation

_BITS = 256
_MOST_DERIVATIVES = 12
_MOST_WORK = 4000  # the degree squared, times that in t


def _of_derivative(relation: Relation) -> Relation | None:
    """For t·dz/dt, where z is any root of a relation without repeated roots."""
    checkpoint(STAGE)
    if (len(relation) - 1) ** 2 * max(map(len, relation)) > _MOST_WORK:
        return None
    polynomial = joined(relation).compose(T, Z, S)
    slopes = polynomial.resultant(Z * polynomial.derivative(1) + T * polynomial.derivative(0), 1)
    return split(square_free(joined(without_content(split(slopes)))))


def _first_term(polynomial: fmpq_poly, minimal: fmpz_poly, point: Callable[[], acb]) -> tuple[int, arb]:
    """Its order, and the modulus of its coefficient, in powers of 1 - t/point."""
    order, rest, bits = 0, polynomial.numer(), _BITS
    while rest.gcd(minimal).degree() > 0:
        order, rest = order + 1, rest // minimal
    while True:
        checkpoint(STAGE)
        with working_precision(bits):
            size = abs(rest(point()) * (point() * minimal.derivative()(point())) ** order) / polynomial.denom()
        if size.rel_accuracy_bits() > 16:
            return order, size
        bits *= 2


class Gaps:
    """For the roots of an irreducible relation."""

    def __init__(self, relation: Relation) -> None:
        self._relations: list[Relation | None] = [relation]

    def _relation(self, derivatives: int) -> Relation | None:
        while len(self._relations) <= derivatives:
            last = self._relations[-1]
            self._relations.append(last and _of_derivative(last))
        return self._relations[derivatives]

    def at(self, polynomial: fmpz_poly, point: Callable[[], acb], exponent: fmpq) -> arb | None:
        """Let a branch have no singular power of 1 - t/point below `exponent`, which is not in {0, 1, 2, …}.

        Then the coefficient of that power is zero, or has at least this modulus. The point is a root of the polynomial.
        """
        count = max(0, int(exponent.ceil()))
        with working_precision(_BITS):
            factors = [factor for factor, _ in polynomial.factor()[1] if factor(point()).contains(0)]
        if count > _MOST_DERIVATIVES or len(factors) > 1 or not (relation := self._relation(count)):
            return None
        # After so many derivatives that power outgrows all else, so its coefficient is a root of the polygon's edge.
        terms = {j: _first_term(part, factors[0], point) for j, part in enumerate(relation) if part}
        orders = {j: order + j * (exponent - count) for j, (order, _) in terms.items()}
        lowest = min(orders.values())
        first, *others = (j for j, order in orders.items() if order == lowest)
        if not others:
            return arb.pos_inf()
        with working_precision(_BITS):
            ratios = ((terms[j][1] / terms[first][1]).root(j - first) for j in others)
            return (1 / (2 * reduce(arb.max, ratios) * prod(abs(exponent - i) for i in range(count)))).lower()
