"""From what the user gave to a Problem: characters, tokens, a tree, and then the expression graph.

Input is parsed, never evaluated as code.
"""

from __future__ import annotations

from ..algebra.origin import as_power_series, values_at_origin
from ..errors import InputError
from ..limits import MAX_CANCELLED_VARIABLES, MAX_LENGTH
from ..problem import Problem
from ..quoting import pointing_at, quoted
from .characters import plain_characters
from .cursor import TOO_DEEP
from .directions import listing, read_direction
from .evaluation import Evaluator
from .margins import find_margins
from .names import declared_names, natural_key
from .parser import Parser
from .spelling import spell
from .syntax import NOWHERE, Misreading, Tree
from .tokens import Scanner, find_heading

__all__ = ["read_problem"]


def read_problem(function: object, direction: object = None, variables: object = None) -> Problem:
    """Read a function, its direction and the order of its variables. Raises InputError."""
    try:
        return _read(function, direction, {} if variables is None else declared_names(variables))
    except Misreading as error:
        place = f" {pointing_at(function, error.at)}" if isinstance(function, str) and error.at != NOWHERE else ""
        message = error.cause + place
    except RecursionError:
        message = TOO_DEEP
    raise InputError(message)  # out here it holds no deep traceback, which Dask could not pickle


def _read(function: object, direction: object, declared: dict[str, str]) -> Problem:
    tree, listed, warnings = _tree(function, declared)
    evaluator = Evaluator(in_text=isinstance(function, str))
    found = evaluator.variables(tree)
    names = list(declared) or sorted(found, key=natural_key)
    for name, at in found.items() if declared else ():
        if name not in declared:
            raise Misreading(f"{quoted(name)} is not among the variables given ({listing(names)})", at)
    node = evaluator.graph(tree, names)
    if not names:
        raise InputError("the function has no variables")
    entries = read_direction(direction, names)
    if unused := [name for name in names if name not in found]:
        warnings.append(f"The function does not contain {listing(unused)}.")
    if not declared:
        if listed and listed != names and (set(listed) != set(names) or len(set(entries)) > 1):
            warnings.append(
                f"The variables were taken as {listing(names)}, not as {listing(listed)}. List them to choose."
            )
        if isinstance(function, str):
            warnings += _doubtful_names(found)
    shown = tuple(declared.values() or names)
    if len(names) <= MAX_CANCELLED_VARIABLES:
        node = as_power_series(node, len(names))
    elif values_at_origin(node) is None:
        raise InputError(
            "the function divides by something that vanishes at the origin; either it is not a power series there, or "
            f"that division must be cancelled by hand, as there are more than {MAX_CANCELLED_VARIABLES} variables"
        )
    return Problem(node, shown, entries, spell(tree), tuple(warnings))


def _tree(function: object, declared: dict[str, str]) -> tuple[Tree, list[str], list[str]]:
    """The tree, the variables that a heading or a polynomial ring lists, and the warnings so far."""
    if not isinstance(function, str):
        from .objects import Converter

        converter = Converter()
        return converter.tree(function), converter.listed, []
    if len(function) > MAX_LENGTH:
        raise InputError(f"the function is longer than {MAX_LENGTH:,} characters, which is the limit")
    text = plain_characters(function)
    start, end = find_margins(text, function)
    start, name, listed = find_heading(text[:end], start)
    parser = Parser(Scanner(text, start, end, declared or listed))
    tree = parser.parse()
    for kind, value, at in parser.tokens if name else ():
        if kind == "name" and value[0] + "".join(value[1]) == name.replace("_", ""):
            raise Misreading(f"{quoted(name)} stands on both sides of '='; give a function, not an equation", at)
    return tree, listed, parser.warnings


def _doubtful_names(found: dict[str, int]) -> list[str]:
    if "I" in found:
        return ["I was read as a variable, not as the imaginary unit."]
    for name in found:  # copying from a PDF turns x² into x2
        if len(name) == 2 and name[1] in "23456789" and name[0] in found and name[0] + "1" not in found:
            return [f"{name} was read as a variable of its own. For a power, write {name[0]}^{name[1]}."]
    return []
