"""A polynomial over binomials 1 - c·xᵐ, as in counts of partitions. Multiplied out, they would have very many terms."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly

from ..algebra.graph import Node, constant, multiply, split_product
from ..algebra.polynomials import expand, terms_of
from ..runtime.budget import checkpoint
from .cost import STAGE, Cost, cells_in, corner, number_bytes, product_seconds
from .whole import Index

_LEAST_BINOMIALS = 4
_MOST_AXES = 32  # of an array


class Binomials:
    """Divides the whole box by one after another. Each is its m and a whole c."""

    def __init__(self, numerator: fmpq_mpoly, binomials: Sequence[tuple[Index, int]], steps: Sequence[int]) -> None:
        self.numerator, self.binomials, self.steps = terms_of(numerator), binomials, steps

    def describe(self, count: int) -> str:
        return "division by one binomial after another"

    def cost(self, count: int) -> Cost:
        bounds, size = corner(self.steps, count), len(self.binomials)
        degree, cells = sum(bounds), cells_in(bounds)
        weight = max(math.log2(abs(weight)) for _, weight in self.binomials)
        bits = max(value.height_bits() for value in self.numerator.values()) + weight * degree
        bits += size * math.log2(1 + degree / size) + size
        each = 40e-9 + bits * 0.05e-9 + (40e-9 + product_seconds(bits, weight)) * (weight > 0)
        return Cost(0.1 + size * (cells * each + max(bounds) * 5e-6), cells * number_bytes(bits))

    def run(self, count: int) -> list[fmpq]:
        import numpy as np

        sides = [bound + 1 for bound in corner(self.steps, count)]
        box, scale = np.zeros(sides, object), math.lcm(*(int(value.q) for value in self.numerator.values()))
        for exponents, value in self.numerator.items():
            if all(map(int.__lt__, exponents, sides)):
                box[exponents] = int(value * scale)
        for done, (exponents, weight) in enumerate(self.binomials):
            if not all(map(int.__lt__, exponents, sides)):
                continue
            later = box[tuple(slice(power, None) for power in exponents)]
            earlier = box[tuple(slice(length) for length in later.shape)]
            # Within a slab as thick as the exponent, no cell depends on another.
            axis = max(range(len(sides)), key=lambda i: exponents[i] / sides[i])
            for start in range(0, later.shape[axis], exponents[axis]):
                checkpoint(STAGE, done / len(self.binomials))
                slab = (*[slice(None)] * axis, slice(start, start + exponents[axis]))
                later[slab] += earlier[slab] if weight == 1 else earlier[slab] * weight
        return [fmpq(box[tuple(step * m for step in self.steps)], scale) for m in range(count)]


def by_binomials(function: Node, steps: Sequence[int]) -> Binomials | None:
    """If the function is written so. Raises TooLargeToExpand."""
    scalar, factors = split_product(function)
    binomials, others = [], [(constant(scalar), 1)]
    for node, order in factors:
        if order < 0 and node.is_expanded and len(node.parts) == node.constant == 1 and node.parts[0][1].q == 1:
            powers = dict(node.children[0].parts)
            binomials += [(tuple(powers.get(i, 0) for i in range(len(steps))), -int(node.parts[0][1]))] * -order
        else:
            others.append((node, order))
    if len(binomials) < _LEAST_BINOMIALS or not 1 < len(steps) <= _MOST_AXES:
        return None
    rest = expand(multiply(others), len(steps))
    return None if rest.factors or rest.numerator.is_zero() else Binomials(rest.numerator, binomials, steps)
