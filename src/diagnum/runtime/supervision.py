"""A time limit that holds during one long FLINT call, which no thread and no signal handler can interrupt."""

from __future__ import annotations

import pickle
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

from ..errors import DiagnumError, Reason, Refusal
from .budget import seconds_left, time_limit
from .isolation import run_isolated
from .pickling import pickled
from .processes import LIBRARIES, NoProcess, can_fork

Result = TypeVar("Result")

_GRACE_SECONDS = 0.25  # for the child to refuse by itself, and so to say what it was doing
_STAGE = "working"

_loaded_by_children: list[str] = []


def within(seconds: float, function: Callable[..., Result], *args: Any) -> Result:
    """`function(*args)` in a child process, which is killed if it overruns. Its result must pickle."""
    if not can_fork() and not _can_travel(function, args):
        return _in_this_process(seconds, function, args)
    # What the last child had to import is imported here, or a loop of calls would pay for it each time.
    while _loaded_by_children:
        with suppress(ImportError, IndexError):
            import_module(_loaded_by_children.pop())
    left = seconds_left()
    seconds = seconds if left is None else min(seconds, left)
    # By the wall clock, so that the time which a fresh Python takes to start counts too.
    deadline = time.time() + seconds
    try:
        result, loaded = run_isolated(_until, (deadline, function, args), seconds + _GRACE_SECONDS, stage=_STAGE)
    except NoProcess:
        return _in_this_process(deadline - time.time(), function, args)
    except Refusal as refusal:
        if refusal.reason is Reason.OUT_OF_TIME:
            raise Refusal(refusal.reason, f"The time ran out after {seconds:g} s.") from None
        raise
    if can_fork():
        _loaded_by_children.extend(reversed(loaded))
    if isinstance(result, DiagnumError):
        raise result
    return result


def _in_this_process(seconds: float, function: Callable[..., Result], args: Sequence[Any]) -> Result:
    """Where there can be no child, the limit holds between steps only."""
    with time_limit(seconds):
        return function(*args)


def _can_travel(function: Callable[..., Any], args: Sequence[Any]) -> bool:
    try:
        pickled((function, args))
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError):
        return False
    return True


def _until(deadline: float, function: Callable[..., Result], args: Sequence[Any]) -> tuple[Result | DiagnumError, list]:
    before = set(sys.modules)
    result: Result | DiagnumError
    try:
        with time_limit(deadline - time.time()):
            result = function(*args)
    except DiagnumError as error:
        result = error
    return result, [name for name in sys.modules if name not in before and name.partition(".")[0] in LIBRARIES]
