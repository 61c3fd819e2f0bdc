"""The connection to a Dask scheduler, with each way in which it fails put in one sentence."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ..errors import InputError, Reason, Refusal
from ..quoting import quoted

CONNECT_SECONDS = 10
REPLY_SECONDS = 120  # a scheduler that is silent for so long is taken to be lost
_SAME_VERSION = "install the same version of Dask on every machine"


@contextmanager
def _quiet_logs() -> Iterator[None]:
    """Dask logs tracebacks for what we report ourselves, and several of its loggers have levels of their own."""
    names = [name for name in logging.root.manager.loggerDict if name.partition(".")[0] in ("distributed", "tornado")]
    levels = {log: log.level for log in map(logging.getLogger, [*names, "asyncio"])}
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)


class Connection:
    def __init__(self, address: str) -> None:
        try:
            import distributed
            from distributed.versions import VersionMismatchWarning
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install 'diagnum[cluster]'") from None
        if not isinstance(address, str) or not address.strip():
            raise InputError("the scheduler must be an address, such as tcp://127.0.0.1:8786")
        self.name, self._version, self._mismatch = quoted(address), distributed.__version__, ""
        with ExitStack() as stack:
            stack.enter_context(_quiet_logs())
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", VersionMismatchWarning)
                    self.client: Any = distributed.Client(
                        address.strip(), timeout=CONNECT_SECONDS, set_as_default=False
                    )
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {self.name}: {error}") from None
            except Exception as error:  # it answered, but not as this Dask expects
                raise InputError(
                    f"the scheduler at {self.name} does not work with Dask {self._version}, which is the version "
                    f"here ({error}); {_SAME_VERSION}"
                ) from None
            stack.callback(self._disconnect)
            self._compare_versions()
            if self._mismatch:
                warnings.warn(self._mismatch.strip(), stacklevel=1)
            self.close = stack.pop_all().close

    def _compare_versions(self) -> None:
        with suppress(Exception):  # what was known before then stands
            ask, workers = self.client.scheduler, {"msg": {"op": "versions"}, "on_error": "ignore"}
            replies = {
                "the scheduler": [self.client.sync(ask.versions, callback_timeout=CONNECT_SECONDS)],
                "a worker": self.client.sync(ask.broadcast, **workers, callback_timeout=CONNECT_SECONDS).values(),
            }
            found = {(who, reply["packages"]["distributed"]) for who, group in replies.items() for reply in group}
            if others := [f"{who} has {version}" for who, version in sorted(found) if version != self._version]:
                self._mismatch = (
                    f" Dask is at version {self._version} here, but {' and '.join(others)}: {_SAME_VERSION}."
                )

    def failure(self, message: str) -> Refusal:
        """With any mismatch of versions, which is the likely cause. Workers may have joined since the start."""
        if self.client.status == "running":
            self._compare_versions()
        return Refusal(Reason.SOLVER_FAILED, message + self._mismatch)

    def lost(self) -> Refusal:
        message = f"The connection to the Dask scheduler at {self.name} was lost."
        return Refusal(Reason.SOLVER_FAILED, message + self._mismatch)

    def check(self) -> None:
        if self.client.status != "running":
            raise self.lost()

    def threads(self) -> int:
        try:
            return sum(self.client.nthreads(callback_timeout=REPLY_SECONDS).values())
        except Exception:
            raise self.lost() from None

    def _disconnect(self) -> None:
        with suppress(Exception):  # from a scheduler that has gone
            self.client.close()
