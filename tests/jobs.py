"""Jobs that misbehave. They live in a module of their own so that other processes can import them."""

import os
import signal
import time
from pathlib import Path


def act(job):
    kind, value = job
    if kind == "sleep":
        time.sleep(value)
    elif kind == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    elif kind == "crash once" and not Path(value).exists():
        Path(value).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    elif kind == "allocate":
        return len(bytearray(value))
    elif kind == "raise":
        raise KeyError(value)
    elif kind == "pid":
        return os.getpid()
    elif kind == "wait for":
        while not Path(value).exists():
            time.sleep(0.01)
    elif kind == "touch":
        Path(value).touch()
    elif kind == "hang once" and not Path(value).exists():
        Path(value + ".new").write_text(f"{os.getppid()} {os.getpid()}")
        Path(value + ".new").rename(value)
        time.sleep(600)
    return value


class Unloadable:
    """It pickles, but no process can load it."""

    def __reduce__(self):
        return int, ("not a number",)


def name_failure(job, error):
    return str(getattr(error, "reason", type(error).__name__))


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
