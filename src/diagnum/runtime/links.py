"""A child process that answers one message after another: forked where that is possible, and otherwise spawned."""

from __future__ import annotations

import contextlib
import os
import queue
import select
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Sequence
from typing import IO

from .processes import (
    address_space,
    can_fork,
    confinement,
    exit_status,
    fork,
    kill,
    last_line,
    python_running,
    silence,
    starting,
)

_LENGTH_BYTES = 8


def send(pipe: IO[bytes], message: bytes) -> None:
    rest = memoryview(len(message).to_bytes(_LENGTH_BYTES) + message)
    while rest:
        rest = rest[pipe.write(rest) :]


def receive(pipe: IO[bytes]) -> bytes | None:
    """None once the far end is closed."""
    length = _exactly(pipe, _LENGTH_BYTES)
    return None if length is None else _exactly(pipe, int.from_bytes(length))


def _exactly(pipe: IO[bytes], count: int) -> bytes | None:
    chunks = []
    while count:
        if not (chunk := pipe.read(min(count, 1 << 20))):
            return None
        chunks.append(chunk)
        count -= len(chunk)
    return b"".join(chunks)


def own_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """The child's ends, which are its standard streams. Nothing else may then write there."""
    pipes = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    silence(0, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return pipes


class Forked:
    def __init__(self, serve: Callable[[], None], memory_bytes: int | None) -> None:
        confine = confinement(memory_bytes and memory_bytes + address_space())
        with starting, contextlib.ExitStack() as far_ends:
            requests, writer = os.pipe()
            far_ends.callback(os.close, requests)
            self.requests: IO[bytes] = os.fdopen(writer, "wb", 0)
            reader, replies = os.pipe()
            far_ends.callback(os.close, replies)
            self.replies = os.fdopen(reader, "rb", 0)
            self._child = fork()
            if not self._child:
                try:
                    confine()
                    signal.set_wakeup_fd(-1)
                    signal.signal(signal.SIGTERM, signal.SIG_DFL)
                    requests, replies = os.dup(requests), os.dup(replies)  # either may be 0 or 1, if those were shut
                    os.dup2(requests, 0)
                    os.dup2(replies, 1)
                    silence(2)
                    serve()
                finally:
                    os._exit(1)
        self.last_words = ""

    def receive(self) -> bytes | None:
        return receive(self.replies)

    def end(self) -> int:
        """End the process and whatever it started, and give its exit status."""
        kill(self._child)
        self.requests.close()
        self.replies.close()
        status = exit_status(self._child)
        return 1 if status is None else status


class Spawned:
    """Windows can wait on no pipe, and on only 63 handles of any kind, so a thread listens to each process."""

    news = threading.Condition()

    def __init__(self, serve: Callable[[], None]) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        pipe = subprocess.PIPE
        self._child = subprocess.Popen(python_running(serve), 0, stdin=pipe, stdout=pipe, stderr=self._errors)
        assert self._child.stdin
        self.requests: IO[bytes] = self._child.stdin
        self.inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.last_words = ""
        threading.Thread(target=self._listen, args=[self._child.stdout], daemon=True).start()

    def _listen(self, replies: IO[bytes]) -> None:
        with replies:
            message: bytes | None = b""
            while message is not None:
                self.inbox.put(message := receive(replies))
                with self.news:
                    self.news.notify_all()

    def receive(self) -> bytes | None:
        if (message := self.inbox.get()) is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(1)  # Python closes its pipes before it exits, and the status is worth having
        return message

    def end(self) -> int:
        self._child.kill()
        self.requests.close()
        status = self._child.wait()
        with self._errors as errors:
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - 2000))
            self.last_words = last_line(errors.read())
        return status


Link = Forked | Spawned


def start(serve: Callable[[], None], memory_bytes: int | None) -> Link:
    """`serve` is a function of a module, which talks through `own_pipes`. Only a forked child's memory is limited."""
    return Forked(serve, memory_bytes) if can_fork() else Spawned(serve)


def ready(links: Sequence[Link], seconds: float) -> set[Link]:
    """Those that have a message, or have ended. It waits for the first of them."""
    if spawned := [link for link in links if isinstance(link, Spawned)]:
        with Spawned.news:
            return Spawned.news.wait_for(lambda: {link for link in spawned if not link.inbox.empty()}, seconds)
    forked = {link.replies.fileno(): link for link in links if isinstance(link, Forked)}
    waiting = select.poll()
    for descriptor in forked:
        waiting.register(descriptor, select.POLLIN)
    return {forked[descriptor] for descriptor, _ in waiting.poll(1000 * seconds)}
