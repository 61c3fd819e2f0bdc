"""Generating functions that are not power series as they stand, restated as the sequence that is asked for."""

from __future__ import annotations

from fractions import Fraction

from ...errors import InputError
from ...problem import Problem
from ..names import parse_name
from ..statements import Statement
from ..syntax import Call, Coefficient, Index, Power, Product, Repeated, Sum, Tree, Variable, integer, joined, walk
from .problems import sequence_problem


def as_a_sequence(statement: Statement, names: list[str], direction: tuple[Fraction, ...]) -> Problem:
    taken = {
        *[parse_name(name)[0] for name in names],
        *[part.letter for part in walk(statement.tree) if isinstance(part, Repeated)],
    }
    index = Index(next((letter for letter in "nmkjli" if letter not in taken), ""))
    if not index.letter:
        raise InputError("no letter is left for the index of the sequence; rename the variable n")
    exponents = [_multiple(entry, index) for entry in direction]
    powers: list[tuple[Tree, int]] = [
        (Power(Variable(*parse_name(x)), e), 1) for x, e in zip(names, exponents, strict=True)
    ]
    tree: Tree = Coefficient(joined(Product(powers)), statement.tree)
    if statement.meaning == "exponential":
        if len(names) > 1:
            raise InputError(
                "an exponential generating function of several variables is ambiguous: write its factorials, as in "
                "n! * [x^n y^n] F or n!^2 * [x^n y^n] F"
            )
        tree = Product([(Call("factorial", (exponents[0],)), 1), (tree, 1)])
    declared = statement.declared or {name: name for name in names}
    return sequence_problem(statement._replace(tree=tree, meaning="sequence", subject=index.letter, declared=declared))


def _multiple(entry: Fraction, index: Index) -> Tree:
    if not entry:
        return integer(0)
    parts: list[tuple[Tree, int]] = [(integer(abs(entry.numerator)), 1)] * (abs(entry.numerator) > 1)
    size = joined(Product([*parts, (index, 1), *[(integer(entry.denominator), -1)] * (entry.denominator > 1)]))
    return size if entry > 0 else Sum([(size, -1)])
