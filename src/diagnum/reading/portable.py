"""A function as text, which can go to another process and be recognised in a later run."""

from __future__ import annotations

from . import read_problem


def as_text(function: object, variables: object) -> str:
    """Text that reads as the function does, in every direction. Raises InputError."""
    if isinstance(function, str):
        return function
    problem = read_problem(function, None, variables)
    if problem.translation is not None:  # its reading holds one direction, and its variables are not the user's
        return str(function)
    if " = " in problem.reading:  # an equation
        return problem.reading
    # A heading keeps long names whole, and leaves their order open.
    return f"F({', '.join(problem.variables)}) = {problem.reading}"
