"""`diagnum equation`: the algebraic equation of a diagonal in two variables."""

from __future__ import annotations

from typing import Any

from ..reading import read_problem
from ..report.equation import Equation
from ..studies.algebraic_equation import algebraic_equation
from .timeouts import timed


@timed
def equation(function: Any, direction: Any = None, variables: Any = None, *, timeout: float | None = None) -> Equation:
    """The minimal algebraic equation of the generating function of f[direction·n].

    The function is rational in two variables, or algebraic in one.
    """
    return algebraic_equation(read_problem(function, direction, variables))
