"""From a certificate to an operator that is proved to annihilate the diagonal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpz_poly

from ..effort import Effort, products_seconds
from ..operators import Operator, theta
from .elimination import eliminated, first_dependence, primitive
from .relations import OUTSIDER, Relation, Relations, Row, row_of


class Certificate(NamedTuple):
    """The claim that these relations express the diagonal, and the derivative of each basic symbol, in the basis."""

    relations: tuple[Relation, ...]
    basis: tuple[int, ...]


def certified_operator(relations: Relations, certificate: Certificate, effort: Effort) -> Operator | None:
    """None if the certificate's claim is false."""
    kept = {OUTSIDER, *certificate.basis}
    targets = [row_of(terms) for terms in (relations.diagonal(), *map(relations.derivative, certificate.basis))]
    used = [row_of(relations.terms(relation)) for relation in certificate.relations]
    diagonal, *derivatives = reduced = eliminated(targets, used, kept, effort)
    if any(row.keys() - kept for row in reduced):
        return None
    system = dict(zip(certificate.basis, derivatives, strict=True))
    return first_dependence(_with_derivatives(diagonal, system, effort), effort)


def _with_derivatives(row: Row, derivatives: dict[int, Row], effort: Effort) -> Iterator[Row]:
    """The relation between G and the basis, then θ of it, and so on. The symbol -1 - k is θᵏG."""
    while True:
        yield row
        row = _differentiated(row, derivatives, effort)


def _differentiated(row: Row, derivatives: dict[int, Row], effort: Effort) -> Row:
    common = fmpz_poly([1])
    for symbol in row.keys() & derivatives.keys():
        denominator = derivatives[symbol][OUTSIDER]
        common *= denominator // denominator.gcd(common)
    result = {symbol: theta(entry) * common for symbol, entry in row.items()}
    for symbol, entry in row.items():
        if symbol < 0:
            parts, weight = {symbol - 1: common}, entry
        else:
            parts = dict(derivatives[symbol])
            weight = -entry * (common // parts.pop(OUTSIDER))
        effort.spend(products_seconds(weight, parts.values()) / 2, "find the operator of a certificate")
        for other, part in parts.items():
            result[other] = result.get(other, 0) + weight * part
    return primitive({symbol: entry for symbol, entry in result.items() if entry})
