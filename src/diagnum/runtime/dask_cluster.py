"""Jobs on a Dask cluster. Each runs in a process beside the Dask worker, so it cannot bring that worker down."""

from __future__ import annotations

import pickle
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any

from ..errors import Reason, Refusal
from .dask_client import REPLY_SECONDS, Connection
from .processes import POLL_SECONDS
from .version import VERSION
from .workers import Allowance, Outcome, Worker

PATIENCE_SECONDS = 300  # with no worker at all; a queueing system may take minutes to start one
# Dask takes longer over a task than diagnum over a small function, so jobs travel in bundles.
_MOST_IN_BUNDLE = 16
_BUNDLES_PER_THREAD = 4
_BUNDLE_SECONDS = 1  # after this a worker hands back the rest of its bundle, for others to share
_MOST_ATTEMPTS = 3

_own = threading.local()


def _run_on_worker(request: bytes, version: str) -> list[Outcome]:
    if version != VERSION:
        raise ImportError(f"it has diagnum {VERSION}, not {version}")
    function, jobs, allowance = pickle.loads(request)
    worker = getattr(_own, "worker", None)
    if worker is None or worker.allowance != allowance:
        if worker:
            worker.stop()
        worker = _own.worker = Worker(allowance)
    outcomes, start = [], time.monotonic()
    for job in jobs:
        outcomes.append(worker.run(function, job))
        if time.monotonic() > start + _BUNDLE_SECONDS:
            break
    return outcomes


class DaskCluster:
    """The same methods as `workers.LocalCores`. Dask itself hands the jobs of a lost worker to another."""

    def __init__(self, function: Callable[[Any], Any], allowance: Allowance, address: str) -> None:
        self._function, self._allowance, self._connection = function, allowance, Connection(address)
        self._pending: dict[Any, tuple[list[tuple[int, Any]], int]] = {}  # by future: its jobs, and which attempt
        self._load = 0
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads = 1
        self._counted, self._staffed = -float("inf"), time.monotonic()

    def room(self) -> int:
        return max(0, _MOST_IN_BUNDLE * _BUNDLES_PER_THREAD * self._threads - self._load)

    def submit(self, jobs: list[tuple[int, Any]]) -> None:
        self._count_threads()
        self._load += len(jobs)
        size = min(_MOST_IN_BUNDLE, 1 + self._load // (_BUNDLES_PER_THREAD * self._threads))
        for start in range(0, len(jobs), size):
            self._send(jobs[start : start + size], 1)

    def _send(self, jobs: list[tuple[int, Any]], attempt: int) -> None:
        self._connection.check()
        # As bytes, so that Dask does not take a job's tuples for tasks of its own.
        request = pickle.dumps((self._function, [job for _, job in jobs], self._allowance))
        try:
            future = self._connection.client.submit(_run_on_worker, request, VERSION, key=f"diagnum-{uuid.uuid4().hex}")
        except Exception:
            self._connection.check()  # it may have been lost this very moment
            raise
        self._pending[future] = jobs, attempt
        future.add_done_callback(self._ended.put)

    def _count_threads(self) -> None:
        now = time.monotonic()
        if now < self._counted + 1:
            return
        threads = self._connection.threads()
        self._counted, self._threads = now, max(1, threads)
        if threads:
            self._staffed = now
        elif now > self._staffed + PATIENCE_SECONDS:
            message = f"The Dask scheduler at {self._connection.name} has had no worker for {PATIENCE_SECONDS} s."
            raise Refusal(Reason.SOLVER_MISSING, message + " Start one with `dask worker`.")

    def collect(self) -> Iterator[tuple[int, Outcome]]:
        from distributed import KilledWorker

        self._connection.check()
        try:
            futures = [self._ended.get(timeout=POLL_SECONDS)]
        except queue.Empty:
            return
        futures += [self._ended.get() for _ in range(self._ended.qsize())]
        for future in futures:
            if future.status == "pending" or future.status == "lost":  # its result went down with a worker
                future.add_done_callback(self._ended.put)
                continue
            jobs, attempt = self._pending.pop(future)
            try:
                outcomes = future.result(timeout=REPLY_SECONDS)
            except Exception as error:
                self._connection.check()
                if future.status == "error" and not isinstance(error, KilledWorker):
                    message = f"A Dask worker could not run diagnum ({type(error).__name__}: {error})."
                    raise self._connection.failure(message) from None
                attempt += 1
                outcomes = []
                if attempt > _MOST_ATTEMPTS and len(jobs) == 1:
                    outcomes = [(False, self._connection.failure("Every Dask worker that took this job was lost."))]
            for job in jobs[len(outcomes) :]:
                self._send([job], attempt)
            self._load -= len(outcomes)
            yield from zip([index for index, _ in jobs], outcomes, strict=False)

    def close(self) -> None:
        self._connection.close()
