"""Series in small quantities t_j, with rational powers and logarithms of them, whose coefficients are graphs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import inf

from flint import fmpq

from ...algebra.functions import ONE, ZERO, apply, minus, over, plus, power, scaled, special, times
from ...algebra.graph import Kind, Node, add
from ...algebra.walks import variables_of
from ...runtime.budget import checkpoint

Key = tuple[tuple[Fraction, ...], tuple[int, ...]]  # the power of each t_j, and of its logarithm
_CYCLES = {
    "exp": [("exp", 1)],
    "sin": [("sin", 1), ("cos", 1), ("sin", -1), ("cos", -1)],
    "cos": [("cos", 1), ("sin", -1), ("cos", -1), ("sin", 1)],
    "sinh": [("sinh", 1), ("cosh", 1)],
    "cosh": [("cosh", 1), ("sinh", 1)],
}


class NoExpansion(Exception):
    """`node` has no series of this kind."""

    def __init__(self, node: Node, is_logarithmic: bool = False) -> None:
        self.node, self.is_logarithmic = node, is_logarithmic  # whether its argument grows only like a logarithm


class TooShort(Exception):
    """The terms that were kept do not decide the result."""


@dataclass(frozen=True)
class Expansion:
    """Σ terms, plus terms whose powers add up to `cut` or more."""

    terms: dict[Key, Node]
    cut: Fraction | float = inf

    @property
    def lowest(self) -> Fraction | float:
        return min((sum(powers) for powers, _ in self.terms), default=self.cut)


def _of_quadratic(coefficients: Sequence[Node], exponent: fmpq) -> Iterator[Node]:
    """The Taylor coefficients of a power of a polynomial."""
    found = [power(coefficients[0], exponent)]
    for n in count(1):
        yield found[-1]
        terms = [
            (times(c, found[n - j]), ((exponent + 1) * j - n) / n) for j, c in enumerate(coefficients) if 0 < j <= n
        ]
        found.append(over(add(terms), coefficients[0]))


def _taylor(name: str | fmpq, at: Node) -> Iterator[Node]:
    """Of a primitive function, or of the power with that exponent."""
    if isinstance(name, fmpq):
        yield from _of_quadratic([at, ONE], name)
    elif name in _CYCLES:
        weight = fmpq(1)
        for n in count():
            derivative, sign = _CYCLES[name][n % len(_CYCLES[name])]
            yield scaled(apply(derivative, at), weight * sign)
            weight /= n + 1
    else:
        sign = 1 if name == "atan" else -1
        square = [add([(times(at, at), sign)], 1), scaled(at, 2 * sign), scaled(ONE, sign)]
        slopes = _of_quadratic([at, ONE] if name == "log" else square, fmpq(-1, 2 if name == "asin" else 1))
        # Away from the origin the principal logarithm of exp(u) need not be u.
        yield special(Kind.FUNCTION, [at], label=name) if at.label == "exp" and variables_of(at) else apply(name, at)
        yield from (scaled(slope, fmpq(1, n)) for n, slope in enumerate(slopes, 1))


class Expander:
    """Expands graphs, keeping the powers that add up to less than `limit`.

    `given` returns the expansion of a node that is not to be had from its children's, or else None.
    """

    def __init__(
        self,
        size: int,
        limit: Fraction | int,
        given: Callable[[Expander, Node], Expansion | None],
        is_zero: Callable[[Node], bool],
    ) -> None:
        self.limit, self._given, self._is_zero = Fraction(limit), given, is_zero
        self.unit: Key = (Fraction(0),) * size, (0,) * size
        self._known: dict[Node, Expansion] = {}

    def constant(self, node: Node) -> Expansion:
        return Expansion({} if node is ZERO else {self.unit: node})

    def small(self, place: int, exponent: Fraction | int, logs: int = 0, coefficient: Node = ONE) -> Expansion:
        places = range(len(self.unit[0]))
        key = tuple(Fraction(exponent * (j == place)) for j in places), tuple(logs * (j == place) for j in places)
        return Expansion({key: coefficient})

    def _collected(self, parts: dict[Key, list[Node]], cut: Fraction | float) -> Expansion:
        sums = {key: plus(*nodes) for key, nodes in parts.items() if sum(key[0]) < cut}
        return Expansion({key: node for key, node in sums.items() if node is not ZERO}, cut)

    def sum(self, summands: Sequence[tuple[Expansion, Node]]) -> Expansion:
        """Of expansions times coefficients."""
        parts: dict[Key, list[Node]] = {}
        for summand, weight in summands:
            for key, node in summand.terms.items():
                parts.setdefault(key, []).append(times(node, weight))
        return self._collected(parts, min(summand.cut for summand, _ in summands))

    def product(self, left: Expansion, right: Expansion) -> Expansion:
        checkpoint("expanding the function")
        cut = min(left.cut + right.lowest, right.cut + left.lowest)
        parts: dict[Key, list[Node]] = {}
        for (powers, logs), node in left.terms.items():
            for (more_powers, more_logs), other in right.terms.items():
                total = tuple(a + b for a, b in zip(powers, more_powers, strict=True))
                if sum(total) >= self.limit:
                    cut = min(cut, sum(total))
                elif sum(total) < cut:
                    key = total, tuple(a + b for a, b in zip(logs, more_logs, strict=True))
                    parts.setdefault(key, []).append(times(node, other))
        return self._collected(parts, cut)

    def whole_power(self, base: Expansion, exponent: int, node: Node) -> Expansion:
        if exponent < 0:
            return self.whole_power(self._reciprocal(base, node), -exponent, node)
        result = base if exponent else self.constant(ONE)
        for bit in bin(exponent)[3:]:
            result = self.product(result, result)
            result = self.product(result, base) if bit == "1" else result
        return result

    def trimmed(self, series: Expansion) -> Expansion:
        """Without the leading terms that are proved zero."""
        keys = sorted(series.terms, key=lambda key: (sum(key[0]), -sum(key[1])))
        while keys and self._is_zero(series.terms[keys[0]]):
            del keys[0]
        return Expansion({key: series.terms[key] for key in keys}, series.cut)

    def _reciprocal(self, base: Expansion, node: Node) -> Expansion:
        base = self.trimmed(base)
        if not base.terms:
            raise TooShort
        powers, logs = next(iter(base.terms))
        if any(logs):
            raise NoExpansion(node)
        shift = Expansion({(tuple(-entry for entry in powers), logs): ONE})
        return self.product(self.composed(fmpq(-1), self.product(base, shift), node), shift)

    def composed(self, name: str | fmpq, argument: Expansion, node: Node) -> Expansion:
        """A function of an argument that tends to a point where it is analytic."""
        if argument.lowest < 0:
            argument = self.trimmed(argument)
        if argument.cut <= 0:
            raise TooShort
        rest = Expansion({key: term for key, term in argument.terms.items() if key != self.unit}, argument.cut)
        if any(
            min(powers) < 0 or any(k and not p for p, k in zip(powers, logs, strict=True))
            for powers, logs in rest.terms
        ):
            raise NoExpansion(node, is_logarithmic=all(min(powers) >= 0 for powers, _ in rest.terms))
        summands, raised = [], self.constant(ONE)
        for coefficient in _taylor(name, argument.terms.get(self.unit, ZERO)):
            summands.append((raised, coefficient))
            if not (raised := self.product(raised, rest)).terms:
                break
        return self.sum([*summands, (raised, ONE)])

    def _root(self, node: Node) -> Expansion:
        """Each step with the slope at the centre gains the lowest power that the coefficients have."""
        series = [self.of(child) for child in node.children]
        centres = [part.terms.get(self.unit, ZERO) for part in series]
        if any(min(powers) < 0 or any(logs) for part in series for powers, logs in part.terms):
            raise NoExpansion(node)
        start = node.remade(centres)
        slope = add([(times(c, power(start, i - 1)), i) for i, c in enumerate(centres) if i])
        gain = min((sum(key[0]) for part in series for key in part.terms if key != self.unit), default=self.limit)
        root, known = self.constant(start), Fraction(gain)
        while known < self.limit:
            residual = series[-1]
            for part in reversed(series[:-1]):
                residual = self.sum([(self.product(residual, root), ONE), (part, ONE)])
            fresh = {key: term for key, term in residual.terms.items() if known <= sum(key[0]) < known + gain}
            root = self.sum([(root, ONE), (Expansion(fresh), minus(ZERO, over(ONE, slope)))])
            known += gain
        return Expansion(root.terms, min(self.limit, *(part.cut for part in series)))

    def of(self, node: Node) -> Expansion:
        if node not in self._known:
            self._known[node] = self._given(self, node) or self._from_children(node)
        return self._known[node]

    def _from_children(self, node: Node) -> Expansion:
        if node.kind is Kind.SUM:
            summands = [(self.of(child), scaled(ONE, weight)) for child, weight in node.parts]
            return self.sum([*summands, (self.constant(scaled(ONE, node.constant)), ONE)])
        if node.kind in (Kind.PRODUCT, Kind.DIVIDED):
            result = self.constant(ONE)
            for child, exponent in (
                node.parts if node.kind is Kind.PRODUCT else zip(node.children, (1, -1), strict=True)
            ):
                result = self.product(result, self.whole_power(self.of(child), exponent, child))
            return result
        if node.kind is Kind.ROOT:
            return self._root(node)
        if node.kind not in (Kind.POWER, Kind.FUNCTION):
            raise NoExpansion(node)
        argument = node.children[0]
        if node.label == "exprel":
            return self.of(over(minus(apply("exp", argument), ONE), argument))
        if node.label == "i":
            return self.sum([(self.of(argument), apply("i", ONE))])
        return self.composed(node.label or node.constant, self.of(argument), node)
