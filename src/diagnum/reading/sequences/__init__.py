"""Sequences as people write them, translated to diagonals."""

from __future__ import annotations

from ...errors import InputError
from ...problem import Problem
from ..statements import Statement


def sequence_problem(statement: Statement, direction: object) -> Problem:
    raise InputError("a formula for a(n) is not read; give a generating function")
