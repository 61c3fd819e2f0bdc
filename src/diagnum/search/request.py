"""How a search is to be run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from flint import acb


@dataclass(frozen=True)
class Request:
    """`hints` holds the logarithms of points to try first, under the names of the variables that they belong to."""

    solver: str = "auto"
    seed: int = 0
    hints: Mapping[tuple[str, ...], list[list[acb]]] = field(default_factory=dict)
    is_thorough: bool = True  # False for a second try, which does without phcpy
