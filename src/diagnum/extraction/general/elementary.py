"""Elementary functions of a series with rational Taylor coefficients: the argument is 0 at the origin, or else 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq, fmpz

from ...algebra.polynomials import by_weight, terms_of
from ...runtime.budget import checkpoint
from ..cost import STAGE
from ..series import Series, doublings

_MOST_NEWTON_ORDER = 64  # of a root; beyond it exp and log are cheaper
_MOST_SPLIT_TERMS = 4

Ratio = Callable[[int], fmpq]


def _is_one_term(series: Series) -> bool:
    return len(series.polynomial) == 1


def _hypergeometric(term: Series, ratio: Ratio, first: int = 0, step: int = 1) -> Series:
    """Σ cⱼ·term^(first + step·j) for a single term, where c₀ = 1 and cⱼ₊₁ = cⱼ·ratio(j)."""
    ((exponents, weight),) = terms_of(term.polynomial).items()
    most = min(bound // exponent for bound, exponent in zip(term.bounds, exponents, strict=False) if exponent)
    terms, value, common = {}, weight**first, fmpz(1)
    for j, order in enumerate(range(first, most + 1, step)):
        terms[tuple(order * exponent for exponent in exponents)] = value
        common = common.lcm(value.q)
        value *= ratio(j) * weight**step
    # Given fractions, FLINT would rescale the whole polynomial for each new denominator.
    whole = {index: value.p * (common // value.q) for index, value in terms.items() if value}
    return term.like(term.polynomial.context().from_dict(whole) / common)


def _has_many_constants(series: Series) -> bool:
    """Their monomials then far outnumber the cells, and Newton's products of whole results are dear."""
    return sum(degree > 0 for degree in series.polynomial.degrees()[len(series.bounds) :]) >= len(series.relations) + 2


def _degree_by_degree(series: Series, weight: Callable[[int, int], fmpq | int]) -> Series:
    """The b with b₀ = 1 and n·bₙ = Σ weight(n, k)·seriesₖ·bₙ₋ₖ over k ≥ 1, in homogeneous parts."""
    context = series.polynomial.context()
    given = by_weight(series.polynomial, [int(index < len(series.bounds)) for index in range(context.nvars())])
    parts = [context.constant(1)]
    for n in range(1, sum(series.bounds[axis] for axis in series.axes()) + 1):
        checkpoint(STAGE)
        products = (part * (fmpq(weight(n, k)) / n) * parts[n - k] for k, part in given.items() if 0 < k <= n)
        parts.append(series.like(sum(products, context.constant(0))).polynomial)
    return series.like(sum(parts))


def _derivative(series: Series, axis: int) -> Series:
    return series.like(series.polynomial.derivative(axis))


def _integral(series: Series, axis: int) -> Series:
    return series.like(series.polynomial.integral(axis))


def primitive(argument: Series, slope: Callable[[Series], Series]) -> Series:
    """f(argument) less its constant term, where slope(u) = f′(u). It is integrated along one axis after another."""
    total, bounds = argument * 0, list(argument.bounds)
    for axis in argument.axes():
        face = argument.within(list(bounds))
        total += _integral(_derivative(face, axis) * slope(face), axis)
        bounds[axis] = 0
    return total


def log(unit: Series) -> Series:
    if _is_one_term(rest := unit - 1):
        return _hypergeometric(rest, lambda j: fmpq(-j - 1, j + 2), 1)
    return primitive(unit, lambda face: power(face, fmpq(-1)))


def exp(argument: Series) -> Series:
    result = argument.power(0)
    if len(argument.polynomial) <= _MOST_SPLIT_TERMS:
        for exponents, weight in terms_of(argument.polynomial).items():
            term = argument.like(argument.polynomial.context().from_dict({exponents: weight}))
            result *= _hypergeometric(term, lambda j: fmpq(1, j + 1))
        return result
    if _has_many_constants(argument):
        return _degree_by_degree(argument, lambda _, k: k)
    for bounds, axis in doublings(argument):
        result = result.within(bounds)
        slope = _derivative(argument.within(bounds), axis) - _derivative(result, axis) * (1 / result)
        result += result * _integral(slope, axis)
    return result.within(argument.bounds)


def sine_and_cosine(argument: Series) -> tuple[Series, Series]:
    if _is_one_term(argument):
        sine = _hypergeometric(argument, lambda j: fmpq(-1, (2 * j + 2) * (2 * j + 3)), 1, 2)
        return sine, _hypergeometric(argument, lambda j: fmpq(-1, (2 * j + 1) * (2 * j + 2)), 0, 2)
    tangent = argument * 0  # of half the angle
    for bounds, axis in doublings(argument):
        tangent = tangent.within(bounds)
        secant = tangent * tangent + 1
        slope = _derivative(argument.within(bounds), axis) * fmpq(1, 2) - _derivative(tangent, axis) * (1 / secant)
        tangent += secant * _integral(slope, axis)
    tangent = tangent.within(argument.bounds)
    twice = 2 / (tangent * tangent + 1)
    return tangent * twice, twice - 1


def power(unit: Series, exponent: fmpq) -> Series:
    if _is_one_term(rest := unit - 1):
        return _hypergeometric(rest, lambda j: (exponent - j) / (j + 1))
    if _has_many_constants(unit) and (exponent < 0 or exponent.q > 1):
        return _degree_by_degree(unit, lambda n, k: (exponent + 1) * k - n)
    order = int(exponent.q)
    if order == 1:
        return (unit if exponent > 0 else 1 / unit).power(abs(int(exponent.p)))
    if order > _MOST_NEWTON_ORDER:
        return exp(log(unit) * exponent)
    inverse_root = unit.power(0)
    for bounds, _ in doublings(unit):
        inverse_root = inverse_root.within(bounds)
        inverse_root -= inverse_root * (unit.within(bounds) * inverse_root.power(order) - 1) * fmpq(1, order)
    whole = max(0, int(exponent.ceil()))
    return inverse_root.within(unit.bounds).power(whole * order - int(exponent.p)) * unit.power(whole)


def root(coefficients: Sequence[Series], start: fmpq, reciprocal: Callable[[Series], Series]) -> Series:
    """The A with Σ coefficients[i]·A^i = 0 that has the simple root `start` as its constant term."""
    result = coefficients[0].power(0) * start
    for bounds, _ in doublings(*coefficients):
        result = result.within(bounds)
        value = slope = result * 0
        for coefficient in reversed(coefficients):
            slope, value = slope * result + value, value * result + coefficient.within(bounds)
        result -= value * reciprocal(slope)
    return result.within(coefficients[0].bounds)
