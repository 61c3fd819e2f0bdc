"""Exact solving under a budget of time and memory: msolve where it is installed, and otherwise FLINT's Buchberger."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from flint import acb, fmpq_mpoly

from ....algebra.derivatives import gradient
from ....algebra.polynomials import to_graph
from ....algebra.tape import tape_of
from ....errors import Reason, Refusal
from ....numbers.precision import working_precision
from ....runtime.budget import seconds_left, time_limit
from ....runtime.isolation import run_isolated
from ...certify.krawczyk import certify
from . import msolve
from .buchberger import solve_by_buchberger
from .floating import solve_in_floats
from .ideals import critical_equations
from .parametrisation import Parametrisation
from .proposals import LogPoint, Proposals

Engine = Literal["auto", "flint", "msolve"]

SECONDS = 60.0  # where the caller has set no deadline
MEMORY_BYTES = 2 << 30
_BITS = 128


def solve_exactly(
    polynomial: fmpq_mpoly, direction: Sequence[int], seed: int = 0, engine: Engine = "auto"
) -> Proposals:
    """Only the engine "flint" proves its dimension and its count."""
    seconds = seconds_left()
    with time_limit(seconds := SECONDS if seconds is None else seconds):
        try:
            found = _solve(polynomial, direction, seed, engine)
        except Refusal as refusal:
            if refusal.reason is not Reason.OUT_OF_TIME:
                raise
            advice = "" if msolve.is_available() else ", install msolve"
            message = f"The Gröbner basis stalled: no result in {seconds:.3g} s. Allow more time with --timeout{advice}"
            raise Refusal(Reason.OUT_OF_TIME, f"{message}, or use --solver numpy.") from None
        if (found.dimension or 0) <= 0:
            return found
        # A basis gives no sample of an infinite set, nor the isolated solutions beside it. The paths' ends do.
        try:
            sample = solve_in_floats(polynomial, direction, "numpy", seed)
        except Refusal:
            return found
        return replace(sample, dimension=found.dimension, proved=found.proved)


def _solve(polynomial: fmpq_mpoly, direction: Sequence[int], seed: int, engine: Engine) -> Proposals:
    equations = critical_equations(polynomial, direction)
    if any(equation.is_constant() for equation in equations):
        return Proposals(dimension=-1, count=0, proved=True)
    if engine == "msolve" or (engine == "auto" and len(direction) > 1 and msolve.is_available()):
        try:
            solved = msolve.solve_by_msolve(equations, MEMORY_BYTES)
            arguments = polynomial, direction, *solved, False
            return run_isolated(_proposals, arguments, None, MEMORY_BYTES, "finding the roots of msolve's answer")
        except Refusal as refusal:
            if engine == "msolve" or refusal.reason is not Reason.SOLVER_FAILED:
                raise
    return run_isolated(_embedded, (polynomial, direction, seed), None, MEMORY_BYTES, "computing a Gröbner basis")


def _embedded(polynomial: fmpq_mpoly, direction: Sequence[int], seed: int) -> Proposals:
    solved = solve_by_buchberger(critical_equations(polynomial, direction), seed)
    return _proposals(polynomial, direction, *solved, proved=True)


def _proposals(
    polynomial: fmpq_mpoly, direction: Sequence[int], dimension: int, exact: Parametrisation | None, proved: bool
) -> Proposals:
    if dimension > 0:
        return Proposals(dimension=dimension, proved=proved)
    if exact is None or not exact.count:
        return Proposals(dimension=-1, count=0, proved=proved)
    regular, singular = exact.points(_BITS)
    with working_precision(_BITS):
        if not proved:
            _check_residuals(polynomial, direction, regular + singular)
        if not exact.sorted_out:
            factors = [to_graph(polynomial)]
            tests = [(point, certify(factors, direction, [value.log() for value in point])) for point in singular]
            regular += [point for point, certificate in tests if certificate]
            singular = [point for point, certificate in tests if not certificate]
        points, others = _log_points(regular, direction), _log_points(singular, direction)
    return Proposals(points, others, 0, exact.count, proved, exact)


def _check_residuals(polynomial: fmpq_mpoly, direction: Sequence[int], points: list[tuple[acb, ...]]) -> None:
    tape, largest = tape_of(to_graph(polynomial)), max(direction)
    for point in points:
        value, slopes = gradient(tape, point)
        along = slopes[list(direction).index(largest)]
        residuals = [value, *(slope * largest - along * entry for slope, entry in zip(slopes, direction, strict=True))]
        if not all(residual.contains(0) for residual in residuals):
            raise Refusal(Reason.SOLVER_FAILED, "msolve gave a point that does not solve the equations.")


def _log_points(points: list[tuple[acb, ...]], direction: Sequence[int]) -> list[LogPoint]:
    logs = [tuple(complex(value.mid().log()) for value in point) for point in points]
    return sorted(logs, key=lambda point: math.fsum(u.real * entry for u, entry in zip(point, direction, strict=True)))
