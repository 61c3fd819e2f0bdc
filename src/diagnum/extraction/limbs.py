"""The denominator's recurrence as matrix products, for dense denominators with small coefficients.

A whole number is a vector of signed limbs held in doubles. Every product and partial sum is a whole number below 2^53,
so nothing is ever rounded, in whatever order BLAS adds. Only the last few slices of equal total degree are kept.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any

from flint import fmpq, fmpz

from ..runtime.budget import checkpoint
from .cost import STAGE, Cost, Sizes, cells_in, corner
from .whole import Index, WholeRecurrence

_BLOCK = 4  # cells to each matrix product
_CHUNK = 20_000  # doubles worked on at a time, so that they stay in the cache
_BATCH = 64  # levels
_MOST_WEIGHT_BITS = 25
_MOST_DEPTH = 40


def _total_weight(recurrence: WholeRecurrence) -> fmpz:
    return sum(map(abs, recurrence.weights.values()), fmpz(0))


def fits_limbs(recurrence: WholeRecurrence) -> bool:
    return (
        2 <= len(recurrence.scales) <= 8
        and 0 < max(map(sum, recurrence.weights), default=0) <= _MOST_DEPTH
        and _total_weight(recurrence).bit_length() <= _MOST_WEIGHT_BITS
    )


class Limbs:
    """A slice is an array over all the variables but the one with the longest side, which the degree determines."""

    def __init__(self, recurrence: WholeRecurrence, steps: Sequence[int], sizes: Sizes) -> None:
        self.recurrence, self.steps, self.sizes = recurrence, steps, sizes
        self.axes = sorted(range(len(steps)), key=steps.__getitem__)[:-1]
        # With W the total weight: limbs up to 2^width give sums up to W·2^width < 2^52, and after one carry limbs up
        # to 2^(width-1) + W, which is at most 2^width again.
        self.width = 52 - _total_weight(recurrence).bit_length()
        self.depth = max(map(sum, recurrence.weights))
        self.margins = [max(move[axis] for move in recurrence.weights) for axis in self.axes]
        self.groups: dict[Index, list[tuple[int, int, int]]] = defaultdict(list)
        for move, weight in recurrence.weights.items():
            *outer, inner = (move[axis] for axis in self.axes)
            self.groups[tuple(outer)].append((inner, sum(move), int(weight)))

    def describe(self, count: int) -> str:
        return "the denominator's recurrence, as matrix products"

    def cost(self, count: int) -> Cost:
        bounds, limbs = corner(self.steps, count), self.sizes.bits(count) / self.width + 2
        sides = [bounds[axis] + margin for axis, margin in zip(self.axes, self.margins, strict=True)]
        sides[-1] += _BLOCK
        cells = cells_in(bounds) * (1 + _BLOCK / count) * 1.8 ** (len(bounds) - 2)
        each_product = 40e-9 + limbs / 2 * (1e-9 + 0.13e-9 * (_BLOCK + self.margins[-1]) * self.depth)
        seconds = cells * (len(self.groups) * each_product + limbs * 2e-9)
        seconds += sum(bounds) * (50e-6 + len(self.groups) * 5e-6) + count * limbs * 0.2e-6 + 0.05  # loading NumPy
        return Cost(seconds, cells_in(sides) * (self.depth * 2.5 + 3 / sides[0]) * limbs * 8 + count * limbs * 8)

    def run(self, count: int) -> list[fmpq]:
        bounds = corner(self.steps, count)
        sources: dict[int, list[tuple[Index, int]]] = defaultdict(list)
        for index, value in self.recurrence.sources(bounds).items():
            sources[sum(index)].append((tuple(index[axis] for axis in self.axes), int(value)))
        slices = _Slices(self, bounds)
        diagonal = [fmpz(0)] * count
        for level, ranges in slices.chunks():
            slices.advance(level, ranges)
            for place, source in sources.get(level, ()):
                if place[0] in ranges[0]:
                    limbs = self._split(self._join(slices.cell(level, place)) + source)
                    slices.reserve(len(limbs) + 1)
                    slices.cell(level, place)[:] = limbs + [0] * (slices.used - len(limbs))
            m, off_diagonal = divmod(level, sum(self.steps))
            if not off_diagonal and self.steps[self.axes[0]] * m in ranges[0]:
                diagonal[m] = fmpz(self._join(slices.cell(level, [self.steps[axis] * m for axis in self.axes])))
        return self.recurrence.unscale(diagonal, self.steps)

    def _split(self, value: int) -> list[int]:
        size, sign = abs(value), -1 if value < 0 else 1
        return [sign * (size >> shift & (1 << self.width) - 1) for shift in range(0, size.bit_length(), self.width)]

    def _join(self, limbs: Any) -> int:
        value = 0
        for limb in limbs[::-1].tolist():
            value = (value << self.width) + int(limb)
        return value


class _Slices:
    """state[place…, level mod depth, limb]. The last limb in use is zero everywhere, so no carry is lost.

    Places outside the box may hold stale values. No cell of the box depends on them.
    """

    def __init__(self, method: Limbs, bounds: Sequence[int]) -> None:
        import numpy

        self.numpy, self.method = numpy, method
        self.sides, self.top = [bounds[axis] for axis in method.axes], sum(bounds)
        shape = [side + margin + 1 for side, margin in zip(self.sides, method.margins, strict=True)]
        shape[-1] += _BLOCK
        self.state = numpy.zeros((*shape, method.depth, 8))
        self.used = 2
        self.scratch = numpy.empty((2, 0))
        self.bands = [
            {outer: self._band(moves, phase) for outer, moves in method.groups.items()} for phase in range(method.depth)
        ]

    def _band(self, moves: list[tuple[int, int, int]], phase: int) -> Any:
        """The matrix that takes a window of earlier cells to a block of new ones."""
        depth, reach = self.method.depth, max(inner for inner, _, _ in moves)
        band = self.numpy.zeros((_BLOCK, _BLOCK + reach, depth))
        for inner, rise, weight in moves:
            for cell in range(_BLOCK):
                band[cell, cell + reach - inner, (phase - rise) % depth] = weight
        return band.reshape(_BLOCK, -1)

    def reserve(self, limbs: int) -> None:
        if limbs > self.state.shape[-1]:
            larger = self.numpy.zeros((*self.state.shape[:-1], (limbs * 5 // 32 + 1) * 8))
            larger[..., : self.used] = self.state[..., : self.used]
            self.state = larger
        self.used = max(self.used, limbs)

    def cell(self, level: int, place: Sequence[int]) -> Any:
        padded = [entry + margin for entry, margin in zip(place, self.method.margins, strict=True)]
        return self.state[(*padded, level % self.method.depth)][: self.used]

    def _span(self, side: int, least: int, most: int) -> range:
        """Where one index can lie, if all the indices add up to between `least` and `most`."""
        return range(max(0, least - self.top + side), min(side, most) + 1)

    def chunks(self) -> Iterator[tuple[int, list[range]]]:
        """Boxes that cover the slices, in an order that lets each overwrite the oldest slice.

        Far strips of the first axis come first. In two variables a strip stays in the cache for many levels, and moves
        outwards by the recurrence's reach at each, so that it needs nothing from the strips that are still to come.
        """
        first, *rest = self.sides
        batch, drift = 1 if rest else _BATCH, self.method.margins[0]
        for base in range(0, self.top + 1, batch):
            checkpoint(STAGE, base / self.top)
            levels = range(base, min(base + batch, self.top + 1))
            size = max(1, _CHUNK // int(self.used * cells_in([len(self._span(side, base, base)) for side in rest])))
            whole = self._span(first, base, levels[-1])
            for edge in reversed(range(whole.start - drift * (batch - 1), whole.stop, size)):
                for level in levels:
                    span, start = self._span(first, level, level), edge + drift * (level - base)
                    if strip := range(max(start, span.start), min(start + size, span.stop)):
                        least, most = level - strip[-1] + first, level - strip[0]
                        yield level, [strip, *(self._span(side, least, most) for side in rest)]

    def advance(self, level: int, ranges: list[range]) -> None:
        numpy, state, depth, used = self.numpy, self.state, self.method.depth, self.used
        *outer_strides, cell_stride, slot_stride, _ = state.strides
        starts = [span.start + margin for span, margin in zip(ranges, self.method.margins, strict=True)]
        origin = sum(map(mul, starts, state.strides))
        blocks = (*map(len, ranges[:-1]), -(-len(ranges[-1]) // _BLOCK))
        strides = (*outer_strides, cell_stride * _BLOCK)
        size = math.prod(blocks) * _BLOCK * used
        if size > self.scratch.shape[1]:
            self.scratch = numpy.empty((2, 2 * size))
        flat, carries = self.scratch[:, :size]
        total, term = flat.reshape(*blocks, _BLOCK, used), carries.reshape(*blocks, _BLOCK, used)
        for number, (outer, band) in enumerate(self.bands[level % depth].items()):
            offset = origin - sum(map(mul, outer, outer_strides)) - (band.shape[1] // depth - _BLOCK) * cell_stride
            window = numpy.ndarray((*blocks, band.shape[1], used), float, state, offset, (*strides, slot_stride, 8))
            numpy.matmul(band, window, out=term if number else total)
            if number:
                flat += carries
        base = 2.0**self.method.width
        flat *= 1 / base
        flat -= numpy.rint(flat, out=carries)
        flat *= base
        flat[1:] += carries[:-1]  # what crosses from one cell to the next is the carry of a zero limb
        offset = origin + level % depth * slot_stride
        cells = total.reshape(*blocks[:-1], -1, used)[..., : len(ranges[-1]), :]
        numpy.ndarray(cells.shape, float, state, offset, (*outer_strides, cell_stride, 8))[...] = cells
        if cells[..., -1].any():
            self.reserve(used + 1)
