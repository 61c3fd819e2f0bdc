"""A formula evaluated as it is written, at one n. It shares no step of the summation, which it checks."""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import TypeAlias

from flint import fmpq

from ...algebra.functions import ZERO, NotAnalytic, apply, minus, power, times
from ...algebra.graph import Kind, Node, add, checked_power, constant
from ...algebra.walks import variables_of
from ...errors import Reason, Refusal
from ...extraction.diagonal import diagonal_values, estimate
from ...extraction.values import Symbolic
from ...limits import MAX_WRITTEN_OUT
from ...problem import Problem
from ...runtime.budget import checkpoint
from ..counting import Undefined, counted
from ..evaluation import Evaluator
from ..keywords import ELEMENTARY
from ..statements import Statement
from ..syntax import (
    NOWHERE,
    Call,
    Coefficient,
    Index,
    Misreading,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    infinity_sign,
    walk,
)
from .laurent import as_series_in_a_variable, as_shifted, changed, combined
from .linear import Eventually, Linear, N
from .terms import Term

Value: TypeAlias = fmpq | Node  # a number, which is a graph without variables if it is not rational

_REACHES = tuple([1 << bits for bits in range(1, 17)])
_COST_OF_COEFFICIENT = 40
_WORK_A_SECOND = 200_000
_MOST_SECONDS = 5.0


class Direct:
    """The terms serve only to tell where an infinite range may be cut off."""

    def __init__(self, statement: Statement, terms: list[Term]) -> None:
        self.work = 0
        self._statement, self._terms = statement, terms
        self._reaches: dict[int, int] = {}
        self._bound: dict[str, int] = {}

    def at(self, n: int) -> Node | None:
        """None where the formula has no value."""
        self._bound = {self._statement.subject: n}
        try:
            return as_node(self._value(self._statement.tree))
        except (Undefined, ZeroDivisionError):
            return None

    def _number(self, tree: Tree) -> fmpq:
        if not isinstance(value := self._value(tree), fmpq):
            raise Misreading("a rational number is needed here", getattr(tree, "at", NOWHERE))
        return value

    def _value(self, tree: Tree) -> Value:
        self.work += 1
        if isinstance(tree, Number):
            return fmpq(tree.value)
        if isinstance(tree, Index) and tree.letter in self._bound:
            return fmpq(self._bound[tree.letter])
        if isinstance(tree, Sum):
            return _total([(self._value(term), sign) for term, sign in tree.parts])
        if isinstance(tree, Product):
            return _product([self._raised(factor, fmpq(side)) for factor, side in tree.parts])
        if isinstance(tree, Power) and isinstance(exponent := self._value(tree.exponent), fmpq):
            return self._raised(tree.base, exponent)
        if isinstance(tree, Call) and tree.function in ELEMENTARY:
            return _plain(apply(tree.function, as_node(self._value(tree.arguments[0]))))
        if isinstance(tree, Call):
            return counted(tree, [self._number(argument) for argument in tree.arguments])
        if isinstance(tree, Repeated):
            return self._repeated(tree)
        return _plain(self._coefficient(tree) if isinstance(tree, Coefficient) else self._by_graph(tree)[0])

    def _raised(self, base: Tree, exponent: fmpq) -> Value:
        if exponent < 0 and exponent.q == 1:  # the reciprocal of a negative number's factorial is 0
            if isinstance(base, Product):
                return _product([self._raised(factor, exponent * side) for factor, side in base.parts])
            if isinstance(base, Power) and isinstance(base.exponent, Number):
                return self._raised(base.base, exponent * base.exponent.value)
            if isinstance(base, Call) and base.function == "factorial" and self._number(base.arguments[0]) < 0:
                return fmpq(0)
        if isinstance(value := self._value(base), fmpq) and exponent.q == 1:
            return checked_power(value, int(exponent.p))
        try:
            return _plain(power(as_node(value), exponent))
        except NotAnalytic as error:
            raise Undefined(str(error)) from None

    def _repeated(self, tree: Repeated) -> Value:
        checkpoint("evaluating the formula")
        below, above = infinity_sign(tree.low), infinity_sign(tree.high)
        far = self._reach(self._bound[self._statement.subject]) if below or above else 0
        low = -far if below else int(self._number(tree.low).ceil())
        high = far if above else int(self._number(tree.high).floor())
        if self.work + high - low > MAX_WRITTEN_OUT:
            raise Refusal(Reason.TOO_LARGE, "The sums are too long for the formula's first terms to be computed.")
        values = []
        for value in range(low, high + 1):
            self._bound[tree.letter] = value
            values.append(self._value(tree.body))
        self._bound.pop(tree.letter, None)
        return _total([(value, 1) for value in values]) if tree.operator == "Sum" else _product(values)

    def _reach(self, n: int) -> int:
        if n not in self._reaches:
            self._reaches[n] = max((_reach_of(term, n) for term in self._terms), default=0)
        return self._reaches[n]

    def _by_graph(self, *trees: Tree) -> list[Node]:
        names = {getattr(part, "stem", "") for tree in trees for part in walk(tree)}
        evaluator = Evaluator(self._statement.in_text, names)
        evaluator.bound = dict(self._bound)
        try:
            found = [name for tree in trees for name in evaluator.variables(tree)]
            return [evaluator.graph(tree, list(dict.fromkeys(found))) for tree in trees]
        except Misreading as error:
            if error.cause.endswith("the limit"):
                raise Refusal(Reason.TOO_LARGE, "The formula's first terms are too large to compute.") from None
            raise Undefined(error.cause, error.at) from None

    def _coefficient(self, tree: Coefficient) -> Node:
        self.work += _COST_OF_COEFFICIENT
        wanted, body = self._by_graph(tree.monomial or Number(1), tree.body)
        if wanted.kind is not Kind.MONOMIAL and not wanted.is_constant:
            raise Misreading("the exponents of this monomial must be whole for every n; write 2*n for n", tree.at)
        plain = as_shifted(body)
        if (found := (plain, {}) if plain else as_series_in_a_variable(body)) is None:
            raise Undefined("this is no series", tree.at)
        (offset, series), change = found
        exponents = combined([(changed(dict(wanted.parts), change), 1), (offset, -1)])
        if min(exponents.values(), default=0) < 0:
            return ZERO
        if not variables_of(series):
            return ZERO if exponents else series
        size = max(variables_of(series) | exponents.keys()) + 1
        direction = tuple([Fraction(exponents.get(index, not exponents)) for index in range(size)])
        problem, count = Problem(series, ("",) * size, direction), 1 + bool(exponents)
        if (seconds := estimate(problem, count)[0].seconds) > _MOST_SECONDS:
            raise Refusal(Reason.TOO_LARGE, "The formula's first terms would take too long to compute.")
        self.work += int(seconds * _WORK_A_SECOND)
        return as_node(diagonal_values(problem, count)[-1])


