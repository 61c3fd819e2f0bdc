"""Helpers for tests of worker processes."""

import os
import signal
import time
from pathlib import Path

import pytest

from diagnum.errors import Refusal


def refusal_of(function, *args, **options):
    with pytest.raises(Refusal) as caught:
        function(*args, **options)
    return caught.value


def ends_soon(pid):
    """Whether the process ends within ten seconds. If not, it is killed."""
    for _ in range(500):
        try:
            os.kill(pid, 0)
            if Path("/proc/self").exists() and Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] == "Z":
                return True
        except (ProcessLookupError, FileNotFoundError):
            return True
        time.sleep(0.02)
    os.kill(pid, signal.SIGKILL)
    return False
