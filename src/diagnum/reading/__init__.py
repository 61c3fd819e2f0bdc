"""From what the user gave to a Problem: characters, tokens, a tree, and then the expression graph.

Input is parsed, never evaluated as code.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ..errors import InputError
from ..problem import Problem
from ..quoting import pointing_at
from .functions import function_problem, names_of, plain_problem
from .names import declared_names
from .statements import Statement
from .syntax import NOWHERE, Misreading

__all__ = ["read_problem", "typed_variables"]

Result = TypeVar("Result")


def read_problem(function: object, direction: object = None, variables: object = None) -> Problem:
    """Read a function or a sequence, its direction and the order of its variables. Raises InputError."""
    if variables is None and type(function) is str and (plain := _unless_too_deep(function, direction)):
        return plain

    def read(statement: Statement) -> Problem:
        if statement.meaning == "sequence":
            from .sequences.problems import sequence_problem

            return sequence_problem(statement, direction)
        return function_problem(statement, direction)

    return _with_places(read, function, variables)


def _unless_too_deep(text: str, direction: object) -> Problem | None:
    try:
        return plain_problem(text, direction)
    except RecursionError:
        return None


def typed_variables(function: object, variables: object = None) -> tuple[str, ...]:
    """The variables that a direction refers to, in order. A translation may put others in the problem."""

    def read(statement: Statement) -> tuple[str, ...]:
        if statement.meaning == "sequence":
            raise InputError("a formula for a(n) has no direction to choose; give a generating function")
        return tuple(statement.declared.values() or names_of(statement)[0])

    return _with_places(read, function, variables)


def _with_places(read: Callable[[Statement], Result], function: object, variables: object) -> Result:
    from .classification import read_statement  # plain text needs no parser
    from .cursor import TOO_DEEP

    try:
        return read(read_statement(function, {} if variables is None else declared_names(variables)))
    except Misreading as error:
        place = f" {pointing_at(function, error.at)}" if isinstance(function, str) and error.at != NOWHERE else ""
        message = error.cause + place
    except RecursionError:
        message = TOO_DEEP
    raise InputError(message)  # out here it holds no deep traceback, which Dask could not pickle
