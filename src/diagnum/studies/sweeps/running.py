"""A sweep from its directions to its table: here or in other processes, and perhaps through a file."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from ...errors import Refusal
from ...report.sweep_rows import Row
from ...report.sweep_table import Sweep
from ...runtime.budget import checkpoint, reporting_to
from .directions import Direction
from .following import Follower, Subject, row_for_failure, row_in_worker

_STAGE = "sweeping the directions"


class Sharing(NamedTuple):
    scheduler: str | None
    workers: int
    row_timeout: float | None


def run_sweep(
    subject: Subject, directions: Sequence[Direction], sharing: Sharing, path: str | None, retry: bool
) -> Sweep:
    # The order of the variables is worth a warning only where the entries differ.
    telling = next((direction for direction in directions if len(set(direction)) > 1), directions[0])
    problem = subject.problem(telling)
    reading = problem.reading if problem.translation is None else " ".join(subject.function.split())
    find = partial(_rows, subject, sharing)
    if path is None:
        rows = list(find(directions))
    else:
        from .storing import rows_through_file

        rows = rows_through_file(path, subject._replace(function=reading, is_ordered=True), directions, find, retry)
    return Sweep(reading, subject.variables, subject.digits, tuple(rows), problem.warnings)


def _rows(subject: Subject, sharing: Sharing, directions: Sequence[Direction]) -> Generator[Row, None, None]:
    if sharing == (None, 1, None):
        yield from _rows_found_here(subject, directions)
        return
    # Only in another process can a row be stopped in the middle of a long step.
    from ...runtime.cluster import Resources, run_all

    work, resources = partial(row_in_worker, subject), Resources(*sharing)
    with closing(run_all(work, directions, **resources._asdict(), on_failure=row_for_failure, stage=_STAGE)) as rows:
        yield from (row for _, row in rows)


def _rows_found_here(subject: Subject, directions: Sequence[Direction]) -> Generator[Row, None, None]:
    follower = Follower(subject)
    for done, direction in enumerate(directions):
        checkpoint(_STAGE, done / len(directions))
        try:
            with reporting_to(None):
                row = follower.row(direction)
        except Refusal as refusal:
            checkpoint(_STAGE)  # the end of the whole sweep's time is not one row's refusal
            row = row_for_failure(direction, refusal)
        yield row
