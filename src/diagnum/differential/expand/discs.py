"""The solutions round one centre, in the variable τ = t/ρ, where ρ is the singularity that is being approached."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpz_poly

from ...numbers.precision import NeedsPrecision, working_precision
from .singularities import Singularity
from .summation import Leap, Summation, log2
from .tails import TailBound
from .unrolling import Start, Unrolling

_TRIES = 6
_BOUND_BITS = 160
_LEAST_SPLITTING_BITS = 700


@dataclass
class Disc:
    """The local variable x is given by τ = centre + sign·x. The leading coefficient has `multiplicity` zeros there.

    `starts()` gives the solutions that are wanted, at the working precision. `radius` is an estimate.
    `exact_starts(count)` gives so many rows from exact terms. A disc has it if the solutions are known to be analytic
    beyond the points that are asked for, although it holds singularities of the equation.
    """

    coefficients: Sequence[fmpz_poly]
    target: Singularity
    centre: acb
    sign: int
    radius: arb
    multiplicity: int
    starts: Callable[[], list[Start]]
    exact_starts: Callable[[int], list[Start]] | None = None

    def __post_init__(self) -> None:
        self.guard = 28 * len(self.coefficients) + len(self.coefficients[-1])  # bits; it grows if a sum shows the need
        self._operator: list[acb_poly] = []
        self._operator_bits = 0
        self._bounds: dict[tuple, TailBound] = {}

    def _shifted_operator(self) -> list[acb_poly]:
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
        extra = 128 + 2 * self.coefficients[-1].degree()
        while self._operator_bits < bits:
            with working_precision(bits + extra):
                self._operator = self._shifted_operator()
            self._operator_bits = min(bits + extra - 32, self._operator[-1][0].rel_accuracy_bits())
            extra *= 2
        return self._operator

    def rows(self, count: int, bits: int) -> list[tuple[Start, list[list[acb]]]]:
        """At least the first `count` coefficients of the solutions."""
        with working_precision(bits + self.guard + 4 * count):
            starts = self.starts()
            if all(len(start.rows) >= count for start in starts):
                return [(start, start.rows) for start in starts]
            operator = self._accurate_operator(ctx.prec)
            return [
                (start, start.rows + Unrolling(operator, start).advance(max(0, count - len(start.rows))))
                for start in starts
            ]

    def _bound(self, reach: arb) -> TailBound:
        if reach.man_exp() not in self._bounds:
            with working_precision(_BOUND_BITS + self.guard):
                operator = self._accurate_operator(ctx.prec)
                self._bounds[reach.man_exp()] = TailBound(operator, reach, self.exact_starts is not None)
        return self._bounds[reach.man_exp()]

    def _leap(self, offsets: Sequence[acb], bits: int, blur: int) -> Leap | None:
        """Binary splitting, where it is the quicker way."""
        if bits < _LEAST_SPLITTING_BITS or not all(offset.is_exact() for offset in offsets):
            return None
        from .splitting import Algebra, Splitting, is_quicker

        is_complex = not all(point.imag.is_zero() for point in (self.centre, *offsets))
        with working_precision(64):
            starts = self.starts()
        span = self.coefficients[-1].degree() - self.multiplicity
        order, degree = len(self.coefficients) - 1, self.coefficients[-1].degree()
        each = self.target.polynomial.height_bits() + max(point.bits() for point in (self.centre, *offsets))
        height = max(part.height_bits() for part in self.coefficients) + degree * each
        if not is_quicker(self.target, is_complex, order, span, starts, len(offsets), bits, blur, height):
            return None
        algebra = Algebra(self.target, is_complex)
        return Splitting(self.coefficients, algebra, self.centre, self.sign, self.multiplicity, offsets).leap

    def jets(self, points: Sequence[acb], bits: int) -> list[acb_mat]:
        """For each point τ, a matrix with a column for each solution: its Taylor coefficients in τ, up to the order."""
        order = len(self.coefficients) - 1
        with working_precision(bits + 64 + max(point.bits() for point in (self.centre, *points))):
            offsets = [(point - self.centre) * self.sign for point in points]
        with working_precision(30):
            reach = max(offset.abs_upper() for offset in offsets)
        gain, bound = max(log2(self.radius) - log2(reach), 0.1), self._bound(reach)
        length = int((bits + 8) / gain) + order
        starts, blur = self.starts, int(1.2 * length * bound.blur_per_term())
        if self.exact_starts:  # balls widen as fast as the solutions that are singular inside the disc
            starts = partial(self.exact_starts, max(length + length // 4 + 64, bound.least_length(fmpq(0))))
            blur = int(16 * bound.blur_per_term())
        leap = None if self.exact_starts else self._leap(offsets, bits, blur)
        for _ in range(_TRIES):
            with working_precision(bits + self.guard + (blur if leap is None else 256)):
                operator, columns, missing = self._accurate_operator(ctx.prec), [], 0.0
                for start in starts():
                    summation = Summation(Unrolling(operator, start), bound, offsets, order, leap)
                    if missing := summation.run(bits, max(length // 2, bound.least_length(start.exponent)), gain):
                        break
                    columns.append(summation.jets())
                else:
                    by_point = (list(chain(*parts)) for parts in zip(*columns, strict=True))
                    return [
                        acb_mat([[jet[i] * self.sign**i for jet in jets] for i in range(order)]) for jets in by_point
                    ]
                self.guard += int(missing) + 32 if missing < bits - 16 else ctx.prec
        raise NeedsPrecision("sum a series solution")
