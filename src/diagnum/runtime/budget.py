"""The deadline and the progress listener of the current call. Long loops call `checkpoint`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import Reason, Refusal

Listener = Callable[[str, float | None], None]

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `checkpoint` refuse once `seconds` have passed. An outer limit that ends sooner stays in force."""
    ends = [
        end for end in (_deadline.get(), None if seconds is None else time.monotonic() + seconds) if end is not None
    ]
    token = _deadline.set(min(ends, default=None))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def reporting_to(listener: Listener | None) -> Iterator[None]:
    """Pass each named checkpoint to `listener`, with the share done where that is known."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def seconds_left() -> float | None:
    deadline = _deadline.get()
    return None if deadline is None else max(0.0, deadline - time.monotonic())


def checkpoint(stage: str, done: float | None = None) -> None:
    """Report progress, and refuse if the time is up. `stage` completes the phrase "while …"."""
    if listener := _listener.get():
        listener(stage, done)
    if seconds_left() == 0:
        raise Refusal(Reason.OUT_OF_TIME, f"The time ran out while {stage}.")
