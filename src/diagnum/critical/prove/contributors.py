"""Contributing points. Only the proofs in this package make them, or a search that names its assumptions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ...algebra.lattices import Congruences
from ..certify.anchors import Anchor
from ..certify.roots_of_unity import RootOfUnity


class Orbit(NamedTuple):
    """The points anchor·exp(2πiθ) for the finitely many θ in `angles`, and their conjugates if `with_conjugates`.

    At each, exactly the factors numbered in `vanishing` vanish. They are smooth and transverse there, and the
    direction lies strictly inside the cone of their normals.
    """

    anchor: Anchor
    angles: Congruences
    vanishing: tuple[int, ...]
    with_conjugates: bool = False

    def of_its_order(self) -> list[Orbit]:
        """For a root of unity, the orbits of all those of its order. Any other stands for itself."""
        if not isinstance(self.anchor, RootOfUnity):
            return [self]
        return [self._replace(anchor=root) for root in self.anchor.of_its_order()]

    def count_of_its_order(self) -> int:
        """The number of points in those orbits, not counting conjugates."""
        return (self.anchor.degree + 1) // 2 if isinstance(self.anchor, RootOfUnity) else self.angles.size


@dataclass(frozen=True)
class Contributors:
    """The coefficients are the sum of the local expansions at these points, up to an exponentially smaller error."""

    abridged: tuple[Orbit, ...]  # as `orbits`, but a root of unity stands for all those of its order
    proof: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    is_in_lowest_terms: bool = False  # True proves that the numerator is zero at none of the points

    @property
    def orbits(self) -> list[Orbit]:
        return [each for orbit in self.abridged for each in orbit.of_its_order()]
