"""The local limit law of the exponents of the marks, among objects of size n. docs/limit-laws.md has the theorem."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from flint import arb

from ...algebra.walks import rename
from ...errors import InputError, Reason, Refusal
from ...numbers.linear import Matrix, ldl
from ...numbers.precision import NeedsPrecision, bits_for, with_enough_precision
from ...problem import Problem
from ...report.limit_law import Coset, LimitLaw
from ...report.notation import abridged
from .lattice import coset_weights
from .quasi_power import Derivatives, QuasiPower, mean_of
from .rational import at_a_pole

_MOST_MARKS = 300
_MOST_GUARD = 4096


def _size_first(variables: Sequence[str], size: object) -> list[str]:
    if size is None:
        size = next((name for name in ("t", "z") if name in variables), None)
        if size is None:
            raise InputError(f"say with --size which of {abridged(list(variables))} marks the size")
    if str(size) not in variables:
        raise InputError(f"the size {str(size)[:40]!r} is not one of the variables {abridged(list(variables))}")
    if not 1 < len(variables) <= _MOST_MARKS + 1:
        raise InputError(f"a limit law needs between 1 and {_MOST_MARKS} variables besides the size {size}")
    return [str(size), *(name for name in variables if name != str(size))]


def _moments(derivatives: Derivatives) -> tuple[list[arb], Matrix]:
    """The gradient and the Hessian of -log r(exp v) at v = 0, by implicit differentiation."""
    (slopes, rows), mean = derivatives, mean_of(derivatives)

    def covariance(i: int, j: int) -> arb:
        along_size = mean[i] * mean[j] * rows[0].get(0, 0) - mean[j] * rows[i].get(0, 0) - mean[i] * rows[j].get(0, 0)
        return (along_size + rows[i].get(j, 0)) / slopes[0]

    marks = range(1, len(slopes))
    return mean[1:], [[covariance(max(i, j), min(i, j)) for j in marks] for i in marks]


def _require_digits(balls: Sequence[arb], scale: arb, bits: int) -> None:
    """Each to its own size, or, if it may be zero, to that of `scale`."""
    for ball in balls:
        if not ball.rad() < (scale if ball.contains(0) else abs(ball)) * arb(2) ** -bits:
            raise NeedsPrecision("deliver the digits of the law")


def _quasi_power(problem: Problem, names: list[str]) -> QuasiPower:
    place = {name: index for index, name in enumerate(names)}
    function = rename(problem.function, [place[name] for name in problem.variables])
    if function.is_rational:
        return at_a_pole(function, names)
    from .singularity import at_a_singularity

    return at_a_singularity(function, names)


def limit_law(problem: Problem, size: object, digits: int) -> LimitLaw:
    if problem.translation:
        raise Refusal(
            Reason.NOT_APPLICABLE,
            "A limit law needs a power series in the size and the marks, and this input was read as one sequence. Give "
            "the generating function alone, with no negative power; an exponential one needs no label.",
        )
    names = _size_first(problem.variables, size)
    found, dimension = _quasi_power(problem, names), len(names)
    bits = bits_for(digits + 3)

    def attempt() -> LimitLaw:
        weights = coset_weights(found)
        if any(weight < 0 for weight in weights):
            raise Refusal(Reason.NOT_APPLICABLE, "Infinitely many coefficients are negative, so there is no law.")
        mean, covariance = _moments(found.derivatives())
        pivots, _ = ldl(covariance)
        if not all(pivot > 0 for pivot in pivots):
            raise Refusal(Reason.DEGENERATE_HESSIAN, "The covariance matrix is not positive definite.")
        peak = arb(prod(2 * arb.pi() * pivot for pivot in pivots)).rsqrt()
        growth = 1 / found.point()[0]
        _require_digits([growth, peak, *weights], arb(1), bits)
        _require_digits([*mean, *(entry for row in covariance for entry in row)], min(pivots, key=arb.mid), bits)
        return LimitLaw(
            status="conditional" if found.assumptions else "proved",
            assumptions=tuple(found.assumptions),
            function=problem.reading,
            variables=problem.variables,
            size=names[0],
            marks=tuple(names[1:]),
            digits=digits,
            growth=growth,
            mean=tuple(mean),
            covariance=tuple(map(tuple, covariance)),
            peak=peak,
            lattice=tuple(tuple(row.get(i, 0) for i in range(dimension)) for row in found.angles.basis()),
            cosets=tuple(map(Coset, found.offsets, weights)),
            proof=(*found.proof, "The pivots of the covariance matrix are positive in ball arithmetic."),
            warnings=problem.warnings,
        )

    return with_enough_precision(attempt, bits, most_guard=_MOST_GUARD)
