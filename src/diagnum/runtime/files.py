"""Replacing a file so that a full disk or a kill leaves either the old one or the new one."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO


def is_special(path: str | os.PathLike[str]) -> bool:
    """A pipe or a device, which has no past and cannot be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` once it is whole. Links and permissions are kept."""
    if is_special(path):
        with open(path, "wb") as file:
            yield file
        return
    folder, name = os.path.split(target := os.path.realpath(path))
    draft = os.path.join(folder, f".{name[:60]}.new")  # one name, so that the next run clears up after a killed one
    with suppress(FileNotFoundError):
        os.unlink(draft)
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
