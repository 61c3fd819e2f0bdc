"""The file of results. It is its own record of progress: results are in order, and each names its question."""

from __future__ import annotations

import errno
import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from ..errors import InputError
from ..quoting import printable
from .entries import Entry
from .results import CSV_HEADER, Settings, opening, status_in

_SYNC_SECONDS = 5


class Journal:
    """Only ever appends, after dropping the half line that a killed run may have left."""

    def __init__(self, path: str, settings: Settings) -> None:
        self._name = f"'{printable(path)}'"
        self._settings = settings
        self._regular = os.path.isfile(path) or not os.path.exists(path)  # a pipe or a device has no past
        self._synced = time.monotonic()
        try:
            self._file = open(path, "a+b" if self._regular else "wb")  # noqa: SIM115
        except (OSError, ValueError) as error:
            raise InputError(f"cannot write {self._name}: {getattr(error, 'strerror', None) or error}") from None

    def _lock(self) -> None:
        with suppress(ImportError):
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # unlike flock, not shared with the workers
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):  # some network file systems have no locks at all
                    raise InputError(f"another batch is writing {self._name}") from None

    def resume(self, entries: Iterator[Entry], counts: Counter[str]) -> Iterator[Entry]:
        """The entries that have no result yet. The statuses of the others are added to `counts`."""
        kept = 0
        if self._regular:
            self._lock()
            self._file.seek(0)
            if not self._settings.as_csv or self._line_from(CSV_HEADER + "\n", 1):
                kept = self._file.tell()
                for entry in entries:
                    number = counts.total() + 1 + self._settings.as_csv
                    text = self._line_from(opening(entry, self._settings), number)
                    if text is None:
                        entries = chain([entry], entries)
                        break
                    if not (status := status_in(text, self._settings)):
                        raise self._foreign(number)
                    counts[status] += 1
                    kept = self._file.tell()
                else:
                    if self._file.read(1):
                        raise self._foreign(counts.total() + 1 + self._settings.as_csv)
            if self._file.seek(0, os.SEEK_END) != kept:
                self._file.truncate(kept)
        if self._settings.as_csv and not kept:
            self.write(CSV_HEADER)
        return entries

    def _line_from(self, start: str, number: int) -> str | None:
        """The next line, which must begin with `start`. None if the file ends first."""
        expected = start.encode()
        line = self._file.readline(len(expected))
        # A few bytes could begin anybody's file, unless results come before them.
        if not expected.startswith(line) or (number == 1 and 0 < len(line) < 10):
            raise self._foreign(number)
        if not line.endswith(b"\n"):
            line += self._file.readline()
        return line.decode(errors="replace") if line.endswith(b"\n") else None

    def _foreign(self, number: int) -> InputError:
        return InputError(
            f"{self._name} exists, and its line {number} is not the result of this batch with these settings. "
            "It was left as it is: name another output file, or remove it"
        )

    def write(self, text: str) -> None:
        self._file.write(text.encode() + b"\n")
        self._file.flush()
        if self._regular and time.monotonic() > self._synced + _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        self._file.close()
