"""The denominator's recurrence over only the cells that it reaches, one for each orbit of its symmetries.

Each cell passes its value on to the cells that depend on it, so exponents that span a sublattice cost only that
lattice. A cell holds the sum of the coefficients over its orbit. These sums obey the same recurrence whatever the
numerator, and a diagonal index is alone in its orbit.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from operator import le

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mat

from ..algebra.polynomials import terms_of
from ..runtime.budget import checkpoint
from .cost import STAGE, Cost, Sizes, corner, number_bytes, product_seconds
from .whole import WholeRecurrence


def symmetry_classes(polynomial: fmpq_mpoly, steps: Sequence[int]) -> list[list[int]]:
    """The sets of two or more variables, with equal steps, that can be permuted without changing the polynomial."""
    terms = terms_of(polynomial)

    def can_swap(i: int, j: int) -> bool:
        return steps[i] == steps[j] and all(
            terms.get((*e[:i], e[j], *e[i + 1 : j], e[i], *e[j + 1 :])) == value for e, value in terms.items()
        )

    classes: list[list[int]] = []
    for index in range(len(steps)):
        if members := next((members for members in classes if can_swap(members[0], index)), None):
            members.append(index)
        else:
            classes.append([index])
    return [members for members in classes if len(members) > 1]


class Cells:
    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, steps: Sequence[int], sizes: Sizes) -> None:
        self.classes = symmetry_classes(denominator, steps)
        self.recurrence, self.steps, self.sizes = WholeRecurrence(numerator, denominator, self.classes), steps, sizes
        moves = [list(move) for move in self.recurrence.weights]
        self.depth = max(map(sum, moves), default=0)
        basis = fmpz_mat(moves).hnf().tolist() if moves else []
        self.pivots = [next((i, int(entry)) for i, entry in enumerate(row) if entry) for row in basis if any(row)]

    def describe(self, count: int) -> str:
        return "the denominator's recurrence, on its lattice" + (" and up to symmetry" if self.classes else "")

    def cost(self, count: int) -> Cost:
        bounds, bits = corner(self.steps, count), self.sizes.bits(count)
        # In logarithms, since in many variables the box and its orbits both overflow.
        orbit = sum(
            math.log((bounds[members[0]] + 1) * (k + 1) / (bounds[members[0]] + 1 + k))
            for members in self.classes
            for k in range(len(members))
        )
        reached = sum(math.log(bounds[index] // entry + 1) for index, entry in self.pivots)
        reached += math.log(len(self.recurrence.numerator))
        box = sum(math.log(bound + 1) for bound in bounds)
        log_cells = min(reached, box - orbit) if len(self.pivots) < len(bounds) else min(reached, box) - orbit
        cells = math.exp(min(log_cells, 230))
        moves = len(self.recurrence.weights)
        each_move = 0.45e-6 + 4 * product_seconds(bits / 2, self.recurrence.weight_bits)
        sorting = (1 + moves * min(1, len(bounds) / count)) * len(bounds) * 1.2e-6 if self.classes else 0
        widest = min(cells, (self.depth + 1) * (1 + 3 * cells / sum(bounds))) * (3 if self.classes else 1) + count
        return Cost(
            cells * (moves * each_move + sorting) + min(cells, sum(bounds)) * (moves + 3) * 2e-6,
            widest * (100 + number_bytes(bits)),
        )

    def run(self, count: int) -> list[fmpq]:
        bounds = corner(self.steps, count)
        packing, top, stride = _Packing(bounds, self.classes), sum(bounds), sum(self.steps)
        moves: dict[int, list[tuple[int, fmpz]]] = defaultdict(list)
        for move, weight in self.recurrence.weights.items():
            if all(map(le, move, bounds)):
                moves[sum(move)].append((packing.offset(move), weight))
        levels: dict[int, dict[int, fmpz]] = defaultdict(dict)  # by total degree
        for index, value in self.recurrence.sources(bounds).items():
            levels[sum(index)][packing.origin + packing.offset(index)] = value
        diagonal, pending, outside = [fmpz(0)] * count, sorted(levels), packing.outside
        while pending:
            level = heappop(pending)
            cells = packing.merge_orbits(levels.pop(level))
            if level % stride == 0:
                m = level // stride
                diagonal[m] = cells.get(packing.origin + m * packing.offset(self.steps), fmpz(0))
            for rise, group in moves.items():
                if level + rise > top or not cells:
                    continue
                if level + rise not in levels:
                    heappush(pending, level + rise)
                target = levels[level + rise]
                for offset, weight in group:
                    checkpoint(STAGE, level / top)
                    for cell, value in cells.items():
                        if not (moved := cell + offset) & outside:
                            target[moved] = target[moved] + value * weight if moved in target else value * weight
        return self.recurrence.unscale(diagonal, self.steps)


class _Packing:
    """An index as one number with a field for each variable. A field's top bit is set once it passes its bound."""

    def __init__(self, bounds: Sequence[int], classes: list[list[int]]) -> None:
        self.width = max(bounds).bit_length() + 1
        half = 1 << (self.width - 1)
        self.origin = self.offset([half - 1 - bound for bound in bounds])
        self.outside = self.offset([half] * len(bounds))
        self.shifts = [[index * self.width for index in members] for members in classes]

    def offset(self, index: Sequence[int]) -> int:
        return sum(entry << (place * self.width) for place, entry in enumerate(index))

    def merge_orbits(self, cells: dict[int, fmpz]) -> dict[int, fmpz]:
        if not self.shifts:
            return cells
        mask = (1 << self.width) - 1
        merged: dict[int, fmpz] = {}
        for cell, value in cells.items():
            for shifts in self.shifts:
                fields = [cell >> shift & mask for shift in shifts]
                if (in_order := sorted(fields)) != fields:
                    cell += sum(
                        [(new - old) << shift for new, old, shift in zip(in_order, fields, shifts, strict=True)]
                    )
            merged[cell] = merged[cell] + value if cell in merged else value
        return merged
