"""Contributing points. Only the proofs in this package make them, or a search that names its assumptions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ...algebra.lattices import Congruences
from ..certify.anchors import Anchor


class Orbit(NamedTuple):
    """The points anchor·exp(2πiθ) for the finitely many θ in `angles`, and their conjugates if `with_conjugates`.

    At each, exactly the factors numbered in `vanishing` vanish. They are smooth and transverse there, and the
    direction lies strictly inside the cone of their normals.
    """

    anchor: Anchor
    angles: Congruences
    vanishing: tuple[int, ...]
    with_conjugates: bool = False


@dataclass(frozen=True)
class Contributors:
    """The coefficients are the sum of the local expansions at these points, up to an exponentially smaller error."""

    orbits: tuple[Orbit, ...]
    proof: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
