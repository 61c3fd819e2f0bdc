"""The denominator's recurrence over a dense box, a whole row to each FLINT call.

With x and y the two longest sides, a row holds the cells x^i·y^(s-i) for one s and one index in the other variables,
as a polynomial in x. No cell of a row depends on another, so a row is a sum of short polynomials times earlier rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from operator import sub

from flint import fmpq, fmpz, fmpz_poly

from ..runtime.budget import checkpoint
from .cost import STAGE, Cost, Sizes, cells_in, corner, number_bytes, product_seconds
from .whole import Index, WholeRecurrence

_SHORT = 6  # FLINT multiplies by a polynomial of up to this length in one pass, without packing

Piece = tuple[int, fmpz_poly]  # x^start · polynomial


class Rows:
    def __init__(self, recurrence: WholeRecurrence, steps: Sequence[int], sizes: Sizes) -> None:
        self.recurrence, self.steps, self.sizes = recurrence, steps, sizes
        *others, self.x, self.y = sorted(range(len(steps)), key=steps.__getitem__)
        self.others = others[::-1]
        self.moves = self._pieces(self.recurrence.weights)
        self.depth = max((key[0] for key in self.moves), default=0)

    def _key(self, index: Sequence[int]) -> Index:
        """The row in which a cell lies."""
        return (*[index[other] for other in self.others], index[self.x] + index[self.y])

    def _pieces(self, terms: dict[Index, fmpz]) -> dict[Index, list[Piece]]:
        rows: dict[Index, list[Piece]] = {}
        for exponents, value in sorted(terms.items(), key=lambda term: term[0][self.x]):
            pieces, power = rows.setdefault(self._key(exponents), []), exponents[self.x]
            if not pieces or power - pieces[-1][0] >= _SHORT:
                pieces.append((power if power >= _SHORT else 0, fmpz_poly()))
            pieces[-1][1][power - pieces[-1][0]] = value
        return rows

    def describe(self, count: int) -> str:
        return "the denominator's recurrence, row by row"

    def cost(self, count: int) -> Cost:
        bounds, bits = corner(self.steps, count), self.sizes.bits(count)
        cells, last = cells_in(bounds), self._key(bounds)
        pieces = sum(map(len, self.moves.values())) + 1
        each_cell = len(self.recurrence.weights) * (20e-9 + product_seconds(bits / 2, self.recurrence.weight_bits))
        each_cell += pieces * (220e-9 + bits * 0.05e-9)
        slice_cells = cells / (last[0] + 1) * (1 if self.others else 2)
        held = min(cells, slice_cells * (self.depth + 2)) + count
        return Cost(cells * each_cell + cells_in(last) * pieces * 4e-6, held * number_bytes(bits))

    def run(self, count: int) -> list[fmpq]:
        bounds = corner(self.steps, count)
        last, sources = self._key(bounds), self._pieces(self.recurrence.sources(bounds))
        wanted = {self._key([step * m for step in self.steps]): m for m in range(count)}
        diagonal = [fmpz(0)] * count
        slices: dict[int, dict[Index, Piece]] = {}
        done, all_rows = 0, cells_in(last)
        for level in range(last[0] + 1):
            slices.pop(level - self.depth - 1, None)
            current = slices[level] = {}
            moves = [(slices[level - move[0]], move, pieces) for move, pieces in self.moves.items() if move[0] <= level]
            for key in product([level], *[range(bound + 1) for bound in last[1:]]):
                if done % 16 == 0:
                    checkpoint(STAGE, done / all_rows)
                done += 1
                terms = [(piece, (0, fmpz_poly([1]))) for piece in sources.get(key, ())]
                for earlier, move, pieces in moves:
                    if row := earlier.get(tuple(map(sub, key, move))):
                        terms += [(piece, row) for piece in pieces]
                first = max(0, key[-1] - bounds[self.y])
                if terms and (values := _combine(terms, first, min(key[-1], bounds[self.x]))):
                    current[key] = (first, values)
                    if key in wanted:
                        diagonal[wanted[key]] = values[wanted[key] * self.steps[self.x] - first]
        return self.recurrence.unscale(diagonal, self.steps)


def _combine(terms: list[tuple[Piece, Piece]], first: int, last: int) -> fmpz_poly:
    """The coefficients of x^first … x^last in a sum of products."""
    base = min(first, *[piece[0] + row[0] for piece, row in terms])
    total = None
    for (start, short), (offset, row) in terms:
        shift = start + offset - base
        if base + shift > last:
            continue
        if shift + short.length() <= _SHORT:  # moving the short factor spares a copy of the long product
            term = row.mul_low(short.left_shift(shift), last - base + 1)
        else:
            term = row.mul_low(short, last - base - shift + 1).left_shift(shift)
        total = term if total is None else total + term
    if total is None:
        return fmpz_poly()
    return total.right_shift(first - base) if first > base else total
