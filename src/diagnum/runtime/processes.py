"""Starting, confining and ending child processes, with fork or (as on Windows) without."""

from __future__ import annotations

import contextlib
import importlib
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any

from ..errors import DiagnumError
from .budget import reporting_to
from .pickling import pickled

POLL_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1
_IMPORT_SECONDS = 10
_MACHINERY = importlib.__import__.__code__.co_filename
LIBRARIES = (__name__.partition(".")[0], "flint", "numpy", "mpmath")
_EXTRAS = ("sympy", "phcpy", "matplotlib")

# Held from making a child's pipes to closing its ends, which a process forked meanwhile would keep open.
starting = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: starting.release() if starting.locked() else None)


class NoProcess(OSError):
    """The system has no room for another process, or allows none."""


def can_fork() -> bool:
    return hasattr(os, "fork")


def _is_loading_a_library(frame: FrameType | None) -> bool:
    """Of a thread's stack. A child never imports the caller's own modules, whose top level may be waiting for us."""
    package = None  # of the code that an import further up has started
    while frame:
        if frame.f_code.co_name == "<module>":
            package = str(frame.f_globals.get("__name__")).partition(".")[0]
        elif frame.f_code.co_filename == _MACHINERY and (
            package is None or package in (*LIBRARIES, *_EXTRAS) or package in sys.stdlib_module_names
        ):
            return True
        frame = frame.f_back
    return False


def _others_are_importing() -> bool:
    stacks = sys._current_frames()  # documented, despite its name
    return any(_is_loading_a_library(frame) for thread, frame in stacks.items() if thread != threading.get_ident())


def fork() -> int:
    """A child has no other thread, and would wait for ever on FLINT's, or for an import that another had begun.

    So FLINT's are ended for the moment, and imports may finish first.
    """
    context: Any = getattr(sys.modules.get("flint"), "ctx", None)
    threads, child = context.threads if context is not None else 1, -1
    try:
        if threads > 1:
            context.threads = 1
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads; a stuck child meets the clock
            patience = time.monotonic() + _IMPORT_SECONDS
            while _others_are_importing() and time.monotonic() < patience:
                time.sleep(0.005)
            child = os.fork()
    except OSError as error:
        raise NoProcess(*error.args) from None
    finally:
        if child and threads > 1:
            context.threads = threads
    return child


def python_running(function: Callable[[], object]) -> list[str]:
    """A fresh Python that finds our modules. It never imports the caller's script, which so needs no main guard."""
    module, name = function.__module__, function.__name__
    script = f"import sys; sys.path[:0] = sys.argv[1:]; from {module} import {name}; {name}()"
    return [sys.executable, "-P", "-c", script, *[folder for folder in sys.path if isinstance(folder, str)]]


def silence(*descriptors: int) -> None:
    """FLINT prints before it aborts."""
    if handler := sys.modules.get("faulthandler"):
        handler.disable()
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)


def outcome(function: Callable[..., Any], args: Sequence[Any]) -> bytes:
    """The pickle of (True, the result) or (False, the exception)."""
    try:
        with reporting_to(None):
            return pickled((True, function(*args)))
    except Exception as error:
        if not isinstance(error, (DiagnumError, MemoryError)):
            from traceback import format_tb

            error.add_note("In the child process:\n" + "".join(format_tb(error.__traceback__, -20)))
        try:
            pickle.loads(report := pickled((False, error)))
        except Exception:
            return pickled((False, RuntimeError(repr(error))))
        return report


def exit_status(child: int) -> int | None:
    """Waits for the child. None if the program that we run in reaps its children itself."""
    try:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:
        return None


def describe_ending(status: int) -> str:
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"ended with exit status {status} and no result"


def last_line(errors: bytes) -> str:
    """The end of a program's standard error, after a colon and safe to print; or nothing."""
    lines = errors.decode(errors="replace").strip().splitlines()
    return ": " + "".join(filter(str.isprintable, lines[-1][:200])).rstrip(".") if lines else ""


def kill(child: int) -> None:
    """End a child and whatever it started."""
    if can_fork():
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(child, signal.SIGKILL)
    with contextlib.suppress(OSError):
        os.kill(child, getattr(signal, "SIGKILL", signal.SIGTERM))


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
            time.sleep(POLL_SECONDS)
    finally:
        os.killpg(worker, signal.SIGKILL)


def address_space() -> int:
    try:
        with open("/proc/self/statm", encoding="ascii") as sizes:
            return int(sizes.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
