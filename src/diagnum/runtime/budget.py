"""The deadline and the progress listener of the current call. Long loops call `checkpoint`."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import Reason, Refusal

Listener = Callable[[str, float | None], None]

_MOST_SLOWDOWN = 20  # seconds on the clock for each second of work, since a child's work shows only once it has ended

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)
_most_work: ContextVar[float | None] = ContextVar("most_work", default=None)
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


def work_done() -> float:
    """The processor seconds of this thread and of the children that have ended."""
    times = os.times()
    return time.thread_time() + times.children_user + times.children_system


@contextmanager
def work_limit(seconds: float) -> Iterator[None]:
    """Like `time_limit`, in processor seconds, so that what gets done does not depend on what else the machine runs."""
    end, outer = work_done() + seconds, _most_work.get()
    token = _most_work.set(end if outer is None else min(end, outer))
    try:
        with time_limit(_MOST_SLOWDOWN * seconds):
            yield
    finally:
        _most_work.reset(token)


@contextmanager
def reporting_to(listener: Listener | None) -> Iterator[None]:
    """Pass each named checkpoint to `listener`, with the share done where that is known."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def seconds_left() -> float | None:
    if (deadline := _deadline.get()) is None:
        return None
    left, most_work = deadline - time.monotonic(), _most_work.get()
    return max(0.0, left if most_work is None else min(left, most_work - work_done()))


def checkpoint(stage: str, done: float | None = None) -> None:
    """Report progress, and refuse if the time is up. `stage` completes the phrase "while …"."""
    if listener := _listener.get():
        listener(stage, done)
    if _deadline.get() is not None and seconds_left() == 0:
        raise Refusal(Reason.OUT_OF_TIME, f"The time ran out while {stage}.")
