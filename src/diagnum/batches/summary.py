"""How a batch ended, in numbers."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from ..quoting import quoted
from ..runtime.journal import SET_ASIDE


@dataclass(frozen=True)
class BatchSummary:
    """How many functions ended each way. The counts include the `resumed` ones, which an earlier run had done."""

    proved: int
    conditional: int
    refused: int
    errors: int
    resumed: int
    ignored: tuple[str, ...]  # the columns, keys or sheets that meant nothing
    warnings: int = 0  # answers with a warning about how their function was read
    set_aside: int = 0  # earlier results whose line has changed or gone

    def to_dict(self) -> dict[str, Any]:
        return {"format": 1} | asdict(self) | {"ignored": list(self.ignored)}

    def __str__(self) -> str:
        counts = {"proved": self.proved, "conditional": self.conditional, "refused": self.refused}
        counts["in error"] = self.errors
        ways = ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)
        sentences = [f"{_counted(sum(counts.values()), 'function')}: {ways}."]
        if self.warnings:
            sentences.append(f"{self.warnings:,} with a warning about how the input was read.")
        if self.resumed:
            sentences.append(f"An earlier run had done {self.resumed:,}.")
        if self.set_aside:
            moved = _counted(self.set_aside, "result")
            sentences.append(f"Moved {moved} of changed or deleted lines to the {SET_ASIDE} file beside the output.")
        if self.ignored:
            sentences.append(f"Not used: {', '.join(map(quoted, self.ignored))}.")
        return " ".join(sentences)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
