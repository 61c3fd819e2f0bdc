"""Symmetry as a fact about one polynomial, and the check that a certificate is about given ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...algebra.graph import Node
from ...algebra.symmetry import is_symmetric, on_the_line
from ...algebra.walks import variables_of
from .anchors import Anchor

_verdicts: WeakKeyDictionary[Node, dict[int, bool]] = WeakKeyDictionary()
_lines: WeakKeyDictionary[Node, Node] = WeakKeyDictionary()


class Symmetry(NamedTuple):
    """`function` is symmetric in `dimension` variables.

    It says nothing of a function with the same zeros, or of the same one with some signs changed.
    """

    function: Node
    dimension: int

    @property
    def line(self) -> Node:
        """The function's restriction to x₁ = … = x_d."""
        if self.function not in _lines:
            _lines[self.function] = on_the_line(self.function)
        return _lines[self.function]


def symmetry_of(function: Node, direction: Sequence[int]) -> Symmetry | None:
    """The proof of symmetry. It is of use only on the main diagonal, in several variables."""
    dimension = len(direction)
    if dimension == 1 or len(set(direction)) > 1:
        return None
    known = _verdicts.setdefault(function, {})
    if dimension not in known:
        known[dimension] = len(variables_of(function)) >= dimension and is_symmetric(function, dimension)
    return Symmetry(function, dimension) if known[dimension] else None


def is_critical_on(anchor: Anchor, functions: Sequence[Node], direction: Sequence[int]) -> bool:
    """Whether the anchor's certificate is about these very functions and this direction."""
    system = anchor.certificate.system
    if anchor.copies == 1:
        return system.factors == tuple(functions) and system.direction == tuple(direction)
    symmetry = symmetry_of(functions[0], direction) if len(functions) == 1 else None
    is_along = anchor.copies == len(direction) and system.direction == (sum(direction),)
    return symmetry is not None and is_along and system.factors == (symmetry.line,)
