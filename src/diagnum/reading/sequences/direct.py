"""A formula evaluated as it is written, at one n. It knows nothing of the translation, which it is there to check."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq

from ...algebra.functions import ZERO, apply, minus, plus, power, scaled, times
from ...algebra.graph import Node, constant, variables_of
from ...extraction.diagonal import diagonal_values
from ...extraction.values import Symbolic
from ...problem import Problem
from ...runtime.budget import checkpoint
from ..counting import Undefined, counted
from ..evaluation import Evaluator
from ..keywords import ELEMENTARY
from ..statements import Statement
from ..syntax import (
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

_MARGIN = 3  # terms past the reach of an infinite range, which must be zero
_COST_OF_COEFFICIENT = 40


class Direct:
    """Values are graphs without variables. No index of an infinite range is needed past `reach`·(n + 1)."""

    def __init__(self, statement: Statement, reach: int) -> None:
        self.work = 0
        self._statement, self._reach = statement, reach
        self._bound: dict[str, int] = {}

    def at(self, n: int) -> Node | None:
        """None where the formula has no value."""
        self._bound = {self._statement.subject: n}
        try:
            return self._value(self._statement.tree)
        except (Undefined, ZeroDivisionError):
            return None

    def _number(self, tree: Tree) -> fmpq:
        if not (node := self._value(tree)).is_constant:
            raise Misreading("a rational number is needed here", getattr(tree, "at", -1))
        return node.constant

    def _value(self, tree: Tree) -> Node:
        self.work += 1
        if isinstance(tree, Number):
            return constant(tree.value)
        if isinstance(tree, Index) and tree.letter in self._bound:
            return constant(self._bound[tree.letter])
        if isinstance(tree, Sum):
            return plus(*[scaled(self._value(term), sign) for term, sign in tree.parts])
        if isinstance(tree, Product):
            return times(*[self._raised(factor, fmpq(side)) for factor, side in tree.parts])
        if isinstance(tree, Power):
            exponent = self._value(tree.exponent)
            return self._raised(tree.base, exponent.constant) if exponent.is_constant else self._by_graph(tree)[0]
        if isinstance(tree, Call) and tree.function in ELEMENTARY:
            return apply(tree.function, self._value(tree.arguments[0]))
        if isinstance(tree, Call):
            return constant(counted(tree, [self._number(argument) for argument in tree.arguments]))
        if isinstance(tree, Coefficient):
            return self._coefficient(tree)
        return self._repeated(tree) if isinstance(tree, Repeated) else self._by_graph(tree)[0]

    def _raised(self, base: Tree, exponent: fmpq) -> Node:
        if exponent < 0 and exponent.q == 1:  # the reciprocal of a negative number's factorial is 0
            if isinstance(base, Product):
                return times(*[self._raised(factor, exponent * side) for factor, side in base.parts])
            if isinstance(base, Power) and isinstance(base.exponent, Number):
                return self._raised(base.base, exponent * base.exponent.value)
            if isinstance(base, Call) and base.function == "factorial" and self._number(base.arguments[0]) < 0:
                return ZERO
        return power(self._value(base), exponent)

    def _repeated(self, tree: Repeated) -> Node:
        checkpoint("evaluating the formula")
        far = self._reach * (self._bound[self._statement.subject] + 1) + _MARGIN
        low = -far if infinity_sign(tree.low) else int(self._number(tree.low).ceil())
        high = far if infinity_sign(tree.high) else int(self._number(tree.high).floor())
        values = []
        for value in range(low, high + 1):
            self._bound[tree.letter] = value
            values.append(self._value(tree.body))
        self._bound.pop(tree.letter, None)
        edges = values[:_MARGIN] * bool(infinity_sign(tree.low)) + values[-_MARGIN:] * bool(infinity_sign(tree.high))
        if any(value is not ZERO for value in edges):
            raise Undefined("this sum does not end", tree.at)
        return plus(*values) if tree.operator == "Sum" else times(*values)

    def _by_graph(self, *trees: Tree) -> list[Node]:
        names = {getattr(part, "stem", "") for tree in trees for part in walk(tree)}
        evaluator = Evaluator(self._statement.in_text, names)
        evaluator.bound = dict(self._bound)
        try:
            found = [name for tree in trees for name in evaluator.variables(tree)]
            return [evaluator.graph(tree, list(dict.fromkeys(found))) for tree in trees]
        except Misreading as error:
            raise Undefined(error.cause, error.at) from None

    def _coefficient(self, tree: Coefficient) -> Node:
        self.work += _COST_OF_COEFFICIENT
        wanted, body = self._by_graph(tree.monomial or Number(1), tree.body)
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
        return as_node(diagonal_values(Problem(series, ("",) * size, direction), 1 + bool(exponents))[-1])


def as_node(value: fmpq | Symbolic) -> Node:
    return constant(value) if isinstance(value, fmpq) else value.node()


def may_be_equal(left: Node, right: Node) -> bool:
    if (difference := minus(left, right)).is_constant:
        return difference is ZERO
    from ...analytic.origin import sign_of

    return not sign_of(difference)
