"""What a proof of a law delivers, whatever the kind of singularity."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from flint import acb, arb

from ...algebra.lattices import Angles, Congruences

Offset = tuple[int, ...]
Derivatives = tuple[Sequence[arb], Sequence[Mapping[int, arb]]]  # in the logarithms; rows hold the lower triangle


class QuasiPower(NamedTuple):
    """The only singularities on the closed polydisk of `point` are its images under `angles`, simple zeros of one H.

    The callables work at the current precision. `amplitude` is the factor of the leading singular term at the
    image of `point` by a rotation.
    """

    point: Callable[[], list[arb]]
    derivatives: Callable[[], Derivatives]  # of H
    amplitude: Callable[[Angles], acb]
    angles: Congruences
    offsets: list[Offset]
    proof: list[str]
    assumptions: list[str]


def signs_verdict(is_proved: bool, checked_degree: int = -1) -> tuple[list[str], list[str]]:
    """The steps of proof, and the assumptions."""
    if is_proved:
        return ["The coefficients are non-negative, by the form of the function."], []
    evidence = f" Those up to total degree {checked_degree} were computed, and are." if checked_degree > 0 else ""
    return [], [f"The coefficients are non-negative, so that the ratios are probabilities.{evidence}"]


def mean_of(derivatives: Derivatives) -> list[arb]:
    """The gradient of -log r(exp v) at v = 0, after a 1 for the size."""
    slopes = derivatives[0]
    return [slope / slopes[0] for slope in slopes]
