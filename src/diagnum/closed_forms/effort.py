"""Exact work that may fail, or run out of its share of the time, without costing the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..errors import Refusal
from ..numbers.algebraic import TooComplicated
from ..runtime.budget import checkpoint, seconds_left, time_limit, work_limit

Result = TypeVar("Result")


@contextmanager
def share_of_time(seconds: float, share: float = 0.25) -> Iterator[None]:
    """That much work, but only a share of the time that the caller's deadline leaves."""
    left = seconds_left()
    with time_limit(None if left is None else share * left), work_limit(seconds):
        yield


def attempt(work: Callable[..., Result], *arguments: object) -> Result | None:
    try:
        checkpoint("finding closed forms")
        return work(*arguments)
    except (TooComplicated, Refusal):
        return None
