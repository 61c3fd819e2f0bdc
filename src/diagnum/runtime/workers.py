"""Processes on this machine that run one job after another, and are replaced when a job overruns or crashes."""

from __future__ import annotations

import contextlib
import contextvars
import os
import pickle
import signal
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from ..errors import Reason, Refusal
from . import links
from .budget import time_limit
from .pickling import pickled
from .processes import POLL_SECONDS, describe_ending, outcome

Outcome = tuple[bool, Any]  # (True, the result) or (False, the exception)

_GRACE_SECONDS = 0.5  # for a job to notice its deadline, which spares its process
_STARTING_SECONDS = 300  # hundreds of Pythons may be starting on a few cores


class Allowance(NamedTuple):
    """What one job may use. None is no limit."""

    seconds: float | None = None
    memory_bytes: int | None = None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _timed(function: Callable[[Any], Any], job: Any, seconds: float | None) -> Any:
    with time_limit(seconds):
        return function(job)


def _serve() -> None:
    requests, replies = links.own_pipes()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the other cores have jobs of their own
    started = False
    while request := links.receive(requests):
        work = pickle.loads(request)
        if not started:  # the job's modules have been loaded, and its time begins
            links.send(replies, b"")
            started = True
        # An empty context drops the deadline and the progress listener that came with a fork.
        links.send(replies, contextvars.Context().run(outcome, _timed, work))


class Worker:
    """One process, started when it is first needed. `begin` a job, then call `outcome` until it gives one."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.link: Any = None
        self._started = False

    def begin(self, function: Callable[[Any], Any], job: Any) -> None:
        self._request = pickled((function, job, self.allowance.seconds))
        self._retried = False
        self._send()

    def _send(self) -> None:
        if self.link is None:
            try:
                self.link, self._started = links.start(_serve, self.allowance.memory_bytes), False
            except OSError as error:
                message = f"A worker process could not be started: {error.strerror}. Try fewer workers."
                raise Refusal(Reason.SOLVER_FAILED, message) from None
        self._began = time.monotonic()
        with contextlib.suppress(OSError):  # the process has died, as `outcome` will find
            links.send(self.link.requests, self._request)

    def stop(self) -> int:
        """End the process and whatever it started, and give its exit status."""
        link, self.link = self.link, None
        return link.end() if link else 0

    def outcome(self, ready: bool) -> Outcome | None:
        """None while the job runs. A process that cannot start is no job's fault, so that Refusal is raised."""
        if not ready:
            return self._overrun()
        reply = self.link.receive()
        if reply is None:
            return self._death()
        if not self._started:
            self._started, self._began = True, time.monotonic()
            return None
        succeeded, value = pickle.loads(reply)
        if not isinstance(value, MemoryError):
            return succeeded, value
        self.stop()
        return self._out_of_memory()

    def _overrun(self) -> Outcome | None:
        seconds, taken = self.allowance.seconds, time.monotonic() - self._began
        if not self._started and taken > _STARTING_SECONDS:
            raise Refusal(Reason.SOLVER_FAILED, f"A worker process had not started after {_STARTING_SECONDS} s.")
        if not self._started or seconds is None or taken < seconds + _GRACE_SECONDS:
            return None
        self.stop()
        return False, Refusal(Reason.OUT_OF_TIME, f"The time ran out ({seconds:g} s were allowed).")

    def _death(self) -> Outcome | None:
        link, status = self.link, self.stop()
        if self._started and self.allowance.memory_bytes and status == -signal.SIGABRT:
            return self._out_of_memory()  # FLINT and GMP abort when an allocation fails
        if not self._retried:
            self._retried = True  # it may have been killed from outside, through no fault of this job
            self._send()
            return None
        if not self._started:
            message = f"A worker process {describe_ending(status)} as it started{link.last_words}."
            raise Refusal(Reason.SOLVER_FAILED, message)
        return False, Refusal(Reason.SOLVER_FAILED, f"A worker process {describe_ending(status)}, twice.")

    def _out_of_memory(self) -> Outcome:
        memory = self.allowance.memory_bytes
        allowed = f" ({memory >> 20:,} MB were allowed)" if memory else ""
        return False, Refusal(Reason.TOO_LARGE, f"The memory ran out{allowed}.")

    def run(self, function: Callable[[Any], Any], job: Any) -> Outcome:
        self.begin(function, job)
        while (outcome := self.outcome(bool(links.ready([self.link], POLL_SECONDS)))) is None:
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
        ready = links.ready([worker.link for worker in self._busy], POLL_SECONDS)
        for worker in list(self._busy):
            if outcome := worker.outcome(worker.link in ready):
                self._idle.append(worker)
                yield self._busy.pop(worker), outcome

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
