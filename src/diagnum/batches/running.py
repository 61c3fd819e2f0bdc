"""A batch from its first entry to its summary."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain
from typing import Any

from ..answer import Answer
from ..errors import InputError
from ..runtime.cluster import Resources, run_all
from ..runtime.journal import Journal
from ..runtime.sheets import Record, Sheet
from .entries import Entry
from .inputs import open_entries
from .results import failure, is_warned, solve
from .resuming import EntryMatching
from .settings import Settings, plain, sheets_for
from .summary import BatchSummary

_STAGE = "working through the batch"


def run_batch(
    asymptotics: Callable[..., Answer],
    source: Any,
    encoding: str | None,
    output: str | os.PathLike[str] | Callable[[Record], object],
    settings: Settings,
    resources: Resources,
    retry: bool,
) -> BatchSummary:
    counts: Counter[str] = Counter()
    ignored: set[str] = set()

    def keep(entry: Entry, record: Record) -> None:
        counts.update({record["status"]: 1, "warnings": is_warned(record), "resumed": 1})

    with ExitStack() as stack:
        sheets = (Sheet(),) if callable(output) else sheets_for(os.fspath(output))
        entries = _filled(stack.enter_context(open_entries(source, encoding, ignored)))
        journal, sheet = None, sheets[0]
        if not callable(output):
            journal = stack.enter_context(closing(Journal(os.fspath(output), sheets, retry)))
            entries = journal.resume(entries, EntryMatching(settings, bool(sheet.columns)), keep)
            sheet = journal.sheet
        work, on_failure = partial(solve, asymptotics, settings, sheet), partial(failure, settings, sheet)
        results = run_all(work, entries, **resources._asdict(), on_failure=on_failure, stage=_STAGE)
        for _, result in stack.enter_context(closing(results)):
            if callable(output):
                output(json.loads(result.text))
            elif journal:
                journal.write(result.text)
            counts.update({result.status: 1, "warnings": result.warned})
        if journal:
            journal.finish()
    proved, conditional, refused, errors = (counts[status] for status in ("proved", "conditional", "refused", "error"))
    rest = counts["resumed"], tuple(sorted(ignored)), int(counts["warnings"]), journal.set_aside if journal else 0
    return BatchSummary(proved, conditional, refused, errors, *rest)


def _filled(entries: Iterable[Entry]) -> Iterable[Entry]:
    entries = iter(entries)
    if not (first := next(entries, None)):
        raise InputError("the batch holds no function")
    return (
        entry._replace(direction=plain(entry.direction), variables=plain(entry.variables))
        for entry in chain([first], entries)
    )
