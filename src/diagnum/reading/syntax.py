"""A function as it was written: a tree in the user's order, with sums and products over an index kept compact."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .keywords import ELEMENTARY

NOWHERE = -1  # the place of what did not come from text


class Misreading(Exception):
    """Bad input at offset `at` of the text. `read_problem` turns it into an InputError that shows the place."""

    def __init__(self, cause: str, at: int = NOWHERE) -> None:
        super().__init__(cause, at)
        self.cause = cause
        self.at = at


class Number(NamedTuple):
    """A whole number that is not negative."""

    value: int


class Variable(NamedTuple):
    """Each subscript is literal text, or an expression in indices."""

    stem: str
    subscripts: tuple[str | Tree, ...] = ()
    at: int = NOWHERE


class Index(NamedTuple):
    letter: str
    at: int = NOWHERE


class Sum(NamedTuple):
    parts: list[tuple[Tree, int]]  # (term, 1 to add or -1 to subtract)
    at: int = NOWHERE


class Product(NamedTuple):
    parts: list[tuple[Tree, int]]  # (factor, 1 to multiply or -1 to divide)
    at: int = NOWHERE


class Power(NamedTuple):
    base: Tree
    exponent: Tree
    at: int = NOWHERE


class Call(NamedTuple):
    function: str  # by its name in `keywords`
    arguments: tuple[Tree, ...]
    at: int = NOWHERE


class Repeated(NamedTuple):
    operator: str  # "Sum" or "Product"
    letter: str
    low: Tree
    high: Tree
    body: Tree
    at: int = NOWHERE


class Constant(NamedTuple):
    name: str  # "Pi" or "oo"
    at: int = NOWHERE


class Coefficient(NamedTuple):
    """[monomial] body. Without a monomial it is the constant term in all the variables."""

    monomial: Tree | None
    body: Tree
    at: int = NOWHERE


Tree = Number | Variable | Index | Sum | Product | Power | Call | Repeated | Constant | Coefficient

EULER = Call("exp", (Number(1),))
INFINITY = Constant("oo")
GAP = Index("...")  # stands among the parts of a sum or product until the ellipsis is filled in


def joined(factors: Product) -> Tree:
    return factors.parts[0][0] if len(factors.parts) == 1 and factors.parts[0][1] > 0 else factors


def infinity_sign(tree: Tree) -> int:
    """1 for oo, -1 for -oo, and otherwise 0."""
    if isinstance(tree, Sum) and len(tree.parts) == 1:
        return tree.parts[0][1] * infinity_sign(tree.parts[0][0])
    return int(isinstance(tree, Constant) and tree.name == INFINITY.name)


def integer(value: int) -> Tree:
    return Number(value) if value >= 0 else Sum([(Number(-value), -1)])


def ratio(numerator: int, denominator: int) -> Tree:
    if denominator == 1:
        return integer(numerator)
    size = Product([(Number(abs(numerator)), 1), (Number(denominator), -1)])
    return size if numerator >= 0 else Sum([(size, -1)])


def branches(tree: Tree) -> list[Tree]:
    if isinstance(tree, Variable):
        return [subscript for subscript in tree.subscripts if not isinstance(subscript, str)]
    if isinstance(tree, (Sum, Product)):
        return [part for part, _ in tree.parts]
    if isinstance(tree, Power):
        return [tree.base, tree.exponent]
    if isinstance(tree, Repeated):
        return [tree.low, tree.high, tree.body]
    if isinstance(tree, Coefficient):
        return [tree.body] if tree.monomial is None else [tree.monomial, tree.body]
    return list(tree.arguments) if isinstance(tree, Call) else []


def walk(tree: Tree) -> Iterator[Tree]:
    pending = [tree]
    while pending:
        tree = pending.pop()
        yield tree
        pending += branches(tree)


def mentions(tree: Tree, letter: str) -> bool:
    return any(isinstance(part, Index) and part.letter == letter for part in walk(tree))


def is_plainly_whole(tree: Tree) -> bool:
    """Whether it has no division, root or constant that could make a fraction of whole indices."""
    if isinstance(tree, Call) and tree.function in ("floor", "ceiling"):
        return True
    if isinstance(tree, Product) and any(side < 0 for _, side in tree.parts):
        return False
    if isinstance(tree, Power) and isinstance(tree.exponent, Sum) and all(sign < 0 for _, sign in tree.exponent.parts):
        return False
    if isinstance(tree, (Constant, Coefficient)) or (isinstance(tree, Call) and tree.function in ELEMENTARY):
        return False
    return all(map(is_plainly_whole, branches(tree)))


def counts_with(tree: Tree, name: str) -> bool:
    """Whether a variable of this name stands where a whole number belongs: in an exponent, a range or a binomial."""
    for part in walk(tree):
        if isinstance(part, Power):
            counts = [part.exponent]
        elif isinstance(part, Repeated):
            counts = [part.low, part.high]
        else:
            counts = list(part.arguments) if isinstance(part, Call) and part.function not in ELEMENTARY else []
        if any(isinstance(leaf, Variable) and leaf[:2] == (name, ()) for count in counts for leaf in walk(count)):
            return True
    return False
