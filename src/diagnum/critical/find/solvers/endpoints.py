"""Polishing approximate solutions, telling regular from singular ones, and dropping repeats."""

from __future__ import annotations

import numpy as np
from numpy import ndarray

from .system import System, newton_steps, principal, solve

_NOISE = 1e-14  # a generous estimate of the rounding error in a scaled equation, for each unit of the logarithms
SAME = 1e-8  # regular solutions closer than this are taken for one


def _scatter(count: int) -> ndarray:
    """Numbers of modulus 1 with no symmetry among them."""
    return np.exp(1j * np.sqrt(np.arange(count) * 7.0 + 2))


def polish(system: System, points: ndarray, rounds: int = 8) -> tuple[ndarray, ndarray]:
    """The points after Newton's method, and which of them are regular solutions."""
    points, moving = points.real + 1j * principal(points.imag), np.arange(len(points))
    for _ in range(rounds):
        if not len(moving):
            break
        steps = newton_steps(system, points[moving])
        sizes = system.size(steps)
        sane = sizes < 1
        points[moving[sane]] -= steps[sane]
        moving = moving[sane & (sizes > 1e-9)]
    # Regular means that the system is nearly linear as far as rounding could move the solution: from there, one
    # Newton step leads back. From near a multiple root it goes at most half the way.
    jacobian, values, _ = system.linearise(points)
    residuals, noise = np.abs(values).max(axis=1), _NOISE * (10 + system.size(points))[:, None]
    blur = solve(jacobian, ((noise + 20 * residuals) * _scatter(system.dimension))[:, :, None])[:, :, 0]
    reach, miss = system.size(blur), system.size(newton_steps(system, points + blur) - blur)
    return points, (miss < 0.2 * reach) & (reach < 1e-2) & (residuals < 10 * noise)[:, 0]


def settle(system: System, points: ndarray, rounds: int = 40) -> tuple[ndarray, ndarray]:
    """The points after Gauss–Newton steps, which bear a singular Jacobian, and which of them solve the system."""
    best, least = points.copy(), np.full(len(points), np.inf)
    current, moving = points.copy(), np.flatnonzero(np.isfinite(points).all(axis=1))
    for _ in range(rounds):
        if not len(moving):
            break
        jacobian, values, _ = system.linearise(current[moving])
        residuals = np.abs(values).max(axis=(1, 2))
        better = residuals < least[moving]
        best[moving[better]], least[moving[better]] = current[moving[better]], residuals[better]
        going = (residuals > 1e-15) & (better | (residuals > 1e-12))
        moving = moving[going]
        steps = (np.linalg.pinv(jacobian[going], rcond=1e-9) @ values[going])[:, :, 0]
        current[moving] -= steps / np.maximum(1, 4 * system.size(steps))[:, None]
    solved = (least < 1e-11) & (system.size(best - points) < 0.5)
    solved[solved] = _inside_torus(system, best[solved])
    return best, solved


def _inside_torus(system: System, points: ndarray) -> ndarray:
    """A point on its way out of the torus has small residuals too, but all its sizeable terms lie on one face."""
    sizes = system.logs + points.real @ system.exponents.T
    sizeable = sizes > sizes.max(axis=1, keepdims=True) - 9 - system.depth
    return np.array([np.linalg.matrix_rank(system.lifted[terms]) > system.dimension for terms in sizeable], dtype=bool)


def first_copies(points: ndarray, tolerance: float = SAME) -> ndarray:
    """For each point the index of its representative: itself, or one that is the same modulo 2πi."""
    weights = _scatter(points.shape[1])
    keys = points.real @ weights.real + np.cos(points.imag + weights.real) @ weights.imag
    order = np.argsort(keys)
    ends = np.searchsorted(keys[order], keys[order] + 2 * tolerance * len(weights), side="right")
    firsts = np.arange(len(points))
    for place in np.flatnonzero(ends > np.arange(len(points)) + 1):
        point, others = order[place], order[place + 1 : ends[place]]
        if firsts[point] == point:
            gaps = points[others] - points[point]
            firsts[others[np.hypot(gaps.real, principal(gaps.imag)).max(axis=1) < tolerance]] = point
    return firsts


def distinct(points: ndarray, tolerance: float = SAME) -> ndarray:
    return points[first_copies(points, tolerance) == np.arange(len(points))]


def distinct_singular(points: ndarray) -> ndarray:
    """Doubles find a root of multiplicity m only to 1/m of their digits."""
    return distinct(points, 2e-3)


def with_conjugates(points: ndarray) -> ndarray:
    return distinct(np.vstack([points, points.conj()]))
