"""Many terms of a series solution at once, by binary splitting: balanced products of exact matrices.

A number of Q(ρ), or of Q(ρ)[i], is held as the rational matrix that multiplies by it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import factorial

from flint import acb, acb_mat, acb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly

from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint
from .frobenius import STAGE, falling, taylor
from .singularities import Singularity
from .summation import Jet
from .unrolling import Start, Unrolling

_USUAL_HEIGHT = 150


def _diagonal(size: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])


def _kronecker(left: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    return fmpq_mat([[a * b for a in upper for b in lower] for upper in left.tolist() for lower in right.tolist()])


def is_quicker(
    target: Singularity,
    is_complex: bool,
    order: int,
    span: int,
    starts: Sequence[Start],
    points: int,
    bits: int,
    blur: int,
    height: int,
) -> bool:
    """Than one term after another, with `blur` more bits. The estimates are of microseconds for each term.

    `height` is about the bits of the exact numbers in one step.
    """
    degree, single, split = target.polynomial.degree() * (1 + is_complex), 0.0, 0.0
    parts = 4 if is_complex or not target.is_real else 1
    for start in starts:
        depth, columns = max(start.widths), sum(start.widths)
        products = (span * depth * parts + 1) * columns
        single += (
            10
            + products * 0.002 * ((bits + blur) / 64) ** 1.6
            + (span + columns * points) * order * parts * bits / 8000
        )
        size = (span + order) * depth * degree
        split += points * (2 + size**2 * (order * 0.01 + 60 / bits * order + size * order * 0.00006 * bits**0.5))
    return split * max(1, height / _USUAL_HEIGHT) < single


class Algebra:
    """Q(ρ), with i adjoined if `is_complex`. The first column of a matrix holds the coordinates of its number."""

    def __init__(self, target: Singularity, is_complex: bool) -> None:
        self._target, self._is_complex = target, is_complex
        polynomial, degree = target.polynomial, target.polynomial.degree()
        rows = [
            [*(int(i == j + 1) for j in range(degree - 1)), fmpq(-polynomial[i], polynomial[degree])]
            for i in range(degree)
        ]
        self.degree = degree * (1 + is_complex)
        self.one = _diagonal(self.degree)
        self.root = _kronecker(_diagonal(1 + is_complex), fmpq_mat(rows))
        self._i = _kronecker(fmpq_mat([[0, -1], [1, 0]]), _diagonal(degree)) if is_complex else self.one * 0

    def number(self, exact: acb) -> fmpq_mat:
        return self.one * exact.real.fmpq() + self._i * exact.imag.fmpq()

    def value(self, polynomial: fmpq_poly, point: fmpq_mat) -> fmpq_mat:
        total = self.one * 0
        for coefficient in reversed(polynomial.coeffs()):
            total = total * point + self.one * coefficient
        return total

    def basis(self) -> list[acb]:
        powers = [self._target.point() ** e for e in range(self._target.polynomial.degree())]
        return powers + [power * acb(0, 1) for power in powers] * self._is_complex


class Splitting:
    """For the disc τ = centre + sign·x of `discs.Disc`, and the exact points x in `points`."""

    def __init__(
        self,
        coefficients: Sequence[fmpz_poly],
        algebra: Algebra,
        centre: acb,
        sign: int,
        multiplicity: int,
        points: Sequence[acb],
    ) -> None:
        self._algebra, self._points, self._order = algebra, points, len(coefficients) - 1
        self._operator: dict[tuple[int, int], fmpq_mat] = {}  # the coefficient of x^j·xⁱ·(d/dx)ⁱ, under (j, i)
        middle, step = algebra.root * algebra.number(centre), algebra.root * sign
        for i, part in enumerate(coefficients):
            derivative = fmpq_poly(part)
            for k in range(len(part)):
                if (j := k + self._order - i - multiplicity) >= 0:
                    self._operator[j, i] = algebra.value(derivative, middle) * step**j
                derivative = derivative.derivative() / (k + 1)

    def _step(self, series: Unrolling, point: acb, n: int) -> fmpq_mat:
        """Takes the last terms y[n]·xⁿ and the sums of their derivatives one further, up to a common factor."""
        span, depth, algebra = series.span, max(series.start.widths), self._algebra
        x, factors = algebra.number(point), [_kronecker(_diagonal(depth), algebra.one) * 0] * (span + 1)
        for (j, i), coefficient in self._operator.items():
            shifted = taylor(falling(i), series.start.exponent + n - j)
            in_logs = fmpq_mat([[shifted[b - a] if b >= a else 0 for b in range(depth)] for a in range(depth)])
            factors[j] = factors[j] + _kronecker(in_logs, coefficient * x**j)
        blocks = {(a, a + 1): factors[0] for a in range(span - 1)}
        blocks |= {(span - 1, span - j): -factors[j] for j in range(1, span + 1)}
        for d in range(self._order):
            blocks[span + d, span + d] = factors[0]
            blocks |= {(span + d, span - j): -factors[j] * falling(d)(n) for j in range(1, span + 1)}
        unit = depth * algebra.degree
        step = fmpq_mat(unit * (span + self._order), unit * (span + self._order))
        for ((a, b), block), u, v in product(blocks.items(), range(unit), range(unit)):
            step[a * unit + u, b * unit + v] = block[u, v]
        return step

    def _steps(self, series: Unrolling, point: acb) -> Iterator[fmpz_mat]:
        """From row `series.length` on. They are polynomials in n of degree below twice the order."""
        samples = [self._step(series, point, series.length + k) for k in range(2 * self._order)]
        whole, _ = fmpq_mat([sample.entries() for sample in samples]).numer_denom()
        content, size = fmpz_poly(whole.entries()).content(), samples[0].nrows()
        differences = [fmpz_mat(size, size, row) for row in (whole / content).tolist()]
        for k in range(1, len(differences)):
            for i in reversed(range(k, len(differences))):
                differences[i] = differences[i] - differences[i - 1]
        while True:
            yield differences[0]
            differences = [*map(fmpz_mat.__add__, differences, differences[1:]), differences[-1]]

    def _embedded(self, block: fmpz_mat, basis: list[acb]) -> acb_mat:
        degree, rows = len(basis), block.tolist()
        with working_precision(2 * ctx.prec):  # other conjugates of ρ may be far larger
            coordinates = [acb_mat([row[::degree] for row in rows[e::degree]]) for e in range(degree)]
            return sum((part * unit for part, unit in zip(coordinates[1:], basis[1:], strict=True)), coordinates[0])

    def _advanced(self, series: Unrolling, point: acb, count: int) -> list[list[acb]]:
        """The last terms y[n]·xⁿ, and then the sums of n·(n - 1)⋯(n - d + 1)·y[n]·xⁿ, as rows of the series."""
        spans, depth, steps = series.start.spans(), max(series.start.widths), self._steps(series, point)
        powers = [point**n for n in range(series.length - series.span, series.length)]
        rows = [[entry * power for entry in row] for row, power in zip(series.recent, powers, strict=True)]
        padded = [[row[places[k]] if k < len(places) else 0 for places in spans] for row in rows for k in range(depth)]
        state, divisor = acb_mat(padded + [[0] * len(spans)] * (depth * self._order)), acb_mat(_diagonal(depth))
        with working_precision(2 * ctx.prec):
            basis = self._algebra.basis()
        done, length = 0, 16
        while done < count:
            checkpoint(STAGE, done / count)
            length = min(length, count - done)
            block = _product(steps, length)
            done, matrix = done + length, self._embedded(block, basis)
            state = matrix * state
            divisor *= acb_mat([row[-depth:] for row in matrix.tolist()[-depth:]])
            # Exact products pay only while they are shorter than the balls.
            length = max(1, min(4 * length, length * ctx.prec // (3 * fmpz_poly(block.entries()).height_bits())))
        inverse, lines = divisor.inv(), state.tolist()
        parts = [inverse * acb_mat(lines[a : a + depth]) for a in range(0, len(lines), depth)]
        return [[part[k, b] for b, places in enumerate(spans) for k in range(len(places))] for part in parts]

    def leap(self, series: Unrolling, count: int) -> list[list[Jet]]:
        """Advances the series. For each point, the jet of each column's new terms."""
        sums, span = [], series.span
        for point in self._points:
            rows = self._advanced(series, point, count)
            scales = [1 / (point**d * factorial(d)) for d in range(self._order)]
            sums.append([acb_poly(list(map(acb.__mul__, column, scales))) for column in zip(*rows[span:], strict=True)])
        series.length += count
        powers = [point**-n for n in range(series.length - span, series.length)]
        series.recent = [[entry * power for entry in row] for row, power in zip(rows, powers, strict=False)]
        return sums


def _product(steps: Iterator[fmpz_mat], count: int) -> fmpz_mat:
    if count == 1:
        return next(steps)
    early = _product(steps, count // 2)
    return _product(steps, count - count // 2) * early
