"""Symmetry as a fact about one polynomial, and the check that a certificate is about given ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ...algebra.graph import Node, variables_of
from ...algebra.symmetry import is_symmetric, on_the_line
from .anchors import Anchor


@dataclass(frozen=True)
class Symmetry:
    """`function` is symmetric in `dimension` variables, and `line` is its restriction to x₁ = … = x_d.

    It says nothing of a function with the same zeros, or of the same one with some signs changed.
    """

    function: Node
    dimension: int
    line: Node


_lines: WeakKeyDictionary[Node, dict[int, Node | None]] = WeakKeyDictionary()


def symmetry_of(function: Node, direction: Sequence[int]) -> Symmetry | None:
    """The proof of symmetry. It is of use only on the main diagonal, in several variables."""
    dimension = len(direction)
    if dimension == 1 or len(variables_of(function)) < dimension or len(set(direction)) > 1:
        return None
    known = _lines.setdefault(function, {})
    if dimension not in known:
        known[dimension] = on_the_line(function) if is_symmetric(function, dimension) else None
    line = known[dimension]
    return None if line is None else Symmetry(function, dimension, line)


def is_critical_on(anchor: Anchor, functions: Sequence[Node], direction: Sequence[int]) -> bool:
    """Whether the anchor's certificate is about these very functions and this direction."""
    system = anchor.certificate.system
    if anchor.copies == 1:
        return system.factors == tuple(functions) and system.direction == tuple(direction)
    symmetry = symmetry_of(functions[0], direction) if len(functions) == 1 else None
    is_along = anchor.copies == len(direction) and system.direction == (sum(direction),)
    return symmetry is not None and is_along and system.factors == (symmetry.line,)