def _reach_of(term: Term, n: int) -> int:
    """A bound on the size of the indices at which the term is not zero."""

    def at_n(form: Linear) -> Linear:
        return form - (N - n) * form[0]

    proofs, pairs = Eventually(), [(at_n(top), at_n(k)) for (top, k), _ in term.binomials]
    support = [*map(at_n, term.range), *[at_n(part.value) for part in term.below], *[k for _, k in pairs]]
    for _ in pairs:
        support += [top - k for top, k in pairs if top.denominator == 1 and proofs.implies(support, top)]
    for reach in _REACHES:
        if all(proofs.implies(support, Linear.of({i: sign}, reach)) for i, _ in term.indices for sign in (1, -1)):
            return reach
    raise Undefined("this sum does not end")


def as_node(value: Value | Symbolic) -> Node:
    return constant(value) if isinstance(value, fmpq) else value if isinstance(value, Node) else value.node()


def _plain(node: Node) -> Value:
    return node.constant if node.is_constant else node


def _total(terms: list[tuple[Value, int]]) -> Value:
    number = sum((term * sign for term, sign in terms if isinstance(term, fmpq)), fmpq(0))
    others = [(term, sign) for term, sign in terms if isinstance(term, Node)]
    return _plain(add(others, number)) if others else number


def _product(factors: list[Value]) -> Value:
    number = prod((factor for factor in factors if isinstance(factor, fmpq)), start=fmpq(1))
    others = [factor for factor in factors if isinstance(factor, Node)]
    return _plain(add([(times(*others), number)])) if others else number


def may_be_equal(left: Node, right: Node) -> bool:
    if (difference := minus(left, right)).is_constant:
        return difference is ZERO
    from ...analytic.origin import sign_of

    return not sign_of(difference)
