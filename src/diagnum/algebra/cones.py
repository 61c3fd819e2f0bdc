"""Where a direction lies in the cone of a set of exponents, by the simplex method in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from flint import fmpq, fmpq_mat, fmpz_mat

from ..runtime.budget import checkpoint
from .echelon import independent


def supporting_weights(exponents: Sequence[Sequence[int]], direction: Sequence[int]) -> tuple[int, ...] | None:
    """Whole weights w ≠ 0 with w·e ≥ 0 for all exponents and w·direction ≤ 0; None if the direction is interior.

    The exponents are non-negative and span the space.
    """
    dimension = len(direction)
    rays = [tuple(exponent) for exponent in exponents if any(exponent)]
    on_axes = {ray.index(max(ray)) for ray in rays if max(ray) == sum(ray)}
    if len(on_axes) == dimension and all(direction):
        return None
    # Maximise t in direction = t·centre + Σ λ·ray with λ ≥ 0. The dual solution is the weight vector.
    centre = tuple(map(sum, zip(*rays, strict=True)))
    spanning = [rays[index] for index in independent(rays)]
    inverse = fmpq_mat([list(ray) for ray in spanning]).transpose().inv()
    shares, slopes = (inverse * fmpq_mat(dimension, 1, vector) for vector in (direction, centre))
    if not all(slope > 0 for slope in slopes.entries()):
        centre = tuple(map(sum, zip(*spanning, strict=True)))
        slopes = fmpq_mat(dimension, 1, [1] * dimension)
    leaving = min(range(dimension), key=lambda row: shares[row, 0] / slopes[row, 0])
    basis = [centre, *spanning[:leaving], *spanning[leaving + 1 :]]
    in_order = sorted(rays)
    table = fmpz_mat(list(map(list, in_order)))
    while True:
        checkpoint("placing the direction in the cone of the exponents")
        inverse = fmpq_mat([list(column) for column in basis]).transpose().inv()
        shares = (inverse * fmpq_mat(dimension, 1, direction)).entries()
        if shares[0] > 0:
            return None
        dual: list[fmpq] = inverse.tolist()[0]
        scale = lcm(*(int(entry.q) for entry in dual))
        weights = tuple(int((entry * scale).p) for entry in dual)
        # Bland's rule, the least candidate at both choices, rules out cycles.
        products = (table * fmpz_mat(dimension, 1, weights)).entries()
        entering = next((ray for ray, product in zip(in_order, products, strict=True) if product < 0), None)
        if entering is None:
            return weights
        change = (inverse * fmpq_mat(dimension, 1, entering)).entries()
        blocking = [row for row in range(1, dimension) if change[row] > 0]
        basis[min(blocking, key=lambda row: (shares[row] / change[row], basis[row]))] = entering
