"""Bounds over a whole polydisk, by majorant series. A finite bound proves that the function is analytic there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb, arb, arb_poly, fmpq

from ...algebra.graph import Exponents, Kind, Node
from ...algebra.tape import monomial_value
from ..symbolic.taylor import at_origin
from .evaluation import Evaluation
from .functions import Function, OutsideDomain, taylor
from .tails import Tails

_BITS = 12  # of a tail that is only to be bounded


@dataclass(frozen=True, slots=True)
class Disc:
    """A power series with this constant term, whose other terms add up in modulus to at most `spread`."""

    centre: acb
    spread: arb

    def __add__(self, other: Any) -> Disc:
        if isinstance(other, Disc):
            return Disc(self.centre + other.centre, self.spread + other.spread)
        return Disc(self.centre + other, self.spread)

    def __mul__(self, other: Any) -> Disc:
        other = as_disc(other)
        spread = abs(self.centre) * other.spread + abs(other.centre) * self.spread + self.spread * other.spread
        return Disc(self.centre * other.centre, spread)

    __radd__, __rmul__ = __add__, __mul__

    @property
    def is_clear_of_zero(self) -> bool:
        return self.spread < abs(self.centre)


def as_disc(value: Any) -> Disc:
    return value if isinstance(value, Disc) else Disc(acb(value), arb(0))


def _power_spread(exponent: Any, ratio: arb) -> arb:
    """Of (1 + t)^exponent for |t| ≤ ratio < 1."""
    if isinstance(exponent, fmpq) and 0 < exponent < 1:
        return -((-ratio).log1p() * exponent).expm1()
    return (-(-ratio).log1p() * abs(acb(exponent))).expm1()


def composed(function: Function, disc: Disc) -> Disc:
    centre, spread = disc.centre, disc.spread.upper()
    value = taylor(function, centre, 1)[0]
    if function in ("asin", "atan"):
        # The derivative is a power of 1 ± u², and the integral of a majorant is at most its length times its end.
        square = disc * disc * (1 if function == "atan" else -1) + 1
        slope = composed(-1 if function == "atan" else fmpq(-1, 2), square)
        bound = (abs(slope.centre) + slope.spread) * spread
    elif not isinstance(function, str) or function == "log":
        if not (ratio := spread / abs(centre)) < 1:
            raise OutsideDomain
        bound = -(-ratio).log1p() if function == "log" else abs(value) * _power_spread(function, ratio)
    elif function == "exprel":
        bound = abs(centre).exp() * spread.expm1()
    elif function == "i":
        bound = spread
    else:
        bound = abs(taylor(function, centre, 2)[1]) * spread.sinh() + abs(value) * 2 * (spread / 2).sinh() ** 2
    if not bound.is_finite():
        raise OutsideDomain
    return Disc(value, bound)


def shifted(coefficients: Sequence[Any], start: Any) -> list[Any]:
    """Of the polynomial in w, for the unknown start + w."""
    moved = list(coefficients)
    for low in range(len(moved) - 1):
        for i in range(len(moved) - 2, low - 1, -1):
            moved[i] = moved[i] + moved[i + 1] * start
    return moved


class Majorant(Evaluation):
    """On the closed polydisk of these radii. Raises OutsideDomain where it finds no bound."""

    def __init__(self, radii: Sequence[arb]) -> None:
        super().__init__()
        self.radii = radii
        self.tails = Tails(self._bounds)

    def disc(self, node: Node) -> Disc:
        return as_disc(self.value(node))

    def _bounds(self, node: Node) -> tuple[acb, arb]:
        disc = self.disc(node)
        return disc.centre, disc.spread

    def monomial(self, exponents: Exponents) -> Disc:
        if any(exponent < 0 for _, exponent in exponents):
            raise OutsideDomain
        return Disc(acb(0), monomial_value(self.radii, exponents))

    def apply(self, function: Function, argument: Any, node: Node) -> Any:
        return composed(function, argument) if isinstance(argument, Disc) else taylor(function, acb(argument), 1)[0]

    def divided(self, node: Node) -> Disc:
        above, below = node.children
        if below.kind is not Kind.MONOMIAL:
            raise OutsideDomain
        centre = self.disc(at_origin(node)).centre
        return Disc(centre, (self.disc(above).spread / self.disc(below).spread - abs(centre)).abs_upper())

    def contraction(self, node: Node) -> tuple[arb, arb, acb]:
        """For a root A(0) + w of P: a radius that w ↦ w - P/slope maps into itself, its Lipschitz constant there,
        which is below 1, and that slope, ∂P/∂A at the origin."""
        moved = shifted([self.disc(child) for child in node.children], node.constant)
        slope = moved[1].centre
        sizes = [((part.spread + abs(part.centre) * (i > 1)) / abs(slope)).upper() for i, part in enumerate(moved)]
        bound = arb_poly(sizes)
        rise, radius = bound.derivative(), arb(0)
        for _ in range(60):  # Newton's method rises to the least fixed point
            if not rise(radius) < 1:
                raise OutsideDomain
            step = (bound(radius) - radius) / (1 - rise(radius))
            radius = (radius + step).mid()
            if not step > radius / (1 << 20):
                break
        radius = (radius * (1 + arb(2) ** -14)).upper()
        if not (bound(radius) <= radius and rise(radius) < 1):
            raise OutsideDomain
        return radius, rise(radius), slope

    def root(self, node: Node, coefficients: list[Any]) -> Disc:
        return Disc(acb(node.constant), self.contraction(node)[0])

    def infinite(self, node: Node) -> Disc:
        stop, rest = self.tails.cut(node, _BITS)
        head = as_disc(self.head(node, stop))
        return head + Disc(acb(0), rest) if node.kind is Kind.BIG_SUM else head * Disc(acb(1), rest)
