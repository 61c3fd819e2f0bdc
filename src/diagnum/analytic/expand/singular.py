"""A function near a point, as a series in the guards that vanish there: Σ A·∏ H^β·(log H)^k, each A analytic."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import acb, fmpq

from ...algebra.functions import ONE, PI, apply, minus, outside_ranges, power, scaled, times
from ...algebra.graph import Kind, Node, constant
from ...algebra.walks import variables_of
from ...errors import Reason, Refusal
from ..symbolic.atoms import is_zero
from ..symbolic.expansions import Expander, Expansion, Key, NoExpansion, TooShort
from ..symbolic.guards import canonical, guarded_by
from ..values.functions import proved_sign

_MOST_SEARCHES = 6  # for a first singular term
_MOST_LOST = 200  # powers, by division


def is_singular(key: Key) -> bool:
    """A term that is analytic across one of the guards contributes nothing."""
    return all(logs or power < 0 or power.denominator > 1 for power, logs in zip(*key, strict=True))


def _fraction(number: fmpq | int) -> Fraction:
    return Fraction(int(fmpq(number).p), int(fmpq(number).q))


class Singularity:
    """`value` gives a node's ball at the point. The function's other guards are not zero there."""

    def __init__(self, function: Node, guards: Sequence[Node], value: Callable[[Node], acb]) -> None:
        self.function, self._value = function, value
        self._places: dict[Node, tuple[int, fmpq]] = {}
        self._affected: set[Node] = set()
        self.is_pole = True  # or several
        for node in outside_ranges(function):
            units = [(inner, *canonical(inner)) for inner in guarded_by(node) if variables_of(inner)]
            own = {inner: (guards.index(unit), scale) for inner, unit, scale in units if unit in guards}
            self._places |= own
            self.is_pole &= not own or node.kind is Kind.PRODUCT
            if own or not self._affected.isdisjoint(node.children):
                self._affected.add(node)
        # Only the inverse circular functions ask which point of the guards this is.
        self.is_alike_everywhere = not any(node.label in ("asin", "atan") for node in self._affected)
        self._size = len(guards)
        self._terms: dict[int, dict[Key, Node]] = {}
        self._series: Expansion | None = None
        self._limit = 0

    def _power(self, expander: Expander, base: Node, exponent: fmpq | int) -> Expansion:
        place, scale = self._places[base]
        return expander.small(place, _fraction(exponent), 0, power(constant(scale), exponent))

    def _logarithm(self, expander: Expander, base: Node) -> Expansion:
        place, scale = self._places[base]
        return expander.sum(
            [(expander.small(place, 0, 1), ONE), (expander.constant(apply("log", constant(scale))), ONE)]
        )

    def _given(self, expander: Expander, node: Node) -> Expansion | None:
        if node not in self._affected:
            return expander.constant(node)
        if node.kind is Kind.PRODUCT:
            total = expander.constant(ONE)
            for child, exponent in sorted(node.parts, key=lambda part: part[0] not in self._places):
                if child in self._places:
                    factor = self._power(expander, child, exponent)
                else:
                    factor = expander.whole_power(expander.of(child), exponent, child)
                total = expander.product(total, factor)
            return total
        base = next((inner for inner in guarded_by(node) if inner in self._places), None)
        if base is None:
            return None
        if node.kind is Kind.POWER:
            return self._power(expander, base, node.constant)
        return self._logarithm(expander, base) if node.label == "log" else self._inverse_circular(expander, node, base)

    def _inverse_circular(self, expander: Expander, node: Node, square: Node) -> Expansion:
        """Near u = ±1, asin u = ±(π/2 - asin √(1 - u²)). Near u = ±i, atan u = ±i·(log(1 ∓ i·u) - log(1 + u²)/2)."""
        argument = node.children[0]
        at = self._value(argument)
        side = proved_sign(at.real + at.imag)
        if node.label == "asin":
            inner = expander.composed("asin", self._power(expander, square, fmpq(1, 2)), node)
            return expander.sum([(expander.constant(PI), constant(fmpq(side, 2))), (inner, constant(-side))])
        i = scaled(apply("i", ONE), side)
        regular = expander.constant(apply("log", minus(ONE, times(i, argument))))
        return expander.sum([(regular, i), (self._logarithm(expander, square), scaled(i, fmpq(-1, 2)))])

    def _through(self, total: Fraction | int) -> Expansion:
        """With every term whose powers add up to at most `total`."""
        while self._series is None or self._series.cut <= total:
            self._limit = max(self._limit + 1 + self._limit // 2, int(total) + 1)
            try:
                self._series = Expander(self._size, self._limit, self._given, is_zero).of(self.function)
            except TooShort:
                if self._limit > total + _MOST_LOST:
                    raise _not_of_this_form(ONE) from None
            except NoExpansion as fault:
                raise _not_of_this_form(fault.node, fault.is_logarithmic) from None
        return self._series

    def terms(self, depth: int) -> dict[Key, Node]:
        """The singular terms, up to `depth` powers past the first. There are none if none was found."""
        if depth not in self._terms:
            self._terms[depth] = self._search(depth)
        return self._terms[depth]

    def _search(self, depth: int) -> dict[Key, Node]:
        reach = Fraction(1)
        for _ in range(_MOST_SEARCHES):
            keys = sorted(filter(is_singular, (series := self._through(reach)).terms), key=lambda key: sum(key[0]))
            if (first := next((key for key in keys if not is_zero(series.terms[key])), None)) is not None:
                low = sum(first[0], Fraction(0))
                found = self._through(low + depth).terms.items()
                kept = [(key, node) for key, node in found if is_singular(key) and low <= sum(key[0]) <= low + depth]
                return {key: node for key, node in kept if not is_zero(node)}
            if not isinstance(series.cut, Fraction):
                break
            reach = max(series.cut, reach + 2)
        return {}


def _not_of_this_form(node: Node, is_logarithmic: bool = False) -> Refusal:
    if node.label not in ("exp", "sin", "cos", "sinh", "cosh"):
        return Refusal(Reason.NOT_APPLICABLE, "The nearest singularity is not a sum of powers and logarithms.")
    if is_logarithmic:
        message = "The nearest singularity is a power whose exponent is not a rational number, nor then is that of n."
        return Refusal(Reason.NOT_APPLICABLE, message)
    message = (
        f"The nearest singularity is essential, since the argument of {node.label} grows like a power there. The "
        "coefficients are then not base^n times a power of n."
    )
    return Refusal(Reason.ESSENTIAL_SINGULARITY, message)
