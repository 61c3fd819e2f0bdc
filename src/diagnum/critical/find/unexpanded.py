"""Mixed signs in a denominator too large to expand. No proof is in reach, so the answer is conditional."""

from __future__ import annotations

import numpy as np
from flint import acb

from ...algebra.diagonal import Diagonal
from ...algebra.lattices import Congruences
from ...algebra.tape import Tape
from ...algebra.walks import degree_bound, monomials_in
from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint
from ..certify.anchors import Anchor
from ..certify.krawczyk import certify
from ..certify.symmetric import Symmetry, symmetry_of
from ..prove.contributors import Contributors, Orbit
from ..prove.denominator import highest
from .assuming import assumed, descends
from .screening import has_root_inside, trial_angles

_MOST_DEGREE = 4000
_MOST_UNSYMMETRIC = 300
_MOST_ROTATED = 64
_SAMPLES = 256
_MOST_VALUES = 4_000_000


class _Rays:
    """The polynomials t ↦ J(t·w), interpolated from the graph's values on a circle."""

    def __init__(self, diagonal: Diagonal) -> None:
        self.tape = Tape(diagonal.factors[0], float)
        self.length = degree_bound(diagonal.factors[0]) + 1
        self.circle = np.exp(2j * np.pi * np.arange(self.length) / self.length)[:, None]
        self.batch = max(1, _MOST_VALUES // (self.length * len(self.tape.steps)))

    def coefficients(self, points: np.ndarray) -> np.ndarray:
        checkpoint("looking for zeros inside the torus")
        with np.errstate(all="ignore"):
            return np.fft.fft(self.tape.value([self.circle * column for column in points.T]), axis=0) / self.length

    def look_clear(self, point: np.ndarray, random: np.random.Generator) -> bool:
        angles = trial_angles(np.angle(point), min(_SAMPLES, 24 * self.batch), random)
        points = (1 - 1e-6) * np.concatenate([[point], np.abs(point) * np.exp(1j * angles)])
        batches = (points[start : start + self.batch] for start in range(0, len(points), self.batch))
        return not any(has_root_inside(self.coefficients(batch)).any() for batch in batches)

    def rotated_zeros(self, point: np.ndarray) -> np.ndarray:
        """The zeros among the point's images under small roots of unity, in all variables, one, or two neighbours."""
        alone = np.eye(len(point))[:_MOST_ROTATED]
        patterns = np.concatenate(
            [np.ones((1, len(point))), alone, *(alone + s * np.roll(alone, 1, 1) for s in (1, -1))]
        )
        images = np.concatenate([point * np.exp(2j * np.pi * patterns / order) for order in (1, 2, 3, 4, 5, 7)])
        with np.errstate(all="ignore"):
            return images[np.abs(self.tape.value(list(images.T))) < 1e-6 * abs(self.tape.value(list(point * 0.5)))]

    def nearest_zeros(self, through: np.ndarray) -> list[np.ndarray]:
        """The few zeros on the line through a point that are nearest to the origin."""
        low, high = -60.0, 60.0
        for _ in range(12):
            middle = (low + high) / 2
            blocked = has_root_inside(self.coefficients(np.exp(middle) * through[None, :]))[0]
            low, high = (low, middle) if blocked else (middle, high)
        coefficients = self.coefficients(np.exp(low) * through[None, :])[:, 0].real
        roots = np.roots(coefficients[: np.flatnonzero(np.abs(coefficients) > 1e-14).max() + 1][::-1])
        return [np.exp(low) * root * through for root in sorted(roots[roots.imag >= 0], key=abs)[:8]]


def _orbit_near(zero: np.ndarray, diagonal: Diagonal, lattice: Congruences, symmetry: Symmetry | None) -> Orbit | None:
    (factor,), direction, logarithms = diagonal.factors, diagonal.direction, np.log(zero.astype(complex)).tolist()
    if symmetry:
        certificate = certify([symmetry.line], [sum(direction)], logarithms[:1])
    else:
        certificate = certify([factor], direction, logarithms)
    if certificate is None:
        return None
    anchor = Anchor(certificate, diagonal.dimension if symmetry else 1)
    is_real = np.abs(_invariants(_point_of(anchor)[None, :], lattice).imag).max() < 1e-9
    return Orbit(anchor, lattice, (0,), not is_real) if descends(anchor, diagonal, [0]) else None


def _point_of(anchor: Anchor) -> np.ndarray:
    return np.array([complex(acb(entry)) for entry in anchor.coordinates()])


def _invariants(points: np.ndarray, lattice: Congruences) -> np.ndarray:
    """For each point, a row of the phases of the lattice's monomials. A rotation that fixes J leaves them alone."""
    angles = np.angle(points)
    return np.exp(1j * np.array([sum(e * angles[:, i] for i, e in row.items()) for row in lattice.basis()])).T


def _are_among(points: np.ndarray, orbits: list[Orbit], lattice: Congruences) -> bool:
    known = _invariants(np.array([_point_of(orbit.anchor) for orbit in orbits]), lattice)
    known = np.concatenate([known, known.conj()])
    return all(np.abs(known - row).max(axis=1).min() < 1e-6 for row in _invariants(points, lattice))


def by_assumption(diagonal: Diagonal, seed: int) -> Contributors:
    dimension, direction, factor = diagonal.dimension, diagonal.direction, diagonal.factors[0]
    symmetry = symmetry_of(factor, direction)
    lattice = Congruences.fixing(dimension, monomials_in(factor))
    is_searchable = len(diagonal.factors) == 1 and 0 < degree_bound(factor) <= _MOST_DEGREE and lattice.is_finite
    if not is_searchable or (dimension > _MOST_UNSYMMETRIC and not symmetry):
        raise _too_large()
    try:
        rays = _Rays(diagonal)
    except OverflowError:
        raise _too_large() from None
    random = np.random.default_rng(abs(seed))
    orbits: list[Orbit] = []
    for zero in rays.nearest_zeros(np.array(direction, float) / max(direction)):
        if orbit := _orbit_near(zero, diagonal, lattice, symmetry):
            point = _point_of(orbit.anchor)
            if not (orbits and _are_among(point[None, :], orbits, lattice)) and rays.look_clear(point, random):
                orbits.append(orbit)
    if not orbits:
        raise _too_large()
    if not _are_among(rays.rotated_zeros(_point_of(orbits[0].anchor)), orbits, lattice):
        message = "The function is too large to expand, and has a period that does not show in how it is written."
        raise Refusal(Reason.TOO_LARGE, message)
    kept, notes = highest(orbits, diagonal)
    return assumed(kept, "The denominator has mixed signs and is too large to expand", notes)


def _too_large() -> Refusal:
    return Refusal(
        Reason.TOO_LARGE,
        "The function is too large to expand, and its graph shows neither positive structure nor dominance at a "
        "nondegenerate critical point in this direction, nor a critical point that looks minimal. Past 1,500 variables "
        "it must be symmetric, or its variables must meet through a few sums and products.",
    )
