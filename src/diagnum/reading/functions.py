"""A generating function's statement to a Problem: its variables, its direction, and whether it is a power series."""

from __future__ import annotations

from ..algebra.graph import Node
from ..algebra.origin import divides_by_negative_powers
from ..errors import InputError
from ..problem import Problem
from ..quoting import quoted
from .directions import listing, read_direction
from .doubts import checked_series, doubtful_names
from .evaluation import Evaluator
from .names import natural_key
from .plain import read_plain
from .spelling import spell
from .statements import Statement
from .syntax import Misreading


def names_of(statement: Statement) -> tuple[list[str], dict[str, int], Evaluator]:
    """The variables in order, the place of each that occurs, and the evaluator that found them."""
    declared = statement.declared
    evaluator = Evaluator(statement.in_text, declared or statement.listed)
    found = evaluator.variables(statement.tree)
    if statement.subject and found.pop(statement.subject, None) is None:
        raise InputError("this equation has no unknown function, as A(x) is in A(x) = 1 + x*A(x)^2")
    names = list(declared) or _in_order(found)
    for name, at in found.items() if declared else ():
        if name not in declared:
            raise Misreading(f"{quoted(name)} is not among the variables given ({listing(names)})", at)
    return names, found, evaluator


def _in_order(names: dict[str, int]) -> list[str]:
    letters = "".join(names)
    return sorted(names, key=None if len(letters) == len(names) and letters.islower() else natural_key)


def function_problem(statement: Statement, direction: object) -> Problem:
    names, found, evaluator = names_of(statement)
    if statement.meaning == "equation":
        from .equations import solution, spell_equation

        node, reading = solution(statement, evaluator, names), spell_equation(statement, names)
    else:
        node, reading = evaluator.graph(statement.tree, names), spell(statement.tree)
    if not names:
        raise InputError("the function has no variables")
    entries = read_direction(direction, names)
    warnings = list(statement.warnings)
    if unused := [name for name in names if name not in found]:
        warnings.append(f"The function does not contain {listing(unused)}.")
    if not statement.declared:
        listed = list(statement.listed)
        if listed and listed != names and (set(listed) != set(names) or len(set(entries)) > 1):
            warnings.append(
                f"The variables were taken as {listing(names)}, not as {listing(listed)}. List them to choose."
            )
        if statement.in_text:
            warnings += doubtful_names({name: at for name, at in found.items() if name not in listed}, node)
    series = _unless_laurent(node, len(names), evaluator, warnings)
    if series is None or statement.meaning == "exponential":
        from .sequences.disguises import as_a_sequence

        return as_a_sequence(statement._replace(warnings=warnings), names, entries)
    for name, entry in zip(names, entries, strict=True) if direction is not None else ():
        if entry < 0:
            raise InputError(f"the direction's entry for {name} is negative, but the function has no negative powers")
    return Problem(series, tuple(statement.declared.values() or names), entries, reading, tuple(warnings))


def plain_problem(text: str, direction: object) -> Problem | None:
    """The same problem sooner, or None unless the text is a power series in the plainest spelling."""
    if (plain := read_plain(text)) is None:
        return None
    entries, warnings = read_direction(direction, plain.names), doubtful_names(plain.found, plain.node)
    try:
        series = _unless_laurent(plain.node, len(plain.names), plain.evaluator, warnings)
    except Misreading:  # only the parser knows the place
        return None
    if series is None or (direction is not None and any(entry.numerator < 0 for entry in entries)):
        return None
    return Problem(series, tuple(plain.names), entries, plain.spelling, tuple(warnings))


def _unless_laurent(node: Node, dimension: int, evaluator: Evaluator, warnings: list[str]) -> Node | None:
    """The power series, or None for a series with negative powers."""
    if not evaluator.divides_by_variables:
        return checked_series(node, dimension, evaluator)
    try:
        series = checked_series(node, dimension, evaluator)
    except Misreading:
        from .sequences.laurent import is_laurent_series

        if not is_laurent_series(node):
            raise
        return None
    if not node.is_rational or divides_by_negative_powers(node):
        from .sequences.laurent import expansion_warnings

        warnings += expansion_warnings(node)
    return series
