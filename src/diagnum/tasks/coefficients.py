"""`diagnum coefficients`: the exact diagonal."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from ..errors import Reason, Refusal
from ..extraction.diagonal import MOST_COUNT, diagonal_coefficients
from ..reading import read_problem
from ..reading.settings import checked_timeout, whole
from ..report.coefficients import listing
from ..report.records import FORMAT, question_to_json
from ..report.text import heading
from ..runtime.budget import time_limit


@dataclass(frozen=True)
class Coefficients:
    """`coefficients[m]` is f[direction·n] at n = stride·m. The stride is 1 unless the direction has fractions."""

    function: str
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    stride: int
    coefficients: tuple[fmpq, ...]
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            **question_to_json(self.function, self.variables, self.direction),
            "stride": self.stride,
            "coefficients": [str(value) for value in self.coefficients],
            "warnings": list(self.warnings),
        }

    def to_b_file(self) -> str:
        """The text of an OEIS b-file with offset 0. Refuses if a coefficient is a fraction."""
        for m, value in enumerate(self.coefficients):
            if value.q != 1:
                message = f"A b-file holds whole numbers, and the coefficient at n = {self.stride * m} is a fraction."
                raise Refusal(Reason.NOT_APPLICABLE, message)
        return "".join(f"{m} {value}\n" for m, value in enumerate(self.coefficients))

    def __str__(self) -> str:
        rows = listing(self.direction, self.stride, self.coefficients)
        return "\n".join([*heading(self.function, self.variables, self.warnings), "", *rows])


def coefficients(
    function: Any, direction: Any = None, variables: Any = None, *, count: int = 10, timeout: float | None = None
) -> Coefficients:
    """The first `count` coefficients f[direction·n], exactly. The other arguments are those of `asymptotics`.

    Refuses at once if they would need more than 2 GB, or far more time than `timeout` (an hour, if there is none).
    """
    count = whole("the count", count, 1, MOST_COUNT)
    with time_limit(checked_timeout(timeout)):
        problem = read_problem(function, direction, variables)
        values = tuple(diagonal_coefficients(problem, count))
    return Coefficients(problem.reading, problem.variables, problem.direction, problem.stride, values, problem.warnings)
