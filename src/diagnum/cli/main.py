"""The `diagnum` command: run what was asked, and end every way with a message and an exit status."""

from __future__ import annotations

import gc
import os
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from signal import SIG_DFL, SIGINT, default_int_handler, getsignal, signal

from ..errors import InputError, Refusal
from ..runtime.budget import Listener, reporting_to
from .arguments import parse
from .options import Output
from .progress import progress_line
from .terminal import complain, write

FAULT, BAD_INPUT, REFUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141


def _as_json(result: object) -> str:
    import json

    return json.dumps(result.to_dict())  # type: ignore[attr-defined]


def _work(run: Callable[[Namespace], object], options: Namespace, progress: Listener | None) -> Output:
    with reporting_to(progress):
        result = run(options)
        if isinstance(result, Output):
            return result
        return Output(_as_json(result) if options.json else str(result))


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
        if options.timeout is None:
            return _work(run, options, progress)
        from ..runtime.supervision import within

        # Only a forked child shares the pipe to the progress line.
        return within(options.timeout, _work, run, options, progress if hasattr(os, "fork") else None)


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
    warnings.showwarning = lambda message, *_: complain(f"warning: {message}")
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
