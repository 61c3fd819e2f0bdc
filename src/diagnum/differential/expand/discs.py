"""The solutions round one centre, in the variable τ = t/ρ, where ρ is the singularity that is being approached."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain

from flint import acb, acb_mat, acb_poly, arb, fmpz_poly

from ...numbers.precision import NeedsPrecision, working_precision
from .singularities import Singularity
from .summation import Summation, log2
from .tails import TailBound
from .unrolling import Start, Unrolling

_TRIES = 6


@dataclass
class Disc:
    """The local variable x is given by τ = centre + sign·x. The leading coefficient has `multiplicity` zeros there.

    `starts()` gives the solutions that are wanted, at the working precision. `radius` is an estimate.
    """

    coefficients: Sequence[fmpz_poly]
    target: Singularity
    centre: acb
    sign: int
    radius: arb
    multiplicity: int
    starts: Callable[[], list[Start]]
    guard: int = 24  # bits, as learnt from earlier sums

    def operator(self) -> list[acb_poly]:
        """The coefficients of xⁱ·(d/dx)ⁱ, with the last equal to 1 at x = 0."""
        point, order = self.target.point(), len(self.coefficients) - 1
        step = point * self.sign
        line, parts = acb_poly([point * self.centre, step]), []
        for i, part in enumerate(self.coefficients):
            # What is cut off is exactly zero, because the centre is a regular singular point.
            parts.append(acb_poly(part)(line).left_shift(order - i).right_shift(self.multiplicity))
        scale = 1 / parts[-1][0]
        return [part * (scale * step ** (order - i)) for i, part in enumerate(parts)]

    def _accurate_operator(self, bits: int) -> list[acb_poly]:
        """Moving a polynomial of high degree to the centre cancels many digits."""
        extra = 32 + 2 * self.coefficients[-1].degree()
        while True:
            with working_precision(bits + extra):
                operator = self.operator()
            if operator[-1][0].rel_accuracy_bits() >= bits:
                return operator
            extra *= 2

    def rows(self, count: int, bits: int) -> list[tuple[Start, list[list[acb]]]]:
        """At least the first `count` coefficients of the solutions."""
        bits += self.guard + 4 * count
        operator = self._accurate_operator(bits)
        with working_precision(bits):
            return [
                (start, start.rows + Unrolling(operator, start).advance(max(0, count - len(start.rows))))
                for start in self.starts()
            ]

    def jets(self, points: Sequence[acb], bits: int) -> list[acb_mat]:
        """For each point τ, a matrix with a column for each solution: its Taylor coefficients in τ, up to the order."""
        order = len(self.coefficients) - 1
        with working_precision(bits + self.guard + 64):
            reach = reduce(arb.max, (abs(point - self.centre) for point in points)).upper()
        with working_precision(30):
            reach = (reach * 1).upper()
        gain = max(log2(self.radius) - log2(reach), 0.1)
        operator = self._accurate_operator(160 + self.guard)
        with working_precision(160 + self.guard):
            bound = TailBound(operator, reach)
        length = int((bits + 8) / gain) + order
        for _ in range(_TRIES):
            precision = bits + self.guard + int(length * bound.blur_per_term())
            operator = self._accurate_operator(precision)
            with working_precision(precision):
                offsets = [(point - self.centre) * self.sign for point in points]
                sums, missing = [], 0.0
                for start in self.starts():
                    sums.append(Summation(Unrolling(operator, start), bound, offsets, order, None))
                    missing = sums[-1].run(bits, max(length, bound.least_length(start.exponent)), gain)
                    if missing:
                        break
                else:
                    columns = [list(chain(*parts)) for parts in zip(*(each.jets() for each in sums), strict=True)]
                    return [
                        acb_mat([[jet[i] * self.sign**i for jet in jets] for i in range(order)]) for jets in columns
                    ]
            self.guard += int(missing) + 32 if missing < bits - 16 and math.isfinite(missing) else precision
        raise NeedsPrecision("sum a series solution")
