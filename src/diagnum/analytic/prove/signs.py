"""Reading off a graph that its coefficients have one sign, with some exponents that certainly occur."""

from __future__ import annotations

from typing import NamedTuple

from ...algebra.functions import BIG, Range, apply, plus, power, scaled, term_at, times
from ...algebra.graph import Exponents, Kind, Node, add, multiply
from ...algebra.polynomials import TooLargeToExpand
from ...algebra.ranges import is_whole, last_term, least, value_at_origin
from ...algebra.walks import variables_of
from ..origin import sign_of
from ..symbolic.atoms import InAtoms
from ..symbolic.expansions import NoExpansion, TooShort
from ..symbolic.taylor import at_origin, coefficient, shifted_nodes
from .witnesses import Witnesses, of_powers, of_product, shifted, thinned

_ALL, _ODD, _EVEN = (1, 2, 3, 17, 18), (1, 3, 17, 19), (2, 4, 18, 20)  # some powers that occur in a Taylor series
_HEAD = 6  # terms of a range that are read one by one
_MOST_REMOVED_DEGREE = 24
_MOST_EXPANDED = 300  # terms


class Signed(NamedTuple):
    """The coefficients are all ≥ 0 for sign 1, all ≤ 0 for sign -1, and all zero for sign 0."""

    sign: int
    witnesses: Witnesses = frozenset()


