"""Indices taken out of exponents, where they stand inside exp, a root or a product: exp(n*x) is exp(x)^n."""

from __future__ import annotations

from collections.abc import Collection

from ..syntax import (
    Call,
    Index,
    Misreading,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    Variable,
    joined,
    mentions,
    ratio,
)
from .terms import untranslatable

Split = dict[str, Tree]  # by the letter of an index, with "" for the part that has none

_ROOTS = {"sqrt": 2, "cbrt": 3}


def as_powers(tree: Tree, letters: Collection[str]) -> Split:
    """Functions free of these indices, whose powers by them multiply to the tree."""
    if _is_free(tree, letters):
        return {"": tree}
    if isinstance(tree, Product):
        grouped: dict[str, list[tuple[Tree, int]]] = {}
        for factor, side in tree.parts:
            for letter, base in as_powers(factor, letters).items():
                grouped.setdefault(letter, []).append((base, side))
        return {letter: joined(Product(parts, tree.at)) for letter, parts in grouped.items()}
    if isinstance(tree, Power) and _is_free(tree.base, letters):
        return {
            letter: Power(tree.base, part, tree.at) for letter, part in _linear(tree.exponent, letters, tree).items()
        }
    if isinstance(tree, Power) and _is_free(tree.exponent, letters):
        return {letter: tree._replace(base=base) for letter, base in as_powers(tree.base, letters).items()}
    if isinstance(tree, Call) and tree.function == "exp":
        parts = _linear(tree.arguments[0], letters, tree)
        return {letter: tree._replace(arguments=(part,)) for letter, part in parts.items()}
    if isinstance(tree, Call) and tree.function in _ROOTS:
        return as_powers(Power(tree.arguments[0], ratio(1, _ROOTS[tree.function]), tree.at), letters)
    if isinstance(tree, Repeated) and tree.operator == "Product" and _has_fixed_range(tree, letters):
        return {letter: tree._replace(body=base) for letter, base in as_powers(tree.body, letters).items()}
    if isinstance(tree, Variable):
        raise Misreading("recurrences and unknown functions of n are not read; write the formula out", tree.at)
    raise untranslatable(tree, "n and the indices may stand in exponents, binomials, factorials and polynomials only")


def _linear(tree: Tree, letters: Collection[str], source: Tree) -> Split:
    if _is_free(tree, letters):
        return {"": tree}
    if isinstance(tree, Index):
        return {tree.letter: Number(1)}
    if isinstance(tree, Sum):
        grouped: dict[str, list[tuple[Tree, int]]] = {}
        for term, sign in tree.parts:
            for letter, part in _linear(term, letters, source).items():
                grouped.setdefault(letter, []).append((part, sign))
        return {letter: Sum(parts, tree.at) for letter, parts in grouped.items()}
    if isinstance(tree, Product):
        moving = [(factor, side) for factor, side in tree.parts if not _is_free(factor, letters)]
        fixed = [(factor, side) for factor, side in tree.parts if _is_free(factor, letters)]
        if len(moving) == 1 and moving[0][1] > 0:
            parts = _linear(moving[0][0], letters, source)
            return {letter: Product([(part, 1), *fixed], tree.at) for letter, part in parts.items()}
    if isinstance(tree, Repeated) and tree.operator == "Sum" and _has_fixed_range(tree, letters):
        return {letter: tree._replace(body=part) for letter, part in _linear(tree.body, letters, source).items()}
    raise untranslatable(source, "an exponent must be linear in n and the indices")


def _is_free(tree: Tree, letters: Collection[str]) -> bool:
    return not any(mentions(tree, letter) for letter in letters)


def _has_fixed_range(tree: Repeated, letters: Collection[str]) -> bool:
    return _is_free(tree.low, letters) and _is_free(tree.high, letters)
