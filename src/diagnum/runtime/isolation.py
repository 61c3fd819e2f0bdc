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
import warnings
from collections.abc import Callable, Sequence
from subprocess import PIPE
from typing import Any, NoReturn, TypeVar

from ..errors import Reason, Refusal
from .budget import checkpoint, reporting_to, seconds_left

Result = TypeVar("Result")

_POLL_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1
_CAN_FORK = hasattr(os, "fork")
_SERVE = "import sys; sys.path[:0] = sys.argv[1:]; from diagnum.runtime.isolation import _serve; _serve()"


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
    is no fork (Windows), the function and its arguments must pickle too.
    """
    if _CAN_FORK:
        status, output = _run_forked(function, args, _Clock(seconds, stage), memory_bytes)
    else:
        command = [sys.executable, "-I", "-c", _SERVE, *sys.path]
        ended = run_command(command, pickle.dumps((function, args)), seconds, memory_bytes, stage)
        status, output = ended.returncode, ended.stdout
    if status == 0 and output:
        succeeded, value = pickle.loads(output)
        if succeeded:
            return value
        if not isinstance(value, MemoryError):
            raise value
    # FLINT and GMP abort when an allocation fails.
    elif memory_bytes is None or status != -signal.SIGABRT:
        raise Refusal(Reason.SOLVER_FAILED, f"A worker process {describe_ending(status)} while {stage}.")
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
    confine = confinement(memory_bytes) if _CAN_FORK else None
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


def describe_ending(status: int) -> str:
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"ended with exit status {status} and no result"


def last_words(ended: subprocess.CompletedProcess[bytes]) -> str:
    """The last line of a program's standard error, after a colon and safe to print; or nothing."""
    lines = ended.stderr.decode(errors="replace").strip().splitlines()
    return ": " + "".join(filter(str.isprintable, lines[-1][:200])).rstrip(".") if lines else ""


class _Clock:
    def __init__(self, seconds: float | None, stage: str) -> None:
        self.seconds, self.stage, self.start = seconds, stage, time.monotonic()

    def next_wait(self) -> float:
        """How long to wait before asking again. Refuses if the time is up."""
        checkpoint(self.stage)
        left = _POLL_SECONDS if self.seconds is None else self.start + self.seconds - time.monotonic()
        if left <= 0:
            message = f"The time ran out while {self.stage} ({self.seconds:.3g} s were allowed)."
            raise Refusal(Reason.OUT_OF_TIME, message)
        return min(left, _POLL_SECONDS, seconds_left() or _POLL_SECONDS)


def kill(child: int) -> None:
    """End a child and whatever it started."""
    if _CAN_FORK:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(child, signal.SIGKILL)
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.kill(child, signal.SIGKILL if _CAN_FORK else signal.SIGTERM)


def confinement(memory_bytes: int | None) -> Callable[[], None]:
    """What a new child does first. All is loaded beforehand, since an import after a fork can deadlock."""
    import resource

    parent, control = os.getpid(), None
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            control = ctypes.CDLL(None).prctl

    def confine() -> None:
        os.setpgid(0, 0)  # Ctrl-C then reaches only the parent, which ends the child
        if control is None or control(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0):
            _start_watcher(parent)
        if os.getppid() != parent:
            os._exit(1)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if memory_bytes is not None:
            with contextlib.suppress(ValueError, OSError):  # macOS has no such limit, or a lower one is in force
                resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))

    return confine


def _start_watcher(parent: int) -> None:
    """Where the kernel cannot end us with our parent, another process does: a thread could not run during FLINT."""
    worker = os.getpid()
    if os.fork():
        return
    try:
        os.closerange(0, 4096)
        while os.getppid() == worker:
            os.kill(parent, 0)
            time.sleep(_POLL_SECONDS)
    finally:
        os.killpg(worker, signal.SIGKILL)


def address_space() -> int:
    try:
        with open("/proc/self/statm", encoding="ascii") as sizes:
            return int(sizes.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0


def outcome(function: Callable[..., Any], args: Sequence[Any]) -> bytes:
    try:
        with reporting_to(None):
            return pickle.dumps((True, function(*args)))
    except Exception as error:
        try:
            pickle.loads(report := pickle.dumps((False, error)))
        except Exception:
            return pickle.dumps((False, RuntimeError(repr(error))))
        return report


def _serve() -> None:
    """The child's side where there is no fork."""
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)
        pipe.write(outcome(*pickle.load(sys.stdin.buffer)))


def _be_child(function: Callable[..., Any], args: Sequence[Any], confine: Callable[[], None], pipe: int) -> NoReturn:
    status = 1
    try:
        confine()
        if handler := sys.modules.get("faulthandler"):
            handler.disable()
        silence = os.open(os.devnull, os.O_WRONLY)  # FLINT prints before it aborts
        os.dup2(silence, 1)
        os.dup2(silence, 2)
        with os.fdopen(pipe, "wb") as results:
            results.write(outcome(function, args))
        status = 0
    finally:
        os._exit(status)


def _run_forked(
    function: Callable[..., Any], args: Sequence[Any], clock: _Clock, memory_bytes: int | None
) -> tuple[int, bytes]:
    confine = confinement(None if memory_bytes is None else memory_bytes + address_space())
    reader, writer = os.pipe()
    with open(reader, "rb", buffering=0) as pipe:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # about threads; a stuck child meets the clock
                child = os.fork()
            if not child:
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
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return status, b"".join(chunks)
