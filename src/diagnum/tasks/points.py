"""`diagnum points`: every isolated critical point, certified; which contribute; whether the list is complete."""

from __future__ import annotations

import time
from collections.abc import Sequence
from itertools import combinations
from math import comb
from typing import Any

from flint import arb, fmpq_mpoly

from ..algebra.polynomials import TooLargeToExpand, expand
from ..critical.find.solvers.ideals import cayley_polynomial
from ..errors import Reason, Refusal
from ..numbers.precision import bits_for, working_precision
from ..problem import Problem
from ..reading import read_problem
from ..reading.settings import checked_digits, checked_seed, checked_solver, checked_timeout
from ..report.numbers import as_fmpq
from ..report.points import polynomial_text, stratum_name
from ..runtime.budget import seconds_left, time_limit
from ..studies.census.contributing import mark_contributors
from ..studies.census.results import CriticalPoint, CriticalPoints
from ..studies.census.strata import Census, take_census

_MOST_STRATA = 2000
_ANALYSIS_SECONDS = 20.0  # where there is no timeout, beyond twice what the list took


def points(
    function: Any,
    direction: Any = None,
    variables: Any = None,
    *,
    digits: int = 15,
    solver: str = "auto",
    seed: int = 0,
    timeout: float | None = None,
) -> CriticalPoints:
    """The isolated critical points with no zero coordinate, on every stratum. The arguments are as for `asymptotics`.

    The points are listed even if the asymptotics cannot be established; which of them contribute is then unknown.
    """
    digits, solver, seed = checked_digits(digits), checked_solver(solver), checked_seed(seed)
    with time_limit(checked_timeout(timeout)):
        started = time.monotonic()
        problem = read_problem(function, direction, variables)
        factors = _factors(problem)
        bits = bits_for(max(digits, 15)) + 12 + sum(problem.steps).bit_length()
        censuses = {}
        for stratum in _strata(len(factors), len(problem.variables)):
            steps = [*problem.steps, *[0] * (len(stratum) - 1)]
            polynomial = cayley_polynomial([factors[i] for i in stratum])
            censuses[stratum] = take_census(polynomial, steps, solver, seed, bits, len(stratum) < len(factors))
        listed = _listed(problem, censuses, bits)
        left = seconds_left()
        try:
            with time_limit(_ANALYSIS_SECONDS + 2 * (time.monotonic() - started) if left is None else 0.8 * left):
                listed, findings = mark_contributors(problem, factors, listed, digits, solver, seed)
        except Refusal as refusal:
            status, notes = "refused", [f"Unknown, since the analysis refused ({refusal.reason}): {refusal}"]
        else:
            status = findings.status
            notes = [*(f"Assumed: {text}" for text in findings.assumptions), *findings.reductions, *findings.proof]
    return CriticalPoints(
        function=problem.reading,
        variables=problem.variables,
        direction=problem.direction,
        digits=digits,
        factors=tuple(polynomial_text(factor, problem.variables) for factor in factors),
        points=tuple(listed),
        complete=all(census.complete for census in censuses.values()),
        completeness=_remarks(censuses),
        analysis=status,
        notes=tuple(notes),
        warnings=problem.warnings,
        seed=seed,
    )


def _factors(problem: Problem) -> list[fmpq_mpoly]:
    try:
        quotient = expand(problem.function, len(problem.variables))
    except TooLargeToExpand:
        raise Refusal(
            Reason.TOO_LARGE, "The function is too large to expand, which listing its points needs."
        ) from None
    return sorted((factor for factor, _ in quotient.factors), key=lambda f: (f.total_degree(), len(f), str(f)))


def _strata(count: int, dimension: int) -> list[tuple[int, ...]]:
    """A point on more factors than there are variables is found on smaller sets of them."""
    sizes = range(1, min(count, dimension) + 1)
    if sum(comb(count, size) for size in sizes) > _MOST_STRATA:
        message = f"The {count} factors of the denominator can meet in more than {_MOST_STRATA:,} ways, the limit."
        raise Refusal(Reason.TOO_LARGE, message)
    return [stratum for size in sizes for stratum in combinations(range(count), size)]


def _listed(problem: Problem, censuses: dict[tuple[int, ...], Census], bits: int) -> list[CriticalPoint]:
    weights, listed = [as_fmpq(entry) for entry in problem.direction], []
    with working_precision(bits + 40):
        for stratum, census in censuses.items():
            for regular, solutions in ((True, census.regular), (False, census.singular)):
                for solution in solutions:
                    coordinates = solution[: len(weights)]
                    height = sum((abs(x).log() * a for x, a in zip(coordinates, weights, strict=True)), arb(0))
                    listed.append(
                        (_order(height, coordinates), CriticalPoint(coordinates, (-height).exp(), stratum, regular))
                    )
    return [point for _, point in sorted(listed, key=lambda pair: pair[0])]


def _order(height: arb, coordinates: Sequence[Any]) -> tuple[float, ...]:
    """Rounded, so that the order of points on one torus does not depend on the solver or the seed."""
    angles = [round(float(value.mid().arg()), 9) for value in coordinates]
    return float(f"{round(float(height), 12):.12g}"), *map(abs, angles), *(-angle for angle in angles)


def _remarks(censuses: dict[tuple[int, ...], Census]) -> tuple[str, ...]:
    if len(censuses) == 1:
        return tuple(f"{census.remark[0].upper()}{census.remark[1:]}." for census in censuses.values())
    remarks = [
        f"On {stratum_name(stratum)}: {census.remark}."
        for stratum, census in censuses.items()
        if census.regular or census.singular or not census.complete
    ]
    if empty := len(censuses) - len(remarks):
        remarks.append(f"{empty} of the {len(censuses)} sets of factors are proved to add no further point.")
    return tuple(remarks) or ("The function is a polynomial.",)
