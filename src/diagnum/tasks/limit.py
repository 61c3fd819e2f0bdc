"""`diagnum limit`: the local limit law of the exponents of the marks, among objects of size n."""

from __future__ import annotations

from typing import Any

from ..reading import read_problem
from ..reading.settings import checked_digits
from ..report.limit_law import LimitLaw
from ..studies.limit_law.law import limit_law
from .timeouts import timed


@timed
def limit(
    function: Any, size: Any = None, variables: Any = None, *, digits: int = 15, timeout: float | None = None
) -> LimitLaw:
    """The Gaussian law that the exponents of the other variables approach, among the terms of degree n in `size`.

    `size` is the name of a variable: by default t, or else z. Raises InputError for bad input, and Refusal where the
    law is not a nondegenerate Gaussian or that cannot be proved.
    """
    digits = checked_digits(digits)
    return limit_law(read_problem(function, None, variables), size, digits)
