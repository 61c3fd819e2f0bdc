"""The values and derivatives of series solutions at points of their disc, with the tails included."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq

from ...errors import Reason, Refusal
from .tails import TailBound
from .unrolling import Unrolling

Jet: TypeAlias = acb_poly  # the Taylor series at a point, up to the order of the equation
Leap = Callable[[Unrolling, int], list[list[Jet]]]  # advances so many rows, and sums each column at each point

_MOST_TERMS = 5_000_000
_MOST_HELD_BITS = 1 << 27


def log2(ball: arb | acb) -> float:
    """About the binary logarithm of the largest modulus in the ball."""
    if not ball.is_finite():
        return math.inf
    mantissa, exponent = ball.abs_upper().man_exp()
    return math.log2(int(mantissa)) + int(exponent) if mantissa else -math.inf


def power_jet(point: acb, exponent: fmpq, size: int) -> Jet:
    """Of x^exponent, on the principal branch."""
    entries = [point ** int(exponent.p) if exponent.q == 1 else point.root(int(exponent.q)) ** int(exponent.p)]
    for i in range(1, size):
        entries.append(entries[-1] * (exponent - (i - 1)) / (point * i))
    return acb_poly(entries)


def _sums(rows: list[list[acb]], first: int, points: Sequence[acb], size: int) -> list[list[Jet]]:
    """At each point and for each column, the jet of Σ rows[n]·x^(first + n)."""
    sums: list[list[Jet]] = [[] for _ in points]
    shifts = [power_jet(point, fmpq(first), size) for point in points]
    for column in zip(*rows, strict=True):
        derivatives = [acb_poly(list(column))]
        for _ in range(1, size):
            derivatives.append(derivatives[-1].derivative())
        for jets, point, shift in zip(sums, points, shifts, strict=True):
            jet = acb_poly([part(point) / math.factorial(i) for i, part in enumerate(derivatives)])
            jets.append((jet * shift).truncate(size))
    return sums


class Summation:
    """Of the solutions of one `Unrolling`, at points within the radius of `bound`."""

    def __init__(
        self, series: Unrolling, bound: TailBound, points: Sequence[acb], size: int, leap: Leap | None
    ) -> None:
        self._series, self._bound, self._points, self._size, self._leap = series, bound, points, size, leap
        self._sums = _sums(series.start.rows, 0, points, size)
        self._errors: list[list[arb]] = []

    def _add(self, count: int) -> None:
        series = self._series
        if series.length + count > _MOST_TERMS:
            raise Refusal(Reason.TOO_LARGE, f"A series solution would need over {_MOST_TERMS:,} terms.")
        most = count if self._leap else max(16, _MOST_HELD_BITS // (ctx.prec * sum(series.start.widths)))
        for done in range(0, count, most):
            first, step = series.length, min(most, count - done)
            if self._leap:
                more = self._leap(series, step)
            else:
                more = _sums(series.advance(step), first, self._points, self._size)
            self._sums = [list(map(acb_poly.__add__, *pair)) for pair in zip(self._sums, more, strict=True)]

    def run(self, bits: int, length: int, gain: float) -> float:
        """Sums `length` terms, and more at `gain` bits each as the tails demand. Returns how many bits are missing."""
        self._add(max(1, length - self._series.length))
        while True:
            tail, blur = self._relative_errors()
            if tail <= -bits or blur > -bits:
                return max(0.0, bits + blur)
            # The nearest singularity may be apparent, and the series then falls faster than its radius promises.
            rate = max(gain, -tail / self._series.length)
            self._add(int(min((bits + tail) / rate * 1.08, 2 * self._series.length)) + 4)

    def _relative_errors(self) -> tuple[float, float]:
        """The logarithms of the largest tail, and of the largest error that more terms would not mend."""
        series, scale = self._series, log2(self._bound.radius)
        tail = blur = -math.inf
        self._errors = []
        for places in series.start.spans():
            last = [reduce(arb.max, (row[k].abs_upper() for k in places)) for row in reversed(series.recent)]
            self._errors.append(self._bound.errors(series.start.exponent, series.length, last))
            entries = [(i * scale, jets[k][i]) for jets in self._sums for k in places for i in range(self._size)]
            size = max(shift + log2(entry) for shift, entry in entries)
            if not math.isfinite(size):
                return math.inf, math.inf
            own = max(map(log2, self._errors[-1])) - size
            tail, blur = max(tail, own), max(blur, *(shift + log2(entry.rad()) - size for shift, entry in entries))
            if not any(row[k].rel_accuracy_bits() > 0 for row in series.recent for k in places):
                blur = max(blur, own)
        return tail, blur

    def jets(self) -> list[list[Jet]]:
        """After `run`: for each point, the jet of each solution."""
        start, size, result = self._series.start, self._size, []
        for point, sums in zip(self._points, self._sums, strict=True):
            factors = [power_jet(point, start.exponent, size)]
            for k in range(1, max(start.widths)):
                logarithm = power_jet(point, fmpq(-1), size).integral() + point.log()
                factors.append((factors[-1] * logarithm * fmpq(1, k)).truncate(size))
            jets = []
            for places, errors in zip(start.spans(), self._errors, strict=True):
                radii = [arb(0, (error / self._bound.radius**i).upper()) for i, error in enumerate(errors)]
                rest = acb_poly([acb(radius, radius) for radius in radii])
                parts = ((sums[k] + rest) * factor for k, factor in zip(places, factors, strict=False))
                jets.append(sum(parts, acb_poly()).truncate(size))
            result.append(jets)
        return result
