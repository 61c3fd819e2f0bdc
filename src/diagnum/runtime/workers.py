"""Processes on this machine that run one job after another, and are replaced when a job overruns or crashes."""

from __future__ import annotations

import contextvars
import multiprocessing
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from ..errors import Reason, Refusal
from .budget import time_limit
from .isolation import address_space, confinement, describe_ending, kill, outcome

Outcome = tuple[bool, Any]  # (True, the result) or (False, the exception)

POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.5  # for a job to notice its deadline, which spares its process
_CAN_FORK = hasattr(os, "fork")
_starting = threading.Lock()  # a process forked meanwhile would inherit a new pipe, and keep it open


class Allowance(NamedTuple):
    """What one job may use. None is no limit."""

    seconds: float | None = None
    memory_bytes: int | None = None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _timed(request: bytes) -> Any:
    function, job, seconds = pickle.loads(request)
    with time_limit(seconds):
        return function(job)


def _serve(pipe: Any, confine: Callable[[], None] | None) -> None:
    global _starting
    _starting = threading.Lock()
    if confine:
        confine()
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the other cores have jobs of their own
    silence = os.open(os.devnull, os.O_WRONLY)  # FLINT prints before it aborts
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    while True:
        try:
            request = pipe.recv_bytes()
        except EOFError:
            return
        # An empty context drops the deadline and the progress listener that came with the fork.
        pipe.send_bytes(contextvars.Context().run(outcome, _timed, [request]))


class Worker:
    """One process, started when it is first needed. `begin` a job, then call `outcome` until it gives one."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.pipe: Any = None
        self._process: Any = None

    def begin(self, function: Callable[[Any], Any], job: Any) -> None:
        self._request = pickle.dumps((function, job, self.allowance.seconds))
        self._retried = False
        self._send()

    def _send(self) -> None:
        if self._process is None:
            self._start()
        self._began = time.monotonic()
        try:
            self.pipe.send_bytes(self._request)
        except OSError:
            return  # the process has died, as `outcome` will find

    def _start(self) -> None:
        context: Any = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
        memory = self.allowance.memory_bytes
        confine = confinement(memory and memory + address_space()) if _CAN_FORK else None
        with _starting, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads; a stuck process meets the clock
            self.pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(far_end, confine), daemon=True)
            # The workers of Dask and of multiprocessing are daemons, which may not start processes lest these be
            # orphaned. Ours die with their parent.
            current = multiprocessing.current_process()
            was_daemon, current.daemon = current.daemon, False
            try:
                process.start()
                self._process = process
            finally:
                current.daemon = was_daemon
                far_end.close()

    def stop(self) -> int:
        """End the process and whatever it started, and give its exit status."""
        process, self._process = self._process, None
        if process is None:
            return 0
        kill(process.pid)
        process.join()
        self.pipe.close()
        return process.exitcode or 0

    def outcome(self, ready: bool) -> Outcome | None:
        """None while the job runs. `ready` says whether the pipe can be read."""
        seconds, memory = self.allowance
        if not ready:
            if seconds is None or time.monotonic() < self._began + seconds + _GRACE_SECONDS:
                return None
            self.stop()
            return False, Refusal(Reason.OUT_OF_TIME, f"The time ran out ({seconds:g} s were allowed).")
        try:
            succeeded, value = pickle.loads(self.pipe.recv_bytes())
            if not isinstance(value, MemoryError):
                return succeeded, value
            self.stop()
        except (EOFError, OSError):
            status = self.stop()
            if memory is None or status != -signal.SIGABRT:  # FLINT and GMP abort when an allocation fails
                if self._retried:
                    return False, Refusal(Reason.SOLVER_FAILED, f"A worker process {describe_ending(status)}, twice.")
                self._retried = True  # it may have been killed from outside, through no fault of this job
                self._send()
                return None
        allowed = f" ({memory >> 20:,} MB were allowed)" if memory else ""
        return False, Refusal(Reason.TOO_LARGE, f"The memory ran out{allowed}.")

    def run(self, function: Callable[[Any], Any], job: Any) -> Outcome:
        self.begin(function, job)
        while (outcome := self.outcome(self.pipe.poll(POLL_SECONDS))) is None:
            pass
        return outcome


class LocalCores:
    """Up to `count` workers. `submit` jobs while there is `room`, and `collect` those that have ended."""

    def __init__(self, function: Callable[[Any], Any], allowance: Allowance, count: int) -> None:
        self._function = function
        self._workers = [Worker(allowance) for _ in range(count)]
        self._idle = list(self._workers)
        self._busy: dict[Worker, int] = {}

    def room(self) -> int:
        return len(self._idle)

    def submit(self, jobs: Iterable[tuple[int, Any]]) -> None:
        for index, job in jobs:
            worker = self._idle.pop()
            self._busy[worker] = index
            worker.begin(self._function, job)

    def collect(self) -> Iterator[tuple[int, Outcome]]:
        ready = wait([worker.pipe for worker in self._busy], POLL_SECONDS)
        for worker in list(self._busy):
            if outcome := worker.outcome(worker.pipe in ready):
                self._idle.append(worker)
                yield self._busy.pop(worker), outcome

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
