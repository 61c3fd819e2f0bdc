"""FLINT's working precision: scoped, safe between threads, and raised by one bounded loop."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable
from typing import TypeVar

from flint import ctx

from ..errors import Reason, Refusal
from ..runtime.budget import checkpoint

Result = TypeVar("Result")

# The precision is one global shared by all threads, so whoever sets it holds this lock until it is restored.
_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


class NeedsPrecision(ArithmeticError):
    """A ball was too wide for what was asked of it. The message says what that was."""


class working_precision:
    """A context with so many bits. It is entered often, and a generator would be slower."""

    __slots__ = ("_before", "_bits", "_held")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        self._held = _lock
        self._held.acquire()
        try:
            self._before, ctx.prec = ctx.prec, self._bits
        except BaseException:
            self._held.release()
            raise

    def __exit__(self, *_: object) -> None:
        try:
            ctx.prec = self._before
        finally:
            self._held.release()


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def with_enough_precision(work: Callable[[], Result], bits: int, guard: int = 48, most_guard: int = 1 << 15) -> Result:
    """Run `work` with `guard` bits beyond `bits`, and with twice the guard each time that it raises NeedsPrecision."""
    while True:
        try:
            with working_precision(bits + guard):
                return work()
        except NeedsPrecision as shortfall:
            if guard >= max(most_guard, bits):
                message = f"{bits + guard} bits of precision were not enough to {shortfall}."
                raise Refusal(Reason.PRECISION_EXHAUSTED, message) from None
        guard *= 2
        checkpoint("raising the precision")
