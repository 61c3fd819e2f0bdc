"""From a certificate to an operator that is proved to annihilate the diagonal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpz_poly

from ..effort import Effort, products_seconds
from ..operators import Operator, theta, without_content
from .elimination import eliminated, primitive
from .relations import OUTSIDER, Relation, Relations, Row, row_of

_DOING = "find the operator of a certificate"


class Certificate(NamedTuple):
    """The claim that these relations express the diagonal, and the derivative of each basic symbol, in the basis."""

    relations: tuple[Relation, ...]
    basis: tuple[int, ...]


class System:
    """G and its derivatives in a basis, as `certified_system` proves them. The symbol -1 - k is θᵏG."""

    def __init__(self, diagonal: Row, derivatives: dict[int, Row]) -> None:
        self._rows, self._derivatives = [diagonal], derivatives

    def rows(self, effort: Effort) -> Iterator[Row]:
        """Row k relates θᵏG to the basis."""
        for k in count():
            if k == len(self._rows):
                self._rows.append(self._differentiated(self._rows[-1], -k, effort))
            yield self._rows[k]

    def _differentiated(self, row: Row, own: int, effort: Effort) -> Row:
        """From q·y + v = 0 follows q²·θy + q·θv - θq·v = 0."""
        basic, common = {symbol: entry for symbol, entry in row.items() if symbol != own}, fmpz_poly([1])
        for symbol in basic:
            denominator = self._derivatives[symbol][OUTSIDER]
            common *= denominator // denominator.gcd(common)
        below, slope = without_content([row[own], theta(row[own])])
        common *= below // below.gcd(common)
        slope *= common // below
        effort.spend(2 * products_seconds(common, row.values()), _DOING)
        result = {symbol: theta(entry) * common - entry * slope for symbol, entry in basic.items()}
        for symbol, entry in basic.items():
            parts = dict(self._derivatives[symbol])
            weight = entry * (common // parts.pop(OUTSIDER))
            effort.spend(products_seconds(weight, parts.values()) / 4, _DOING)
            for other, part in parts.items():
                result[other] = result.get(other, 0) - weight * part
        return primitive({own - 1: row[own] * common} | {symbol: entry for symbol, entry in result.items() if entry})

    def implies(self, operator: Operator, effort: Effort) -> bool:
        """Whether the operator's combination of G, θG, … cancels in the basis."""
        total: Row = {}
        common = fmpz_poly([1])
        for k, (coefficient, row) in enumerate(zip(operator, self.rows(effort), strict=False)):
            effort.spend(products_seconds(coefficient, row.values()) / 2, _DOING)
            growth, rest = without_content([row[-1 - k], common])
            total = {symbol: entry * growth for symbol, entry in total.items()}
            common, weight = common * growth, coefficient * rest
            for symbol in row.keys() - {-1 - k}:
                total[symbol] = total.get(symbol, 0) + weight * row[symbol]
        return any(operator) and not any(total.values())


def system_of_sum(operators: Sequence[Operator]) -> System:
    """For any combination, with constant weights, of one Laurent series that each operator annihilates."""
    one = fmpz_poly([1])
    total: Row = {OUTSIDER: -one}
    derivatives: dict[int, Row] = {}
    for *lower, leading in (operator for operator in operators if len(operator) > 1):
        first, last = len(derivatives), len(derivatives) + len(lower) - 1
        total[first] = one
        derivatives |= {symbol: {OUTSIDER: -one, symbol + 1: one} for symbol in range(first, last)}
        derivatives[last] = {OUTSIDER: leading} | {symbol: part for symbol, part in enumerate(lower, first) if part}
    return System(total, derivatives)


def certified_system(relations: Relations, certificate: Certificate, effort: Effort) -> System | None:
    """None if the certificate's claim is false."""
    kept = {OUTSIDER, *certificate.basis}
    targets = [row_of(terms) for terms in (relations.diagonal(), *map(relations.derivative, certificate.basis))]
    used = [row_of(relations.terms(relation)) for relation in certificate.relations]
    diagonal, *derivatives = reduced = eliminated(targets, used, kept, effort)
    if any(row.keys() - kept for row in reduced):
        return None
    return System(diagonal, dict(zip(certificate.basis, derivatives, strict=True)))
