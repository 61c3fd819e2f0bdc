"""The growth rate and the constant across a range of directions."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..reading import typed_variables
from ..reading.portable import as_text
from ..reading.settings import checked_digits, checked_method, checked_seed, checked_solver, checked_timeout, whole
from ..report.sweep_table import Sweep
from ..studies.sweeps.directions import chosen_directions
from ..studies.sweeps.following import Subject
from ..studies.sweeps.running import Sharing, run_sweep


def sweep(
    function: Any,
    directions: Any = None,
    variables: Any = None,
    *,
    start: Any = None,
    stop: Any = None,
    count: int | None = None,
    total: int | None = None,
    digits: int = 15,
    method: str = "auto",
    solver: str = "auto",
    seed: int = 0,
    row_timeout: float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    output: str | os.PathLike[str] | None = None,
    retry: bool = False,
) -> Sweep:
    """The leading term in each of many directions. A direction that is refused costs only its own row.

    Give a list of `directions`; or `count` evenly spaced ones from `start` to `stop`; or, as by default, the grid of
    all positive whole directions whose entries add up to `total`. `row_timeout` is the seconds allowed for each. The
    work can be shared among local `workers`, or sent to the Dask `scheduler` at an address. Each finished row goes
    to the .csv or .jsonl file `output`, and the rows already there are not found again, unless they ran out of time
    and `retry` is set. The rest is as for `asymptotics`.
    """
    digits, solver, seed = checked_digits(digits), checked_solver(solver), checked_seed(seed)
    method = checked_method(method, solver)
    sharing = Sharing(scheduler, whole("workers", workers, 1, 4096), checked_timeout(row_timeout))
    if output is not None and not isinstance(output, (str, os.PathLike)):
        raise InputError("the output must be the path of a file")
    if retry and output is None:
        raise InputError("there is nothing to retry without an output file")
    variables = list(variables) if isinstance(variables, Iterator) else variables  # it is read twice
    names = typed_variables(function, variables)
    chosen = chosen_directions(names, directions, start, stop, count, total)
    subject = Subject(as_text(function, variables), names, variables is not None, digits, method, solver, seed)
    return run_sweep(subject, chosen, sharing, None if output is None else os.fspath(output), bool(retry))
