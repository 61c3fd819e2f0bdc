"""Many independent jobs, on this machine's cores or on a Dask cluster, in bounded memory."""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Callable, Generator, Iterable, Sized
from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple, Protocol, TypeVar

from .budget import checkpoint
from .workers import Allowance, LocalCores, Outcome, available_cores

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_AHEAD = 100_000  # jobs that may end while an earlier one still runs
_MOST_BYTES_HELD = 1 << 20  # of their results; the rest wait on disk


class _Pool(Protocol):
    def room(self) -> int: ...
    def submit(self, jobs: list[tuple[int, Any]]) -> None: ...
    def collect(self) -> Iterable[tuple[int, Outcome]]: ...
    def close(self) -> None: ...


class Resources(NamedTuple):
    """Where jobs run and what each may use, as `run_all` takes them."""

    scheduler: str | None = None
    workers: int | None = None
    seconds: float | None = None
    memory_bytes: int | None = None


def run_all(
    function: Callable[[Job], Result],
    jobs: Iterable[Job],
    scheduler: str | None = None,
    *,
    workers: int | None = None,
    seconds: float | None = None,
    memory_bytes: int | None = None,
    on_failure: Callable[[Job, Exception], Result] | None = None,
    stage: str = "working",
) -> Generator[tuple[int, Result], None, None]:
    """(index, function(job)) for each job, in order. The function, the jobs and the results must pickle.

    Jobs are taken only as there is room for them. One that raises an exception, or earns a Refusal by crashing or by
    passing `seconds` or `memory_bytes`, gives `on_failure(job, error)`; without `on_failure` the error is raised.
    `workers` counts local processes, one for each core by default. Closing the iterator ends them.
    """
    allowance = Allowance(seconds, memory_bytes)
    pool: _Pool
    if scheduler is None:
        pool = LocalCores(function, allowance, workers or available_cores())
    else:
        from .dask_cluster import DaskCluster

        pool = DaskCluster(function, allowance, scheduler)
    total = len(jobs) if isinstance(jobs, Sized) else None
    waiting = enumerate(jobs)
    running: dict[int, Job] = {}
    due = 0
    with closing(pool), closing(_Shelf()) as shelf:
        ended: dict[int, Outcome] = {}
        while True:
            # The workers get their next jobs before the caller gets results, so that they never wait for it.
            fresh = list(islice(waiting, pool.room())) if len(shelf) < _MOST_AHEAD else []
            running.update(fresh)
            pool.submit(fresh)
            while due in ended or due in shelf:
                succeeded, value = ended.pop(due) if due in ended else shelf.take(due)
                if not succeeded:
                    raise value
                yield due, value
                due += 1
            for index, outcome in ended.items():
                shelf.put(index, outcome)
            ended = {}
            if not running:
                if not (fresh := list(islice(waiting, 1))):
                    return
                running.update(fresh)
                pool.submit(fresh)
            checkpoint(stage if total else f"{stage} ({due:,} done)", due / total if total else None)
            for index, (succeeded, value) in pool.collect():
                job = running.pop(index)
                ended[index] = (True, on_failure(job, value)) if on_failure and not succeeded else (succeeded, value)


class _Shelf:
    """Holds the outcomes that came before their turn."""

    def __init__(self) -> None:
        self._held: dict[int, bytes | tuple[int, int]] = {}  # the pickle, or its offset and size on disk
        self._bytes = 0
        self._file: Any = None

    def __len__(self) -> int:
        return len(self._held)

    def __contains__(self, index: int) -> bool:
        return index in self._held

    def put(self, index: int, outcome: Outcome) -> None:
        data = pickle.dumps(outcome)
        if self._bytes + len(data) <= _MOST_BYTES_HELD:
            self._held[index] = data
            self._bytes += len(data)
            return
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        self._held[index] = self._file.seek(0, 2), self._file.write(data)

    def take(self, index: int) -> Outcome:
        held = self._held.pop(index)
        if isinstance(held, bytes):
            self._bytes -= len(held)
            data = held
        else:
            self._file.seek(held[0])
            data = self._file.read(held[1])
        if not self._held:
            self.close()
        return pickle.loads(data)

    def close(self) -> None:
        if self._file:
            self._file.close()
            self._file = None
