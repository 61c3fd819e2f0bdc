"""Residue classes of n in which every coefficient is zero (docs/singularities.md, "Zero classes")."""

from __future__ import annotations

from math import lcm

from flint import fmpq, fmpz_poly

from ...algebra.periods import MOST_PERIOD
from ...errors import Refusal, attempted
from ..operators import transposed
from .deflation import Series
from .frobenius import Frobenius

_LOOKED_AT = 12  # the largest period that the terms alone suggest
_MOST_TURNS = 360
_MOST_WORK = 40_000_000  # terms squared, times the length of the recurrence


def _exponents(indicial: fmpz_poly, order: int) -> list[fmpq] | None:
    """All of them, at a regular singular point with rational ones."""
    roots = [(fmpq(-factor[0], factor[1]), count) for factor, count in indicial.factor()[1] if factor.degree() == 1]
    return [root for root, _ in roots] if sum(count for _, count in roots) == order else None


def most_leading_zeros(series: Series, period: int) -> int | None:
    """A combination of the g(ζ·t) with ζ^period = 1 that is not zero has a term of at most this degree.

    That is Fuchs's relation for the Wronskian of all such combinations of solutions. None if it does not apply.
    """
    order, parts = len(series.operator) - 1, transposed(series.operator)
    at_origin, at_infinity = _exponents(parts[0], order), _exponents(parts[-1], order)
    if at_origin is None or at_infinity is None:
        return None
    dimension = period * order
    bound = dimension * (max(0, *at_infinity) - min(0, *at_origin)) + fmpq()
    for factor, multiplicity in series.coefficients[-1].factor()[1]:
        if factor[0]:
            local = attempted(Frobenius, series.coefficients, factor, multiplicity)
            if isinstance(local, Refusal):
                return None
            if not local.is_apparent:
                bound += period * factor.degree() * dimension * (fmpq(dimension - 1, 2) - min(0, *local.exponents))
    return int(bound.floor())


def _suspects(series: Series, period: int) -> set[int]:
    """Classes that begin with zeros, but for those that a shorter period explains."""
    early = series.start + max(map(len, series.operator))
    seen = series.terms(early + 4 * period)
    late = {n % period for n in range(early, len(seen)) if seen[n]}
    shorter = [d for d in range(1, period) if period % d == 0]
    zeros = {k for k in range(period) if not any(seen[k::period])}
    return {k for k in zeros if all(any(n % d == k % d for n in late) for d in shorter)}


def _proved_zero(series: Series, period: int, suspects: set[int]) -> set[int]:
    if all(j % period == 0 for j, part in enumerate(transposed(series.operator)) if part):
        return suspects  # the recurrence stays within a class, and its first terms there are zero
    bound = most_leading_zeros(series, period)
    if bound is None or bound**2 * max(map(len, series.operator)) > _MOST_WORK:
        return set()
    seen = series.terms(bound + 1)
    return {k for k in suspects if not any(seen[k::period])}


def zero_classes(series: Series, turns: int) -> tuple[int, set[int]]:
    """A period and its residues for G. The dominant singularities of g repeat after `turns` steps of n."""
    period, found = 1, []
    for candidate in range(2, max(_LOOKED_AT, min(turns, _MOST_TURNS)) + 1):
        if (candidate > _LOOKED_AT and turns % candidate) or lcm(period, candidate) * series.period > MOST_PERIOD:
            continue
        if (suspects := _suspects(series, candidate)) and (zeros := _proved_zero(series, candidate, suspects)):
            period = lcm(period, candidate)
            found.append((candidate, zeros))
    kept = {m for m in range(period) if not any(m % own in zeros for own, zeros in found)}
    return period * series.period, set(range(period * series.period)) - {series.shift + series.period * m for m in kept}
