"""Jobs on a Dask cluster. Each runs in a process beside the Dask worker, so it cannot bring that worker down."""

from __future__ import annotations

import logging
import pickle
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any

from ..errors import InputError, Reason, Refusal
from ..quoting import quoted
from .processes import POLL_SECONDS
from .version import VERSION
from .workers import Allowance, Outcome, Worker

CONNECT_SECONDS = 10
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
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install 'diagnum[cluster]'") from None
        if not isinstance(address, str) or not address.strip():
            raise InputError("the scheduler must be an address, such as tcp://127.0.0.1:8786")
        self._function, self._allowance, self._name = function, allowance, quoted(address)
        self._log = logging.getLogger("distributed")
        self._level = self._log.level
        self._log.setLevel(logging.CRITICAL)  # it logs tracebacks for what we report in one sentence
        try:
            self._client = Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            self._log.setLevel(self._level)
            raise InputError(f"cannot reach a Dask scheduler at {self._name}: {error}") from None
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
        self._check_scheduler()
        # As bytes, so that Dask does not take a job's tuples for tasks of its own.
        request = pickle.dumps((self._function, [job for _, job in jobs], self._allowance))
        future = self._client.submit(_run_on_worker, request, VERSION, key=f"diagnum-{uuid.uuid4().hex}")
        self._pending[future] = jobs, attempt
        future.add_done_callback(self._ended.put)

    def _check_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> Refusal:
        return Refusal(Reason.SOLVER_FAILED, f"The connection to the Dask scheduler at {self._name} was lost.")

    def _count_threads(self) -> None:
        now = time.monotonic()
        if now < self._counted + 1:
            return
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:
            raise self._lost() from None
        self._counted, self._threads = now, max(1, threads)
        if threads:
            self._staffed = now
        elif now > self._staffed + PATIENCE_SECONDS:
            message = f"The Dask scheduler at {self._name} has had no worker for {PATIENCE_SECONDS} s."
            raise Refusal(Reason.SOLVER_MISSING, message + " Start one with `dask worker`.")

    def collect(self) -> Iterator[tuple[int, Outcome]]:
        from distributed import KilledWorker

        self._check_scheduler()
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
                outcomes = future.result(timeout=CONNECT_SECONDS)
            except Exception as error:
                self._check_scheduler()
                if future.status == "error" and not isinstance(error, KilledWorker):
                    message = f"A Dask worker could not run diagnum ({type(error).__name__}: {error})."
                    raise Refusal(Reason.SOLVER_FAILED, message) from None
                attempt += 1
                lost = False, Refusal(Reason.SOLVER_FAILED, "Every Dask worker that took this job was lost.")
                outcomes = [lost] if attempt > _MOST_ATTEMPTS and len(jobs) == 1 else []
            for job in jobs[len(outcomes) :]:
                self._send([job], attempt)
            self._load -= len(outcomes)
            yield from zip([index for index, _ in jobs], outcomes, strict=False)

    def close(self) -> None:
        try:
            self._client.close()
        finally:
            self._log.setLevel(self._level)
