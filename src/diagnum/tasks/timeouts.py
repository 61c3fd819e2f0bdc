"""The `timeout` of the public functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, wraps
from typing import ParamSpec, TypeVar

from ..reading.settings import checked_timeout

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def timed(task: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Enforce the task's keyword `timeout`. Its body then sees None there, and the deadline in `runtime.budget`."""

    @wraps(task)
    def run(*args: Arguments.args, **options: Arguments.kwargs) -> Result:
        seconds = checked_timeout(options.pop("timeout", None))
        if seconds is None:
            return task(*args, **options)
        from ..runtime.supervision import within

        return within(seconds, partial(run, *args, **options))

    return run