class Signs:
    """None means "not seen". Inside ranges, `lows` holds the least value of each index, and no witness is claimed."""

    def __init__(self, lows: dict[Node, int] | None = None) -> None:
        self.lows = lows or {}
        self._rests: dict[Node, Signed | None] = {}

    def _number(self, node: Node) -> int | None:
        """The sign of a graph without variables. One with indices may be zero for some of their values."""
        if not node.indices:
            return sign_of(node)
        for sign in (1, -1):
            if (bound := least(scaled(node, sign), self.lows)) is not None and bound >= 0:
                return sign
        if node.kind in (Kind.POWER, Kind.RAISED):
            return 1 if self._number(node.children[0]) == 1 else None
        if node.kind is Kind.FACTORIAL or node.label == "exp":
            return 1
        signs = [self._number(child) for child in node.children]
        if node.kind is Kind.PRODUCT and None not in signs:
            return (-1) ** sum(e % 2 for sign, (_, e) in zip(signs, node.parts, strict=True) if sign == -1)
        if node.kind is Kind.SUM and None not in signs:
            found = {sign * weight > 0 for sign, (_, weight) in zip(signs, node.parts, strict=True) if sign}
            found |= {node.constant > 0} if node.constant else set()
            return (1 if found.pop() else -1) if len(found) == 1 else None
        return None

    def start(self, node: Node) -> int | None:
        centre = value_at_origin(node, self.lows) if node.indices else at_origin(node)
        return None if centre is None else self._number(centre)

    def whole(self, node: Node) -> Signed | None:
        rest, start = self.rest(node), self.start(node)
        if rest is None or start is None or rest.sign * start < 0:
            return None
        return Signed(rest.sign or start, rest.witnesses | {()} if start and not node.indices else rest.witnesses)

    def rest(self, node: Node) -> Signed | None:
        """Of the node less its constant term."""
        if node not in self._rests:
            found = self._read(node) if variables_of(node) else Signed(0)
            self._rests[node] = found and Signed(found.sign, thinned(frozenset() if node.indices else found.witnesses))
        return self._rests[node]

    def _read(self, node: Node) -> Signed | None:
        kind = node.kind
        if kind is Kind.MONOMIAL:
            return Signed(1, frozenset([node.parts]))
        if kind is Kind.SUM:
            return self._sum(node) or self._in_atoms(node)
        if kind is Kind.PRODUCT:
            return self._product(node)
        if kind in BIG:
            return self._range(node)
        if kind is Kind.ROOT:
            return self._root(node)
        inner = node.children[0]
        if kind is Kind.DIVIDED:
            above, below = self.whole(inner), node.children[1]
            is_read = above and below.kind is Kind.MONOMIAL
            return Signed(above.sign, shifted(above.witnesses, below.parts, -1)) if above and is_read else None
        if kind is Kind.RAISED:
            return self._raised(inner, node.children[1])
        if kind is Kind.POWER or node.label == "log":
            found = self._falling(inner, allow_cosine=node.constant <= 0)
            return found and Signed(1 if node.constant < 0 else -1, found.witnesses) if node.constant < 1 else None
        found = self.rest(inner) if node.label in ("exp", "exprel") else self.whole(inner)
        powers = {"exp": _ALL, "exprel": _ALL, "sinh": _ODD, "asin": _ODD, "cosh": _EVEN}.get(node.label)
        if powers is None or found is None or (found.sign < 0 and powers is _ALL):
            return None
        return Signed(1 if powers is _EVEN else found.sign, of_powers(found.witnesses, powers))

    def _falling(self, base: Node, allow_cosine: bool = True) -> Signed | None:
        """For base = c·(1 - P) with P ≥ 0, or a cosine: the sign of c, and exponents of base^-α for every α > 0."""
        if base.label == "cos" and allow_cosine:
            angle = self.whole(base.children[0]) if self.start(base.children[0]) == 0 else None
            return angle and Signed(1, of_powers(angle.witnesses, _EVEN) | {()})
        rest, start = self.rest(base), self.start(base)
        if rest is None or not start or rest.sign == start:
            return None
        return Signed(start, of_powers(rest.witnesses, _ALL) | {()})

    def _raised(self, base: Node, exponent: Node) -> Signed | None:
        side = self._number(exponent)
        if side == -1:
            return Signed(1) if (found := self._falling(base)) and found.sign > 0 else None
        is_natural = side == 1 and any(is_whole(exponent, counter, low) for counter, low in self.lows.items())
        return Signed(1) if is_natural and (found := self.whole(base)) and found.sign > 0 else None

    def _sum(self, node: Node) -> Signed | None:
        """Terms of one sign, less monomials that they are shown to contain."""
        rests = [(child, self.rest(child), 1 if weight > 0 else -1) for child, weight in node.parts]
        signed = [(child, rest.sign * side, rest.witnesses) for child, rest, side in rests if rest]
        signs = {sign for child, sign, _ in signed if sign and child.kind is not Kind.MONOMIAL}
        signs = signs or {sign for _, sign, _ in signed if sign}
        if len(signed) < len(rests) or len(signs) != 1:
            return None
        sign = signs.pop()
        witnesses = {entry for _, own, found in signed if own == sign for entry in found}
        for child in (child for child, own, _ in signed if own == -sign):
            if (left := self._sign_at(node, child.parts)) is None or left == -sign:
                return None
            witnesses = witnesses | {child.parts} if left else witnesses - {child.parts}
        return Signed(sign, frozenset(witnesses))

    def _sign_at(self, node: Node, exponents: Exponents) -> int | None:
        if node.indices or max(exponent for _, exponent in exponents) > _MOST_REMOVED_DEGREE:
            return None
        try:
            return sign_of(at_origin(coefficient(node, exponents)))
        except (TooShort, NoExpansion):
            return None

    def _in_atoms(self, node: Node) -> Signed | None:
        """As a polynomial in the atoms less their constant terms: eˣ + eʸ - eˣ⁺ʸ is 1 - (eˣ - 1)·(eʸ - 1)."""
        if node.indices:
            return None
        try:
            form = InAtoms(node, _MOST_EXPANDED)
        except TooLargeToExpand:
            return None
        rests, starts = [self.rest(atom) for atom in form.atoms], [at_origin(atom) for atom in form.atoms]
        if not form.below.is_constant() or not all(rests) or not all(start.is_constant for start in starts):
            return None
        pairs = zip(form.above.context().gens(), starts, filter(None, rests), strict=True)
        moved = (form.above / form.below).compose(*[start.constant + t * rest.sign for t, start, rest in pairs])
        terms = [(exponents, c) for exponents, c in moved.terms() if any(exponents)]
        if len({c > 0 for _, c in terms}) != 1:
            return None
        witnesses: set[Exponents] = set()
        for exponents, _ in terms:
            factors = zip(filter(None, rests), exponents, strict=True)
            witnesses |= of_product([of_powers(rest.witnesses, [int(e)]) for rest, e in factors if e])
        return Signed(1 if terms[0][1] > 0 else -1, frozenset(witnesses))

    def _product(self, node: Node) -> Signed | None:
        varying = {child: exponent for child, exponent in node.parts if variables_of(child)}
        sign = self._number(multiply([part for part in node.parts if part[0] not in varying]))
        if not sign:
            return None
        if list(varying.values()) == [1]:
            return (rest := self.rest(*varying)) and Signed(sign * rest.sign, rest.witnesses)
        factors = []
        for child, exponent in varying.items():
            if child.label == "sin" and 0 < exponent <= -varying.get(apply("cos", child.children[0]), 0):
                # tan u, times a power of sec u. The secant's own turn checks u, and adds exponents that tan has too.
                found = (angle := self.whole(child.children[0])) and Signed(
                    angle.sign, of_powers(angle.witnesses, _ODD)
                )
            elif child.kind is Kind.RAISED and exponent < 0:
                found = self._raised(child.children[0], scaled(child.children[1], -1))
            elif child.kind is Kind.BIG_PRODUCT and exponent < 0:
                found = self.whole(child.remade([power(child.children[0], -1), *child.children[1:]]))
            else:
                found = self.whole(child) if exponent > 0 else self._falling(child)
            if found is None:
                return None
            sign *= found.sign ** abs(exponent)
            factors.append(of_powers(found.witnesses, [abs(exponent)]))
        return Signed(sign, of_product(factors))

    def _range(self, node: Node) -> Signed | None:
        term, counter, first, _ = Range(*node.children)
        if (low := least(first, self.lows)) is None:
            return None
        start = int(low.ceil())
        stop = start if node.indices else max(start, last_term(node, 0) + 1) + _HEAD
        inside = Signs(self.lows | {counter: stop})
        terms = [term_at(node, k) for k in range(start, stop)]
        if node.kind is Kind.BIG_PRODUCT:
            head, tail = self.whole(times(*terms)), inside.whole(term)
            return head if head and tail and tail.sign > 0 else None
        head, tail = self.rest(plus(*terms)), inside.rest(term)
        return Signed(head.sign or tail.sign, head.witnesses) if head and tail and head.sign * tail.sign >= 0 else None

    def _root(self, node: Node) -> Signed | None:
        """A = A(0) + w, where w = Σ b_i·w^i with every b_i ≥ 0."""
        moved = shifted_nodes(node.children, node.constant)
        if not (slope := at_origin(moved[1])).is_constant:
            return None
        parts = [self.whole(add([(b, -1 / slope.constant)], int(i == 1))) for i, b in enumerate(moved)]
        found = [part for part in parts if part and part.sign >= 0]
        if len(found) < len(parts):
            return None
        seed = found[0].witnesses
        later = [of_product([part.witnesses, of_powers(seed, [i])]) for i, part in enumerate(found) if i]
        return Signed(1, seed.union(*later))
