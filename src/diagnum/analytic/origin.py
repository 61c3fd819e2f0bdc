"""The proof that a graph is a real power series, with its removable singularities at the origin divided out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations

from flint import acb, arb

from ..algebra.functions import BIG, ONE, ZERO, NotAnalytic, minus, outside_ranges, over, plus, scaled, special, term_at
from ..algebra.graph import Kind, Node, add, monomial, multiply, variable
from ..algebra.polynomials import TooLargeToExpand
from ..algebra.ranges import last_term
from ..algebra.walks import ordered, variables_of
from ..errors import Reason, Refusal
from ..numbers.precision import working_precision
from .symbolic.atoms import InAtoms
from .symbolic.expansions import NoExpansion, TooShort
from .symbolic.taylor import MOST_ORDER, at_origin, coefficient, series_along, vanishes
from .values.functions import OutsideDomain
from .values.majorants import Majorant

Poles = dict[Node, int]  # powers of variables, and of functions x - φ(the others)
_MOST_PAIRED = 6  # variables
_TINY = -200  # the logarithm to base 2 of a radius at which sums must converge
_VANISHES = "the function divides by something that vanishes at the origin, and that does not cancel"


def sign_of(number: Node) -> int | None:
    """Of a graph without variables. None if it is neither proved zero nor told from zero."""
    if number.is_constant:
        return (number.constant > 0) - (number.constant < 0)
    for bits in (64, 2048):
        with working_precision(bits):
            try:
                ball = acb(Majorant([]).value(number)).real
            except OutsideDomain:
                continue
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
    return 0 if vanishes(number) else None


def solved(locus: Node) -> tuple[int, Node] | None:
    """For a polynomial that is (x - φ) times a unit, with φ free of x: the variable x and φ."""
    for index in sorted(variables_of(locus)):
        rest, slope = series_along(locus, {index: (ZERO, ONE)}, 2)
        if at_origin(slope) is not ZERO and vanishes(
            minus(locus, plus(rest, multiply([(slope, 1), (variable(index), 1)])))
        ):
            return index, scaled(over(rest, slope), -1)
    return None


def _order_along(node: Node, locus: Node, most: int) -> int:
    """A power of the locus, up to `most`, that is proved to divide the node."""
    solution, order = solved(locus), 0
    while solution and order < most:
        try:
            terms = series_along(node, {solution[0]: (solution[1], ONE)}, min(most, 2 * order + 1))
        except (TooShort, NoExpansion, ZeroDivisionError):
            break
        while order < len(terms) and vanishes(terms[order]):
            order += 1
        if order < len(terms):
            break
    return order


def _quotient(node: Node, locus: Node, order: int) -> Node:
    divisor = multiply([(locus, order)])
    if node.is_rational:
        try:
            number, factors = InAtoms(over(node, divisor)).factors()
            return scaled(multiply(factors), number)
        except TooLargeToExpand:
            pass
    return special(Kind.DIVIDED, [node, divisor])


def _loci(divisor: Node) -> Iterator[Node]:
    """Where a divisor that is zero at the origin may vanish."""
    used = [variable(index) for index in sorted(variables_of(divisor))]
    yield from used
    for node in reversed(outside_ranges(divisor)):
        if node.is_rational and node.kind is Kind.SUM and at_origin(node) is ZERO:
            try:
                factors = InAtoms(node).factors()[1]
            except TooLargeToExpand:
                continue
            yield from (factor for factor, order in factors if order > 0 and at_origin(factor) is ZERO)
    for left, right in combinations(used if len(used) <= _MOST_PAIRED else [], 2):
        yield from (minus(left, right), plus(left, right))


def _as_unit(divisor: Node, source: Node) -> tuple[Node, Poles]:
    """The divisor as a function that is not zero at the origin, times powers of loci."""
    poles: Poles = {}
    loci = _loci(divisor)
    while not (sign := sign_of(at_origin(divisor))):
        if sign is None or (locus := next(loci, None)) is None:
            raise NotAnalytic(_VANISHES, source)
        if order := _order_along(divisor, locus, MOST_ORDER):
            if order == MOST_ORDER:
                raise NotAnalytic(f"the function divides by something that is zero up to degree {order}", source)
            divisor, poles[locus] = _quotient(divisor, locus, order), order
    return divisor, poles


def _cancelled(node: Node, poles: Poles) -> Node:
    """Divides the node by as much as it can of the poles, and takes that from them."""
    for locus, wanted in list(poles.items()):
        if order := wanted > 0 and _order_along(node, locus, min(wanted, MOST_ORDER)):
            node, poles[locus] = _quotient(node, locus, order), wanted - order
    return node


class _Regular:
    """Holds each node as a graph without a divisor that vanishes at the origin, over powers of loci."""

    def __init__(self) -> None:
        self._done: dict[Node, tuple[Node, Poles]] = {}
        self._sources: dict[Node, Node] = {}

    def whole(self, root: Node) -> Node:
        for node in outside_ranges(root):
            if node not in self._done:
                self._done[node] = self._step(node)
        return self._without_poles(root)

    def _without_poles(self, node: Node) -> Node:
        graph, poles = self._done[node]
        if poles:
            raise NotAnalytic(_VANISHES, self._sources[next(iter(poles))])
        return graph

    def _step(self, node: Node) -> tuple[Node, Poles]:
        if node.kind is Kind.MONOMIAL:
            poles = {variable(index): -exponent for index, exponent in node.parts if exponent < 0}
            self._sources |= dict.fromkeys(poles, node)
            return monomial([part for part in node.parts if part[1] > 0]), poles
        if node.kind is Kind.SUM:
            return self._sum(node)
        if node.kind is Kind.PRODUCT:
            return self._product(node)
        if node.kind in BIG:
            self._check_range(node)
            return node, {}
        children = [self._without_poles(child) for child in node.children]
        if node.kind is Kind.POWER or node.label in ("log", "asin"):
            start = at_origin(children[0])
            if sign_of(minus(ONE, multiply([(start, 2)])) if node.label == "asin" else start) != 1:
                what = {"log": "logarithm", "asin": "inverse sine or cosine"}.get(node.label, "fractional power")
                demand = "lie strictly between -1 and 1" if node.label == "asin" else "be positive"
                raise NotAnalytic(f"this {what} is no power series: its argument must {demand} at the origin", node)
        return node.remade(children), {}

    def _sum(self, node: Node) -> tuple[Node, Poles]:
        parts = [(*self._done[child], weight) for child, weight in node.parts] + [(ONE, {}, node.constant)]
        poles: Poles = {}
        for _, own, _ in parts:
            poles |= {locus: max(order, poles.get(locus, 0)) for locus, order in own.items()}
        terms = [
            (multiply([(graph, 1), *[(locus, order - own.get(locus, 0)) for locus, order in poles.items()]]), weight)
            for graph, own, weight in parts
        ]
        graph = _cancelled(add(terms), poles)
        return graph, {locus: order for locus, order in poles.items() if order}

    def _product(self, node: Node) -> tuple[Node, Poles]:
        poles: Poles = {}
        factors = []
        for child, exponent in node.parts:
            graph, own = self._done[child]
            if exponent < 0:
                graph, zeros = _as_unit(graph, child)
                self._sources |= dict.fromkeys(zeros, child)
                own = {locus: own.get(locus, 0) - zeros.get(locus, 0) for locus in own | zeros}
            factors.append((graph, exponent))
            poles |= {locus: poles.get(locus, 0) + order * exponent for locus, order in own.items()}
        for place, (graph, exponent) in enumerate(factors):
            shares = {locus: -(-order // exponent) for locus, order in poles.items() if order > 0 and exponent > 0}
            left = dict(shares)
            factors[place] = _cancelled(graph, left), exponent
            poles |= {locus: poles[locus] - (share - left[locus]) * exponent for locus, share in shares.items()}
        factors += [(locus, -order) for locus, order in poles.items() if order < 0]
        return multiply(factors), {locus: order for locus, order in poles.items() if order > 0}

    def _check_range(self, node: Node) -> None:
        what = "sum" if node.kind is Kind.BIG_SUM else "product"
        if not variables_of(node):
            raise NotAnalytic(f"an infinite {what} must hold a variable", node)
        last_term(node, 16)
        for part in {
            child for inner in ordered(node) if inner.indices for child in inner.children if not child.indices
        }:
            if self.whole(part) is not part:
                raise NotAnalytic(f"write what divides by zero at the origin outside the {what}", node)
        with working_precision(64):
            radii = [arb(2) ** _TINY] * (max(variables_of(node)) + 1)
            try:
                stop = Majorant(radii).tails.cut(node, 1)[0]
            except OutsideDomain:
                message = f"this {what} diverges near the origin, or has a form for which convergence cannot be shown"
                raise NotAnalytic(message, node) from None
        for k in range(int(node.children[2].constant.p), stop):
            try:
                term = term_at(node, k)
                if self.whole(term) is not term:
                    raise NotAnalytic(_VANISHES)
            except (NotAnalytic, ZeroDivisionError) as fault:
                raise NotAnalytic(f"the term for index {k} of this {what} is not allowed: {fault}", node) from None


def regular(function: Node) -> Node:
    """An equal graph in which no divisor vanishes at the origin, except in DIVIDED nodes. Raises NotAnalytic."""
    try:
        return _Regular().whole(function)
    except (TooShort, NoExpansion, ZeroDivisionError):
        raise NotAnalytic(_VANISHES) from None


def require_analytic(function: Node) -> None:
    regular(function)


def _plain(root: Node) -> Node:
    """Without DIVIDED nodes."""
    image: dict[Node, Node] = {}
    for node in outside_ranges(root):
        children = [] if node.kind in BIG else [image[child] for child in node.children]
        image[node] = over(*children) if node.kind is Kind.DIVIDED else node.remade(children) if children else node
    return image[root]


def coefficient_in(function: Node, exponents: Iterable[tuple[int, int]]) -> Node:
    """The coefficient of these powers of some variables, as a function of the others."""
    try:
        return _plain(coefficient(regular(function), exponents))
    except (TooShort, NoExpansion):
        raise Refusal(Reason.NOT_APPLICABLE, "A variable could not be set to 0 in this function.") from None


def at_zero(function: Node, variables: Iterable[int]) -> Node:
    return coefficient_in(function, [(index, 0) for index in variables])
