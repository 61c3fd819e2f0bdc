"""What the user wrote, as a tree and its meaning: a function, an equation for one, or a formula for a sequence."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Literal, NamedTuple

from flint import fmpq

from .syntax import Tree


class Statement(NamedTuple):
    tree: Tree  # for an equation, its left side less its right
    declared: dict[str, str]  # the user's spelling of each variable that was listed, by standard name
    meaning: Literal["function", "exponential", "equation", "sequence"] = "function"
    subject: str = ""  # the unknown of an equation, or the index of a sequence
    listed: tuple[str, ...] = ()  # the variables in a heading or a polynomial ring
    warnings: Sequence[str] = ()
    in_text: bool = True
    given: Mapping[int, fmpq] = MappingProxyType({})  # first terms that were stated
    start: int = 0  # the n from which a sequence's formula is said to hold
