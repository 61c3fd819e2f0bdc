"""Work in a child process that can be killed even inside a FLINT call, and that dies with its parent."""

from __future__ import annotations

import contextlib
import os
import pickle
import select
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from subprocess import PIPE
from typing import Any, NoReturn, TypeVar

from ..errors import Reason, Refusal
from .budget import checkpoint, seconds_left
from .pickling import pickled
from .processes import (
    POLL_SECONDS,
    address_space,
    can_fork,
    confinement,
    describe_ending,
    exit_status,
    fork,
    kill,
    last_line,
    outcome,
    python_running,
    silence,
    starting,
)

Result = TypeVar("Result")


def run_isolated(
    function: Callable[..., Result],
    args: Sequence[Any] = (),
    seconds: float | None = None,
    memory_bytes: int | None = None,
    stage: str = "computing",
) -> Result:
    """`function(*args)` in a child process. Its result, or the exception that it raises, must pickle.

    Raises Refusal: OUT_OF_TIME after `seconds` or at the caller's deadline, TOO_LARGE when the child needs more than
    `memory_bytes` of new memory, SOLVER_FAILED when it crashes. `stage` completes the phrase "while …". Where there
    is no fork (Windows), the function and its arguments must pickle too: so no closure, and no graph. FLINT's exact
    polynomials and matrices may go both ways.
    """
    errors = b""
    if can_fork():
        status, output = _run_forked(function, args, _Clock(seconds, stage), memory_bytes)
    else:
        ended = run_command(python_running(_serve), pickled((function, args)), seconds, memory_bytes, stage)
        status, output, errors = ended.returncode, ended.stdout, ended.stderr
    if status == 0 and output:
        succeeded, value = pickle.loads(output)
        if succeeded:
            return value
        if not isinstance(value, MemoryError):
            raise value
    # FLINT and GMP abort when an allocation fails.
    elif memory_bytes is None or status != -signal.SIGABRT:
        raise Refusal(
            Reason.SOLVER_FAILED, f"A worker process {describe_ending(status)} while {stage}{last_line(errors)}."
        )
    allowance = f" ({memory_bytes >> 20:,} MB were allowed)" if memory_bytes else ""
    raise Refusal(Reason.TOO_LARGE, f"The memory ran out while {stage}{allowance}.")


def run_command(
    command: Sequence[str],
    given: bytes = b"",
    seconds: float | None = None,
    memory_bytes: int | None = None,
    stage: str = "computing",
) -> subprocess.CompletedProcess[bytes]:
    """Run a program on the input `given`, under the same limits. The caller judges its exit status."""
    clock = _Clock(seconds, stage)
    confine = confinement(memory_bytes) if can_fork() else None
    # The input goes by a file, because `communicate` stops sending after its first timeout.
    with tempfile.TemporaryFile() as source:
        source.write(given)
        source.seek(0)
        with subprocess.Popen(command, stdin=source, stdout=PIPE, stderr=PIPE, preexec_fn=confine) as child:
            try:
                while True:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        output, errors = child.communicate(timeout=clock.next_wait())
                        return subprocess.CompletedProcess(command, child.returncode, output, errors)
            finally:
                if child.returncode is None:
                    kill(child.pid)
                    child.wait()


class _Clock:
    def __init__(self, seconds: float | None, stage: str) -> None:
        self.seconds, self.stage, self.start = seconds, stage, time.monotonic()

    def next_wait(self) -> float:
        """How long to wait before asking again. Refuses if the time is up."""
        checkpoint(self.stage)
        left = POLL_SECONDS if self.seconds is None else self.start + self.seconds - time.monotonic()
        if left <= 0:
            message = f"The time ran out while {self.stage} ({self.seconds:.3g} s were allowed)."
            raise Refusal(Reason.OUT_OF_TIME, message)
        return min(left, POLL_SECONDS, seconds_left() or POLL_SECONDS)


def _serve() -> None:
    """The child's side where there is no fork."""
    with os.fdopen(os.dup(1), "wb") as pipe:
        silence(1)
        pipe.write(outcome(*pickle.load(sys.stdin.buffer)))


def _be_child(function: Callable[..., Any], args: Sequence[Any], confine: Callable[[], None], pipe: int) -> NoReturn:
    status = 1
    try:
        confine()
        silence(1, 2)
        with os.fdopen(pipe, "wb") as results:
            results.write(outcome(function, args))
        status = 0
    finally:
        os._exit(status)


def _run_forked(
    function: Callable[..., Any], args: Sequence[Any], clock: _Clock, memory_bytes: int | None
) -> tuple[int, bytes]:
    confine = confinement(None if memory_bytes is None else memory_bytes + address_space())
    with contextlib.ExitStack() as stack:
        with starting:
            reader, writer = os.pipe()
            pipe = stack.enter_context(open(reader, "rb", buffering=0))
            try:
                if not (child := fork()):
                    _be_child(function, args, confine, writer)
            finally:
                os.close(writer)
        chunks: list[bytes] = []
        waiting = select.poll()
        waiting.register(pipe, select.POLLIN)
        try:
            while not chunks or chunks[-1]:
                if waiting.poll(1000 * clock.next_wait()):
                    chunks.append(pipe.read(1 << 20))
        except BaseException:
            kill(child)
            raise
        finally:
            status = exit_status(child)
    output = b"".join(chunks)
    return int(not output.endswith(pickle.STOP)) if status is None else status, output
