"""What `verify` returns."""

from __future__ import annotations

import os
from typing import Any

from ...numbers import pickling as pickling
from .evidence import Evidence
from .pages import verification_text, verification_to_json
from .plot import plot_errors


class Verification(Evidence):
    """Evidence, not proof. `reasons` says why the verdict is not "agrees", and `count` coefficients were used.

    `agreeing_digits` is the least among the leading constants. With `is_independent`, they were extrapolated from the
    coefficients alone; without, the bases and the powers were taken from the answer.
    """

    def to_dict(self) -> dict[str, Any]:
        return verification_to_json(self)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the errors on log-log axes, in a .png, .svg or .pdf file. Needs matplotlib."""
        plot_errors(self, path)

    def __str__(self) -> str:
        return verification_text(self)

    def __repr__(self) -> str:
        return f"<Verification: {self.verdict}, {self.agreeing_digits} digits>"
