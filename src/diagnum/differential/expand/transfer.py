"""From powers of x = 1 - t/ρ and of log x to powers of n and of log n.

The coefficient of t^m in x^(a + ε) is ρ^-m·Γ(m - a - ε)/(Γ(m + 1)·Γ(-a - ε)), and the powers of ε give those of the
logarithm. Here m = (n - shift)/period, and w = period/n. All but one factor of the expansion in w is rational, so what
the poles of Γ make zero is exactly zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import comb, factorial
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpq_series

from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint

_STAGE = "expanding at a singularity"


def _exponential(series: fmpq_poly, length: int) -> fmpq_poly:
    with working_precision(ctx.prec):  # for its lock: the length of series is a global too
        before, ctx.cap = ctx.cap, length
        try:
            result = fmpq_series(series, prec=length).exp()
        finally:
            ctx.cap = before
    return fmpq_poly(result.numer().coeffs(), result.denom())


def _gamma_ratio(top: fmpq, bottom: fmpq, length: int, depth: int) -> list[fmpq_poly]:
    """Γ(1/w + top - ε)/Γ(1/w + bottom) over its leading power, as a series in w for each power of ε."""
    tops, bottoms = [], []
    for k in range(length + 1):
        checkpoint(_STAGE)
        bernoulli = fmpq_poly.bernoulli_poly(k)
        tops.append(bernoulli(top))
        bottoms.append(bernoulli(bottom))

    def stirling(k: int, m: int) -> fmpq:
        value = tops[k] - bottoms[k] if m == 0 else tops[k - m] * comb(k, m) if m <= k else fmpq()
        return value * (-1) ** (k + m) / (k * (k - 1))

    logarithms = [fmpq_poly([0, *(stirling(k, m) for k in range(2, length + 1))]) for m in range(depth)]
    ratio = [_exponential(logarithms[0], length)]
    for d in range(1, depth):
        ratio.append(sum((logarithms[m].mul_low(ratio[d - m], length) * m for m in range(1, d + 1)), fmpq_poly()) / d)
    return ratio


def _gamma_base(exponent: fmpq) -> fmpq:
    """The number in (0, 1] that differs from -exponent by a whole number."""
    return exponent.floor() + 1 - exponent


def _reciprocal_gammas(exponent: fmpq, length: int, depth: int) -> list[fmpq_poly]:
    """Γ(base - ε)/Γ(-exponent - j - ε) for each j, in powers of ε."""
    base, factor = _gamma_base(exponent), fmpq_poly([1])
    steps = int((-exponent - base).p)
    for i in range(steps):
        factor = factor.mul_low(fmpq_poly([1 / (base + i) ** (m + 1) for m in range(depth)]), depth)
    for i in range(1, 1 - steps):
        factor = factor.mul_low(fmpq_poly([base - i, -1]), depth)
    factors = [factor]
    for j in range(1, length):
        factors.append(factors[-1].mul_low(fmpq_poly([-exponent - j, -1]), depth))
    return factors


class Transfer:
    """For the first `length` rows of x^exponent·Σ rows[j][k]·x^j·(log x)^k/k!, with k below `depth`."""

    def __init__(self, exponent: fmpq, length: int, depth: int, shift: int, period: int) -> None:
        self._exponent, self._length, self._depth, self._period = exponent, length, depth, period
        self._top = -exponent - (length - 1) - fmpq(shift, period)
        self._last_ratio = _gamma_ratio(self._top, 1 - fmpq(shift, period), length, depth)
        self._gammas = _reciprocal_gammas(exponent, length, depth)

    def _weights(self) -> Iterator[tuple[int, list[fmpq_poly]]]:
        """What x^(exponent + j + ε) adds, over w^j: a series in w for each power of ε."""
        ratio, top = self._last_ratio, self._top
        for j in reversed(range(self._length)):
            checkpoint(_STAGE)
            cut, gamma = [part.truncate(self._length - j) for part in ratio], self._gammas[j]
            yield j, [sum((cut[d - m] * gamma[m] for m in range(d + 1)), fmpq_poly()) for d in range(self._depth)]
            lower = [fmpq_poly(), *ratio[:-1]]
            ratio = [
                (a + (a * top - b).left_shift(1)).truncate(self._length) for a, b in zip(ratio, lower, strict=True)
            ]
            top += 1

    def rational_part(self, rows: Sequence[Sequence[Any]], lift: Callable[[fmpq_poly], Any]) -> list[Any]:
        """A series in w for each power of ε. Linear over Q, for rows of balls or of fractions."""
        sums = [lift(fmpq_poly())] * self._depth
        for j, weights in self._weights():
            lifted = [lift(weight) for weight in weights]
            for k, entry in enumerate(rows[j]):
                for d in range(k + 1):
                    sums[self._depth - 1 - k + d] += (lifted[d] * entry).left_shift(j)
        return sums

    def _transcendental_part(self) -> list[arb]:
        """period^ε/Γ(base - ε) in powers of ε."""
        base = _gamma_base(self._exponent)
        slopes = [arb(base).digamma() + arb(self._period).log()] if self._depth > 1 else []
        slopes += [-arb(m).zeta(arb(base)) if base != 1 else -arb(m).zeta() for m in range(2, self._depth)]
        series = [1 / arb.gamma_fmpq(base)]
        for d in range(1, self._depth):
            series.append(sum((slopes[m] * series[d - 1 - m] for m in range(d)), arb()) / d)
        return series

    def coefficients(self, sums: Sequence[acb_poly]) -> list[list[acb]]:
        """From the rational part: entry [j][l] is the coefficient of ρ^-m·n^(-exponent - 1 - j)·(log n)^l."""
        series, result = self._transcendental_part(), []
        scale = arb(self._period) ** (self._exponent + 1)
        for j in range(self._length):
            by_epsilon = [sum((sums[d - m][j] * series[m] for m in range(d + 1)), acb()) for d in range(self._depth)]
            result.append([entry * scale / ((-1) ** k * factorial(k)) for k, entry in enumerate(by_epsilon[::-1])])
            scale *= self._period
        return result
