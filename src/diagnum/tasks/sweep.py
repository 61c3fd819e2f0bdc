"""The growth rate and the constant across a range of directions, each continued from the one before."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import comb, gcd
from typing import Any, NamedTuple

from ..analysis.pipeline import investigate
from ..errors import InputError, Refusal
from ..problem import Problem
from ..reading import read_problem
from ..reading.directions import read_direction
from ..reading.names import standard_name
from ..reading.settings import checked_digits, checked_seed, checked_solver, checked_timeout, whole
from ..report.sweep_table import Row, Sweep
from ..runtime.budget import checkpoint, reporting_to, time_limit

Direction = tuple[Fraction, ...]

MOST_ROWS = 100_000
_STAGE = "sweeping the directions"
_USUAL_COUNT = 21
_USUAL_TOTALS = {2: 20, 3: 12}
_LONGEST_RUN = 25  # directions in one job on a cluster: continuing saves time within a job, and a lost job costs little


class _Settings(NamedTuple):
    digits: int
    solver: str
    seed: int
    row_timeout: float | None


def _grid(dimension: int, total: int) -> Iterator[tuple[int, ...]]:
    """The positive whole directions with this sum, to and fro, so that each is near the one before."""
    partial: list[tuple[tuple[int, ...], int]] = [((), total)]
    for later in range(dimension - 1, 0, -1):
        partial = [
            ((*start, entry), left - entry)
            for number, (start, left) in enumerate(partial)
            for entry in range(1, left - later + 1)[:: -1 if number % 2 else 1]
        ]
    return ((*start, left) for start, left in partial)


def _whole_grid(dimension: int, total: object) -> list[Direction]:
    if total is None and dimension not in range(2, 9):
        raise InputError("say which directions to sweep: a list of them, a line between two, or the total of a grid")
    total = whole(
        "the total", _USUAL_TOTALS.get(dimension, dimension + 3) if total is None else total, dimension, 10**6
    )
    if dimension > 100 or comb(total - 1, dimension - 1) > MOST_ROWS:
        raise InputError(f"that grid is too large: the limits are {MOST_ROWS:,} directions and 100 variables")
    return [tuple(map(Fraction, entries)) for entries in _grid(dimension, total)]


def _line(start: Direction, stop: Direction, count: object) -> list[Direction]:
    if count is None:
        # Whole steps where that makes a fair number of them.
        moves = [last - first for first, last in zip(start, stop, strict=True)]
        steps = gcd(*map(int, moves)) if all(move.denominator == 1 for move in moves) else 0
        count = steps + 1 if 4 <= steps <= 100 else _USUAL_COUNT
    steps = whole("the count", count, 2, MOST_ROWS) - 1
    pairs = list(zip(start, stop, strict=True))
    return [tuple(first + (last - first) * step / steps for first, last in pairs) for step in range(steps + 1)]


def _listed(directions: Any, names: Sequence[str]) -> list[Direction]:
    if isinstance(directions, str):
        directions = [part for part in directions.split(";") if part.strip()]
    if not isinstance(directions, Iterable) or isinstance(directions, Mapping):
        raise InputError("the directions must be a list, such as [(1, 1), (2, 1)]")
    listed = []
    for number, direction in enumerate(directions, 1):
        if number > MOST_ROWS:
            raise InputError(f"there are more than {MOST_ROWS:,} directions, which is the limit")
        try:
            listed.append(read_direction(direction, names))
        except InputError as error:
            raise InputError(f"in direction {number}: {error}") from None
    if not listed:
        raise InputError("the list of directions is empty")
    return listed


def _directions(problem: Problem, listed: Any, start: Any, stop: Any, count: Any, total: Any) -> list[Direction]:
    names = [standard_name(name) for name in problem.variables]
    is_a_line = any(given is not None for given in (start, stop, count))
    if (listed is not None) + is_a_line + (total is not None) > 1:
        raise InputError("give the directions in one way: as a list, as a line between two, or as the total of a grid")
    if listed is not None:
        return _listed(listed, names)
    if not is_a_line:
        return _whole_grid(len(names), total)
    if start is None or stop is None:
        raise InputError("a line of directions needs both of its ends")
    return _line(read_direction(start, names), read_direction(stop, names), count)


def _follow(problem: Problem, directions: Sequence[Direction], settings: _Settings) -> list[Row]:
    rows: list[Row] = []
    previous = None
    for direction in directions:
        checkpoint(_STAGE, len(rows) / len(directions))
        try:
            with time_limit(settings.row_timeout), reporting_to(None):
                previous = investigate(
                    replace(problem, direction=direction), settings.solver, settings.seed, near=previous
                )
                rows.append(Row.from_findings(previous.findings(settings.digits, 1)))
        except Refusal as refusal:
            checkpoint(_STAGE)  # the end of the whole sweep's time is not one row's refusal
            rows.append(Row.from_refusal(direction, refusal))
    return rows


class _Run(NamedTuple):
    """A job for another process. The function travels as text, since graphs are interned in each process."""

    reading: str
    variables: tuple[str, ...]
    directions: list[Direction]
    settings: _Settings


def _follow_run(run: _Run) -> list[Row]:
    return _follow(read_problem(run.reading, None, run.variables), run.directions, run.settings)


def _lost(run: _Run, error: Exception) -> list[Row]:
    if not isinstance(error, Refusal):
        raise error
    return [Row.from_refusal(run.directions[0], error)] if len(run.directions) == 1 else []


def _shared_out(whole_run: _Run, length: int, scheduler: str | None, workers: int | None) -> list[Row]:
    from ..runtime.cluster import run_all

    starts = range(0, len(whole_run.directions), length)
    runs = [whole_run._replace(directions=whole_run.directions[start : start + length]) for start in starts]
    done = list(run_all(_follow_run, runs, scheduler, workers=workers, on_failure=_lost, stage=_STAGE))
    # A run that crashed its worker is done again one direction at a time, so that only the culprit is lost.
    return [row for index, rows in done for row in rows or _shared_out(runs[index], 1, scheduler, workers)]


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
    solver: str = "auto",
    seed: int = 0,
    row_timeout: float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> Sweep:
    """The leading term in each of many directions. A direction that is refused costs only its own row.

    Give a list of `directions`; or `count` evenly spaced ones from `start` to `stop`; or, as by default, the grid of
    all positive whole directions whose entries add up to `total`. `row_timeout` is the seconds allowed for each. The
    work can be shared among local `workers`, or sent to the Dask `scheduler` at an address. The rest is as for
    `asymptotics`.
    """
    settings = _Settings(
        checked_digits(digits), checked_solver(solver), checked_seed(seed), checked_timeout(row_timeout)
    )
    problem = read_problem(function, None, variables)
    chosen = _directions(problem, directions, start, stop, count, total)
    workers = whole("workers", workers, 1, 4096)
    if scheduler is None and workers == 1:
        rows = _follow(problem, chosen, settings)
    else:
        everything = _Run(problem.reading, problem.variables, chosen, settings)
        rows = _shared_out(everything, min(_LONGEST_RUN, 1 + len(chosen) // 16), scheduler, workers)
    return Sweep(problem.reading, problem.variables, settings.digits, tuple(rows), problem.warnings)
