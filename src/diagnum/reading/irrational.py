"""The parts of a tree that are not rational operations, to nodes of the graph: calls, roots and infinite ranges."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq

from ..algebra import functions
from ..algebra.graph import Node, add, constant
from ..algebra.walks import variables_of
from ..errors import InputError
from ..limits import MAX_WEIGHT_DEGREE
from .counting import counted
from .indices import Scope
from .keywords import ELEMENTARY
from .spelling import spell
from .syntax import Call, Coefficient, Constant, Misreading, Power, Repeated, Tree, Variable, infinity_sign, walk

_CUSTOMARY_VARIABLES = frozenset("qtuvwxyz")


def node_of(scope: Scope, tree: Tree) -> Node:
    if isinstance(tree, Coefficient):
        raise Misreading("a coefficient can be taken only in a formula for a(n), and not inside a function", tree.at)
    if isinstance(tree, Constant):
        if tree.name != "Pi":
            raise Misreading("infinity can only be the end of a range", tree.at)
        return functions.PI
    if isinstance(tree, Repeated):
        return _endless(scope, tree)
    assert isinstance(tree, Call)
    arguments = [scope.node(argument) for argument in tree.arguments]
    if tree.function in ELEMENTARY:
        return _placed(scope, tree.at, lambda: functions.apply(tree.function, arguments[0]))
    if all(argument.is_constant for argument in arguments):
        return constant(counted(tree, [argument.constant for argument in arguments]))
    if variables_of(*arguments):
        variable = next(part for part in walk(tree) if isinstance(part, Variable))
        raise Misreading(f"{tree.function} needs numbers, but {spell(variable)} is a variable", variable.at)
    return _placed(scope, tree.at, lambda: _by_factorials(tree, arguments))


def power_of(scope: Scope, tree: Power, exponent: Node) -> Node:
    for part in walk(tree.exponent):
        if isinstance(part, Variable) and not {part.stem} & (_CUSTOMARY_VARIABLES | scope.listed):
            raise Misreading(
                f"{spell(part)} in an exponent is ambiguous: put a whole number or a fraction in its place, or list it "
                "among the variables",
                part.at,
            )
    base = scope.node(tree.base)
    return _placed(scope, tree.at, lambda: functions.power(base, exponent))


def _by_factorials(call: Call, arguments: list[Node]) -> Node:
    """A function of the index of an infinite sum."""
    a, b = arguments[0], arguments[-1]
    if call.function == "factorial":
        return functions.factorial(a)
    if call.function == "binomial" and b.is_constant and b.constant in range(MAX_WEIGHT_DEGREE + 1):
        steps = [add([(a, fmpq(1, step + 1))], fmpq(-step, step + 1)) for step in range(int(b.constant.p))]
        return functions.times(*steps)
    if call.function == "binomial":
        above, below = a, (b, functions.minus(a, b))
    elif call.function == "Catalan":
        above, below = functions.scaled(a, 2), (a, functions.plus(a, functions.ONE))
    else:
        raise InputError(f"{call.function} cannot take the index of an infinite sum or product")
    return functions.over(functions.factorial(above), functions.times(*map(functions.factorial, below)))


def _endless(scope: Scope, tree: Repeated) -> Node:
    below, above = infinity_sign(tree.low), infinity_sign(tree.high)
    if below > 0 or above < 0:
        raise Misreading("this range runs backwards; put its smaller end first", tree.at)
    low, high = (None if sign else scope.node(end) for end, sign in ((tree.low, below), (tree.high, above)))
    if low is not None:
        return _from(scope, tree, 1, low, high)
    if high is not None:
        return _from(scope, tree, -1, functions.scaled(high, -1), None)
    halves = _from(scope, tree, 1, functions.ZERO, None), _from(scope, tree, -1, functions.ONE, None)
    return functions.plus(*halves) if tree.operator == "Sum" else functions.times(*halves)


def _from(scope: Scope, tree: Repeated, sign: int, first: Node, last: Node | None) -> Node:
    with scope.symbol(tree, sign) as counter:
        term = scope.node(tree.body)
    build = functions.big_sum if tree.operator == "Sum" else functions.big_product
    return _placed(scope, tree.at, lambda: build(term, counter, first, last))


def _placed(scope: Scope, at: int, build: Callable[[], Node]) -> Node:
    """Its new nodes are noted with their place, for the message if one proves not to be analytic."""
    try:
        node = build()
    except ZeroDivisionError:
        raise Misreading("this divides by zero", at) from None
    except InputError as error:
        raise Misreading(str(error), at) from None
    pending = [node]
    while pending:
        if (part := pending.pop()) not in scope.places and not part.is_rational:
            scope.places[part] = at
            pending += part.children
    return node
