"""The two ways in which a call ends without an answer."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import Any, TypeVar

Result = TypeVar("Result")


class DiagnumError(Exception):
    """The base of every error that diagnum raises on purpose."""


class InputError(DiagnumError, ValueError):
    """Bad input, or input past a stated limit. The message names the cause and the place."""


class Reason(StrEnum):
    """Why a valid function got no answer. The values are stable: programs may rely on them."""

    NO_CRITICAL_POINT = "no-critical-point"
    NONE_MINIMAL = "none-minimal"
    CRITICAL_POINT_AT_INFINITY = "critical-point-at-infinity"
    NOT_SMOOTH = "not-smooth"
    DEGENERATE_HESSIAN = "degenerate-hessian"
    INFINITELY_MANY = "infinitely-many"
    CONE_BOUNDARY = "cone-boundary"
    NON_TRANSVERSE = "non-transverse"
    ALL_ORDERS_VANISH = "all-orders-vanish"
    COEFFICIENTS_DISAGREE = "coefficients-disagree"
    PRECISION_EXHAUSTED = "precision-exhausted"
    NOT_APPLICABLE = "not-applicable"
    TOO_LARGE = "too-large"
    OUT_OF_TIME = "out-of-time"
    SOLVER_MISSING = "solver-missing"
    SOLVER_FAILED = "solver-failed"
    ENTIRE_FUNCTION = "entire-function"
    ESSENTIAL_SINGULARITY = "essential-singularity"
    NATURAL_BOUNDARY = "natural-boundary"


class Refusal(DiagnumError):
    """A valid function whose asymptotics could not be established.

    `growth_bound`, where it is known, is a decimal number g with f[a·n] = O((g + ε)^n) proved for every ε > 0.
    """

    def __init__(self, reason: Reason | str, message: str, growth_bound: str | None = None) -> None:
        super().__init__(reason, message, growth_bound)
        self.reason = Reason(reason)
        self.message = message
        self.growth_bound = growth_bound

    def __str__(self) -> str:
        known = f" The growth rate is at most {self.growth_bound} (proved)." if self.growth_bound else ""
        return self.message + known

    def to_dict(self) -> dict[str, Any]:
        known = {"growth_bound": self.growth_bound} if self.growth_bound else {}
        return {"format": 1, "status": "refused", "reason": self.reason.value, "message": str(self)} | known


def attempted(work: Callable[..., Result], *arguments: Any) -> Result | Refusal:
    """A refusal that another way might get round comes back as a value."""
    try:
        return work(*arguments)
    except Refusal as refusal:
        if refusal.reason in (Reason.OUT_OF_TIME, Reason.SOLVER_MISSING, Reason.SOLVER_FAILED):
            raise
        return refusal
