"""The facets of a lattice polytope, by the double description method."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from operator import mul

from flint import fmpz_mat

from ...algebra.echelon import independent
from ..effort import Effort
from ..integrand import Vector


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))


def _primitive(vector: Sequence[int]) -> Vector:
    common = gcd(*vector)
    return tuple(entry // common for entry in vector)


def outer_normals(points: Sequence[Vector], effort: Effort) -> list[Vector]:
    """For points that span their space."""
    rays = [(1, *point) for point in sorted(set(points), key=lambda point: -dot(point, point))]
    first = independent(rays)
    inverse, _ = fmpz_mat([list(rays[i]) for i in first]).inv().transpose().numer_denom()
    # A facet is an inequality form·ray ≥ 0, with a bit set for each ray so far that lies on it.
    everything = sum(1 << i for i in first)
    facets = [
        (_primitive(list(map(int, row))), everything ^ 1 << i) for row, i in zip(inverse.tolist(), first, strict=True)
    ]
    for index, ray in enumerate(rays):
        if index in first:
            continue
        valued = [(dot(form, ray), form, members) for form, members in facets]
        inside, outside = [item for item in valued if item[0] > 0], [item for item in valued if item[0] < 0]
        effort.spend(len(facets) * 2e-6 + len(inside) * len(outside) * 1e-6, "lay out the Newton polytope")
        facets = [(form, members | (not value) << index) for value, form, members in valued if value >= 0]
        for above, kept, mine in inside:
            for below, lost, theirs in outside:
                ridge = mine & theirs
                if ridge.bit_count() >= len(ray) - 2 and sum(ridge & other == ridge for _, _, other in valued) == 2:
                    form = _primitive([above * b - below * a for a, b in zip(kept, lost, strict=True)])
                    facets.append((form, ridge | 1 << index))
    return [_primitive([-entry for entry in form[1:]]) for form, _ in facets if any(form[1:])]
