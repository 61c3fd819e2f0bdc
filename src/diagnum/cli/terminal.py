"""Writing to whatever the streams are: a terminal, a pipe, or something that knows only ASCII."""

from __future__ import annotations

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SPELLINGS = {
    **{"·": "*", "×": "x", "−": "-", "–": "-", "—": "-", "±": "+/-", "…": "...", "→": "->", "∞": "infinity"},
    **{"≡": "==", "≠": "!=", "≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt", "∏": "Product", "Σ": "Sigma", "∈": "in"},
    **{"‘": "'", "’": "'", "“": '"', "”": '"', "²": "^2", "³": "^3", "ᵀ": "^T", "⁻": "^-", "¹": "1"},
}
_QUIET_SECONDS, _REDRAW_SECONDS = 1.0, 0.1


def _spelled_out(character: str) -> str:
    import unicodedata

    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (plain or character.encode("ascii", "backslashreplace")).decode()


def printable(text: str, encoding: str) -> str:
    """The text with its control characters made visible, and with what the encoding lacks spelled in ASCII."""
    text = _CONTROLS.sub(lambda found: f"\\x{ord(found[0]):02x}", text)
    if text.isascii():
        return text
    missing = [character for character in set(text) if not character.encode(encoding, "ignore")]
    return text.translate({ord(character): _spelled_out(character) for character in missing})


def write(text: str, stream: TextIO | None = None) -> None:
    """Print a line on standard output, or on `stream`."""
    target = stream or sys.stdout
    if target is not None:
        print(printable(text, getattr(target, "encoding", None) or "utf-8"), file=target, flush=True)


def complain(message: str) -> None:
    try:
        if sys.stderr is not None:
            write(f"diagnum: {message}", sys.stderr)
    except OSError:
        pass  # nobody is listening, and the exit status still tells


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


class Progress:
    """A listener for `budget.reporting_to` that keeps one line of standard error up to date, once work drags on."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.started = time.monotonic()
        self.due = self.started + _QUIET_SECONDS

    def __call__(self, stage: str, done: float | None) -> None:
        now = time.monotonic()
        if now >= self.due:
            self.due = now + _REDRAW_SECONDS
            share = "" if done is None else f" {done:.0%}"
            line = printable(f"{now - self.started:.0f} s: {stage[:60]}{share}", self.stream.encoding)
            print(f"\r{line}\x1b[K", end="", file=self.stream, flush=True)

    def clear(self) -> None:
        # By the clock, since it may have been a child process that drew the line.
        if time.monotonic() >= self.started + _QUIET_SECONDS:
            print("\r\x1b[K", end="", file=self.stream, flush=True)


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """A listener if standard error is a terminal. It has its own descriptor, since a child's streams are silenced."""
    if not on_terminal() or os.environ.get("TERM") == "dumb":
        yield None
        return
    with open(os.dup(sys.stderr.fileno()), "w", encoding=sys.stderr.encoding) as stream:
        progress = Progress(stream)
        try:
            yield progress
        finally:
            progress.clear()
