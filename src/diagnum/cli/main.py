"""The `diagnum` command: run what was asked, and end every way with a message and an exit status."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence

from ..budget import reporting_to, time_limit
from ..errors import InputError, Refusal
from .arguments import parse
from .options import Output
from .terminal import Progress, complain, on_terminal, write

FAULT, BAD_INPUT, REFUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141


def _as_json(result: object) -> str:
    import json

    return json.dumps(result.to_dict())  # type: ignore[attr-defined]


def _work(run: Callable[[Namespace], object], options: Namespace, progress: Progress | None) -> Output:
    with time_limit(options.timeout), reporting_to(progress):
        result = run(options)
        if isinstance(result, Output):
            return result
        return Output(_as_json(result) if options.json else str(result))


def _supervised(run: Callable[[Namespace], object], options: Namespace) -> Output:
    progress = Progress() if on_terminal() else None
    try:
        return _work(run, options, progress)
    finally:
        if progress:
            progress.clear()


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
    try:
        output = _run(sys.argv[1:] if words is None else words)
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
