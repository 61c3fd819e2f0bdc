"""The critical points of every stratum, in order, with their roles."""

from __future__ import annotations

import time
from collections.abc import Sequence
from itertools import combinations
from math import comb
from typing import Any

from flint import arb

from ...algebra.polynomials import Quotient, TooLargeToExpand, expand
from ...critical.find.solvers.ideals import cayley_polynomial
from ...errors import Reason, Refusal
from ...numbers.precision import bits_for, working_precision
from ...numbers.rationals import as_fmpq
from ...problem import Problem
from ...report.points import polynomial_text, stratum_name
from ...runtime.budget import seconds_left, time_limit
from .contributing import mark_contributors
from .results import CriticalPoint, CriticalPoints
from .strata import Census, take_census

_MOST_STRATA = 2000
_ANALYSIS_SECONDS = 20.0  # where there is no timeout, beyond twice what the list took


def critical_points(problem: Problem, digits: int, solver: str, seed: int) -> CriticalPoints:
    started = time.monotonic()
    quotient = _quotient(problem)
    factors = [factor for factor, _ in quotient.factors]
    bits = bits_for(max(digits, 15)) + 12 + sum(problem.steps).bit_length()
    censuses = {}
    for stratum in _strata(len(factors), len(problem.variables)):
        steps = [*problem.steps, *[0] * (len(stratum) - 1)]
        polynomial = cayley_polynomial([factors[i] for i in stratum])
        censuses[stratum] = take_census(polynomial, steps, solver, seed, bits, len(stratum) < len(factors))
    listed = _listed(problem, censuses, bits)
    left, is_complete = seconds_left(), all(census.complete for census in censuses.values())
    try:
        with time_limit(_ANALYSIS_SECONDS + 2 * (time.monotonic() - started) if left is None else 0.8 * left):
            listed, findings = mark_contributors(problem, quotient, listed, is_complete, digits, solver, seed)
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
        complete=is_complete,
        completeness=_remarks(censuses),
        analysis=status,
        notes=tuple(notes),
        warnings=problem.warnings,
        seed=seed,
        translation=problem.translation,
    )


def _quotient(problem: Problem) -> Quotient:
    if not problem.function.is_rational:
        raise Refusal(
            Reason.NOT_APPLICABLE,
            "Only the critical points of a rational function can be listed: others may have infinitely many. "
            "The asymptotics name those that contribute.",
        )
    try:
        quotient = expand(problem.function, len(problem.variables))
    except TooLargeToExpand:
        raise Refusal(
            Reason.TOO_LARGE, "The function is too large to expand, which listing its points needs."
        ) from None
    factors = sorted(quotient.factors, key=lambda part: (part[0].total_degree(), len(part[0]), str(part[0])))
    return Quotient(quotient.numerator, tuple(factors))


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
