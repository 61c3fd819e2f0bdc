"""A file of results that is its own record of progress: each result holds a key that names its question.

Results are only ever appended, after the half line that a killed run may have left. If they then stand in the wrong
order, or some are no longer wanted, an ordered copy takes the file's place as the last step. So no kill loses one.
"""

from __future__ import annotations

import errno
import hashlib
import os
import pickle
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import Any, Generic, TypeVar

from ..errors import InputError, Reason
from ..quoting import printable
from .files import is_special, replacing
from .sheets import Record, Sheet

Job = TypeVar("Job")

# What may go otherwise with more time or memory, or on another machine.
_RETRIED = (Reason.OUT_OF_TIME, Reason.TOO_LARGE, Reason.SOLVER_MISSING, Reason.SOLVER_FAILED, "internal-error")
SET_ASIDE = ".removed"
_SYNC_SECONDS = 5


def fingerprint(question: tuple[Any, ...], size: int = 10) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return "k" + hashlib.blake2b(ascii(question).encode(), digest_size=size).hexdigest()


class Matching(Generic[Job]):
    """Which stored record answers a job."""

    def notice(self, record: Record) -> None:
        """Sees every stored record, before any job."""

    def keys(self, job: Job) -> Iterable[str]:
        raise NotImplementedError

    def reason(self, record: Record) -> object:
        return record.get("reason")

    def renewed(self, job: Job, record: Record) -> Record | None:
        """The record as it should now stand, or None if the job is to be done again."""
        return record


