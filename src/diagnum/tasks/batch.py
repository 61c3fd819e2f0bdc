"""Many functions, one result a line, in order and in constant memory."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from typing import Any

from ..batches.inputs import open_entries
from ..batches.journal import Journal
from ..batches.results import STATUSES, Settings, failure, plain, solve
from ..errors import InputError
from ..quoting import quoted
from ..reading.settings import checked_digits, checked_seed, checked_solver, checked_terms, checked_timeout, whole
from ..runtime.cluster import run_all

_MOST_WORKERS = 1024


@dataclass(frozen=True)
class BatchSummary:
    """How many functions ended each way. The counts include the `resumed` ones, which an earlier run had done."""

    proved: int
    conditional: int
    refused: int
    errors: int
    resumed: int
    ignored: tuple[str, ...]  # the columns or keys that meant nothing

    def to_dict(self) -> dict[str, Any]:
        return {"format": 1} | asdict(self) | {"ignored": list(self.ignored)}

    def __str__(self) -> str:
        counts = {"proved": self.proved, "conditional": self.conditional, "refused": self.refused}
        counts["in error"] = self.errors
        total = sum(counts.values())
        text = f"{total:,} function{'s' * (total != 1)}: "
        text += ", ".join(f"{count:,} {status}" for status, count in counts.items() if count) + "."
        text += f" An earlier run had done {self.resumed:,}." if self.resumed else ""
        return text + (f" Not used: {', '.join(map(quoted, self.ignored))}." if self.ignored else "")


def batch(
    source: str | os.PathLike[str] | Iterable[Any],
    output: str | os.PathLike[str] | Callable[[dict[str, Any]], object],
    *,
    direction: Any = None,
    variables: Any = None,
    digits: int = 15,
    terms: int = 1,
    solver: str = "auto",
    exact: bool = False,
    seed: int = 0,
    timeout: float | None = 60,
    memory: int | None = 4096,
    workers: int | None = None,
    scheduler: str | None = None,
    encoding: str | None = None,
) -> BatchSummary:
    """The asymptotics of many functions. One that is bad, slow or crashes gets a result that says so.

    source:     a text, CSV or JSON Lines file, or an iterable of functions or of dicts like the JSON objects
    output:     a file, in CSV if it ends in .csv and otherwise in JSON Lines; one that a killed run left is continued.
                Or a callable, such as `results.append`, which is given each result as a dict
    timeout:    seconds for each function
    memory:     megabytes for each function
    workers:    how many processes to use here; one for each core by default
    scheduler:  the address of a Dask scheduler, whose workers then do the work
    encoding:   that of a source which is neither UTF-8 nor UTF-16

    The other settings are those of `asymptotics`, for the functions that give none of their own.
    """
    if not callable(output) and not isinstance(output, (str, os.PathLike)):
        raise InputError("the output must be the path of a file, or a callable such as results.append")
    settings = Settings(
        plain(direction),
        plain(variables),
        checked_digits(digits),
        checked_terms(terms),
        checked_solver(solver),
        bool(exact),
        checked_seed(seed),
        as_csv=not callable(output) and os.fspath(output).lower().endswith(".csv"),
    )
    if workers is not None and scheduler is not None:
        raise InputError("give a number of workers or a scheduler, not both: a scheduler has workers of its own")
    run = partial(
        run_all,
        scheduler=scheduler,
        workers=None if workers is None else whole("the number of workers", workers, 1, _MOST_WORKERS),
        seconds=checked_timeout(timeout),
        memory_bytes=None if memory is None else whole("the memory in megabytes", memory, 256, 1 << 30) << 20,
        on_failure=partial(failure, settings),
        stage="working through the batch",
    )
    counts: Counter[str] = Counter()
    ignored: set[str] = set()
    with ExitStack() as stack:
        entries = stack.enter_context(open_entries(source, encoding, ignored))
        if not (first := next(entries, None)):
            raise InputError("the batch holds no function")
        entries = (
            entry._replace(direction=plain(entry.direction), variables=plain(entry.variables))
            for entry in chain([first], entries)
        )
        if not callable(output):
            journal = stack.enter_context(closing(Journal(os.fspath(output), settings)))
            entries = journal.resume(entries, counts)
        resumed = counts.total()
        for _, result in stack.enter_context(closing(run(partial(solve, settings), entries))):
            if callable(output):
                output(json.loads(result.text))
            else:
                journal.write(result.text)
            counts[result.status] += 1
    proved, conditional, refused, errors = (counts[status] for status in STATUSES)
    return BatchSummary(proved, conditional, refused, errors, resumed, tuple(sorted(ignored)))
