"""The coefficients of series solutions in balls, one after another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from math import comb

from flint import acb, acb_mat, acb_poly, fmpq, fmpq_poly

from ...runtime.budget import checkpoint
from .frobenius import STAGE, falling, taylor

_BATCH = 64


@dataclass(frozen=True)
class Start:
    """The first coefficients of some solutions x^exponent·Σ y[n][k]·xⁿ·(log x)^k/k!, past every root of `indicial`.

    Row n holds the y[n][k] of one solution after another, `widths[b]` of them for solution b.
    """

    exponent: fmpq
    indicial: fmpq_poly
    widths: Sequence[int]
    rows: list[list[acb]]

    def spans(self) -> list[range]:
        return [range(end - width, end) for end, width in zip(accumulate(self.widths), self.widths, strict=True)]


@lru_cache(maxsize=128)
def _powers(indices: range, depth: int, size: int) -> acb_mat:
    """Exactly, the Taylor coefficients of the powers of n."""
    entries = [comb(e, m) * n ** max(e - m, 0) for n in indices for m in range(depth) for e in range(size)]
    return acb_mat(len(indices) * depth, size, entries)


class Unrolling:
    """For the operator Σ operator[i](x)·xⁱ·(d/dx)ⁱ, whose part without x is `start.indicial`.

    `length` rows are known, and `recent` holds the last `span` of them, with zeros before the first.
    """

    def __init__(self, operator: Sequence[acb_poly], start: Start) -> None:
        self.start, self.span = start, max(2, *map(len, operator)) - 1
        self.length, self._columns, self._depth = len(start.rows), sum(start.widths), max(start.widths)
        self.recent = ([[acb()] * self._columns] * self.span + start.rows)[-self.span :]
        size, indicial = len(operator), taylor(start.indicial, start.exponent)
        self._divisors = [indicial.numer()]
        for m in range(1, self._depth):
            self._divisors.append(self._divisors[-1].derivative() / m)
        lags = range(self.span, 0, -1)
        basis = acb_mat([[falling(i)[e].p * -indicial.denom() for e in range(size)] for i in range(size)])
        in_theta = (acb_mat([[part[j] for part in operator] for j in lags]) * basis).tolist()
        in_n = [acb_poly(row)(acb_poly([start.exponent - j, 1])) for j, row in zip(lags, in_theta, strict=True)]
        self._table = acb_mat([[polynomial[e] for polynomial in in_n] for e in range(size)])

    def _factors(self, indices: range) -> list[list[acb]]:
        """For each n, and each power of S, the factors of the `span` rows before row n."""
        return (_powers(indices, self._depth, self._table.nrows()) * self._table).tolist()

    def advance(self, count: int) -> list[list[acb]]:
        """The next rows."""
        span, depth, columns, spans = self.span, self._depth, self._columns, self.start.spans()
        # A ring: row n of the series lies in row (n - self.length) % span, so that no row ever moves.
        window, rows = acb_mat(self.recent), []
        for low in range(self.length, self.length + count, _BATCH):
            checkpoint(STAGE)
            indices = range(low, min(low + _BATCH, self.length + count))
            factors = iter(self._factors(indices))
            for n in indices:
                slot, turned = (n - self.length) % span, []
                for _ in range(depth):
                    line = next(factors)
                    turned += line[span - slot :] + line[: span - slot]
                sums = acb_mat(depth, span, turned) * window
                row = (sums / self._divisors[0](n)).entries() if depth == 1 else self._solved(sums.entries(), n, spans)
                for column in range(columns):
                    window[slot, column] = row[column]
                rows.append(row)
        self.length += count
        self.recent = (self.recent + rows[-span:])[-span:]
        return rows

    def _solved(self, sums: list[acb], n: int, spans: list[range]) -> list[acb]:
        divisors, columns = [divisor(n) for divisor in self._divisors], self._columns
        row = sums[:columns]
        for places in spans:
            for k in reversed(places):
                total = row[k]
                for m in range(1, places.stop - k):
                    total += sums[m * columns + k + m] - row[k + m] * divisors[m]
                row[k] = total / divisors[0]
        return row