class Journal:
    """`resume`, then `write` a line for each job that is left, in order, and `finish`."""

    def __init__(self, path: str, sheets: Sequence[Sheet], retry: bool) -> None:
        """A new file gets the first of the `sheets`. One that was begun with another keeps it."""
        self._path, self._name, self._sheets = path, f"'{printable(path)}'", sheets
        self.sheet, self._retry = sheets[0], retry
        self.set_aside = 0  # results that answer no job, which go to a file of their own
        self._regular = not is_special(path)
        self._synced = time.monotonic()
        self._start = self._end = 0  # of the stored records
        self._unclaimed: dict[str, int] = {}
        self._in_order = True
        self._open = ExitStack()
        try:
            self._file = self._open.enter_context(open(path, "a+b" if self._regular else "wb"))  # noqa: SIM115
        except (OSError, ValueError) as error:
            raise InputError(f"cannot write {self._name}: {getattr(error, 'strerror', None) or error}") from None

    def resume(
        self, jobs: Iterable[Job], matching: Matching[Job], keep: Callable[[Job, Record], object]
    ) -> Iterable[Job]:
        """The jobs that have no result yet. Each of the others goes to `keep`, with its record."""
        offsets = self._read(matching) if self._regular else {}
        if offsets:
            self._make_plan(jobs, matching, keep, offsets)
            jobs = (step for offset, step in self._steps() if offset is None)
        if self._regular and self._file.seek(0, os.SEEK_END) != self._end:
            self._file.truncate(self._end)
        if self.sheet.columns and not self._end:
            self.write(self.sheet.header())
        return jobs

    def _lock(self) -> None:
        with suppress(ImportError):
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # unlike flock, not shared with the workers
                taken = not os.path.samestat(os.fstat(self._file.fileno()), os.stat(self._path))
            except OSError as error:
                taken = error.errno in (errno.EACCES, errno.EAGAIN)  # some network file systems have no locks at all
            if taken:
                raise InputError(f"another batch or sweep is writing {self._name}")

    def _read(self, matching: Matching[Job]) -> dict[str, list[int]]:
        """Where the records with each key stand. A killed retry leaves two, so those worth retrying come last."""
        self._lock()
        self._file.seek(0)
        offsets: dict[str, list[int]] = {}
        unsettled = []
        for number, line in enumerate(self._file, 1):
            if not line.endswith(b"\n"):
                if number == 1 and not any(sheet.could_begin(line) for sheet in self._sheets):
                    raise self._foreign("its line 1 is not a result of this command")
                break
            if number == 1 and self.sheet.columns:
                self.sheet, self._start = self._sheet_headed(line), len(line)
            elif record := self.sheet.record(line):
                matching.notice(record)
                places = offsets.setdefault(record["key"], [])
                if matching.reason(record) in _RETRIED:
                    unsettled.append((places, self._end))
                else:
                    places.append(self._end)
                if record["status"] != "error":
                    self._unclaimed[record["key"]] = self._end
            else:
                raise self._foreign(f"its line {number} is not a result of this command")
            self._end += len(line)
        for places, offset in unsettled:
            places.append(offset)
        return offsets

    def _sheet_headed(self, line: bytes) -> Sheet:
        for sheet in self._sheets:
            if line.decode("utf-8-sig", "replace").rstrip() == sheet.header()[1:]:
                return sheet
        raise self._foreign("its columns are not those of these results")

    def _make_plan(
        self,
        jobs: Iterable[Job],
        matching: Matching[Job],
        keep: Callable[[Job, Record], object],
        at: dict[str, list[int]],
    ) -> None:
        """For each job, on disk: (None, the job), or the offset of its record and the fields that have changed."""
        self._plan = self._open.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        valued, matched, due = len(self._unclaimed), False, self._start
        for job in jobs:
            step: tuple[int | None, Any] = None, job
            if key := next((key for key in matching.keys(job) if at.get(key)), None):
                matched, offset = True, at[key].pop(0)
                stored = self.sheet.record(line := self._line_at(offset)) or {}
                is_redone = self._retry and matching.reason(stored) in _RETRIED
                if not is_redone and (record := matching.renewed(job, stored)):
                    keep(job, record)
                    step = offset, {field: value for field, value in record.items() if value != stored[field]}
                if is_redone or step[0] is not None:  # one that is no longer trusted is set aside, and not dropped
                    self._unclaimed.pop(key, None)
            pickle.dump(step, self._plan)
            if step == (due, {}):
                due += len(line)
            elif step[0] is not None or due != self._end:
                self._in_order = False
        self._in_order &= due == self._end
        if valued and not matched:
            raise self._foreign("what it holds is not the result of this batch or sweep with these settings")

    def _steps(self) -> Iterator[tuple[int | None, Any]]:
        self._plan.seek(0)
        with suppress(EOFError):
            while True:
                yield pickle.load(self._plan)

    def _line_at(self, offset: int) -> bytes:
        self._file.seek(offset)
        return self._file.readline()

    def _foreign(self, cause: str) -> InputError:
        return InputError(
            f"{self._name} exists, and {cause}. It was left as it is: name another output file, or remove it"
        )

    def write(self, text: str) -> None:
        self._file.write(text.encode() + b"\n")
        self._file.flush()
        if self._regular and time.monotonic() > self._synced + _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def finish(self) -> None:
        if self._in_order:
            return
        header = self._line_at(0) if self.sheet.columns else b""
        if self._unclaimed:
            with open(self._path + SET_ASIDE, "ab") as others:
                others.write(b"" if others.tell() else header)
                others.writelines(self._line_at(offset) for offset in self._unclaimed.values())
                others.flush()
                os.fsync(others.fileno())  # before the only other copy goes
            self.set_aside = len(self._unclaimed)
        with replacing(self._path) as ordered:
            ordered.write(header)
            ordered.writelines(self._ordered_lines())
            if os.name == "nt":  # which replaces no open file; elsewhere the lock is worth keeping
                self._file.close()

    def _ordered_lines(self) -> Iterator[bytes]:
        appended = self._end
        for offset, changes in self._steps():
            line = self._line_at(appended if offset is None else offset)
            if offset is None:
                appended += len(line)
            elif changes:
                line = self.sheet.line((self.sheet.record(line) or {}) | changes).encode() + b"\n"
            yield line

    def close(self) -> None:
        self._open.close()
