"""A generating function's statement to a Problem: its variables, its direction, and whether it is a power series."""

from __future__ import annotations

from ..errors import InputError
from ..problem import Problem
from ..quoting import quoted
from .directions import listing, read_direction
from .doubts import checked_series, doubtful_names
from .evaluation import Evaluator
from .names import natural_key
from .spelling import spell
from .statements import Statement
from .syntax import Misreading


def names_of(statement: Statement) -> tuple[list[str], dict[str, int], Evaluator]:
    """The variables in order, the place of each that occurs, and the evaluator that found them."""
    declared = statement.declared
    evaluator = Evaluator(statement.in_text, declared or statement.listed)
    found = evaluator.variables(statement.tree)
    if statement.subject:
        del found[statement.subject]
    names = list(declared) or sorted(found, key=natural_key)
    for name, at in found.items() if declared else ():
        if name not in declared:
            raise Misreading(f"{quoted(name)} is not among the variables given ({listing(names)})", at)
    return names, found, evaluator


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
    warnings = statement.warnings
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
    is_negative = direction is not None and min(entries) < 0
    if is_negative or statement.meaning == "exponential" or evaluator.divides_by_variables:
        from .sequences.disguises import translated_function

        if (problem := translated_function(statement, evaluator, node, names, entries)) is not None:
            return problem
    shown = tuple(statement.declared.values() or names)
    return Problem(checked_series(node, len(names), evaluator), shown, entries, reading, tuple(warnings))
