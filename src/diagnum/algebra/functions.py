"""The nodes that are not rational: elementary functions, fractional powers, and sums and products over an index.

Each stands for the germ at the origin that is real on the real axes, on the principal branch there. That such a germ
exists is checked afterwards, by `analytic.origin`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from ..errors import InputError
from ..limits import MAX_DEGREE, MAX_WRITTEN_OUT
from .graph import Kind, Node, add, constant, interned, multiply
from .walks import ordered, variables_of

ZERO, ONE = constant(0), constant(1)
BIG = (Kind.BIG_SUM, Kind.BIG_PRODUCT)
_AT_ZERO = {"exp": ONE, "sin": ZERO, "cos": ONE, "sinh": ZERO, "cosh": ONE, "asin": ZERO, "atan": ZERO}
PRIMITIVES = (*_AT_ZERO, "log")  # the labels of Kind.FUNCTION
_AT_ZERO |= {"exprel": ONE, "i": ZERO}  # (exp(u) - 1)/u and i·u, which only `analytic` makes and meets
_MOST_FACTORIAL = 50_000
_HALF = fmpq(1, 2)


class NotAnalytic(InputError):
    """The function is no real power series because of `node`. That is None if the node could not even be built."""

    def __init__(self, message: str, node: Node | None = None) -> None:
        super().__init__(message)
        self.node = node

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, self.args


class _Special(Node):
    __slots__ = ()

    def remade(self, children: Sequence[Node], constant: fmpq | None = None) -> Node:
        """The children of a root must keep their values at the origin."""
        kind, number = self.kind, self.constant if constant is None else constant
        if kind is Kind.FUNCTION:
            return _primitive(self.label, children[0])
        if kind in (Kind.POWER, Kind.RAISED):
            return power(children[0], number if kind is Kind.POWER else children[1])
        if kind is Kind.FACTORIAL:
            return factorial(children[0])
        if kind in BIG:
            return _big(kind, *Range(*children))
        if kind is Kind.ROOT and all(child.is_constant for child in children):
            return add([], number)
        return special(kind, children, number, self.label)


def special(kind: Kind, children: Sequence[Node], number: fmpq | int = 0, label: Any = None) -> Node:
    """A node exactly as described. The functions below check and simplify before they call this."""
    text = f"{number} {label}"

    def make() -> Node:
        rank = hash((int(kind), *text.encode(), *[child.rank for child in children]))
        node = _Special(kind, tuple([(child, 1) for child in children]), fmpq(number), rank)
        node.label, node.is_rational = label, False
        node.indices = 1 << label if kind is Kind.INDEX else 0
        for child in children:
            node.indices |= child.indices
        if kind in BIG:
            node.indices &= ~children[1].indices
        return node

    return interned((kind, text, tuple(children)), make)


def plus(*terms: Node) -> Node:
    return add([(term, 1) for term in terms])


def minus(left: Node, right: Node) -> Node:
    return add([(left, 1), (right, -1)])


def times(*factors: Node) -> Node:
    return multiply([(factor, 1) for factor in factors])


def over(above: Node, below: Node) -> Node:
    return multiply([(above, 1), (below, -1)])


def scaled(node: Node, factor: fmpq | int) -> Node:
    return add([(node, factor)])


def _root_of_number(base: fmpq, exponent: fmpq) -> Node:
    """A rational number times powers between 0 and 1 of primes, so that √8/√2 is 2. Large factors stay whole."""
    if base < 0:
        raise NotAnalytic("a fractional power of a negative number is not real")
    if not base:
        return multiply([(ZERO, int(exponent.p))])
    factors = []
    for whole, side in ((base.p, 1), (base.q, -1)):
        for prime, order in whole.factor_smooth(16) if whole.bit_length() < 2000 else [(whole, 1)]:
            total = exponent * order * side
            if total.q < prime.bit_length() and (root := prime.root(int(total.q))) ** total.q == prime:
                prime, total = root, fmpq(total.p)
            factors.append((constant(fmpq(prime)), int(total.floor())))
            if total.q != 1:
                factors.append((special(Kind.POWER, [constant(fmpq(prime))], total - total.floor()), 1))
    return multiply(factors)


def power(base: Node, exponent: Node | fmpq | int) -> Node:
    """base^exponent, for any exponent. Raises ZeroDivisionError for a negative power of the constant 0."""
    if isinstance(exponent, Node):
        if base is ONE:
            return ONE
        if base is E:
            return apply("exp", exponent)
        if exponent.indices and not variables_of(exponent):
            return special(Kind.RAISED, [base, exponent])
        if not exponent.is_constant:
            return apply("exp", times(exponent, apply("log", base)))
        exponent = exponent.constant
    exponent = fmpq(exponent)
    if exponent.q == 1:
        return multiply([(base, int(exponent.p))])
    if max(abs(exponent), exponent.q) > MAX_DEGREE:
        raise InputError(f"a fractional exponent and its denominator may be at most {MAX_DEGREE:,}")
    if base.is_constant:
        return _root_of_number(base.constant, exponent)
    if base.kind is Kind.POWER and abs(base.constant) < 1:
        return power(base.children[0], base.constant * exponent)
    return special(Kind.POWER, [base], exponent)


def _primitive(name: str, argument: Node) -> Node:
    if name == "log":
        if argument.is_constant and argument.constant <= 0:
            raise NotAnalytic("the logarithm needs a positive number")
        if argument.kind is Kind.FUNCTION and argument.label == "exp":
            return argument.children[0]
        return ZERO if argument is ONE else special(Kind.FUNCTION, [argument], label=name)
    if argument is ZERO:
        return _AT_ZERO[name]
    if name == "exp":
        is_multiple = argument.kind is Kind.SUM and len(argument.parts) == 1 and not argument.constant
        inner, weight = argument.parts[0] if is_multiple else (argument, 1)
        if inner.kind is Kind.FUNCTION and inner.label == "log" and not variables_of(inner):
            return power(inner.children[0], weight)
    return special(Kind.FUNCTION, [argument], label=name)


E = _primitive("exp", ONE)
PI = scaled(_primitive("atan", ONE), 4)


def _quotient(above: str | None, below: str) -> Callable[[Node], Node]:
    return lambda u: over(_primitive(above, u) if above else ONE, _primitive(below, u))


def _area(u: Node, sign: int) -> Node:
    return _primitive("log", plus(u, power(add([(times(u, u), 1)], sign), _HALF)))


_DERIVED: dict[str, Callable[[Node], Node]] = {
    "sqrt": lambda u: power(u, _HALF),
    "cbrt": lambda u: power(u, fmpq(1, 3)),
    "tan": _quotient("sin", "cos"),
    "cot": _quotient("cos", "sin"),
    "sec": _quotient(None, "cos"),
    "csc": _quotient(None, "sin"),
    "tanh": _quotient("sinh", "cosh"),
    "coth": _quotient("cosh", "sinh"),
    "sech": _quotient(None, "cosh"),
    "csch": _quotient(None, "sinh"),
    "acos": lambda u: minus(scaled(PI, _HALF), _primitive("asin", u)),
    "asinh": lambda u: _area(u, 1),
    "acosh": lambda u: _area(u, -1),
    "atanh": lambda u: scaled(minus(_primitive("log", plus(ONE, u)), _primitive("log", minus(ONE, u))), _HALF),
}
FUNCTION_NAMES = (*PRIMITIVES, *_DERIVED)


def apply(name: str, argument: Node) -> Node:
    """One of FUNCTION_NAMES. Those that are not PRIMITIVES are written in terms of these."""
    return _DERIVED[name](argument) if name in _DERIVED else _primitive(name, argument)


def index(depth: int) -> Node:
    """The index of a sum or product that stands inside `depth` others."""
    return special(Kind.INDEX, [], label=depth)


def _whole(node: Node, what: str) -> int:
    if not node.is_constant or node.constant.q != 1:
        raise InputError(f"{what} must be a whole number")
    return int(node.constant.p)


def factorial(argument: Node) -> Node:
    if argument.indices and not variables_of(argument):
        return special(Kind.FACTORIAL, [argument])
    if not 0 <= (number := _whole(argument, "the argument of a factorial")) <= _MOST_FACTORIAL:
        raise InputError(f"the argument of a factorial must lie between 0 and {_MOST_FACTORIAL:,}")
    return constant(fmpq(fmpz.fac_ui(number)))


class Range(NamedTuple):
    """The children of a big sum or product."""

    term: Node
    counter: Node
    first: Node
    last: Node | None = None


def _big(kind: Kind, term: Node, counter: Node, first: Node | int, last: Node | None) -> Node:
    first = first if isinstance(first, Node) else constant(first)
    ends = [first] if last is None else [first, last]
    for end in ends:
        if not end.indices or variables_of(end):
            _whole(end, "each end of a sum or product")
    if term is (ZERO if kind is Kind.BIG_SUM else ONE):
        return term
    if last is None or first.indices or last.indices:
        return special(kind, [term, counter, *ends])
    values = range(int(first.constant.p), int(last.constant.p) + 1)
    if last.constant - first.constant > MAX_WRITTEN_OUT:
        raise InputError(f"a sum or product may have at most {MAX_WRITTEN_OUT:,} terms")
    return (plus if kind is Kind.BIG_SUM else times)(*[at_index(term, counter, constant(k)) for k in values])


def big_sum(term: Node, counter: Node, first: Node | int, last: Node | None = None) -> Node:
    """Σ term for counter = first, first + 1, …, up to `last` or for ever. The ends may depend on outer indices."""
    return _big(Kind.BIG_SUM, term, counter, first, last)


def big_product(term: Node, counter: Node, first: Node | int, last: Node | None = None) -> Node:
    return _big(Kind.BIG_PRODUCT, term, counter, first, last)


def at_index(root: Node, counter: Node, value: Node) -> Node:
    """The node with `value` in place of an index, wherever that is free."""
    image = {counter: value}

    def visit(node: Node) -> Node:
        if node not in image:
            is_free = node.indices & counter.indices
            image[node] = node.remade([visit(child) for child in node.children]) if is_free else node
        return image[node]

    return visit(root)


def term_at(node: Node, k: int) -> Node:
    """One term of a big sum or product."""
    return at_index(node.children[0], node.children[1], constant(k))


def outside_ranges(*roots: Node) -> list[Node]:
    """As `ordered`, but without what stands inside big sums and products."""
    done: dict[Node, None] = {}
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, ready = stack.pop()
        if ready or node.kind in BIG:
            done[node] = None
        elif node not in done:
            stack += [(node, True), *[(child, False) for child in node.children]]
    return list(done)


def is_algebraic(root: Node) -> bool:
    """Whether the graph has only rational operations, fractional powers and roots of equations."""
    return all(node.kind <= Kind.PRODUCT or node.kind in (Kind.POWER, Kind.ROOT) for node in ordered(root))
