"""The `diagnum` command: run what was asked, and end every way with a message and an exit status."""

from __future__ import annotations

import gc
import os
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from signal import SIG_DFL, SIGINT, default_int_handler, getsignal, signal

from ..errors import InputError, Reason, Refusal
from ..runtime.budget import reporting_to, time_limit
from .arguments import parse
from .options import Output
from .terminal import Progress, complain, progress_line, write

FAULT, BAD_INPUT, REFUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141

_GRACE_SECONDS = 0.25
_STAGE = "running the command"


def _as_json(result: object) -> str:
    import json

    return json.dumps(result.to_dict())  # type: ignore[attr-defined]


def _work(run: Callable[[Namespace], object], options: Namespace, progress: Progress | None) -> Output:
    with time_limit(options.timeout), reporting_to(progress):
        result = run(options)
        if isinstance(result, Output):
            return result
        return Output(_as_json(result) if options.json else str(result))


def _work_against_the_clock(
    run: Callable[[Namespace], object], options: Namespace, progress: Progress | None
) -> Output:
    """In a child, which refuses by itself at its next checkpoint, and is killed if a long call keeps it from one."""
    from ..runtime.isolation import run_isolated

    try:
        shown = progress if hasattr(os, "fork") else None
        return run_isolated(_work, (run, options, shown), options.timeout + _GRACE_SECONDS, stage=_STAGE)
    except Refusal as refusal:
        if _STAGE in refusal.message and refusal.reason is Reason.OUT_OF_TIME:
            raise Refusal(refusal.reason, f"The time ran out after {options.timeout:g} s.") from None
        raise


@contextmanager
def _dying_on_interrupt() -> Iterator[None]:
    """Python would see Ctrl-C only after a FLINT call returns, so let the system end us. Workers die with us."""
    if threading.current_thread() is not threading.main_thread() or getsignal(SIGINT) is not default_int_handler:
        yield
        return
    signal(SIGINT, SIG_DFL)
    try:
        yield
    finally:
        signal(SIGINT, default_int_handler)


def _supervised(run: Callable[[Namespace], object], options: Namespace) -> Output:
    with _dying_on_interrupt(), progress_line() as progress:
        return (_work if options.timeout is None else _work_against_the_clock)(run, options, progress)


def _run(words: Sequence[str]) -> Output:
    command, options = parse(words)
    try:
        if getattr(options, "function", "").startswith(("-", "@")):
            from ..reading.sources import read_source

            options.function = read_source(options.function)
        if getattr(command, "STREAMS", False):
            return Output("", command.run(options) or 0)
        return _supervised(command.run, options)
    except Refusal as refusal:
        text = _as_json(refusal) if getattr(options, "json", False) else ""
        return Output(text, REFUSED, f"refused ({refusal.reason}): {refusal}")


def main(words: Sequence[str] | None = None) -> int:
    """Without `words` it takes the process for its own, and spares it the collector's passes at the start and end."""
    if words is not None:
        return _status_of(words)
    gc.set_threshold(50_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # on matrices this small, threads only get in each other's way
    status = _status_of(sys.argv[1:])
    gc.freeze()
    return status


def _status_of(words: Sequence[str]) -> int:
    try:
        output = _run(words)
        if output.text:
            write(output.text)
        status, message = output.status, output.message
    except InputError as error:
        status, message = BAD_INPUT, str(error)
    except KeyboardInterrupt:
        status, message = INTERRUPTED, "interrupted"
    except BrokenPipeError:
        # Python flushes standard output once more as it exits, and would complain of the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status, message = PIPE_CLOSED, ""
    except OSError as error:
        status, message = FAULT, f"the system reported: {error}"
    except Exception as error:
        if os.environ.get("DIAGNUM_TRACEBACK"):
            raise
        status = FAULT
        message = (
            f"internal error ({type(error).__name__}: {error}). Please report it; DIAGNUM_TRACEBACK=1 shows where."
        )
    if message:
        complain(message)
    return status
