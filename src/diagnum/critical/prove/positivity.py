"""Reading off a graph that all the coefficients of its series have one sign, and which exponents they have."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

from flint import fmpq

from ...algebra.diagonal import inner_denominators
from ...algebra.graph import ONE, Exponents, Kind, Node, add
from ...algebra.lattices import Vector, combine, sparse
from ...algebra.origin import values_at_origin
from ...algebra.polynomials import TooLargeToExpand, expand, exponents_of
from ...algebra.walks import ordered, rename, variables_of

_SMALL = 300  # terms, up to which a sum of mixed signs is simply expanded
_UNBOUNDED = 1 << 30


class Definite(NamedTuple):
    """The coefficients of a non-zero series are all ≥ 0 or all ≤ 0.

    The differences of its exponents generate the same lattice as `relations` together with the relations of its
    `sources`, and `anchor` is congruent to each exponent modulo that lattice. Where each of the `guards` and of the
    sources' guards has the same sign at r > 0 as at 0, the series converges on the closed polydisk of radius r.
    """

    sign: int
    anchor: Vector
    least_terms: int
    relations: tuple[Vector, ...] = ()
    sources: tuple[Definite, ...] = ()
    guards: tuple[Node, ...] = ()

    def _all_sources(self) -> list[Definite]:
        seen, pending = {id(self): self}, [self]
        while pending:
            for source in pending.pop().sources:
                if (source.relations or source.sources) and id(source) not in seen:
                    seen[id(source)] = source
                    pending.append(source)
        return list(seen.values())

    def lattice(self) -> list[Vector]:
        """Generators of the lattice of the exponents themselves."""
        return [self.anchor, *chain.from_iterable([source.relations for source in self._all_sources()])]

    def all_guards(self) -> list[Node]:
        return list(dict.fromkeys([guard for source in self._all_sources() for guard in source.guards]))


def _sign(number: fmpq) -> int:
    above = number.p
    return 1 if above > 0 else -1 if above else 0


def _of_monomials(node: Node, sign: int, start: int) -> Definite | None:
    """An expanded sum, whose constant counts as 1 if it has the sign, 0 if it is absent, and otherwise -1."""
    if start < 0 or not node.parts or min([above * sign for above, _ in node.ratios]) < 0:
        return None
    exponents = [dict(child.parts) for child, _ in node.parts]
    if start:
        return Definite(sign, {}, len(exponents) + 1, tuple(exponents))
    return Definite(sign, exponents[0], len(exponents), tuple([combine(e, exponents[0], -1) for e in exponents]))


class SignReader:
    """Classifies the nodes of power series. None means "not seen to be of one sign"."""

    def __init__(self) -> None:
        self._known: dict[Node, Definite | None] = {}
        self._reciprocals: dict[Node, Definite | None] = {}
        self._at_origin: dict[Node, fmpq] = {}

    def at_origin(self, node: Node) -> fmpq:
        if node.at_origin is not None:
            return node.at_origin
        if node not in self._at_origin:
            values_at_origin(node, known=self._at_origin)
        return self._at_origin[node]

    def read(self, root: Node) -> Definite | None:
        if root not in self._known:
            for node in (root,) if root.kind is Kind.MONOMIAL or root.is_expanded else ordered(root):
                if node not in self._known and (node is root or node.kind is not Kind.MONOMIAL):
                    self._known[node] = self._classify(node)
        return self._known[root]

    def read_reciprocal(self, node: Node) -> Definite | None:
        """For c·(1 - Q) with Q ≥ 0: the reciprocal has the sign of c, and its exponents generate the lattice of Q's."""
        if node not in self._reciprocals:
            self._reciprocals[node] = self._reciprocal(node)
        return self._reciprocals[node]

    def _reciprocal(self, node: Node) -> Definite | None:
        start = self.at_origin(node)
        if not start or node.kind is not Kind.SUM or not (node.is_expanded or all(map(self.read, node.children))):
            return None
        # -c·Q is the node less its constant term. Keeping a constant in it changes neither its lattice nor its guards.
        rest = self._sum(node, -_sign(start), keep_constant=True)
        if rest is None or not (any(rest.relations) or any(rest.lattice())):
            return None  # a divisor that is constant in disguise has no infinite series
        return Definite(_sign(start), {}, _UNBOUNDED, (rest.anchor,), (rest,), (node,))

    def _classify(self, node: Node) -> Definite | None:
        if node.kind is Kind.MONOMIAL:
            return Definite(1, dict(node.parts), 1)
        if node.kind is Kind.PRODUCT:
            return self._product(node)
        if node.is_constant:
            return Definite(_sign(node.constant), {}, 1) if node.constant else None
        if not (node.is_expanded or all(map(self.read, node.children))):
            return None
        return self._sum(node, 1) or self._sum(node, -1)

    def _definite(self, node: Node) -> Definite:
        known = self.read(node)
        assert known is not None
        return known

    def _product(self, node: Node) -> Definite | None:
        sign, least_terms = 1, 1
        anchor: Vector = {}
        sources = []
        for child, exponent in node.parts:
            factor = self.read(child) if exponent > 0 else self.read_reciprocal(child)
            if factor is None:
                return None
            sign *= factor.sign ** abs(exponent)
            least_terms += (factor.least_terms - 1) * abs(exponent)
            anchor = combine(anchor, factor.anchor, abs(exponent)) if factor.anchor else anchor
            sources.append(factor)
        return Definite(sign, anchor, min(least_terms, _UNBOUNDED), (), tuple(sources))

    def _sum(self, node: Node, sign: int, keep_constant: bool = False) -> Definite | None:
        """A sum of terms of the given sign, less monomials that one of them contains."""
        if node.is_expanded:
            return _of_monomials(node, sign, 1 if keep_constant else _sign(node.constant) * sign)
        kept, removed = [], []
        for (child, coefficient), (above, _) in zip(node.parts, node.ratios, strict=True):
            if self._definite(child).sign * above * sign > 0:
                kept.append((child, coefficient))
            elif child.kind is Kind.MONOMIAL:
                removed.append((child, coefficient))
            else:
                return self._expanded(node, sign, keep_constant)
        start = 1 if keep_constant else _sign(self.at_origin(node)) * sign
        monomials = [child.kind for child, _ in kept].count(Kind.MONOMIAL)
        if start < 0 or not kept or (removed and monomials == len(kept)):
            return None
        losses: dict[Node, list[tuple[Node, fmpq]]] = {
            child: [(ONE, -weight * self.at_origin(child))] if not start and self.at_origin(child) else []
            for child, weight in kept
        }
        for term, weight in removed:
            holders = (c for c, w in kept if abs(w) * self.least_coefficient(c, term.parts) >= abs(weight))
            if (holder := next(holders, None)) is None:
                return self._expanded(node, sign, keep_constant)
            losses[holder].append((term, weight))
        sources = []
        for child, weight in kept:
            if (source := self._after_losses(child, weight, losses[child], sign)) is None:
                return self._expanded(node, sign, keep_constant)
            sources.append(source)
        anchor = {} if start else sources[0].anchor
        relations = tuple([combine(source.anchor, anchor, -1) if anchor else source.anchor for source in sources])
        least_terms = max(monomials + start, *[source.least_terms for source in sources])
        return Definite(sign, anchor, least_terms, relations, tuple(sources))

    def _after_losses(self, node: Node, weight: fmpq, losses: list[tuple[Node, fmpq]], sign: int) -> Definite | None:
        """weight·node plus terms of the other sign that it is known to contain."""
        whole = self._definite(node)
        if not losses:
            return whole
        if self._keeps_its_lattice(node, len(losses)):
            return whole._replace(least_terms=whole.least_terms - len(losses))
        return self._expanded(add([(node, weight), *losses]), sign, keep_constant=False)

    def _keeps_its_lattice(self, node: Node, lost: int) -> bool:
        """Whether a product has the same differences of exponents after it loses any `lost` of its terms.

        A difference within one factor recurs with each exponent of the rest, and a lost term spoils at most two.
        """
        if node.kind is not Kind.PRODUCT:
            return False
        if any(exponent < 0 for _, exponent in node.parts):
            return True
        sizes = [(self._definite(child).least_terms - 1, exponent) for child, exponent in node.parts]
        return 1 + sum(size * exponent for size, exponent in sizes) - max(size for size, _ in sizes) > 2 * lost

    def least_coefficient(self, node: Node, exponents: Exponents) -> fmpq:
        """A lower bound on the modulus of one coefficient of a node of one sign."""
        if not exponents:
            return abs(self.at_origin(node))
        if node.kind is Kind.MONOMIAL:
            return fmpq(node.parts == exponents)
        if node.kind is Kind.SUM:
            own = self.read(node)
            signs = [(self._definite(child).sign * _sign(weight), child) for child, weight in node.parts]
            if own is None or any(sign != own.sign and child.kind is not Kind.MONOMIAL for sign, child in signs):
                return fmpq(0)
            shares = (self._definite(c).sign * w * self.least_coefficient(c, exponents) for c, w in node.parts)
            return max(fmpq(0), own.sign * sum(shares, fmpq(0)))
        # One way to share the monomial among the factors: each variable goes to the first factor that has it.
        bound, wanted = fmpq(1), dict(exponents)
        for child, exponent in sorted(node.parts, key=lambda part: part[0].kind):
            if child.kind is Kind.MONOMIAL:
                wanted = combine(wanted, dict(child.parts), -1)
                if min(wanted.values(), default=0) < 0:
                    return fmpq(0)
            elif exponent < 0:
                bound *= abs(self.at_origin(child)) ** exponent
            else:
                share = tuple((index, wanted.pop(index)) for index in sorted(variables_of(child)) if index in wanted)
                bound *= self.least_coefficient(child, share) * abs(self.at_origin(child)) ** (exponent - 1)
        return fmpq(0) if wanted else bound

    def _expanded(self, node: Node, sign: int, keep_constant: bool) -> Definite | None:
        if inner_denominators(node):
            return None
        used = sorted(variables_of(node))
        shifted = add([(node, sign)], 1 - sign * self.at_origin(node) if keep_constant else 0)
        if used and used[-1] >= len(used):
            shifted = rename(shifted, {old: new for new, old in enumerate(used)})
        try:
            polynomial = expand(shifted, len(used), _SMALL).numerator
        except TooLargeToExpand:
            return None
        if polynomial.is_zero() or any(coefficient.p < 0 for coefficient in polynomial.coeffs()):
            return None
        support = [{used[i]: e for i, e in sparse(exponents).items()} for exponents in exponents_of(polynomial)]
        return Definite(sign, support[-1], len(support), tuple(combine(vector, support[-1], -1) for vector in support))
