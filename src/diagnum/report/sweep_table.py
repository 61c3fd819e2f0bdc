"""The result of a sweep: a row for each direction, as CSV and as JSON."""

from __future__ import annotations

import csv
import io
import os
from dataclasses import dataclass
from typing import Any

from .sweep_rows import Row, columns, row_to_cells, row_to_json


@dataclass(frozen=True)
class Sweep:
    """`str()` gives the CSV that the command prints."""

    function: str
    variables: tuple[str, ...]
    digits: int
    rows: tuple[Row, ...]
    warnings: tuple[str, ...] = ()

    @property
    def _format(self) -> int:
        return max((row.format for row in self.rows), default=1)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": self._format,
            "function": self.function,
            "variables": list(self.variables),
            "digits": self.digits,
            "rows": [row_to_json(row, self.digits) for row in self.rows],
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        page = io.StringIO()
        table = csv.DictWriter(page, columns(self.variables, self._format), lineterminator="\n")
        table.writeheader()
        table.writerows(row_to_cells(row, self.variables, self.digits) for row in self.rows)
        return page.getvalue().rstrip("\n")

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the unit growth and the constant in a .png, .svg or .pdf file. Needs matplotlib."""
        from .figures import check_plot_path, save_figure
        from .sweep_plot import sweep_figure

        check_plot_path(path)
        save_figure(sweep_figure(self.function, self.variables, self.rows), path)
