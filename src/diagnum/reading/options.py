"""The numeric options, checked against their limits."""

from __future__ import annotations

import operator
from typing import Any

from ..errors import InputError
from ..limits import MAX_DIGITS, MAX_TERMS


def check_whole(value: Any, what: str, least: int, most: int) -> int:
    """`value` as an int, if it is a whole number in the range. `what` names it in the message."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise InputError(f"{what} must be a whole number from {least:,} to {most:,}")
    return operator.index(value)


def check_digits(digits: object) -> int:
    return check_whole(digits, "the number of digits", 1, MAX_DIGITS)


def check_terms(terms: object) -> int:
    return check_whole(terms, "the number of terms", 1, MAX_TERMS)
