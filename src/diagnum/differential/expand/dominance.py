"""The nearest ring of singularities that g really has, and why it has none nearer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from flint import arb, fmpq

from ...errors import Reason, Refusal
from ...numbers.linear import is_nonzero
from ...numbers.precision import working_precision
from ...numbers.roots import positive_root
from .connection import Connection
from .deflation import Series
from .doubts import settle, zero_bits
from .singularities import Ring, rings, singularities_of
from .witnesses import Witness

_SEARCH_BITS = 80


@dataclass
class Dominance:
    """g is singular at one of `connections` at least, and nowhere else up to that modulus but at their conjugates.

    That rests on g being analytic at those in `assumed`.
    """

    connections: list[Connection] = field(default_factory=list)
    is_one_modulus: bool = True
    assumed: list[Connection] = field(default_factory=list)
    proof: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def place_of(connection: Connection, period: int) -> str:
    with working_precision(64):
        point = connection.target.point()
        real, imaginary = (part.mid().str(6, radius=False) for part in (point.real, point.imag))
    variable = "t" if period == 1 else f"t^{period}"
    return f"{variable} ≈ {real}" + ("" if connection.target.is_real else f" + {imaginary}i (and its conjugate)")


def singular_among(connections: Sequence[Connection], bits: int) -> list[Connection]:
    """Those at which so many bits prove that g is singular."""
    for connection in connections:
        connection.refine(bits)
    return [connection for connection in connections if any(map(is_nonzero, connection.singular_coefficients()))]


class _Search:
    def __init__(self, series: Series, witnesses: Sequence[Witness], height: int) -> None:
        self.series, self.witnesses, self.height = series, witnesses, height
        self.singularities, self.found = singularities_of(series.coefficients), Dominance()

    def _singular_at_length(self, connections: Sequence[Connection]) -> list[Connection]:
        return [
            connection
            for connection in connections
            if singular_among([connection], zero_bits(self.series, self.height, connection.target, self.singularities))
        ]

    def _note(self, connections: Sequence[Connection], reason: str) -> None:
        places = " and ".join(place_of(each, self.series.period) for each in connections)
        self.found.proof.append(f"The diagonal is analytic at the equation's singularity {places}. {reason}")

    def _after_local_forms(self, ring: Ring, connections: list[Connection]) -> list[Connection]:
        for connection in connections if ring.is_exact else ():
            if proof := settle(connection, self.series, self.witnesses):
                if connection.singular_coefficients():
                    self.found.proof.append(proof)
                else:
                    self._note([connection], proof)
        return [connection for connection in connections if connection.singular_coefficients()]

    def _by_sign(self, connections: list[Connection]) -> str | None:
        if any(connection.target.is_positive for connection in connections):
            return None
        reason = next(filter(None, (witness.has_no_negative_terms() for witness in self.witnesses)), None)
        return reason and f"{reason} By Pringsheim's theorem one of its nearest singularities is positive."

    def _by_radius(self, ring: Ring) -> str | None:
        with working_precision(64):
            mantissa, exponent = (positive_root(ring.outer, self.series.period) * (1 + arb(2) ** -48)).upper().man_exp()
        radius = mantissa * fmpq(2) ** int(exponent)
        return next(filter(None, (witness.analytic_within(radius) for witness in self.witnesses)), None)

    def singular_ones(self, ring: Ring, connections: list[Connection]) -> list[Connection]:
        """Those at which g may be singular, if it is proved so at one of them."""
        if singular_among(connections, _SEARCH_BITS):
            connections = self._after_local_forms(ring, connections)
            self._singular_at_length([connection for connection in connections if connection.leading_doubt()])
            return connections
        if not (reason := self._by_sign(connections)):
            if not (connections := self._after_local_forms(ring, connections)):
                return []
            reason = self._by_sign(connections) or self._by_radius(ring)
        if reason:
            self._note(connections, reason)
            return []
        if self._singular_at_length(connections):
            return connections
        self.found.assumed += connections
        self.found.assumptions += [
            f"The diagonal is analytic at {place_of(connection, self.series.period)}, a singularity of its "
            f"differential equation: the connection constants of the singular solutions there are zero to "
            f"{connection.digits_of_zero()} digits."
            for connection in connections
        ]
        return []


def dominance(series: Series, witnesses: Sequence[Witness], height: int) -> Dominance:
    """For a g that is not a polynomial. `height` is that of the function's constants, in bits."""
    search = _Search(series, witnesses, height)
    for ring in rings(search.singularities):
        connections = [Connection(series, member, ring, search.singularities) for member in ring.members]
        if singular := search.singular_ones(ring, connections):
            search.found.connections, search.found.is_one_modulus = singular, ring.is_exact
            return search.found
    raise Refusal(Reason.NOT_APPLICABLE, "The diagonal is no polynomial, yet no singularity of it could be found.")
