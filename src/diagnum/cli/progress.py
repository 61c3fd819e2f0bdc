"""One line of standard error that shows how the work goes. Another process draws it, since FLINT halts every thread."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from ..runtime.budget import Listener
from .terminal import printable

_QUIET_SECONDS, _REDRAW_SECONDS = 1.0, 0.1


def draw(source: int = 0) -> None:
    """Show the time taken and the last line that came from the descriptor `source`, until that ends."""
    started, latest = time.monotonic(), ["working"]
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    def listen() -> None:
        with open(source, encoding="utf-8", errors="replace") as lines:
            for line in lines:
                latest[0] = line.rstrip("\n")

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    listener.join(_QUIET_SECONDS)
    while listener.is_alive():
        text = printable(f"{time.monotonic() - started:.0f} s: {latest[0]}", sys.stderr.encoding)
        width = os.get_terminal_size(2).columns or 80  # a line that wrapped could not be drawn over
        os.write(2, f"\r{text[: width - 1]}\x1b[K".encode(sys.stderr.encoding))
        listener.join(_REDRAW_SECONDS)


def _forked() -> tuple[int, Callable[[], None]]:
    """A descriptor that leads to `draw`, and what ends it."""
    source, sink = os.pipe()
    if not (child := os.fork()):
        try:
            os.close(sink)
            draw(source)
        finally:
            os._exit(0)
    os.close(source)

    def end() -> None:
        os.kill(child, signal.SIGKILL)
        with suppress(ChildProcessError):  # where SIGCHLD is ignored
            os.waitpid(child, 0)

    return sink, end


def _spawned() -> tuple[int, Callable[[], None]]:
    import subprocess

    from ..runtime.processes import python_running

    source, sink = os.pipe()
    child = subprocess.Popen(python_running(draw), stdin=source, stdout=subprocess.DEVNULL)
    os.close(source)

    def end() -> None:
        child.kill()
        child.wait()

    return sink, end


def _sending_to(sink: int) -> Listener:
    last, due = "", 0.0

    def send(stage: str, done: float | None) -> None:
        nonlocal last, due
        now = time.monotonic()
        if stage != last or now >= due:  # a new stage always goes, for it may be the last word before a long call
            last, due = stage, now + _REDRAW_SECONDS
            with suppress(OSError):
                os.write(sink, f"{stage[:200]}{'' if done is None else f' {done:.0%}'}\n".encode(errors="replace"))

    return send


@contextmanager
def progress_line(wanted: bool = True) -> Iterator[Listener | None]:
    """A listener for `budget.reporting_to`, if standard error is a terminal. The line appears once work drags on."""
    line = None
    if wanted and sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        with suppress(OSError):  # with no process to spare, the work goes on unseen
            line = _forked() if hasattr(os, "fork") else _spawned()
    if line is None:
        yield None
        return
    (sink, end), started = line, time.monotonic()
    try:
        yield _sending_to(sink)
    finally:
        end()
        os.close(sink)
        if time.monotonic() >= started + 0.9 * _QUIET_SECONDS:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
