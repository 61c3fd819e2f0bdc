"""Checks of the settings that the public functions share."""

from __future__ import annotations

from numbers import Integral, Real

from ..errors import InputError
from ..limits import MAX_DIGITS, MAX_TERMS

METHODS = ("auto", "points", "recurrence")
SOLVERS = ("auto", "numpy", "phcpy", "groebner")


def whole(name: str, value: object, least: int, most: int) -> int:
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not a {type(value).__name__}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be between {least:,} and {most:,}")
    return int(value)


def checked_digits(digits: object) -> int:
    return whole("digits", digits, 1, MAX_DIGITS)


def checked_terms(terms: object) -> int:
    return whole("terms", terms, 1, MAX_TERMS)


def checked_seed(seed: object) -> int:
    return whole("the seed", seed, 0, 2**63 - 1)


def checked_solver(solver: object) -> str:
    if not isinstance(solver, str) or solver not in SOLVERS:
        raise InputError(f"unknown solver {str(solver)[:40]!r}; choose one of {', '.join(SOLVERS)}")
    return solver


def checked_timeout(timeout: object) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or timeout <= 0 or not timeout <= 1e9:
        raise InputError("the timeout must be a positive number of seconds")
    return float(timeout)


def checked_method(method: object, solver: str = "auto") -> str:
    """A named solver belongs to the method of critical points, so it names that too."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}")
    if solver != "auto" and method == "recurrence":
        raise InputError("the recurrence method finds no critical points, so it takes no solver")
    return method if solver == "auto" else "points"
