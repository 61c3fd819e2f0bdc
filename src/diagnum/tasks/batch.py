"""Many functions, one result a line, in order and in constant memory."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import Any

from ..batches.running import run_batch
from ..batches.settings import Settings, check_usable, plain
from ..batches.summary import BatchSummary
from ..errors import InputError
from ..reading.settings import (
    checked_digits,
    checked_method,
    checked_seed,
    checked_solver,
    checked_terms,
    checked_timeout,
    whole,
)
from ..runtime.cluster import Resources
from .asymptotics import asymptotics

_MOST_WORKERS = 1024


def batch(
    source: str | os.PathLike[str] | Iterable[Any],
    output: str | os.PathLike[str] | Callable[[dict[str, Any]], object],
    *,
    direction: Any = None,
    variables: Any = None,
    digits: int = 15,
    terms: int = 1,
    method: str = "auto",
    solver: str = "auto",
    exact: bool = False,
    seed: int = 0,
    timeout: float | None = 60,
    memory: int | None = 4096,
    workers: int | None = None,
    scheduler: str | None = None,
    encoding: str | None = None,
    retry: bool = False,
) -> BatchSummary:
    """The asymptotics of many functions. One that is bad, slow or crashes gets a result that says so.

    source:     a text, CSV, .xlsx or JSON file, or an iterable of functions or of dicts like the JSON objects
    output:     a .csv or .jsonl file; the results already in it are kept for every line that is unchanged.
                Or a callable, such as `results.append`, which is given each result as a dict
    timeout:    seconds for each function
    memory:     megabytes for each function
    workers:    how many processes to use here; one for each core by default
    scheduler:  the address of a Dask scheduler, whose workers then do the work
    encoding:   that of a source which is neither UTF-8 nor UTF-16
    retry:      whether to do again what the output records as out of time or memory, or as a crash

    The other settings are those of `asymptotics`, for the functions that give none of their own.
    """
    if not callable(output) and not isinstance(output, (str, os.PathLike)):
        raise InputError("the output must be the path of a file, or a callable such as results.append")
    if workers is not None and scheduler is not None:
        raise InputError("give a number of workers or a scheduler, not both: a scheduler has workers of its own")
    if retry and callable(output):
        raise InputError("there is nothing to retry without an output file")
    solver = checked_solver(solver)
    checked_method(method, solver)
    digits, terms, seed = checked_digits(digits), checked_terms(terms), checked_seed(seed)
    settings = Settings(plain(direction), plain(variables), digits, terms, solver, bool(exact), seed, method)
    resources = Resources(
        scheduler,
        None if workers is None else whole("the number of workers", workers, 1, _MOST_WORKERS),
        checked_timeout(timeout),
        None if memory is None else whole("the memory in megabytes", memory, 256, 1 << 30) << 20,
    )
    check_usable(settings, is_local=scheduler is None)
    return run_batch(asymptotics, source, encoding, output, settings, resources, bool(retry))
