"""Generating functions that are not power series as they stand."""

from __future__ import annotations

from fractions import Fraction

from ...algebra.graph import Node
from ...errors import InputError
from ...problem import Problem
from ..evaluation import Evaluator
from ..statements import Statement


def translated_function(
    statement: Statement, evaluator: Evaluator, node: Node, names: list[str], direction: tuple[Fraction, ...]
) -> Problem | None:
    if statement.meaning == "exponential":
        raise InputError("an exponential generating function is not supported")
    for name, entry in zip(names, direction, strict=True):
        if entry < 0:
            raise InputError(f"the direction's entry for {name} is negative; entries must be positive or zero")
    return None
