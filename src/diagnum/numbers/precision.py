"""FLINT's working precision: scoped, safe between threads, and raised by one bounded loop."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    with _lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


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
